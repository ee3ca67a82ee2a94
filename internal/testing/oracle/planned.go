package oracle

import (
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Mixed returns the instance of a seed from each family in turn.
func Mixed(seed uint64) *instance.Instance {
	return []func(uint64) *instance.Instance{Random, Planned, Rescaled, Planned, Sparse, Planned, Random}[seed%7](seed)
}

// Planned returns an instance small enough for Solve that adds the planners' rules to Random's. Each is
// drawn for some seeds only, so a method that knows a few of them finds instances too.
func Planned(seed uint64) *instance.Instance {
	d := dice{rand.New(rand.NewPCG(seed, 0x91a2))}
	var in *instance.Instance
	if d.oneIn(4) {
		in = d.ladder(4)
	} else {
		in = d.network()
	}
	d.plan(in)
	shrink(in)
	return in
}

// Medium returns an instance like Planned's on some fifty nodes, which is too large for Solve.
func Medium(seed uint64) *instance.Instance {
	d := dice{rand.New(rand.NewPCG(seed, 0x3ed1))}
	in := d.weigh(Grid(6+d.IntN(3), seed).Graph)
	d.plan(in)
	for weight := range in.Weights {
		multiply(in, weight, 3)
	}
	for i := range in.Requests {
		in.Requests[i].Max = min(in.Requests[i].Max, 3)
	}
	return in
}

func (d dice) plan(in *instance.Instance) {
	// Few rules at a time leave more instances feasible.
	odds := pick(d, 2, 4, 4, 8)
	if !in.Directed && d.oneIn(odds) {
		in.Ways = make([]instance.Way, in.Arcs())
		for a := range in.Ways {
			in.Ways[a] = pick(d, instance.TwoWay, instance.TwoWay, instance.Way(d.IntN(4)))
		}
	}
	d.problem(in)
	for weight := 1; weight < len(in.Weights); weight++ {
		if !in.Directed && d.oneIn(2*odds) {
			in.Weights[weight].Reverse = d.values(in.Arcs(), func() float64 { return float64(d.IntN(7)) })
		}
		if d.oneIn(2 * odds) {
			in.Weights[weight].OfNode = d.values(in.Nodes, func() float64 { return pick(d, 0, 0, 1, 2, 0.3) })
		}
	}
	if d.oneIn(odds) {
		d.restrict(in, &in.Avoid)
	}
	for i := range in.Requests {
		d.direct(in, i, odds)
	}
	if !d.oneIn(3) {
		d.keepApart(in)
	}
	if d.oneIn(odds) {
		d.replan(in)
	}
}

// somePath returns a random path of a request's ends, which may break its other rules, if a few walks find one.
func (d dice) somePath(in *instance.Instance, request int) (p instance.Path, found bool) {
	r := &in.Requests[request]
	for try := 0; try < 8 && len(r.From) > 0; try++ {
		p = instance.Path{Request: request, Nodes: []instance.Node{pick(d, r.From...)}}
		for {
			steps := slices.DeleteFunc(slices.Clone(in.Out().Of(p.Nodes[len(p.Arcs)])), func(step instance.Step) bool {
				return slices.Contains(p.Nodes, step.Node) || slices.Contains(r.From, step.Node)
			})
			if len(steps) == 0 {
				break
			}
			step := pick(d, steps...)
			if p.Nodes, p.Arcs = append(p.Nodes, step.Node), append(p.Arcs, step.Arc); slices.Contains(r.To, step.Node) {
				return p, true
			}
		}
	}
	return p, false
}

// restrict closes a direction of an arc, or some turns.
func (d dice) restrict(in *instance.Instance, area *instance.Area) {
	if !in.Directed && d.oneIn(3) {
		area.Darts = []instance.Dart{instance.Dart(d.IntN(2 * in.Arcs()))}
		return
	}
	for v := range instance.Node(in.Nodes) {
		for _, coming := range in.In().Of(v) {
			for _, going := range in.Out().Of(v) {
				if d.oneIn(4) {
					area.Turns = append(area.Turns, instance.Turn{At: v, In: coming.Arc, Out: going.Arc})
				}
			}
		}
	}
	slices.SortFunc(area.Turns, instance.Turn.Compare)
}

// direct gives a request rules for its own way, mostly such that some path keeps them.
func (d dice) direct(in *instance.Instance, request, odds int) {
	r := &in.Requests[request]
	if d.oneIn(3 * odds) {
		d.restrict(in, &r.Avoid)
	}
	p, found := d.somePath(in, request)
	switch {
	case !found || !d.oneIn(odds):
	case d.oneIn(3):
		r.Route, r.From, r.To = p.Nodes, p.Nodes[:1:1], p.Nodes[len(p.Arcs):]
	case !in.Directed && d.oneIn(3):
		i := d.IntN(len(p.Arcs))
		r.ViaDarts = [][]instance.Dart{{in.Dart(p.Arcs[i], p.Nodes[i])}}
	default:
		r.Order = slices.DeleteFunc(p.Nodes, func(instance.Node) bool { return d.oneIn(2) })
		if len(r.Order) > 1 && d.oneIn(4) {
			i := d.IntN(len(r.Order) - 1)
			r.Order = slices.Insert(r.Order, i, r.Order[i+1])
			if !d.oneIn(4) {
				r.Order = slices.Delete(r.Order, i+2, i+3)
			}
		}
		r.ViaNodes = instance.SortedSet(slices.Clone(r.Order))
	}
}

func (d dice) keepApart(in *instance.Instance) {
	if !d.oneIn(5) {
		in.Disjoint = instance.NotDisjoint
	}
	for range pick(d, 1, 1, 2, 3) {
		rule := instance.Apart{Penalty: pick(d, 0, 0, 0, 1, 1, 3)}
		for !rule.Arcs && !rule.Spans && rule.Risks == nil {
			rule.Arcs, rule.Spans = d.oneIn(2), d.oneIn(5)
			if rule.Nodes = rule.Arcs && !d.oneIn(3); d.oneIn(2) {
				rule.Risks, in.Risks = []int{len(in.Risks)}, append(in.Risks, d.risks(in))
			}
		}
		rule.Between = len(in.Requests) > 1 && d.oneIn(4)
		classes := pick(d, 1, 1, len(in.Requests))
		if rule.Between {
			classes = 2
		}
		rule.Classes = make([][]int, classes)
		for i, turn := 0, d.IntN(classes); i < len(in.Requests); i++ {
			if class := (i + turn) % classes; !d.oneIn(8) {
				rule.Classes[class] = append(rule.Classes[class], i)
			}
		}
		in.Apart = append(in.Apart, rule)
	}
	if r := &in.Requests[0]; len(in.Requests) == 1 && r.Max < 2 {
		r.Min, r.Max = pick(d, 0, 2, 2), pick(d, 2, 2, 3)
	}
}

func (d dice) risks(in *instance.Instance) instance.RiskColumn {
	column := instance.RiskColumn{Name: "duct", Count: 2 + d.IntN(5)}
	fill := func(lists *instance.Lists, n, odds int) {
		for range n {
			var list []int32
			for risk := range int32(column.Count) {
				if d.oneIn(odds * column.Count) {
					list = append(list, risk)
				}
			}
			lists.Add(list...)
		}
	}
	if !d.oneIn(5) {
		fill(&column.OfArc, in.Arcs(), 2)
	}
	if column.OfArc.Ends == nil || d.oneIn(3) {
		fill(&column.OfNode, in.Nodes, pick(d, 1, 3))
	}
	return column
}

func (d dice) replan(in *instance.Instance) {
	in.MovePenalty = pick(d, 1, 1, 2, 5)
	byID := in.MovePenalty == 1
	for range 1 + d.IntN(3) {
		request := d.IntN(len(in.Requests))
		old := instance.OldPath{Request: request}
		if p, found := d.somePath(in, request); found && !d.oneIn(8) {
			old.Nodes = p.Nodes
			if byID {
				old.Barred = beside(in, p)
			}
		} else if found {
			old.Nodes = d.nodes(in, 2+d.IntN(2))
			if byID {
				old.Barred = beside(in, instance.Path{Nodes: old.Nodes})
			}
		}
		in.Previous = append(in.Previous, old)
		if d.oneIn(8) {
			in.Previous = append(in.Previous, old)
		}
	}
}

// beside returns the arcs along a path's nodes that are not its own.
func beside(in *instance.Instance, p instance.Path) (arcs []instance.Arc) {
	for i := 1; i < len(p.Nodes); i++ {
		for _, step := range in.Out().Of(p.Nodes[i-1]) {
			if step.Node == p.Nodes[i] && !slices.Contains(p.Arcs, step.Arc) {
				arcs = append(arcs, step.Arc)
			}
		}
	}
	return instance.SortedSet(arcs)
}

// shrink lowers the counts until the sets of paths are few enough to try, though they may share everything.
func shrink(in *instance.Instance) {
	const mostSets, mostPaths = 4000, 4
	if in.Disjoint != instance.NotDisjoint {
		return
	}
	s, sets := newSearch(in), 1
	for i := range in.Requests {
		r, choices, own := &in.Requests[i], len(s.candidates(i)), 1
		count := 0
		for ; count < min(r.Max, mostPaths) && (count == 0 || sets*own*(choices+count+1)/(count+1) <= mostSets); count++ {
			own = own * (choices + count + 1) / (count + 1)
		}
		sets, r.Min, r.Max = sets*own, min(r.Min, count), count
	}
}
