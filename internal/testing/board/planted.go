package board

import (
	"fmt"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// patience is how many traces in a row may fail before the board counts as full.
const patience = 20_000

// Planted returns a board with pairs of pins to join, and a hidden answer that is valid but not
// cheap. It lays wandering traces of nearly equal length and asks for paths between their ends.
func Planted(spec Spec) (*instance.Instance, []instance.Path, error) {
	if err := spec.validate(); err != nil {
		return nil, nil, err
	}
	if spec.Hops < 1 {
		return nil, nil, fmt.Errorf("%d hops: use 1 or more", spec.Hops)
	}
	p := planter{lattice: newLattice(spec)}
	p.in.SharedEnds = true
	p.taken = make([]bool, p.in.Nodes)
	var hidden []instance.Path
	for failures := 0; len(hidden) < spec.Paths; failures++ {
		if failures == patience {
			return nil, nil, fmt.Errorf("%d pairs: only %d fit; use fewer, fewer hops or a larger board",
				spec.Paths, len(hidden))
		}
		if trace, ok := p.lay(); ok {
			trace.Request = len(hidden)
			hidden, failures = append(hidden, trace), 0
			p.ask("net", trace.Nodes[0], []instance.Node{trace.Nodes[len(trace.Arcs)]})
		}
	}
	return p.finish(), hidden, nil
}

type planter struct {
	*lattice
	taken []bool // by node
}

// window returns the lengths that a trace may have. Any lengths within r/3 of one number
// lie within r of their own mean, as long as r is at most 1.
func (p *planter) window() (low, high float64) {
	nominal, share := float64(p.Hops), 1.0/3
	if p.Weighted {
		nominal *= (shortestArc + longestArc) / 2
	}
	if p.Within >= 0 {
		share *= p.Within
	}
	return math.Ceil(nominal * (1 - share)), math.Floor(nominal * (1 + share))
}

// lay tries to lay one trace, and takes its nodes if it succeeds. A trace heads along a bearing
// and strays now and then, so that some pairs lie far apart and others need padding.
func (p *planter) lay() (instance.Path, bool) {
	here := instance.Node(p.random.IntN(p.in.Nodes))
	if p.taken[here] {
		return instance.Path{}, false
	}
	low, high := p.window()
	wanted := low + float64(p.random.IntN(int(high-low)+1))
	// Only exact arithmetic here: sines differ in the last digit between platforms.
	east, north := p.random.IntN(201)-100, p.random.IntN(201)-100
	strays := p.random.IntN(8) // in 100 steps; more leaves so much slack that every answer meets the bound

	trace, length := instance.Path{Nodes: []instance.Node{here}}, 0.0
	p.taken[here] = true
	for length < wanted {
		step, ok := p.next(here, east, north, p.random.IntN(100) < strays)
		if !ok {
			break
		}
		here, p.taken[step.Node] = step.Node, true
		trace.Nodes, trace.Arcs = append(trace.Nodes, here), append(trace.Arcs, step.Arc)
		length += p.in.Weights[Length].Values[step.Arc]
	}
	if length < low || length > high {
		for _, v := range trace.Nodes {
			p.taken[v] = false
		}
		return instance.Path{}, false
	}
	return trace, true
}

// next draws a free step. Unless the trace strays, steps are drawn in proportion
// to how far they advance along the bearing.
func (p *planter) next(here instance.Node, east, north int, stray bool) (instance.Step, bool) {
	places, steps := p.in.Places, p.in.Out().Of(here)
	tickets := make([]int, 0, 5) // running totals
	total := 0
	for _, step := range steps {
		dx, dy := int(places.X[step.Node])-int(places.X[here]), int(places.Y[step.Node])-int(places.Y[here])
		switch advance := dx*east + dy*north; {
		case p.taken[step.Node]:
		case stray || advance <= 0:
			total++
		default:
			total += 10 * advance
		}
		tickets = append(tickets, total)
	}
	if total == 0 {
		return instance.Step{}, false
	}
	drawn, _ := slices.BinarySearch(tickets, 1+p.random.IntN(total))
	return steps[drawn], true
}
