package check

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
)

// Requests returns, by request, the most paths that it can have and a cost that none of them
// is under, as far as distances and degrees tell. It returns the obstacle instead if it meets one.
func Requests(in *instance.Instance, budget *route.Budget) (most []int, costs []float64, obstacle *instance.Reason) {
	c := newChecker(in)
	obstacle = c.measure(budget)
	if obstacle == nil {
		obstacle = c.checkBalance()
	}
	if obstacle != nil {
		return nil, nil, obstacle
	}
	costs = c.lowest()
	for i := range in.Requests {
		r := &in.Requests[i]
		c.most[i], costs[i] = min(c.most[i], c.degreeBound(i)), costs[i]*r.Quantity
	}
	return c.most, costs, nil
}
