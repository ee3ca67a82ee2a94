package problem

import (
	"maps"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/solving/instance"
)

// maxCovered bounds the requests that all rules cover together.
const maxCovered = 10 * input.MaxRequests

// balance compiles the rules. Each keeps its index: a rule for each group goes on after the last.
func (c *compiler) balance() {
	if len(c.Balance) == 0 {
		return
	}
	members := c.members()
	var further []instance.Balance
	total := 0
	for i := 0; i < len(c.Balance) && !c.faults.Full(); i++ {
		k := top("balance").at(i)
		rule := c.rule(&c.Balance[i], k)
		sets := [][]int{c.covered(c.Balance[i].Paths, members, k.to("paths"))}
		if total += len(sets[0]); total > maxCovered {
			c.faultf(k, "the rules cover more than %d requests in all, which is the limit", maxCovered)
			return
		}
		if c.Balance[i].PerGroup {
			sets = c.byGroup(sets[0], k.to("per_group"))
		}
		for j, set := range sets {
			if rule.Requests = set; j == 0 {
				c.in.Balance = append(c.in.Balance, rule)
			} else {
				further = append(further, rule)
			}
		}
	}
	c.in.Balance = append(c.in.Balance, further...)
}

func (c *compiler) rule(b *Balance, k *key) instance.Balance {
	rule := instance.Balance{
		Weight:    c.weight(b.Weight, k.to("weight")),
		HasWithin: b.Within != nil, Within: c.size(b.Within, 0, k.to("within")),
		HasSpread: b.Spread != nil, Spread: c.size(b.Spread, 0, k.to("spread")),
		Number: c.size(b.Around, 0, k.to("around")),
	}
	switch {
	case b.AroundAll && b.Around != nil:
		c.faultf(k.to("around"), "it is both all and %v; keep one", *b.Around)
	case b.AroundAll:
		rule.Around = instance.AroundAll
	case b.Around != nil:
		rule.Around = instance.AroundNumber
	}
	switch {
	case !rule.HasWithin && rule.Around != instance.AroundGroup:
		c.faultf(k.to("around"), "it needs within, which says how near; add it, as in within: 0.1")
	case !rule.HasWithin && !rule.HasSpread:
		c.faultf(k, "the rule says nothing of how close the lengths must be; add within or spread")
	}
	return rule
}

// members returns the requests that each name stands for. A request's name comes before a group's.
func (c *compiler) members() map[string][]int {
	members := map[string][]int{}
	if !slices.ContainsFunc(c.Balance, func(rule Balance) bool { return len(rule.Paths) > 0 }) {
		return members
	}
	for i := range c.Paths {
		if group := composed(c.Paths[i].Group); group != "" {
			members[group] = append(members[group], i)
		}
	}
	for i := range c.in.Requests {
		// A group may well be named after one of its requests.
		if name := c.in.Requests[i].Name; name != composed(c.Paths[i].Group) {
			members[name] = []int{i}
		}
	}
	return members
}

func (c *compiler) covered(names []string, members map[string][]int, k *key) []int {
	var requests []int
	if names == nil {
		for i := range c.Paths {
			requests = append(requests, i)
		}
	}
	seen := map[string]bool{}
	for i, name := range names {
		found, ok := members[composed(name)]
		if !ok && len(members) == 0 {
			c.faultf(k.at(i), "unknown request %s; the problem has none", input.Quote(name))
		} else if !ok && !c.faults.Full() {
			c.faultf(k.at(i), "unknown request or group %s; %s", input.Quote(name), input.Suggest(name, slices.Sorted(maps.Keys(members))))
		}
		if !seen[name] {
			requests, seen[name] = append(requests, found...), true
		}
	}
	slices.Sort(requests)
	return slices.Compact(requests)
}

// byGroup splits requests by their group, leaving out those without one.
func (c *compiler) byGroup(requests []int, k *key) [][]int {
	var sets [][]int
	places := map[string]int{}
	for _, r := range requests {
		group := composed(c.Paths[r].Group)
		if group == "" {
			continue
		}
		if _, ok := places[group]; !ok {
			places[group], sets = len(sets), append(sets, nil)
		}
		sets[places[group]] = append(sets[places[group]], r)
	}
	if len(sets) == 0 {
		c.faultf(k, "no request that the rule covers has a group; give them one, or remove per_group")
	}
	return sets
}
