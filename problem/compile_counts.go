package problem

import (
	"context"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
)

// boundCounts makes sure that paths which may share everything cannot be endlessly many.
func (c *compiler) boundCounts(ctx context.Context) {
	if c.in.Disjoint != instance.NotDisjoint {
		return
	}
	var search *freeSearch
	selfApart := c.in.OwnPathsApart()
	for i := 0; i < len(c.in.Requests) && ctx.Err() == nil && !c.faults.Full(); i++ {
		const remedy = "give count a max of at most %d, or the arcs a capacity, or keep its paths apart by arc"
		switch r, k := &c.in.Requests[i], top("paths").at(i).to("count"); {
		case r.Max <= input.MaxPaths || selfApart[i]:
		case !c.in.SharedEnds:
			r.Max, r.Capped = max(r.Min, min(len(r.From), len(r.To))), true
		case c.in.Capacity == nil:
			c.faultf(k, "with disjoint: none and no capacity column, paths would be endlessly many; "+remedy,
				input.MaxPaths)
		default:
			if search == nil {
				search = &freeSearch{in: c.in, reached: make([]int32, c.in.Nodes)}
			}
			if search.joins(i) {
				c.faultf(k, "with disjoint: none, a route whose capacities are all blank or vast would take "+
					"endlessly many paths; "+remedy, input.MaxPaths)
			}
		}
	}
}

// freeSearch looks for routes that no capacity limits.
type freeSearch struct {
	in      *instance.Instance
	reached []int32 // by node: 1 + the last request whose search came there
	stack   []instance.Node
}

// joins reports whether a request's ends are joined by arcs of vast capacity that it need not avoid.
func (s *freeSearch) joins(request int) bool {
	in, r := s.in, &s.in.Requests[request]
	vast := in.VastRoom() * r.Quantity
	s.stack = s.stack[:0]
	reach := func(v instance.Node) {
		if int(s.reached[v]) != request+1 && !holds(in.Avoid.Nodes, v) && !holds(r.Avoid.Nodes, v) {
			s.reached[v], s.stack = int32(request+1), append(s.stack, v)
		}
	}
	for _, v := range r.From {
		reach(v)
	}
	for len(s.stack) > 0 {
		v := s.stack[len(s.stack)-1]
		s.stack = s.stack[:len(s.stack)-1]
		if holds(r.To, v) {
			return true
		}
		for _, step := range in.Out().Of(v) {
			d := in.Dart(step.Arc, v)
			if in.Capacity[step.Arc] >= vast && !closes(&in.Avoid, d) && !closes(&r.Avoid, d) &&
				follows(r, v, step.Node) {
				reach(step.Node)
			}
		}
	}
	return false
}

func closes(area *instance.Area, d instance.Dart) bool {
	return holds(area.Arcs, d.Arc()) || holds(area.Darts, d)
}

// follows reports whether a request has no fixed route, or one that steps from u to v.
func follows(r *instance.Request, u, v instance.Node) bool {
	at := slices.Index(r.Route, v)
	return r.Route == nil || at > 0 && r.Route[at-1] == u
}

func holds[T instance.Node | instance.Arc | instance.Dart](sorted []T, x T) bool {
	_, found := slices.BinarySearch(sorted, x)
	return found
}
