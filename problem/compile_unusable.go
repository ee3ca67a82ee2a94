package problem

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// measureLater is a weight with cells that are mistakes, unless no request may use their arcs.
type measureLater struct {
	index int
	name  string
}

// avoidsAnything reports whether the problem may keep all its paths off some arc.
func (p *Problem) avoidsAnything() bool {
	avoids := func(where map[string]Filter, area Area) bool {
		return len(where)+len(area.Nodes)+len(area.Arcs)+len(area.IDs) > 0
	}
	return avoids(p.Where, p.Avoid) ||
		len(p.Paths) > 0 && !slices.ContainsFunc(p.Paths, func(r Request) bool { return !avoids(r.Where, r.Avoid) })
}

// measureUsable reads those weights again, now that the requests are known.
func (c *compiler) measureUsable() {
	if len(c.unmeasured) == 0 {
		return
	}
	unusable := c.unusableArcs()
	for _, later := range c.unmeasured {
		var err error
		c.in.Weights[later.index], err = c.network.Without(unusable).Measure(later.name)
		c.faults.Add(err)
	}
}

// unusableArcs marks the arcs that the problem, or else every request, avoids.
func (c *compiler) unusableArcs() []bool {
	requests, counts := len(c.in.Requests), make([]int, c.in.Arcs())
	lastAdded := make([]int, len(counts))
	add := func(area instance.Area, turn, times int) {
		arcs := slices.Clone(area.Arcs)
		for _, v := range area.Nodes {
			for _, step := range slices.Concat(c.in.Out().Of(v), c.in.In().Of(v)) {
				arcs = append(arcs, step.Arc)
			}
		}
		for _, a := range arcs {
			if lastAdded[a] != turn {
				counts[a], lastAdded[a] = counts[a]+times, turn
			}
		}
	}
	add(c.in.Avoid, -1, requests)
	for r := range c.in.Requests {
		add(c.in.Requests[r].Avoid, r+1, 1)
	}
	unusable := make([]bool, len(counts))
	for a, count := range counts {
		unusable[a] = count >= requests
	}
	return unusable
}
