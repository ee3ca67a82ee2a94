package oracle

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Random returns an instance small enough for Solve. Over many seeds it mixes every classic rule,
// with parallel arcs, loops, zero and decimal weights, and what only regions have.
func Random(seed uint64) *instance.Instance {
	d := dice{rand.New(rand.NewPCG(seed, 0x5eed))}
	return d.problem(d.network())
}

// Sparse returns an instance like Random's on a larger network, shaped like a small map: a ladder
// with rungs and rails missing, which has chains, dead ends, bridges and long ways round.
func Sparse(seed uint64) *instance.Instance {
	d := dice{rand.New(rand.NewPCG(seed, 0x5ba55e))}
	return d.problem(d.ladder(4 + d.IntN(3)))
}

func (d dice) ladder(rungs int) *instance.Instance {
	const rows = 3
	g := &instance.Graph{Nodes: rows * rungs, Directed: d.oneIn(3)}
	join := func(u, v int) {
		if v < g.Nodes && !d.oneIn(7) {
			g.From, g.To = append(g.From, instance.Node(u)), append(g.To, instance.Node(v))
			if g.Directed && !d.oneIn(6) {
				g.From, g.To = append(g.From, instance.Node(v)), append(g.To, instance.Node(u))
			}
		}
	}
	for v := range g.Nodes {
		if join(v, v+rows); v%rows < rows-1 {
			join(v, v+1)
		}
	}
	return d.weigh(g)
}

func (d dice) problem(in *instance.Instance) *instance.Instance {
	in.Disjoint = pick(d, instance.NodeDisjoint, instance.NodeDisjoint, instance.ArcDisjoint, instance.NotDisjoint)
	in.SharedEnds = !d.oneIn(4)
	in.Minimize = pick(d, 0, 1, 1, 1, 2)
	if d.oneIn(5) || in.Disjoint == instance.NotDisjoint && !d.oneIn(4) {
		in.Capacity = d.values(in.Arcs(), func() float64 { return pick(d, 1, 1, 2, 2, 2.5, 3) })
	}
	if d.oneIn(8) {
		in.Avoid = d.area(in)
	}
	if d.oneIn(10) {
		in.EndsOnly = d.nodes(in, 1)
	}
	plain := d.oneIn(4) // flows are exact only without length rules
	for range pick(d, 1, 1, 2, 2, 3) {
		in.Requests = append(in.Requests, d.request(in, plain))
	}
	if !plain {
		for range pick(d, 0, 0, 1, 1, 1, 2) {
			in.Balance = append(in.Balance, d.balance(in))
		}
	}
	return in
}

type dice struct{ *rand.Rand }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d dice) values(n int, next func() float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = next()
	}
	return values
}

func (d dice) network() *instance.Instance {
	g := &instance.Graph{Nodes: 5 + d.IntN(4), Directed: d.oneIn(2)}
	arcs := g.Nodes + 3 + d.IntN(4)
	if g.Directed {
		arcs *= 2
	}
	for a := range arcs {
		from, to := d.IntN(g.Nodes), d.IntN(g.Nodes)
		if a < g.Nodes && !d.oneIn(8) {
			from, to = a, (a+1)%g.Nodes
		}
		g.From, g.To = append(g.From, instance.Node(from)), append(g.To, instance.Node(to))
	}
	return d.weigh(g)
}

func (d dice) weigh(g *instance.Graph) *instance.Instance {
	arcs, parts := g.Arcs(), pick(d, 1, 1, 10, 7)
	return &instance.Instance{Graph: g, Weights: []instance.Weight{
		{Name: "hops", Values: d.values(arcs, func() float64 { return 1 })},
		{Name: "cost", Values: d.values(arcs, func() float64 { return float64(d.IntN(9*parts)) / float64(parts) })},
		{Name: "time", Values: d.values(arcs, func() float64 { return float64(1 + d.IntN(4)) })},
	}}
}

func (d dice) nodes(in *instance.Instance, n int) []instance.Node {
	nodes := make([]instance.Node, n)
	for i, v := range d.Perm(in.Nodes)[:n] {
		nodes[i] = instance.Node(v)
	}
	return nodes
}

