package region

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Part is an instance with only some requests of a whole one, on the same network.
type Part struct {
	*instance.Instance
	WholeRequest []int
	wholeBalance []int
	wholeApart   []int
}

// Parts returns an instance for each of some sorted groups of requests, with every rule as far as it covers
// them. No balance rule may cover two groups. It takes time linear in the requests and the rules' lists.
func (c *Cutter) Parts(groups [][]int) []*Part {
	parts := make([]*Part, len(groups))
	partOf := make([]*Part, len(c.in.Requests))
	for i, requests := range groups {
		x := &cut{Cutter: c, Region: &Region{Instance: new(*c.in)}}
		x.Requests, x.Balance, x.Apart, x.Previous = nil, nil, nil, nil
		parts[i] = &Part{Instance: x.Instance, WholeRequest: requests, wholeApart: x.cutApart(requests)}
		for _, request := range requests {
			partOf[request], x.Requests = parts[i], append(x.Requests, c.in.Requests[request])
		}
		parts[i].joinSinglePairs()
	}
	for i, rule := range c.in.Balance {
		if len(rule.Requests) > 0 && partOf[rule.Requests[0]] != nil {
			p := partOf[rule.Requests[0]]
			rule.Requests = positions(p.WholeRequest, rule.Requests)
			p.Balance, p.wholeBalance = append(p.Balance, rule), append(p.wholeBalance, i)
		}
	}
	for _, old := range c.in.Previous {
		if p := partOf[old.Request]; p != nil {
			old.Request, _ = slices.BinarySearch(p.WholeRequest, old.Request)
			p.Previous = append(p.Previous, old)
		}
	}
	return parts
}

// joinSinglePairs makes one class of each rule between two single paths. That says the same, and a flow can hold it.
func (p *Part) joinSinglePairs() {
	single := func(side []int) bool { return len(side) == 1 && p.Requests[side[0]].Max == 1 }
	for i := range p.Apart {
		if rule := &p.Apart[i]; rule.Between && single(rule.Classes[0]) && single(rule.Classes[1]) {
			a, b := rule.Classes[0][0], rule.Classes[1][0]
			rule.Between, rule.Classes = false, [][]int{{min(a, b), max(a, b)}}
		}
	}
}

// LiftReason returns a reason of the part as one of the whole.
func (p *Part) LiftReason(reason *instance.Reason) *instance.Reason {
	lifted := *reason
	lifted.Requests, lifted.Rules, lifted.Apart = nil, nil, nil
	for _, request := range reason.Requests {
		lifted.Requests = append(lifted.Requests, p.WholeRequest[request])
	}
	for _, rule := range reason.Rules {
		lifted.Rules = append(lifted.Rules, p.wholeBalance[rule])
	}
	for _, rule := range reason.Apart {
		lifted.Apart = append(lifted.Apart, p.wholeApart[rule])
	}
	return &lifted
}
