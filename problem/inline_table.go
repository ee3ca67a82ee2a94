package problem

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/network"
)

// InlineTable returns the keys paths and apart that say, without a file, what a problem's table of requests
// says on a network. It checks the table's columns, but not the names in its rows. It serves skein's own packages.
func InlineTable(p *Problem, on *network.Network) (keys map[string]any, warnings []string, err error) {
	c := &compiler{Problem: p, network: on.For(p.columns()), in: &instance.Instance{}}
	c.in.Capacity, _ = c.network.Capacity() // a mistake in that column is no mistake of the table
	c.settleTable()
	if err := c.faults.Err(); err != nil {
		return nil, nil, err
	}
	requests := make([]any, len(c.Paths))
	for i := range c.Paths {
		requests[i] = requestAsKeys(&c.Paths[i])
	}
	keys = map[string]any{"paths": requests}
	if c.Apart != nil {
		rules := []any{}
		for _, rule := range c.Apart {
			rules = append(rules, map[string]any{"by": rule.By, "between": rule.Between})
		}
		keys["apart"] = rules
	}
	return keys, slices.Concat(c.origin.warnings, c.warnings), nil
}

// requestAsKeys writes all that a row of a table can give.
func requestAsKeys(r *Request) map[string]any {
	limits, where := map[string]any{}, map[string]any{}
	for weight, l := range r.Limits {
		limits[weight] = given(map[string]any{"min": l.Min, "max": l.Max, "equal": l.Equal})
	}
	for column, f := range r.Where {
		where[column] = given(map[string]any{"min": f.Min, "max": f.Max, "is": f.Is, "not": f.Not})
	}
	return given(map[string]any{
		"name": r.Name, "group": r.Group, "from": r.From, "to": r.To, "route": r.Route,
		"count": countAsKey(r.Count), "quantity": r.Quantity, "limits": given(limits), "where": given(where),
		"via":   given(map[string]any{"nodes": r.Via.Nodes, "ids": r.Via.IDs, "ordered": r.Via.Ordered}),
		"avoid": given(map[string]any{"nodes": r.Avoid.Nodes, "ids": r.Avoid.IDs}),
	})
}

func countAsKey(count *Count) any {
	switch {
	case count == nil:
		return nil
	case count.Max == Unlimited:
		return map[string]any{"min": count.Min}
	case count.Min == count.Max:
		return count.Min
	}
	return map[string]any{"min": count.Min, "max": count.Max}
}

// given removes the keys that are left at their defaults.
func given(keys map[string]any) map[string]any {
	for key, value := range keys {
		isSet := value != nil
		switch value := value.(type) {
		case string:
			isSet = value != ""
		case bool:
			isSet = value
		case *float64:
			isSet = value != nil
		case []string:
			isSet = len(value) > 0
		case map[string]any:
			isSet = len(value) > 0
		}
		if !isSet {
			delete(keys, key)
		}
	}
	return keys
}
