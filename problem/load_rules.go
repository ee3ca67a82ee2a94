package problem

import (
	"math"
	"strings"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/input"
)

var positionKeys = strings.Fields("lon lat x y")

// ends reads one end or a list of them, each a name or a position.
func (d *decoder) ends(ends *document.Value, at *key) (names []string, near []Position) {
	read := func(v *document.Value, k *key) {
		if v.Kind == document.Map {
			near = append(near, d.position(v, k))
		} else {
			names = append(names, d.text(v, k))
		}
	}
	if ends.Kind == document.List {
		d.items(ends, at, read)
	} else {
		read(ends, at)
	}
	return names, near
}

func (d *decoder) position(m *document.Value, at *key) Position {
	given := map[string]*float64{}
	d.entries(m, at, positionKeys, func(word string, v *document.Value, k *key) { given[word] = d.number(v, k) })
	switch {
	case len(given) == 2 && given["lon"] != nil && given["lat"] != nil:
		return Position{X: *given["lon"], Y: *given["lat"], Geographic: true}
	case len(given) == 2 && given["x"] != nil && given["y"] != nil:
		return Position{X: *given["x"], Y: *given["y"]}
	}
	d.faultf(m, at, "is a map, but no position; give a node's name, {lon: 2.35, lat: 48.85} or {x: 3, y: 4}")
	return Position{}
}

var areaKeys = strings.Fields("nodes arcs ids ordered turns")

func (d *decoder) area(area *document.Value, at *key) (a Area) {
	if area.Kind != document.Map {
		d.faultf(area, at, "is %s; write {nodes: [A, B]} or {arcs: [[A, B]]}", area.Describe())
		return a
	}
	d.entries(area, at, areaKeys, func(word string, v *document.Value, k *key) {
		switch word {
		case "nodes":
			a.Nodes = d.names(v, k)
		case "ids":
			a.IDs = d.names(v, k)
		case "ordered":
			a.Ordered = *d.boolean(v, k)
		case "arcs":
			d.tuples(v, k, 2, "a pair of nodes; write arcs: [[A, B], [C, D]]", func(nodes []string) {
				a.Arcs = append(a.Arcs, [2]string(nodes))
			})
		case "turns":
			if v.IsScalar() {
				a.TurnTable = d.path(v, k)
				return
			}
			d.tuples(v, k, 3, "three nodes; write turns: [[A, B, C], [D, E, F]]", func(nodes []string) {
				a.Turns = append(a.Turns, [3]string(nodes))
			})
		}
	})
	return a
}

// tuples visits a list whose items are each so many names.
func (d *decoder) tuples(list *document.Value, at *key, size int, wanted string, visit func([]string)) {
	d.items(list, at, func(v *document.Value, k *key) {
		if v.Kind != document.List || len(v.Items) != size {
			d.faultf(v, k, "is %s, not %s", v.Describe(), wanted)
			return
		}
		visit(d.names(v, k))
	})
}

var filterKeys = strings.Fields("min max is not")

func (d *decoder) where(where *document.Value, at *key) map[string]Filter {
	filters := map[string]Filter{}
	d.entries(where, at, nil, func(column string, v *document.Value, k *key) {
		if v.Kind != document.Map {
			d.faultf(v, k, "is %s; say which kind of test, as in {min: 100}, {is: [active]} or {not: [retired]}",
				v.Describe())
			return
		}
		var f Filter
		d.entries(v, k, filterKeys, func(word string, v *document.Value, k *key) {
			switch word {
			case "min":
				f.Min = d.number(v, k)
			case "max":
				f.Max = d.number(v, k)
			case "is":
				f.Is = d.names(v, k)
			case "not":
				f.Not = d.names(v, k)
			}
		})
		filters[column] = f
	})
	return filters
}

var apartKeys = strings.Fields("by paths per_request per_group between penalty")

func (d *decoder) apart(rule *document.Value, at *key) (a Apart) {
	d.entries(rule, at, apartKeys, func(word string, v *document.Value, k *key) {
		switch word {
		case "by":
			a.By = d.names(v, k)
		case "paths":
			a.Paths = d.names(v, k)
		case "per_request":
			a.PerRequest = *d.boolean(v, k)
		case "per_group":
			a.PerGroup = *d.boolean(v, k)
		case "penalty":
			a.Penalty = d.penalty(v, k)
		case "between":
			if v.Kind != document.List || len(v.Items) != 2 {
				d.faultf(v, k, "is %s, not two sides; write between: [[A, B], [C]]", v.Describe())
				return
			}
			a.Between = [2][]string{d.names(&v.Items[0], k.at(0)), d.names(&v.Items[1], k.at(1))}
		}
	})
	d.require(rule, at, "by")
	return a
}

func (d *decoder) penalty(v *document.Value, k *key) int {
	value, marks, ok := input.Number(input.Trim([]byte(v.Text)), input.Plain)
	if !ok || marks&input.DoubtfulComma != 0 || value != math.Trunc(value) || value < 1 || value > maxPenalty {
		d.faultf(v, k, "is %s; use a whole number from 1 to %d", v.Describe(), maxPenalty)
		return 1
	}
	return int(value)
}

var (
	previousKeys = strings.Fields("file paths penalty")
	oldPathKeys  = strings.Fields("name nodes arcs arc_ids lengths") // a path of a result can be pasted whole
)

func (d *decoder) previous(m *document.Value, at *key) *Previous {
	p := &Previous{}
	if m.IsScalar() {
		p.File = d.path(m, at)
		return p
	}
	d.entries(m, at, previousKeys, func(word string, v *document.Value, k *key) {
		switch word {
		case "file":
			p.File = d.path(v, k)
		case "penalty":
			p.Penalty = d.penalty(v, k)
		case "paths":
			p.Paths = []Path{}
			d.items(v, k, func(v *document.Value, k *key) { p.Paths = append(p.Paths, d.oldPath(v, k)) })
		}
	})
	if m.Get("paths") == nil {
		d.require(m, at, "file")
	}
	return p
}

func (d *decoder) oldPath(m *document.Value, at *key) (path Path) {
	d.entries(m, at, oldPathKeys, func(word string, v *document.Value, k *key) {
		switch word {
		case "name":
			path.Name = d.text(v, k)
		case "nodes":
			path.Nodes = d.names(v, k)
		case "arc_ids":
			path.ArcIDs = d.names(v, k)
		}
	})
	d.require(m, at, "name", "nodes")
	return path
}
