package check

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search/flow"
)

// checkFlows pushes the paths through the network as flows: those of each request that wants
// several, and then all together. It returns the most that fit, or the cut that stops required ones.
func (c *checker) checkFlows(budget *route.Budget) (most int, cut *instance.Reason) {
	var several, all []int
	for i, count := range c.most {
		if count > 0 {
			all = append(all, i)
		}
		if count > 1 {
			several = append(several, i)
		}
	}
	if len(several) == 0 && len(all) < 2 {
		return len(all), nil
	}
	carried := flow.New(c.table)
	for done, i := range several {
		c.share(budget, len(several)-done, func(part *route.Budget) { c.most[i], cut = c.fit(carried, []int{i}, part) })
		if cut != nil {
			return 0, cut
		}
	}
	if len(all) == 1 {
		return c.most[all[0]], nil
	}
	c.share(budget, 1, func(part *route.Budget) { most, cut = c.fit(carried, all, part) })
	return most, cut
}

// fit returns how many paths the requests can have together, or the cut that stops required ones.
func (c *checker) fit(carried *flow.Flow, requests []int, budget *route.Budget) (most int, cut *instance.Reason) {
	for _, i := range requests {
		most = min(most+min(c.most[i], c.degreeBound(i)), instance.Unlimited)
	}
	carried.Choose(requests)
	cut, finished := carried.Maximize(flow.Required, budget)
	if finished && cut == nil {
		_, finished = carried.Maximize(flow.Most, budget)
		if finished {
			most = min(most, carried.Value())
		}
	}
	return most, cut
}

// degreeBound counts the arcs at a request's ends, for when a flow takes too long.
func (c *checker) degreeBound(request int) int {
	r, exclusion := &c.in.Requests[request], c.table.Among([]int{request})
	if exclusion.Ends {
		return min(len(r.From), len(r.To))
	}
	room := func(ends []instance.Node, steps *instance.Adjacency) (total int) {
		for _, v := range ends {
			for _, step := range steps.Of(v) {
				total = min(total+c.table.MostOn(step.Arc, r.Quantity, exclusion), instance.Unlimited)
			}
		}
		return total
	}
	return min(room(r.From, c.in.Out()), room(r.To, c.in.In()))
}
