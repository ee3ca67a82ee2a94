package problem

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
)

func (c *compiler) requests(ctx context.Context) {
	c.in.Requests = make([]instance.Request, len(c.Paths))
	required := 0
	for i := 0; i < len(c.Paths) && !c.faults.Full() && ctx.Err() == nil; i++ {
		c.in.Requests[i] = c.request(ctx, &c.Paths[i], top("paths").at(i))
		if before := required; before <= input.MaxPaths {
			required += c.in.Requests[i].Min
			if required > input.MaxPaths {
				c.faultf(top("paths").at(i).to("count"), "this makes %d required paths in all, "+
					"over the limit of %d; ask for fewer, or for max", required, input.MaxPaths)
			}
		}
	}
	c.nameRequests()
}

func (c *compiler) request(ctx context.Context, r *Request, k *key) instance.Request {
	compiled := instance.Request{Min: 1, Max: 1, Quantity: 1}
	c.ends(&compiled, r, k)
	c.via(&compiled, &r.Via, k.to("via"))
	compiled.Avoid = c.avoid(ctx, &r.Avoid, r.Where, k)
	compiled.Limits = c.limits(r.Limits, k.to("limits"))
	if count := r.Count; count != nil {
		compiled.Min, compiled.Max = min(count.Min, Unlimited), min(count.Max, Unlimited)
		if count.Min < 0 {
			c.faultf(k.to("count"), "min is %d; use 0 or more", count.Min)
		} else if count.Min > count.Max {
			c.faultf(k.to("count"), "min %d is above max %d; lower one or raise the other", count.Min, count.Max)
		}
	}
	if r.Quantity != nil {
		compiled.Quantity = *r.Quantity
		if !(compiled.Quantity > 0 && compiled.Quantity <= input.MaxNumber) {
			c.faultf(k.to("quantity"), "%v is out of range; use a number above 0, and at most 1e100", compiled.Quantity)
		}
	}
	return compiled
}

// ends compiles where a request's paths start and end, and its fixed route.
func (c *compiler) ends(compiled *instance.Request, r *Request, k *key) {
	compiled.From = c.side(r.From, r.FromNear, r.Route != nil, k.to("from"))
	compiled.To = c.side(r.To, r.ToNear, r.Route != nil, k.to("to"))
	if r.Route != nil {
		c.route(compiled, r.Route, k)
	}
	for _, v := range compiled.From {
		if !holds(compiled.To, v) {
			continue
		}
		name := input.Quote(c.in.NodeName(v))
		if r.Route != nil {
			c.faultf(k.to("route"), "it starts and ends at %s; a path has two different ends", name)
		} else {
			c.faultf(k.to("to"), "%s is in both from and to; a path has two different ends, so remove it from one",
				name)
		}
	}
}

func (c *compiler) side(names []string, near []Position, optional bool, k *key) []instance.Node {
	if len(names)+len(near) == 0 && !optional {
		c.faultf(k, "no node is named; give at least one")
	}
	nodes := c.nodeList(names, k)
	for _, position := range near {
		if v := c.nearest(position, k); v >= 0 {
			nodes = append(nodes, v)
		}
	}
	return instance.SortedSet(nodes)
}

// route fixes a request's nodes. A step that no arc allows is no mistake: the link may have failed.
func (c *compiler) route(compiled *instance.Request, names []string, k *key) {
	if len(names) < 2 {
		c.faultf(k.to("route"), "it has fewer than two nodes; list all of them, as in [A, B, C]")
		return
	}
	route := c.nodeList(names, k.to("route"))
	if len(route) < len(names) {
		return
	}
	end := func(given []instance.Node, v instance.Node, word string) []instance.Node {
		if len(given) > 0 && !holds(given, v) {
			c.faultf(k.to(word), "the route has %s at that end; leave %s out, as it follows from the route",
				input.Quote(c.in.NodeName(v)), word)
		}
		return []instance.Node{v}
	}
	compiled.Route = route
	compiled.From, compiled.To = end(compiled.From, route[0], "from"), end(compiled.To, route[len(route)-1], "to")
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
			c.faultf(top("paths").at(i).to("name"),
				"%s names an earlier request too; rename one, or use count for several paths", input.Quote(name))
		}
		c.in.Requests[i].Name, taken[name] = name, name != ""
	}
	used := map[string]int{}
	for i := range c.Paths {
		if r := &c.Paths[i]; r.Name == "" {
			base := composed(c.defaultName(r, &c.in.Requests[i]))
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

// defaultName joins a request's ends as they are written. A position goes by the node that it stands for.
func (c *compiler) defaultName(r *Request, compiled *instance.Request) string {
	if len(r.Route) > 0 {
		return r.Route[0] + "-" + r.Route[len(r.Route)-1]
	}
	side := func(names []string, near []Position, nodes []instance.Node) string {
		for _, position := range near {
			if position.Name == "" || c.network == nil || c.network.Node(position.Name) < 0 {
				return endName(c.nodeNames(nodes))
			}
			names = append(slices.Clip(names), position.Name)
		}
		return endName(names)
	}
	return side(r.From, r.FromNear, compiled.From) + "-" + side(r.To, r.ToNear, compiled.To)
}

func (c *compiler) nodeNames(nodes []instance.Node) []string {
	names := make([]string, len(nodes))
	for i, v := range nodes {
		names[i] = c.in.NodeName(v)
	}
	return names
}

func endName(nodes []string) string {
	if len(nodes) > 1 {
		return fmt.Sprintf("%s+%d", nodes[0], len(nodes)-1)
	}
	return cmp.Or(nodes...)
}
