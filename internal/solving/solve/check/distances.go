package check

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/route"
)

// measure finds how short each request's paths can be, and which requests can have none.
func (c *checker) measure(budget *route.Budget) *instance.Reason {
	in, finder := c.in, route.NewFinder(c.in)
	c.shortest = make([][]float64, len(in.Weights))
	for weight := range c.shortest {
		c.shortest[weight] = make([]float64, len(in.Requests))
	}
	for i := range in.Requests {
		if c.most[i] = in.Requests[i].Max; c.most[i] == 0 {
			continue
		}
		var obstacle *instance.Reason
		c.share(budget, len(in.Requests)-i, func(part *route.Budget) { obstacle = c.measureRequest(finder, i, part) })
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
func (c *checker) measureRequest(finder *route.Finder, request int, budget *route.Budget) *instance.Reason {
	r := &c.in.Requests[request]
	finder.Select(request)
	for weight := range c.in.Weights {
		low, high := r.Window(weight)
		c.shortest[weight][request] = max(0, instance.Below(low))
		if weight != c.in.Minimize && math.IsInf(high, 1) && !c.balanced(request, weight) {
			continue
		}
		distance, obstacle := c.leastLength(finder, r, weight, budget)
		if obstacle != nil {
			return obstacle
		}
		if distance > instance.Above(high) {
			return &instance.Reason{Cause: instance.TooFar, Weight: weight, Have: distance, Need: high}
		}
		c.shortest[weight][request] = max(distance, c.shortest[weight][request])
	}
	return nil
}

func (c *checker) balanced(request, weight int) bool {
	return slices.ContainsFunc(c.in.Balance, func(rule instance.Balance) bool {
		return rule.Weight == weight && rule.Covers(request)
	})
}

// leastLength returns the longest of the shortest ways between the ends, and by each via.
func (c *checker) leastLength(finder *route.Finder, r *instance.Request, weight int, budget *route.Budget) (float64, *instance.Reason) {
	w := ways{finder: finder, weights: c.in.Weights[weight].Values, budget: budget}
	w.sources, w.terminals = finder.Ends(r)
	least := finder.Distance(w.sources, w.terminals, w.weights, budget)
	if math.IsInf(least, 1) {
		return 0, &instance.Reason{Cause: instance.NoRoute}
	}
	for _, v := range r.ViaNodes {
		if least = max(least, w.through(v)); math.IsInf(least, 1) {
			return 0, &instance.Reason{Cause: instance.NoRoute, Nodes: []instance.Node{v}}
		}
	}
	for _, parallel := range r.ViaArcs {
		if least = max(least, w.alongAny(c.in, parallel)); math.IsInf(least, 1) {
			return 0, &instance.Reason{Cause: instance.NoRoute, Arcs: parallel}
		}
	}
	return least, nil
}

// ways measures walks of one request in one weight. A walk may repeat nodes, so no path is shorter.
type ways struct {
	finder             *route.Finder
	sources, terminals []instance.Node
	weights            []float64
	budget             *route.Budget
}

func (w *ways) through(v instance.Node) float64 {
	if !w.finder.CanPass(v) && !w.finder.CanStart(v) && !w.finder.CanEnd(v) {
		return math.Inf(1)
	}
	return w.upTo(v) + w.onFrom(v)
}

func (w *ways) alongAny(in *instance.Instance, arcs []instance.Arc) float64 {
	least := math.Inf(1)
	along := func(a instance.Arc, u, v instance.Node) {
		if f := w.finder; u != v && f.CanUse(a) && (f.CanPass(u) || f.CanStart(u)) && (f.CanPass(v) || f.CanEnd(v)) {
			least = min(least, w.upTo(u)+w.weights[a]+w.onFrom(v))
		}
	}
	for _, a := range arcs {
		along(a, in.From[a], in.To[a])
		if !in.Directed {
			along(a, in.To[a], in.From[a])
		}
	}
	return least
}

func (w *ways) upTo(v instance.Node) float64 {
	return w.finder.Distance(w.sources, []instance.Node{v}, w.weights, w.budget)
}

func (w *ways) onFrom(v instance.Node) float64 {
	return w.finder.Distance([]instance.Node{v}, w.terminals, w.weights, w.budget)
}
