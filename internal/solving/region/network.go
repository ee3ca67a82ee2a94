package region

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// cutNetwork takes the arcs between the region's nodes, with all their columns.
func (x *cut) cutNetwork() {
	in := x.in
	x.findArcs()
	x.Graph = &instance.Graph{
		Nodes: len(x.WholeNode), Directed: in.Directed, Ways: gather(in.Ways, x.WholeArc),
		From: make([]instance.Node, len(x.WholeArc)), To: make([]instance.Node, len(x.WholeArc)),
	}
	for i, a := range x.WholeArc {
		x.From[i], x.To[i] = x.local[in.From[a]]-1, x.local[in.To[a]]-1
	}
	for i, whole := range in.Weights {
		weight := instance.Weight{
			Name: whole.Name, Reverse: gather(whole.Reverse, x.WholeArc), OfNode: gather(whole.OfNode, x.WholeNode),
		}
		if i == instance.Hops { // all are 1, so a region can share them
			weight.Values = slices.Clip(whole.Values[:len(x.WholeArc)])
		} else {
			weight.Values = gather(whole.Values, x.WholeArc)
		}
		x.Weights = append(x.Weights, weight)
	}
	x.Capacity = gather(in.Capacity, x.WholeArc)
	first := instance.Node(in.Nodes)
	for i := range in.Risks {
		x.Risks = append(x.Risks, x.cutRisks(&in.Risks[i], first))
		first += instance.Node(in.Risks[i].Count)
	}
}

func (x *cut) findArcs() {
	out, into := x.in.Out(), x.in.In()
	symmetric := x.in.Symmetric()
	outside := func(step instance.Step) bool { return x.local[step.Node] == 0 }
	arcs := make([]instance.Arc, 0, 5*len(x.WholeNode)/2)
	for i, v := range x.WholeNode {
		border := !symmetric && slices.ContainsFunc(into.Of(v), outside)
		for _, step := range out.Of(v) {
			if outside(step) {
				border = true
			} else if !symmetric || v < step.Node {
				arcs = append(arcs, step.Arc)
			}
		}
		if border {
			x.Border = append(x.Border, instance.Node(i))
		}
	}
	x.WholeArc = instance.SortedSet(arcs)
	x.arcSet.part = x.WholeArc
}

// cutRisks numbers anew those of a column's risks that occur in the region. Their sites begin at first.
func (x *cut) cutRisks(whole *instance.RiskColumn, first instance.Node) instance.RiskColumn {
	column := instance.RiskColumn{
		Name: whole.Name, OfArc: gatherLists(&whole.OfArc, x.WholeArc), OfNode: gatherLists(&whole.OfNode, x.WholeNode),
	}
	sites := make([]instance.Node, 0, len(column.OfArc.Items)+len(column.OfNode.Items))
	both := [][]int32{column.OfArc.Items, column.OfNode.Items}
	for _, risks := range both {
		for _, risk := range risks {
			sites = append(sites, first+instance.Node(risk))
		}
	}
	sites = instance.SortedSet(sites)
	column.Count, x.marked = len(sites), append(x.marked, sites...)
	for i, site := range sites {
		x.local[site] = instance.Node(i + 1)
	}
	for _, risks := range both {
		for i, risk := range risks {
			risks[i] = int32(x.local[first+instance.Node(risk)] - 1)
		}
	}
	return column
}

func gatherLists[I ~int32](lists *instance.Lists, indices []I) (picked instance.Lists) {
	if len(lists.Items) == 0 {
		return picked
	}
	picked = instance.Lists{Items: make([]int32, 0, len(indices)), Ends: make([]uint32, 0, len(indices))}
	for _, i := range indices {
		picked.Add(lists.Of(int(i))...)
	}
	return picked
}
