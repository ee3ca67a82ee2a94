package route

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
)

// Metric is a weight as searches add it up. A path's length is Along over its steps plus End at both its
// ends: half of each node's weight lies on each of its arcs, so a search may run in either direction.
type Metric struct {
	arcs  []float64 // by arc, or with shift 1 by arc and side
	ends  []float64 // by node; may be nil
	shift uint8
}

// NewMetric returns the metric of a weight. That takes O(nodes + arcs) if it has node or reverse weights, and else O(1).
func NewMetric(in *instance.Instance, weight int) Metric {
	w := &in.Weights[weight]
	m := Metric{arcs: w.Values}
	if w.OfNode != nil {
		m.ends = make([]float64, in.Nodes)
		for v, value := range w.OfNode {
			m.ends[v] = value / 2
		}
	}
	if w.Reverse != nil {
		m.shift = 1
	}
	if w.Reverse != nil || w.OfNode != nil {
		m.arcs = m.tabulate(in.Graph, func(d instance.Dart, u, v instance.Node) float64 { return w.Along(d) + m.End(u) + m.End(v) })
	}
	return m
}

// Plus returns the metric with more on each arc, and at each end unless ends is nil.
func (m *Metric) Plus(g *instance.Graph, arcs, ends []float64) Metric {
	sum := Metric{ends: m.ends, shift: m.shift}
	sum.arcs = m.tabulate(g, func(d instance.Dart, u, v instance.Node) float64 { return m.Along(d.Arc(), u, v) + arcs[d.Arc()] })
	if ends != nil {
		sum.ends = make([]float64, len(ends))
		for v, value := range ends {
			sum.ends[v] = value + m.End(instance.Node(v))
		}
	}
	return sum
}

func (m *Metric) tabulate(g *instance.Graph, value func(d instance.Dart, u, v instance.Node) float64) []float64 {
	table := make([]float64, g.Arcs()<<m.shift)
	for d := instance.Dart(0); int(d) < 2*g.Arcs(); d += 2 >> m.shift {
		u, v := g.Ends(d)
		table[m.index(d.Arc(), u, v)] = value(d, u, v)
	}
	return table
}

// Side tells the two directions of an arc apart without looking the arc up.
func Side(u, v instance.Node) uint8 { return uint8(uint32(v-u) >> 31) }

func (m *Metric) index(a instance.Arc, u, v instance.Node) int {
	return int(a)<<(m.shift&1) | int(Side(u, v)&m.shift)
}

// Along returns the length of the step from u to v by an arc.
func (m *Metric) Along(a instance.Arc, u, v instance.Node) float64 { return m.arcs[m.index(a, u, v)] }

// OnEdge returns the length of edge 2 × arc + side.
func (m *Metric) OnEdge(edge int32) float64 { return m.arcs[edge>>(1-m.shift&1)] }

// Longer returns the length of an arc in its longer direction.
func (m *Metric) Longer(a instance.Arc) float64 {
	return math.Max(m.arcs[int(a)<<m.shift], m.arcs[int(a)<<m.shift|int(m.shift)])
}

// End returns what starting or ending at a node adds.
func (m *Metric) End(v instance.Node) float64 {
	if m.ends == nil {
		return 0
	}
	return m.ends[v]
}

// HasEnds reports whether End can be other than 0.
func (m *Metric) HasEnds() bool { return m.ends != nil }

// Total returns a length that no path is over, in O(nodes + arcs) time.
func (m *Metric) Total() (total float64) {
	for _, values := range [2][]float64{m.arcs, m.ends} {
		for _, value := range values {
			total += math.Abs(value)
		}
	}
	return instance.Above(total)
}

// Metrics returns the metric of each weight.
func Metrics(in *instance.Instance) []Metric {
	metrics := make([]Metric, len(in.Weights))
	for weight := range metrics {
		metrics[weight] = NewMetric(in, weight)
	}
	return metrics
}
