package search

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// stops is what the tables know of a request's vias. They have a layer for each state of a path: the set of
// stops that it lacks or, if they are ordered, their number. Further stops are checked when a path is finished.
type stops struct {
	atNode, onArc []uint8 // a bit for each stop, or its place from the end of the order; nil without stops
	ordered       bool
	all           uint8 // the layer of a path that lacks them all
	layers        int
}

const mostUnordered, mostOrdered = 4, 30

// LayersFor returns how many layers a request's tables have. Ordered stops have one for paths that broke the order.
func LayersFor(r *instance.Request) int {
	if len(r.Order) > 1 {
		return min(len(r.Order), mostOrdered) + 2
	}
	return 1 << min(len(r.ViaNodes)+len(r.ViaArcs)+len(r.ViaDarts), mostUnordered)
}

func trackStops(g *instance.Graph, r *instance.Request) stops {
	s := stops{layers: LayersFor(r), ordered: len(r.Order) > 1}
	if s.layers == 1 {
		return s
	}
	s.atNode, s.onArc = make([]uint8, g.Nodes), make([]uint8, g.Arcs())
	if s.ordered {
		for _, v := range slices.Backward(r.Order[:s.layers-2]) {
			if s.atNode[v] == 0 {
				s.all++
				s.atNode[v] = s.all
			}
		}
		return s
	}
	s.all = uint8(s.layers - 1)
	bit := uint8(1)
	next := func() { bit = bit << 1 & s.all }
	for _, v := range r.ViaNodes {
		s.atNode[v] |= bit
		next()
	}
	for _, parallel := range r.ViaArcs {
		for _, a := range parallel {
			s.onArc[a] |= bit
		}
		next()
	}
	for _, parallel := range r.ViaDarts {
		for _, d := range parallel {
			s.onArc[d.Arc()] |= bit
		}
		next()
	}
	return s
}

// met returns the tracked stops that a step meets.
func (s *stops) met(step instance.Step) uint8 {
	switch {
	case s.atNode == nil:
		return 0
	case step.Arc == NoArc:
		return s.atNode[step.Node]
	}
	return s.atNode[step.Node] | s.onArc[step.Arc]
}

// After returns the layer that a step leads to.
func (s *stops) After(layer uint8, step instance.Step) uint8 {
	switch met := s.met(step); {
	case met == 0 || !s.ordered:
		return layer &^ met
	case met == layer:
		return layer - 1
	}
	return uint8(s.layers - 1)
}

// before appends the layers from which a step leads to a given one.
func (s *stops) before(layers []uint8, layer uint8, step instance.Step) []uint8 {
	switch met := s.met(step); {
	case met == 0:
		return append(layers, layer)
	case s.ordered && met == layer+1:
		return append(layers, met)
	case s.ordered || layer&met != 0:
		return layers
	default:
		for some := met; some != 0; some = (some - 1) & met {
			layers = append(layers, layer|some)
		}
		return append(layers, layer)
	}
}
