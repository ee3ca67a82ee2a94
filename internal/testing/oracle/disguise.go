package oracle

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Disguise is a change that leaves an instance's answers as they are, but for multiplying their costs by a factor.
// It tests claims on instances too large for Solve. It changes the instance in place, and must come before any search.
type Disguise func(in *instance.Instance, seed uint64) (factor float64)

// Disguises lists them by name.
var Disguises = []struct {
	Name  string
	Apply Disguise
}{{"renumbered", renumber}, {"reversed", reverse}, {"scaled", scale}, {"with slack rules", addSlack}}

// relabel maps the nodes, arcs and darts that an instance's rules name. With backward, paths run the other way.
type relabel struct {
	node, arc []int
	backward  bool
}

func mapped[T ~int32](items []T, numbers []int) []T {
	items = slices.Clone(items)
	for i, item := range items {
		items[i] = T(numbers[item])
	}
	return items
}

func (l relabel) sequence(nodes []instance.Node) []instance.Node {
	if nodes = mapped(nodes, l.node); l.backward {
		slices.Reverse(nodes)
	}
	return nodes
}

func (l relabel) nodes(nodes []instance.Node) []instance.Node {
	return instance.SortedSet(mapped(nodes, l.node))
}

func (l relabel) darts(darts []instance.Dart) (moved []instance.Dart) {
	for _, d := range darts {
		moved = append(moved, instance.Dart(2*l.arc[d.Arc()])|d&1)
	}
	return instance.SortedSet(moved)
}

func (l relabel) area(a instance.Area) instance.Area {
	moved := instance.Area{Nodes: l.nodes(a.Nodes), Arcs: instance.SortedSet(mapped(a.Arcs, l.arc)), Darts: l.darts(a.Darts)}
	for _, t := range a.Turns {
		if l.backward {
			t.In, t.Out = t.Out, t.In
		}
		moved.Turns = append(moved.Turns, instance.Turn{
			At: instance.Node(l.node[t.At]), In: instance.Arc(l.arc[t.In]), Out: instance.Arc(l.arc[t.Out]),
		})
	}
	slices.SortFunc(moved.Turns, instance.Turn.Compare)
	return moved
}

func (l relabel) rules(in *instance.Instance) {
	in.Avoid, in.EndsOnly = l.area(in.Avoid), l.nodes(in.EndsOnly)
	for i := range in.Requests {
		r := &in.Requests[i]
		if r.From, r.To = l.nodes(r.From), l.nodes(r.To); l.backward {
			r.From, r.To = r.To, r.From
		}
		r.Avoid, r.ViaNodes, r.Order, r.Route = l.area(r.Avoid), l.nodes(r.ViaNodes), l.sequence(r.Order), l.sequence(r.Route)
		for j := range r.ViaArcs {
			r.ViaArcs[j] = instance.SortedSet(mapped(r.ViaArcs[j], l.arc))
		}
		for j := range r.ViaDarts {
			r.ViaDarts[j] = l.darts(r.ViaDarts[j])
		}
	}
	for i := range in.Previous {
		in.Previous[i].Nodes = l.sequence(in.Previous[i].Nodes)
		in.Previous[i].Barred = l.area(instance.Area{Arcs: in.Previous[i].Barred}).Arcs
	}
}

// moved returns the values with each at its new number.
func moved[T any](values []T, numbers []int) []T {
	result := slices.Clone(values)
	for i, value := range values {
		result[numbers[i]] = value
	}
	return result
}

func movedLists(lists instance.Lists, numbers []int) (result instance.Lists) {
	all := make([][]int32, len(numbers))
	for i, number := range numbers {
		all[number] = lists.Of(i)
	}
	for _, list := range all {
		result.Add(list...)
	}
	return result
}

func renumber(in *instance.Instance, seed uint64) float64 {
	random := rand.New(rand.NewPCG(seed, 0x7e4))
	l := relabel{node: random.Perm(in.Nodes), arc: random.Perm(in.Arcs())}
	l.rules(in)
	in.Graph = &instance.Graph{
		Nodes: in.Nodes, Directed: in.Directed, Ways: moved(in.Ways, l.arc),
		From: moved(mapped(in.From, l.node), l.arc), To: moved(mapped(in.To, l.node), l.arc),
	}
	for i := range in.Weights {
		w := &in.Weights[i]
		w.Values, w.Reverse, w.OfNode = moved(w.Values, l.arc), moved(w.Reverse, l.arc), moved(w.OfNode, l.node)
	}
	for i := range in.Risks {
		column := &in.Risks[i]
		column.OfArc, column.OfNode = movedLists(column.OfArc, l.arc), movedLists(column.OfNode, l.node)
	}
	in.Capacity = moved(in.Capacity, l.arc)
	return 1
}

func reverse(in *instance.Instance, _ uint64) float64 {
	same := make([]int, max(in.Nodes, in.Arcs()))
	for i := range same {
		same[i] = i
	}
	relabel{node: same, arc: same, backward: true}.rules(in)
	in.Graph = &instance.Graph{Nodes: in.Nodes, Directed: in.Directed, Ways: in.Ways, From: in.To, To: in.From}
	return 1
}

func scale(in *instance.Instance, _ uint64) float64 {
	const factor = 37.5
	for weight := instance.Hops + 1; weight < len(in.Weights); weight++ {
		multiply(in, weight, factor)
		for _, values := range [][]float64{in.Weights[weight].Values, in.Weights[weight].Reverse, in.Weights[weight].OfNode} {
			for i := range values {
				values[i] *= factor
			}
		}
	}
	if in.Minimize == instance.Hops {
		return 1
	}
	return factor
}

// multiply scales the numbers of the rules on a weight.
func multiply(in *instance.Instance, weight int, factor float64) {
	for _, request := range in.Requests {
		for i := range request.Limits {
			if limit := &request.Limits[i]; limit.Weight == weight {
				limit.Min, limit.Max = factor*limit.Min, factor*limit.Max
			}
		}
	}
	for i := range in.Balance {
		if rule := &in.Balance[i]; rule.Weight == weight {
			rule.Number, rule.Spread = factor*rule.Number, factor*rule.Spread
		}
	}
}

// addSlack adds a limit and a spread that every path keeps.
func addSlack(in *instance.Instance, _ uint64) float64 {
	rule := instance.Balance{Weight: instance.Hops, HasSpread: true, Spread: float64(in.Nodes)}
	for i := range in.Requests {
		r := &in.Requests[i]
		if low, high := r.Window(instance.Hops); low == 0 && math.IsInf(high, 1) {
			r.Limits = append(r.Limits, instance.Limit{Weight: instance.Hops, Max: float64(in.Nodes)})
		}
		rule.Requests = append(rule.Requests, i)
	}
	in.Balance = append(in.Balance, rule)
	return 1
}
