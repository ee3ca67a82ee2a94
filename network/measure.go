package network

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/solving/instance"
)

// Measure returns a weight with its values against the arcs and on the nodes, where it has those.
// It serves skein's own packages.
func (n *Network) Measure(name string) (instance.Weight, error) {
	var faults input.Faults
	w := instance.Weight{Name: name}
	own := n.WeightName(name)
	values, err := n.Weight(name)
	faults.Add(err)
	w.Values = values
	if n.reversible && len(n.columns.find("reverse_"+own)) > 0 {
		w.Reverse, err = n.numbers("reverse_"+own, backwards)
		faults.Add(err)
	}
	if n.isNodeWeight(own) {
		w.OfNode, err = n.nodeNumbers(own)
		faults.Add(err)
	}
	return w, faults.Err()
}

func (n *Network) isNodeWeight(name string) bool {
	return slices.ContainsFunc(n.source.NodeWeights, func(listed string) bool { return input.Fold(listed) == input.Fold(name) })
}

// nodeNumbers returns a weight's value on each node, or nil if all are 0.
func (n *Network) nodeNumbers(name string) ([]float64, error) {
	found, err := n.nodeColumn(name)
	var faults input.Faults
	faults.Add(err)
	values := make([]float64, n.graph.Nodes)
	for _, c := range slices.Backward(found) {
		for _, bad := range slices.Concat(c.text, c.negative, c.infinite) {
			faults.Addf(c.list.place(bad.arc), "%s of node %s is %s; %s",
				input.Quote(c.name), input.Quote(c.list.ids.Bytes(bad.arc)), bad.text, weightRemedy)
		}
		if bad, advice := c.doubt(c.list.marks); advice != "" {
			faults.Addf(c.list.place(bad.arc), "%s of node %s is %s; %s",
				input.Quote(c.name), input.Quote(c.list.ids.Bytes(bad.arc)), bad.text, advice)
		}
		for v := range values {
			if row := c.list.rowOf(v); row >= 0 && row < len(c.values) && !math.IsNaN(c.values[row]) {
				values[v] = c.values[row]
			}
		}
	}
	if !slices.ContainsFunc(values, func(value float64) bool { return value != 0 }) {
		values = nil
	}
	return values, faults.Err()
}

// closeByCost reads cost and reverse_cost as pgRouting does: a negative one closes its direction.
func (n *Network) closeByCost() error {
	if len(n.columns.find("cost")) == 0 || len(n.columns.find("reverse_cost")) == 0 ||
		n.source.Directed != nil && !*n.source.Directed {
		return nil
	}
	var faults input.Faults
	ways := make([]instance.Way, n.graph.Arcs())
	for name, closed := range [...]string{instance.OnlyBackward: "cost", instance.OnlyForward: "reverse_cost"} {
		if closed == "" {
			continue
		}
		costs, err := n.numbers(closed, signed)
		faults.Add(err)
		for a, cost := range costs {
			if cost < 0 || math.IsInf(cost, 1) {
				ways[a] |= instance.Way(name)
			}
		}
	}
	n.reversible, n.graph.Directed = true, false
	if slices.Max(append(ways, 0)) != instance.TwoWay {
		n.graph.Ways = ways
	}
	return faults.Err()
}