func (d dice) area(in *instance.Instance) instance.Area {
	if d.oneIn(2) {
		return instance.Area{Nodes: d.nodes(in, 1)}
	}
	return instance.Area{Arcs: d.parallel(in)}
}

// parallel returns a random arc and those that join the same nodes.
func (d dice) parallel(in *instance.Instance) (arcs []instance.Arc) {
	chosen := d.IntN(in.Arcs())
	u, v := in.From[chosen], in.To[chosen]
	for a := range in.From {
		if in.From[a] == u && in.To[a] == v || !in.Directed && in.From[a] == v && in.To[a] == u {
			arcs = append(arcs, instance.Arc(a))
		}
	}
	return arcs
}

func (d dice) request(in *instance.Instance, plain bool) instance.Request {
	r := instance.Request{Name: fmt.Sprint("r", len(in.Requests)), Quantity: pick(d, 1, 1, 1, 1, 2, 1.5)}
	d.ends(in, &r)
	count := pick(d, [2]int{1, 1}, [2]int{1, 1}, [2]int{1, 1}, [2]int{2, 2}, [2]int{0, 1}, [2]int{0, 2},
		[2]int{1, 3}, [2]int{0, instance.Unlimited}, pick(d, [2]int{0, 0}, [2]int{2, 2}, [2]int{3, 3}))
	r.Min, r.Max = count[0], count[1]
	if in.Disjoint == instance.NotDisjoint && (in.Capacity == nil || len(in.Requests) > 0) {
		r.Max = min(r.Max, 2-len(in.Requests)/2)
		r.Min = min(r.Min, r.Max)
	}
	if d.oneIn(10) {
		r.Avoid = d.area(in)
	}
	if plain {
		return r
	}
	if d.oneIn(8) {
		r.ViaNodes = instance.SortedSet(d.nodes(in, pick(d, 1, 1, 2)))
	}
	if d.oneIn(12) {
		r.ViaArcs = [][]instance.Arc{d.parallel(in)}
	}
	for weight := range in.Weights {
		if d.oneIn(7) {
			r.Limits = append(r.Limits, d.limit(weight))
		}
	}
	return r
}

func (d dice) ends(in *instance.Instance, r *instance.Request) {
	sources := pick(d, 1, 1, 1, 2)
	ends := d.nodes(in, sources+pick(d, 1, 1, 1, 2, 3))
	r.From, r.To = instance.SortedSet(ends[:sources:sources]), instance.SortedSet(ends[sources:])
	if len(in.Requests) > 0 && d.oneIn(3) {
		shared := in.Requests[0].To
		if !slices.ContainsFunc(r.From, func(v instance.Node) bool { return slices.Contains(shared, v) }) {
			r.To = shared
		}
	}
	switch d.IntN(80) {
	case 0:
		r.From = nil
	case 1:
		r.To = nil
	}
}

// typical returns a length that paths often have in the weight.
func (d dice) typical(weight int) float64 {
	return float64(1 + d.IntN([]int{4, 14, 9}[weight]))
}

func (d dice) limit(weight int) instance.Limit {
	length := d.typical(weight)
	return pick(d,
		instance.Limit{Weight: weight, Max: length + 1},
		instance.Limit{Weight: weight, Min: length, Max: math.Inf(1)},
		instance.Limit{Weight: weight, Min: length, Max: length + float64(d.IntN(4))})
}

func (d dice) balance(in *instance.Instance) instance.Balance {
	rule := instance.Balance{Weight: pick(d, in.Minimize, d.IntN(len(in.Weights)))}
	all := !d.oneIn(3)
	for i := range in.Requests {
		if all || d.oneIn(2) {
			rule.Requests = append(rule.Requests, i)
		}
	}
	if rule.HasWithin = !d.oneIn(4); rule.HasWithin {
		rule.Within = pick(d, 0, 0.1, 0.2, 0.25, 0.5, 0.5, 1.5)
		rule.Around = pick(d, instance.AroundGroup, instance.AroundGroup, instance.AroundAll, instance.AroundNumber)
		if rule.Around == instance.AroundNumber {
			rule.Number = d.typical(rule.Weight)
		}
	}
	if rule.HasSpread = !rule.HasWithin || d.oneIn(6); rule.HasSpread {
		rule.Spread = float64(d.IntN(4))
	}
	return rule
}
