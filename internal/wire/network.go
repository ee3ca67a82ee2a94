package wire

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

const (
	mostNodes   = 1 << 28
	mostColumns = 1 << 12
)

// network is the part of an instance that grows with the arcs.
type network struct {
	Graph    *instance.Graph
	Weights  []instance.Weight
	Capacity []float64
	Risks    []instance.RiskColumn
}

// packNetwork encodes a network in about a byte for each end and whole-number weight of an arc,
// before compression.
func packNetwork(n network) []byte {
	g := n.Graph
	out := make([]byte, 0, 64+g.Arcs()*(3+len(n.Weights)))
	out = binary.AppendUvarint(out, uint64(g.Nodes))
	out = appendDeltas(appendDeltas(appendFlag(out, g.Directed), g.From), g.To)
	out = binary.AppendUvarint(out, uint64(len(n.Weights)))
	for _, weight := range n.Weights {
		out = appendFloats(appendBytes(out, []byte(weight.Name)), weight.Values)
	}
	return seal(n.appendOptional(appendFloats(out, n.Capacity)))
}

// appendOptional writes the columns that most networks lack, or nothing if there are none.
func (n network) appendOptional(out []byte) []byte {
	beyondValues := func(w instance.Weight) bool { return w.Reverse != nil || w.OfNode != nil }
	if n.Graph.Ways == nil && len(n.Risks) == 0 && !slices.ContainsFunc(n.Weights, beyondValues) {
		return out
	}
	out = appendDeltas(out, n.Graph.Ways)
	for _, weight := range n.Weights {
		out = appendFloats(appendFloats(out, weight.Reverse), weight.OfNode)
	}
	out = binary.AppendUvarint(out, uint64(len(n.Risks)))
	for _, column := range n.Risks {
		out = binary.AppendUvarint(appendBytes(out, []byte(column.Name)), uint64(column.Count))
		out = appendNames(appendLists(appendLists(out, column.OfArc), column.OfNode), column.Names)
	}
	return out
}

func unpackNetwork(data []byte) (network, error) {
	raw, err := unseal(data, InstanceLimit)
	if err != nil {
		return network{}, err
	}
	r := newReader(raw)
	g := &instance.Graph{Nodes: r.count(mostNodes), Directed: r.count(1) == 1}
	g.From = readDeltas[instance.Node](r, 0, int64(g.Nodes))
	g.To = readDeltas[instance.Node](r, 0, int64(g.Nodes))
	n := network{Graph: g, Weights: make([]instance.Weight, r.count(mostColumns))}
	for i := range n.Weights {
		n.Weights[i] = instance.Weight{Name: string(r.bytes()), Values: r.column(g.Arcs())}
	}
	if n.Capacity = r.column(g.Arcs()); len(r.data) > 0 {
		n.readOptional(r)
	}
	if err := r.finish(); err != nil {
		return network{}, err
	}
	return n, n.validate()
}

func (n *network) readOptional(r *reader) {
	g := n.Graph
	g.Ways = readDeltas[instance.Way](r, 0, int64(instance.Closed)+1)
	for i := range n.Weights {
		n.Weights[i].Reverse, n.Weights[i].OfNode = r.column(g.Arcs()), r.column(g.Nodes)
	}
	for range r.count(mostColumns) {
		column := instance.RiskColumn{Name: string(r.bytes()), Count: r.count(math.MaxInt32)}
		column.OfArc, column.OfNode = r.lists(g.Arcs(), column.Count), r.lists(g.Nodes, column.Count)
		column.Names = r.names(column.Count)
		n.Risks = append(n.Risks, column)
	}
}
