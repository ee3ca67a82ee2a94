package report

import (
	"fmt"
	"image"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/skein-solver/skein/internal/instance"
)

// labeller places names clear of each other and of the nodes, and over as little of the paths as it can.
type labeller struct {
	*picture
	taken []image.Rectangle
	dots  []image.Point
	trail []image.Point // along the paths
}

// drawLabels names the nodes that matter most first: in a dense network only obstacles and a few ends.
func (p *picture) drawLabels() {
	const mostMarked = 40
	var blocked, ends, inner []instance.Node
	l := &labeller{picture: p}
	for v := range instance.Node(p.in.Nodes) {
		switch roles := p.roles[v]; {
		case roles&roleBlocked != 0:
			blocked = append(blocked, v)
		case roles&(roleStart|roleGoal) != 0:
			ends = append(ends, v)
		case roles&roleOnPath != 0 && p.sparse():
			inner = append(inner, v)
		}
		if x, y := p.at(v); p.sparse() {
			l.dots = append(l.dots, image.Pt(int(x), int(y)))
			l.taken = append(l.taken, image.Rect(-3, -3, 3, 3).Add(image.Pt(int(x), int(y))))
		}
	}
	if len(ends) > mostMarked {
		ends = nil
	}
	if len(p.paths) <= mostMarked {
		l.traceTrail()
	}
	for _, v := range append(blocked[:min(len(blocked), mostMarked)], ends...) {
		l.label(v, 7.5, strong)
	}
	for _, v := range inner {
		l.label(v, 6.3, weak)
	}
}

func (l *labeller) traceTrail() {
	for _, path := range l.paths {
		for i, v := range path.Nodes[1:] {
			x0, y0 := l.at(path.Nodes[i])
			x1, y1 := l.at(v)
			for along := 0.0; along < 1; along += 3 / math.Hypot(x1-x0, y1-y0) {
				l.trail = append(l.trail, image.Pt(int(x0+(x1-x0)*along), int(y0+(y1-y0)*along)))
			}
		}
	}
}

// label guesses a name's width, since the font is the reader's, and anchors it on the side of its node.
func (l *labeller) label(v instance.Node, letterWidth float64, style string) {
	name := shortened(l.in.NodeName(v), 24)
	x, y := l.at(v)
	width := int(letterWidth * float64(utf8.RuneCountInString(name)))
	var best image.Rectangle
	least := math.MaxInt
	for _, corner := range []image.Point{{9, -7}, {-9 - width, -7}, {-width / 2, -21}, {-width / 2, 9}, {5, -18},
		{5, 5}, {-5 - width, -18}, {-5 - width, 5}} {
		box := image.Rect(0, 0, width, 13).Add(corner).Add(image.Pt(int(x), int(y)))
		hidden := 0
		for _, point := range l.trail {
			if point.In(box.Inset(-2)) {
				hidden++
			}
		}
		for _, dot := range l.dots { // a name beside another node would seem to be that one's
			if dot != image.Pt(int(x), int(y)) && dot.In(box.Inset(-14)) {
				hidden += 3
			}
		}
		if hidden < least && box.In(image.Rect(4, 4, panelLeft-12, l.height)) &&
			!slices.ContainsFunc(l.taken, box.Overlaps) {
			best, least = box, hidden
		}
	}
	if best.Empty() {
		return
	}
	l.taken = append(l.taken, best)
	anchor, at := "middle", int(x)
	if best.Min.X > at {
		anchor, at = "start", best.Min.X
	} else if best.Max.X < at {
		anchor, at = "end", best.Max.X
	}
	l.write(float64(at), float64(best.Max.Y-2), 12,
		fmt.Sprintf(`text-anchor=%q %s stroke="#fff" stroke-width="3" paint-order="stroke"`, anchor, style), name)
}
