package problem

import (
	"maps"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
)

// These bound the requests that all rules cover together, and the requests and groups that get a rule of their own.
const (
	maxCovered = 10 * input.MaxRequests
	maxClasses = 2 * input.MaxRequests
)

// scope says which paths a balance or apart rule holds among.
type scope struct {
	names                []string
	perRequest, perGroup bool
}

// classes returns the sorted lists of requests among whose paths a rule holds, each apart from the others.
func (c *compiler) classes(s scope, k *key) [][]int {
	if c.classCount > maxClasses {
		return nil
	}
	classes := c.split(c.covered(s.names, k.to("paths")), s, k)
	c.classCount += len(classes)
	if c.classCount > maxClasses {
		c.faultf(k, "with per_request and per_group, the rules so far stand for more than %d, which is the limit; "+
			"keep the tightest rule for each weight", maxClasses)
	}
	return classes
}

func (c *compiler) split(requests []int, s scope, k *key) [][]int {
	switch {
	case s.perRequest && s.perGroup:
		c.faultf(k.to("per_group"), "the rule has per_request too; keep one")
	case s.perRequest:
		return slices.AppendSeq(slices.Grow([][]int(nil), len(requests)), slices.Chunk(requests, 1))
	case s.perGroup:
		return c.byGroup(requests, k.to("per_group"))
	}
	return [][]int{requests}
}

// covered returns the requests that some names of requests or groups stand for; nil stands for all.
func (c *compiler) covered(names []string, k *key) []int {
	if c.coverage > maxCovered {
		return nil
	}
	requests := c.requestsOf(names, k)
	c.coverage += len(requests)
	if c.coverage > maxCovered {
		c.faultf(k.parent, "the rules cover more than %d requests in all, which is the limit", maxCovered)
	}
	return requests
}

func (c *compiler) requestsOf(names []string, k *key) (requests []int) {
	if names == nil {
		if c.everyone == nil {
			c.everyone = c.in.AllRequests()
		}
		return c.everyone
	}
	seen := map[string]bool{}
	for i, name := range names {
		if !seen[name] {
			requests, seen[name] = append(requests, c.named(name, k.at(i))...), true
		}
	}
	slices.Sort(requests)
	return slices.Compact(requests)
}

// named returns the request of a name, and the requests of the group of that name.
func (c *compiler) named(name string, k *key) []int {
	if c.members == nil {
		c.members = make(map[string][]int, len(c.Paths))
		for i := range c.in.Requests {
			own, group := c.in.Requests[i].Name, composed(c.Paths[i].Group)
			c.members[own] = append(c.members[own], i)
			if group != "" && group != own {
				c.members[group] = append(c.members[group], i)
			}
		}
	}
	found, ok := c.members[composed(name)]
	switch {
	case ok || c.faults.Full():
	case len(c.members) == 0:
		c.faultAbout(name, k, "unknown request "+input.Quote(name)+"; the problem has none")
	default:
		advice := input.Suggest(name, slices.Sorted(maps.Keys(c.members)))
		c.faultAbout(name, k, "unknown request or group "+input.Quote(name)+"; "+advice)
	}
	return found
}

// byGroup splits requests by their group, leaving out those without one.
func (c *compiler) byGroup(requests []int, k *key) [][]int {
	var classes [][]int
	places := map[string]int{}
	for _, r := range requests {
		group := composed(c.Paths[r].Group)
		if group == "" {
			continue
		}
		if _, ok := places[group]; !ok {
			places[group], classes = len(classes), append(classes, nil)
		}
		classes[places[group]] = append(classes[places[group]], r)
	}
	if len(classes) == 0 {
		c.warnf(k,
			"no request that the rule covers has a group, so it does nothing; give them one, or remove per_group")
	}
	return classes
}
