package board

import (
	"fmt"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Escape returns a board on which each of some inner pins of the upper layer must reach a pad
// of its own. The pads take up about half the rim of the lower layer. It may have no answer.
func Escape(spec Spec) (*instance.Instance, error) {
	if err := spec.validate(); err != nil {
		return nil, err
	}
	l := newLattice(spec)
	var rim, inner []instance.Node
	for cell, v := range l.nodes {
		x, y, layer := l.position(cell)
		onRim := x == 0 || y == 0 || x == l.Width-1 || y == l.Height-1
		switch {
		case v == hole:
		case onRim && layer == 1:
			rim = append(rim, v)
		case !onRim && layer == 0 && len(l.in.Out().Of(v)) > 2:
			inner = append(inner, v)
		}
	}
	pads := l.pick(rim, len(rim)/2)
	if room := min(len(pads), len(inner)); spec.Paths > room {
		return nil, fmt.Errorf("%d pins: this board has room for %d; use fewer or a larger board", spec.Paths, room)
	}
	for _, pin := range l.pick(inner, spec.Paths) {
		l.ask("pin", pin, pads)
	}
	return l.finish(), nil
}

// pick returns some of the nodes at random, sorted.
func (l *lattice) pick(nodes []instance.Node, count int) []instance.Node {
	l.random.Shuffle(len(nodes), func(i, j int) { nodes[i], nodes[j] = nodes[j], nodes[i] })
	return slices.Sorted(slices.Values(nodes[:count]))
}
