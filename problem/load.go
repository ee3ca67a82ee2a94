package problem

import (
	"bufio"
	"context"
	"io"
	"path/filepath"
	"strings"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/network"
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
	return decode(ctx, input.NameOf(path), text, DecodeOptions{})
}

// DecodeOptions say what a problem may refer to.
type DecodeOptions struct {
	// NoFiles makes every key that names a file a mistake, before the file is looked for.
	NoFiles bool

	// Networks returns the network of network: {ref: NAME}. Compile shares it and does not change it.
	Networks func(ref string) (*network.Network, error)

	// Set changes keys before the problem is read, each as --set does: balance[0].within=0.05.
	Set []string
}

// Decode is LoadContext for a problem in UTF-8 that need not be in a file.
// Messages give it the name, and files that it names are found from the name's folder.
func Decode(ctx context.Context, name string, text io.Reader, options DecodeOptions) (*Problem, error) {
	return input.Until(ctx, func() (*Problem, error) { return decode(ctx, name, bufio.NewReader(text), options) })
}

func decode(ctx context.Context, path string, text *bufio.Reader, options DecodeOptions) (*Problem, error) {
	root, err := document.Read(path, text, input.Extension(path) == ".json")
	if err != nil {
		return nil, err
	}
	if root.Kind != document.Map {
		return nil, input.Place{File: path}.Errorf("is %s, not a problem; a problem file has the keys network and "+
			"paths", root.Describe())
	}
	d := &decoder{DecodeOptions: options, file: path}
	toRows := d.applySettings(root)
	if err := d.faults.Err(); err != nil {
		return nil, err
	}
	p := d.problem(ctx, root)
	for i := 0; i < len(toRows) && d.faults.Err() == nil; i++ {
		d.faults.Add(d.changeRows(p, toRows[i]))
	}
	if d.faults.Err() != nil && d.hasNetwork {
		d.faults.Add(runCompiler(ctx, p).unknown.Err()) // so that one run shows misspelt keys and names
	}
	return p, d.faults.Err()
}

var problemKeys = strings.Fields(
	"network disjoint shared_ends minimize paths avoid balance apart where previous $schema")

func (d *decoder) problem(ctx context.Context, root *document.Value) *Problem {
	p := &Problem{origin: origin{file: d.file, root: root}}
	d.entries(root, nil, problemKeys, func(word string, v *document.Value, k *key) {
		switch word {
		case "network":
			own := &decoder{DecodeOptions: d.DecodeOptions, file: d.file}
			if v.Get("ref") != nil {
				p.loaded = own.reference(v, k)
			} else {
				p.Network = own.network(v, k)
			}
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
		case "apart":
			rules := []Apart{} // even an empty list changes the default of disjoint
			d.items(v, k, func(v *document.Value, k *key) { rules = append(rules, d.apart(v, k)) })
			p.Apart = append(rules, p.Apart...) // those of a table of requests come last
		case "where":
			p.Where = d.where(v, k)
		case "previous":
			p.Previous = d.previous(v, k)
		}
	})
	d.require(root, nil, "network", "paths")
	return p
}

// reference returns the network that is kept under a name.
func (d *decoder) reference(m *document.Value, at *key) *network.Network {
	ref, k := m.Get("ref"), at.to("ref")
	name := d.text(ref, k)
	switch {
	case d.Networks == nil:
		d.faultf(ref, k, "names a network that skein serve keeps, and none is kept here; give arcs instead")
	case len(m.Items) > 1:
		d.faultf(m, at, "has other keys beside ref; remove them, and give such settings when the network is stored")
	case name != "":
		loaded, err := d.Networks(name)
		if err != nil {
			d.faultf(ref, k, "is %s: %v", input.Quote(name), err)
		}
		return loaded
	}
	return nil
}

// path returns a file's name as seen from the working directory, not from the problem file.
// Every key that names a file must be read with it, so that NoFiles holds for all.
func (d *decoder) path(v *document.Value, k *key) string {
	if d.NoFiles {
		d.faultf(v, k, "is %s, but this problem may name no file; give the content itself, as a list", v.Describe())
		return ""
	}
	name := d.text(v, k)
	if name == "" || filepath.IsAbs(name) {
		return name
	}
	return input.Existing(filepath.Join(filepath.Dir(d.file), name))
}

func (d *decoder) requests(ctx context.Context, p *Problem, v *document.Value, k *key) {
	if namesTable(v) {
		d.requestTable(ctx, p, v, k)
		return
	}
	p.Paths = make([]Request, 0, len(v.Items))
	d.items(v, k, func(v *document.Value, k *key) { p.Paths = append(p.Paths, d.request(v, k)) })
}

var requestKeys = strings.Fields("name from to count quantity via avoid limits group where route")

func (d *decoder) request(request *document.Value, at *key) Request {
	r := d.requestKeys(request, at, requestKeys)
	if r.Route == nil {
		d.require(request, at, "from", "to")
	}
	return r
}

// requestKeys reads a map that may have some of a request's keys.
func (d *decoder) requestKeys(request *document.Value, at *key, known []string) (r Request) {
	d.entries(request, at, known, func(word string, v *document.Value, k *key) {
		switch word {
		case "name":
			r.Name = d.text(v, k)
		case "group":
			r.Group = d.text(v, k)
		case "from":
			r.From, r.FromNear = d.ends(v, k)
		case "to":
			r.To, r.ToNear = d.ends(v, k)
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
		case "where":
			r.Where = d.where(v, k)
		case "route":
			r.Route = d.names(v, k)
		}
	})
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

var balanceKeys = strings.Fields("weight within around spread paths per_group per_request")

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
		case "per_request":
			b.PerRequest = *d.boolean(v, k)
		}
	})
	d.require(rule, at, "weight")
	return b
}
