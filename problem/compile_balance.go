package problem

import (
	"context"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// balance compiles the rules. Each keeps its index: its further classes go on after the last.
func (c *compiler) balance(ctx context.Context) {
	var further [][][]int // by rule
	count := 0
	for i := 0; i < len(c.Balance) && !c.faults.Full() && ctx.Err() == nil; i++ {
		b, k := &c.Balance[i], top("balance").at(i)
		rule := c.balanceRule(b, k)
		classes := c.classes(scope{b.Paths, b.PerRequest, b.PerGroup}, k)
		if len(classes) == 0 {
			classes = [][]int{nil}
		}
		rule.Requests = classes[0]
		c.in.Balance = append(c.in.Balance, rule)
		further = append(further, classes[1:])
		count += len(classes) - 1
	}
	if c.faults.Err() != nil || ctx.Err() != nil {
		return
	}
	c.in.Balance = slices.Grow(c.in.Balance, count)
	for i := 0; i < len(further) && ctx.Err() == nil; i++ {
		rule := c.in.Balance[i]
		for _, class := range further[i] {
			rule.Requests, rule.Place = class, i+1
			c.in.Balance = append(c.in.Balance, rule)
		}
	}
}

func (c *compiler) balanceRule(b *Balance, k *key) instance.Balance {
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
