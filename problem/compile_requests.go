package problem

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/solving/instance"
)

func (c *compiler) requests() {
	c.in.Requests = make([]instance.Request, len(c.Paths))
	required := 0
	for i := 0; i < len(c.Paths) && !c.faults.Full(); i++ {
		c.in.Requests[i] = c.request(&c.Paths[i], top("paths").at(i))
		if before := required; before <= input.MaxPaths {
			if required += c.in.Requests[i].Min; required > input.MaxPaths {
				c.faultf(top("paths").at(i).to("count"), "this makes %d required paths in all, over the limit of %d; ask for fewer, or for max", required, input.MaxPaths)
			}
		}
	}
	c.nameRequests()
}

func (c *compiler) request(r *Request, k *key) instance.Request {
	compiled := instance.Request{
		From: c.nodes(r.From, k.to("from")), To: c.nodes(r.To, k.to("to")),
		Min: 1, Max: 1, Quantity: 1,
		ViaNodes: c.nodes(r.Via.Nodes, k.to("via").to("nodes")),
		ViaArcs:  c.arcs(r.Via.Arcs, k.to("via").to("arcs")),
		Avoid:    c.area(&r.Avoid, k.to("avoid")),
		Limits:   c.limits(r.Limits, k.to("limits")),
	}
	slices.SortFunc(compiled.ViaArcs, slices.Compare)
	compiled.ViaArcs = slices.CompactFunc(compiled.ViaArcs, slices.Equal)
	if len(r.From) == 0 {
		c.faultf(k.to("from"), "no node is named; give at least one")
	}
	if len(r.To) == 0 {
		c.faultf(k.to("to"), "no node is named; give at least one")
	}
	for _, v := range compiled.From {
		if _, both := slices.BinarySearch(compiled.To, v); both {
			c.faultf(k.to("to"), "%s is in both from and to; a path has two different ends, so remove it from one", input.Quote(c.in.NodeName(v)))
		}
	}
	if count := r.Count; count != nil {
		compiled.Min, compiled.Max = min(count.Min, Unlimited), min(count.Max, Unlimited)
		if count.Min < 0 {
			c.faultf(k.to("count"), "min is %d; use 0 or more", count.Min)
		} else if count.Min > count.Max {
			c.faultf(k.to("count"), "min %d is above max %d; lower one or raise the other", count.Min, count.Max)
		}
	}
	if r.Quantity != nil {
		if compiled.Quantity = *r.Quantity; !(compiled.Quantity > 0 && compiled.Quantity <= input.MaxNumber) {
			c.faultf(k.to("quantity"), "%v is out of range; use a number above 0, and at most 1e100", compiled.Quantity)
		}
	}
	return compiled
}

// limits makes one window for each weight, however it is spelt. An equal is both a min and a max.
func (c *compiler) limits(limits map[string]Limit, at *key) []instance.Limit {
	if len(limits) == 0 {
		return nil
	}
	var all []instance.Limit
	for _, name := range slices.Sorted(maps.Keys(limits)) {
		limit, k := limits[name], at.to(name)
		weight := c.weight(name, k)
		i := slices.IndexFunc(all, func(other instance.Limit) bool { return other.Weight == weight })
		if i < 0 || c.network == nil {
			i, all = len(all), append(all, instance.Limit{Weight: weight, Max: math.Inf(1)})
		}
		window := &all[i]
		window.Min = max(window.Min, c.size(limit.Min, 0, k.to("min")))
		window.Max = min(window.Max, c.size(limit.Max, math.Inf(1), k.to("max")))
		if window.Min > window.Max {
			c.faultf(k, "min %v is above max %v; lower one or raise the other", window.Min, window.Max)
		} else if limit.Equal != nil {
			equal := c.size(limit.Equal, window.Min, k.to("equal"))
			if equal < window.Min || equal > window.Max {
				c.faultf(k, "equal %v is under min or above max; keep equal, or those", equal)
			}
			window.Min, window.Max = equal, equal
		}
	}
	return slices.DeleteFunc(all, func(limit instance.Limit) bool { return limit.Min == 0 && math.IsInf(limit.Max, 1) })
}

// nameRequests gives each request its own name, or one made from its ends and numbered apart.
func (c *compiler) nameRequests() {
	taken := make(map[string]bool, len(c.Paths))
	for i := range c.Paths {
		name := composed(c.Paths[i].Name)
		if taken[name] {
			c.faultf(top("paths").at(i).to("name"), "%s names an earlier request too; rename one, or use count for several paths", input.Quote(name))
		}
		c.in.Requests[i].Name, taken[name] = name, name != ""
	}
	used := map[string]int{}
	for i := range c.Paths {
		if r := &c.Paths[i]; r.Name == "" {
			base := composed(endName(r.From) + "-" + endName(r.To))
			name := base
			for taken[name] {
				used[base]++
				name = fmt.Sprintf("%s-%d", base, used[base]+1)
			}
			c.in.Requests[i].Name, taken[name] = name, true
		}
	}
}

func composed(name string) string { return string(input.Composed([]byte(name))) }

func endName(nodes []string) string {
	if len(nodes) > 1 {
		return fmt.Sprintf("%s+%d", nodes[0], len(nodes)-1)
	}
	return cmp.Or(nodes...)
}

// boundCounts makes sure that paths which may share everything cannot be endlessly many.
func (c *compiler) boundCounts(ctx context.Context) {
	if c.in.Disjoint != instance.NotDisjoint {
		return
	}
	var search *freeSearch
	for i := 0; i < len(c.in.Requests) && ctx.Err() == nil && !c.faults.Full(); i++ {
		const remedy = "give count a max of at most %d, or the arcs a capacity"
		switch r, k := &c.in.Requests[i], top("paths").at(i).to("count"); {
		case r.Max <= input.MaxPaths:
		case !c.in.SharedEnds:
			r.Max = max(r.Min, min(len(r.From), len(r.To)))
		case c.in.Capacity == nil:
			c.faultf(k, "with disjoint: none and no capacity column, paths would be endlessly many; "+remedy, input.MaxPaths)
		default:
			if search == nil {
				search = &freeSearch{in: c.in, reached: make([]int32, c.in.Nodes)}
			}
			if search.joins(i) {
				c.faultf(k, "with disjoint: none, a route whose capacities are all blank would take endlessly many paths; "+remedy, input.MaxPaths)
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

// joins reports whether a request's ends are joined by arcs of unlimited capacity that it need not avoid.
func (s *freeSearch) joins(request int) bool {
	in, r := s.in, &s.in.Requests[request]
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
		if s.stack = s.stack[:len(s.stack)-1]; holds(r.To, v) {
			return true
		}
		for _, step := range in.Out().Of(v) {
			if math.IsInf(in.Capacity[step.Arc], 1) && !holds(in.Avoid.Arcs, step.Arc) && !holds(r.Avoid.Arcs, step.Arc) {
				reach(step.Node)
			}
		}
	}
	return false
}

func holds[T instance.Node | instance.Arc](sorted []T, x T) bool {
	_, found := slices.BinarySearch(sorted, x)
	return found
}
