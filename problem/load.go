package problem

import (
	"context"
	"path/filepath"
	"strings"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/input"
)

// Load reads a problem file, in YAML or JSON, and any table of requests that it names.
// The network's files are left for Compile, which also checks what the values mean.
// Only if the file has mistakes does Load read them, to list unknown names too.
func Load(path string) (*Problem, error) { return LoadContext(context.Background(), path) }

// LoadContext is Load that returns the context's error as soon as the context ends.
func LoadContext(ctx context.Context, path string) (*Problem, error) {
	return input.Until(ctx, func() (*Problem, error) { return load(ctx, path) })
}

func load(ctx context.Context, path string) (*Problem, error) {
	file, err := input.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := file.Text("")
	if err != nil {
		return nil, err
	}
	root, err := document.Read(path, text, input.Extension(path) == ".json")
	if err != nil {
		return nil, err
	}
	if root.Kind != document.Map {
		return nil, input.Place{File: path}.Errorf("is %s, not a problem; a problem file has the keys network and paths", root.Describe())
	}
	d := &decoder{file: path}
	p := d.problem(ctx, root)
	if d.faults.Err() != nil && d.hasNetwork {
		d.faults.Add(runCompiler(ctx, p).unknown.Err()) // so that one run shows misspelt keys and names
	}
	return p, d.faults.Err()
}

var problemKeys = strings.Fields("network disjoint shared_ends minimize paths avoid balance $schema")

func (d *decoder) problem(ctx context.Context, root *document.Value) *Problem {
	p := &Problem{origin: origin{file: d.file, root: root}}
	d.entries(root, nil, problemKeys, func(word string, v *document.Value, k *key) {
		switch word {
		case "network":
			own := &decoder{file: d.file}
			p.Network = own.network(v, k)
			d.faults.Add(own.faults.Err())
			d.hasNetwork = own.faults.Err() == nil
		case "disjoint":
			p.Disjoint = Disjoint(d.text(v, k))
		case "shared_ends":
			p.SharedEnds = d.boolean(v, k)
		case "minimize":
			p.Minimize = d.text(v, k)
		case "paths":
			d.requests(ctx, p, v, k)
		case "avoid":
			p.Avoid = d.area(v, k)
		case "balance":
			d.items(v, k, func(v *document.Value, k *key) { p.Balance = append(p.Balance, d.balance(v, k)) })
		}
	})
	d.require(root, nil, "network", "paths")
	return p
}

// path returns a file's name as seen from the working directory, not from the problem file.
func (d *decoder) path(v *document.Value, k *key) string {
	name := d.text(v, k)
	if name == "" || filepath.IsAbs(name) {
		return name
	}
	return input.Existing(filepath.Join(filepath.Dir(d.file), name))
}

func (d *decoder) requests(ctx context.Context, p *Problem, v *document.Value, k *key) {
	if v.IsScalar() || v.Get("file") != nil {
		d.requestTable(ctx, p, v, k)
		return
	}
	p.Paths = make([]Request, 0, len(v.Items))
	d.items(v, k, func(v *document.Value, k *key) { p.Paths = append(p.Paths, d.request(v, k)) })
}

var requestKeys = strings.Fields("name from to count quantity via avoid limits group")

func (d *decoder) request(request *document.Value, at *key) (r Request) {
	d.entries(request, at, requestKeys, func(word string, v *document.Value, k *key) {
		switch word {
		case "name":
			r.Name = d.text(v, k)
		case "group":
			r.Group = d.text(v, k)
		case "from":
			r.From = d.names(v, k)
		case "to":
			r.To = d.names(v, k)
		case "count":
			r.Count = d.count(v, k)
		case "quantity":
			r.Quantity = d.number(v, k)
		case "via":
			r.Via = d.area(v, k)
		case "avoid":
			r.Avoid = d.area(v, k)
		case "limits":
			r.Limits = d.limits(v, k)
		}
	})
	d.require(request, at, "from", "to")
	return r
}

var countKeys = []string{"min", "max"}

func (d *decoder) count(count *document.Value, at *key) *Count {
	c := &Count{Max: Unlimited}
	switch {
	case count.Kind == document.Map:
		d.entries(count, at, countKeys, func(word string, v *document.Value, k *key) {
			if word == "min" {
				c.Min = d.whole(v, k)
			} else if input.Fold(v.Text) != "max" {
				c.Max = d.whole(v, k)
			}
		})
	case input.Fold(count.Text) != "max":
		c.Min = d.whole(count, at)
		c.Max = c.Min
	}
	return c
}

var areaKeys = []string{"nodes", "arcs"}

func (d *decoder) area(area *document.Value, at *key) (a Area) {
	if area.Kind != document.Map {
		d.faultf(area, at, "is %s; write {nodes: [A, B]} or {arcs: [[A, B]]}", area.Describe())
		return a
	}
	d.entries(area, at, areaKeys, func(word string, v *document.Value, k *key) {
		if word == "nodes" {
			a.Nodes = d.names(v, k)
			return
		}
		d.items(v, k, func(v *document.Value, k *key) {
			if v.Kind != document.List || len(v.Items) != 2 {
				d.faultf(v, k, "is %s, not a pair of nodes; write arcs: [[A, B], [C, D]]", v.Describe())
				return
			}
			a.Arcs = append(a.Arcs, [2]string{d.text(&v.Items[0], k), d.text(&v.Items[1], k)})
		})
	})
	return a
}

var limitKeys = []string{"min", "max", "equal"}

func (d *decoder) limits(limits *document.Value, at *key) map[string]Limit {
	all := map[string]Limit{}
	d.entries(limits, at, nil, func(weight string, v *document.Value, k *key) {
		if v.Kind != document.Map {
			d.faultf(v, k, "is %s; say which kind of limit, as in {max: 720}, {min: 3} or {equal: 12}", v.Describe())
			return
		}
		var limit Limit
		d.entries(v, k, limitKeys, func(word string, v *document.Value, k *key) { limit.set(word, d.number(v, k)) })
		all[weight] = limit
	})
	return all
}

func (l *Limit) set(kind string, value *float64) {
	switch kind {
	case "min":
		l.Min = value
	case "max":
		l.Max = value
	default:
		l.Equal = value
	}
}

var balanceKeys = strings.Fields("weight within around spread paths per_group")

func (d *decoder) balance(rule *document.Value, at *key) (b Balance) {
	d.entries(rule, at, balanceKeys, func(word string, v *document.Value, k *key) {
		switch word {
		case "weight":
			b.Weight = d.text(v, k)
		case "within":
			b.Within = d.fraction(v, k)
		case "spread":
			b.Spread = d.number(v, k)
		case "around":
			if b.AroundAll = input.Fold(v.Text) == "all"; !b.AroundAll {
				b.Around = d.number(v, k)
			}
		case "paths":
			b.Paths = d.names(v, k)
		case "per_group":
			b.PerGroup = *d.boolean(v, k)
		}
	})
	d.require(rule, at, "weight")
	return b
}
