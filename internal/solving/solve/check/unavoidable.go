package check

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
)

// checkUnavoidable finds the resources that every way of a required request holds, under the rules that flows
// do not show. It returns the penalty that these alone cost, or the one that two paths need and may not share.
func (c *checker) checkUnavoidable(budget *route.Budget) (penalty int, obstacle *instance.Reason) {
	if c.table.Plain() {
		return 0, nil
	}
	occupancy, holders := resource.NewOccupancy(c.table), map[resource.ID][]int{}
	for i := range c.in.Requests {
		r := &c.in.Requests[i]
		if r.Min == 0 {
			continue
		}
		var needed []resource.Holding
		c.share(budget, len(c.in.Requests)-i, func(part *route.Budget) { needed = c.unavoidable(i, part) })
		for range r.Min {
			for _, h := range needed {
				if occupancy.Against(h, r.Quantity).Hard > 0 {
					rival := h.ID
					rival.Class = c.table.Rules[h.Rule].Rival(h.Class)
					return 0, c.bottleneck(h.ID, append(holders[rival], i))
				}
				holders[h.ID] = slices.Compact(append(holders[h.ID], i))
			}
			occupancy.Take(needed, r.Quantity)
		}
	}
	return occupancy.Penalty(), nil
}

// unavoidable returns what every way of a request holds. The candidates are what one way holds, and a
// search round each either confirms it or strikes off all that the other way lacks.
func (c *checker) unavoidable(request int, budget *route.Budget) (needed []resource.Holding) {
	c.finder.Select(request)
	search := func() (held []resource.Holding, found bool) {
		sources, terminals := c.finder.Ends()
		if math.IsInf(c.finder.Distance(sources, terminals, c.metric(instance.Hops), budget), 1) || budget.Out() {
			return nil, false
		}
		return c.table.Holdings(nil, c.finder.Way(request)), true
	}
	candidates, _ := search()
	candidates = slices.DeleteFunc(candidates, func(h resource.Holding) bool { return c.table.Rules[h.Rule].Plain() })
	for len(candidates) > 0 && !budget.Out() {
		h, rule := candidates[0], &c.table.Rules[candidates[0].Rule]
		nodes, arcs := c.table.Extent(nil, nil, rule, h.Thing)
		c.finder.Ban(nodes, arcs, true)
		held, found := search()
		c.finder.Ban(nodes, arcs, false)
		candidates = candidates[1:]
		if found {
			candidates = slices.DeleteFunc(candidates, func(other resource.Holding) bool {
				return !slices.ContainsFunc(held, func(h resource.Holding) bool { return h.ID == other.ID })
			})
		} else if !budget.Out() {
			needed = append(needed, resource.Holding{ID: h.ID, AtEnd: c.table.MayEndOn(rule, h.Thing, request)})
		}
	}
	return needed
}

// bottleneck is the reason that some requests all need one resource.
func (c *checker) bottleneck(id resource.ID, requests []int) *instance.Reason {
	rule := &c.table.Rules[id.Rule]
	cut := &instance.Reason{Cause: instance.Cut, Requests: slices.Compact(requests), Apart: []int{rule.Source}, Have: 1}
	for _, i := range cut.Requests {
		cut.Need += float64(c.in.Requests[i].Min)
	}
	if rule.Kind == resource.Risk {
		cut.Risks = []instance.Risk{{Column: int32(rule.Column), Number: id.Thing}}
	} else {
		cut.Nodes, cut.Arcs = c.table.Extent(nil, nil, rule, id.Thing)
	}
	return cut
}

// certainMoves returns the penalty for the earlier paths that no answer can keep.
func (c *checker) certainMoves() int {
	keepable := make([]int, len(c.in.Requests))
	lost := 0
	for _, old := range c.in.Previous {
		c.finder.Select(old.Request)
		if keepable[old.Request] < c.most[old.Request] && c.finder.Follows(&old) {
			keepable[old.Request]++
		} else {
			lost++
		}
	}
	return lost * c.in.MovePenalty
}
