package check

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

// measure finds how short each request's paths can be, and which requests can have none.
func (c *checker) measure(budget *route.Budget) *instance.Reason {
	in := c.in
	c.finder = search.NewFinder(c.table)
	balanced := make([][]int, len(in.Requests)) // by request: the weights of its balance rules
	for _, rule := range in.Balance {
		for _, i := range rule.Requests {
			balanced[i] = append(balanced[i], rule.Weight)
		}
	}
	for i := range in.Requests {
		c.most[i] = in.Requests[i].Max
		if c.most[i] == 0 {
			continue
		}
		var obstacle *instance.Reason
		c.share(budget, len(in.Requests)-i, func(part *route.Budget) { obstacle = c.measureRequest(i, balanced[i], part) })
		if obstacle != nil {
			c.most[i], obstacle.Requests = 0, []int{i}
			if in.Requests[i].Min > 0 {
				return obstacle
			}
		}
	}
	return nil
}

// measureRequest fills in the request's least lengths, and returns what rules out any path of it.
func (c *checker) measureRequest(request int, balanced []int, budget *route.Budget) *instance.Reason {
	r := &c.in.Requests[request]
	c.finder.Select(request)
	if len(instance.SortedSet(slices.Clone(r.Order))) < len(slices.Compact(slices.Clone(r.Order))) {
		return &instance.Reason{Cause: instance.NoRoute, Nodes: r.ViaNodes} // the order would pass one twice
	}
	for weight := range c.in.Weights {
		var distance float64
		var obstacle *instance.Reason
		if weight == c.in.Minimize || !math.IsInf(balance.Limits(r, weight).High, 1) || slices.Contains(balanced, weight) {
			distance, obstacle = c.leastLength(r, weight, budget)
		}
		if obstacle == nil {
			obstacle = c.record(request, weight, distance)
		}
		if obstacle != nil {
			return obstacle
		}
	}
	return nil
}

// record notes a length that no path of a request is under, and returns the limit that rules out any path.
func (c *checker) record(request, weight int, distance float64) *instance.Reason {
	limits := balance.Limits(&c.in.Requests[request], weight)
	if math.IsInf(distance, 1) {
		return &instance.Reason{Cause: instance.NoRoute}
	}
	c.shortest[weight][request] = max(distance, instance.Below(limits.Low), 0)
	switch {
	case distance > instance.Above(limits.High):
		return &instance.Reason{Cause: instance.TooFar, Weight: weight, Have: distance, Need: limits.High}
	case limits.Low > 0 && c.lattice(request, weight).Round(limits.Loose()).Empty():
		return &instance.Reason{Cause: instance.Residue, Weight: weight, Have: c.lattice(request, weight).Step}
	}
	return nil
}

// leastLength returns the longest of the shortest ways between the ends, by each via, and by the ordered ones in turn.
func (c *checker) leastLength(r *instance.Request, weight int, budget *route.Budget) (float64, *instance.Reason) {
	w := walks{Finder: c.finder, metric: c.metric(weight), budget: budget}
	w.sources, w.terminals = c.finder.Ends()
	least := w.Distance(w.sources, w.terminals, w.metric, budget)
	if math.IsInf(least, 1) {
		return 0, &instance.Reason{Cause: instance.NoRoute}
	}
	for _, v := range r.ViaNodes {
		least = max(least, w.through(v))
		if math.IsInf(least, 1) {
			return 0, &instance.Reason{Cause: instance.NoRoute, Nodes: []instance.Node{v}}
		}
	}
	if len(r.Order) > 1 {
		least = max(least, w.through(r.Order...))
		if math.IsInf(least, 1) {
			return 0, &instance.Reason{Cause: instance.NoRoute, Nodes: r.ViaNodes}
		}
	}
	choices := slices.Clone(r.ViaDarts)
	for _, parallel := range r.ViaArcs {
		var darts []instance.Dart
		for _, a := range parallel {
			darts = append(darts, instance.Dart(2*a), instance.Dart(2*a+1))
		}
		choices = append(choices, darts)
	}
	for _, darts := range choices {
		least = max(least, w.alongAny(c.in, darts))
		if math.IsInf(least, 1) {
			obstacle := &instance.Reason{Cause: instance.NoRoute}
			for _, d := range darts {
				obstacle.Arcs = slices.Compact(append(obstacle.Arcs, d.Arc()))
			}
			return 0, obstacle
		}
	}
	return least, nil
}

// walks measures walks of one request in one weight. A walk may repeat nodes, so no path is shorter.
type walks struct {
	*search.Finder
	sources, terminals []instance.Node
	metric             *route.Metric
	budget             *route.Budget
}

// through returns the length of the shortest walk by some nodes in turn.
func (w *walks) through(stops ...instance.Node) (length float64) {
	from := w.sources
	for i, v := range stops {
		if !w.CanPass(v) && !w.CanStart(v) && !w.CanEnd(v) {
			return math.Inf(1)
		}
		// Both legs at a stop count it as their end.
		length, from = length+w.Distance(from, stops[i:i+1], w.metric, w.budget)-2*w.metric.End(v), stops[i:i+1]
	}
	return length + w.Distance(from, w.terminals, w.metric, w.budget)
}

func (w *walks) alongAny(in *instance.Instance, darts []instance.Dart) float64 {
	least := math.Inf(1)
	for _, d := range darts {
		u, v := in.Ends(d)
		if in.Leads(d) && w.CanTake(d.Arc(), u, v) && (w.CanPass(u) || w.CanStart(u)) && (w.CanPass(v) || w.CanEnd(v)) {
			upTo := w.Distance(w.sources, []instance.Node{u}, w.metric, w.budget) - w.metric.End(u)
			onFrom := w.Distance([]instance.Node{v}, w.terminals, w.metric, w.budget) - w.metric.End(v)
			least = min(least, upTo+w.metric.Along(d.Arc(), u, v)+onFrom)
		}
	}
	return least
}
