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
}

// Parts returns an instance for each of some sorted groups of requests, with every rule as far as it covers
// them. No balance rule may cover two groups. It takes time linear in the requests and the rules' lists.
func (c *Cutter) Parts(groups [][]int) []*Part {
	parts := make([]*Part, len(groups))
	partOf := make([]*Part, len(c.in.Requests))
	for i, requests := range groups {
		x := &cut{Cutter: c, Region: &Region{Instance: new(*c.in)}}
		x.Requests, x.Balance, x.Apart, x.Previous = nil, nil, nil, nil
		x.cutApart(requests)
		parts[i] = &Part{Instance: x.Instance, WholeRequest: requests}
		for _, request := range requests {
			partOf[request], x.Requests = parts[i], append(x.Requests, c.in.Requests[request])
		}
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

// LiftReason returns a reason of the part as one of the whole. Apart rules have the same numbers in both.
func (p *Part) LiftReason(reason *instance.Reason) *instance.Reason {
	lifted := *reason
	lifted.Requests, lifted.Rules = nil, nil
	for _, request := range reason.Requests {
		lifted.Requests = append(lifted.Requests, p.WholeRequest[request])
	}
	for _, rule := range reason.Rules {
		lifted.Rules = append(lifted.Rules, p.wholeBalance[rule])
	}
	return &lifted
}
