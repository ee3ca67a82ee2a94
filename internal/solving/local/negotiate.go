// Package local improves answers by small changes: negotiated congestion, annealing and large neighbourhoods.
// It proves nothing.
package local

import (
	"math"
	"math/rand/v2"
)

// Negotiation is some parties, such as paths, that may clash for a while.
type Negotiation[P any] interface {
	// Press sets what a clash costs in a round, and returns the parties that should look for another way.
	// Those are none just if nothing clashes.
	Press(pressure float64) []P
	// Yield lets a party take its cheapest way, unless it no longer clashes.
	Yield(party P, round int)
}

// Schedule says how hard a negotiation presses.
type Schedule struct {
	Pressure, Growth, Most float64 // the first pressure, its factor for each round, and its limit
	Rounds                 int
	Stall                  int // unless 0, the rounds after which it gives up if the parties have got no fewer
}

// Negotiate is negotiated congestion (McMurchie and Ebeling, FPGA 1995): what is fought over grows dearer, and
// those with a choice give way. It returns the parties that are left when it gives up, or the work is spent.
func Negotiate[P any](n Negotiation[P], plan Schedule, random *rand.Rand, spent func() bool) []P {
	fewest, since, pressure := math.MaxInt, 0, plan.Pressure
	for round := 0; ; round++ {
		parties := n.Press(pressure)
		if len(parties) < fewest {
			fewest, since = len(parties), round
		}
		if len(parties) == 0 || round == plan.Rounds || plan.Stall > 0 && round > since+plan.Stall || spent() {
			return parties
		}
		random.Shuffle(len(parties), func(i, j int) { parties[i], parties[j] = parties[j], parties[i] })
		for i := 0; i < len(parties) && !spent(); i++ {
			n.Yield(parties[i], round)
		}
		pressure = min(pressure*plan.Growth, plan.Most)
	}
}
