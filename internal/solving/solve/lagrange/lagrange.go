// Package lagrange bounds what the required paths of a region must cost, by Lagrangian relaxation
// (Held and Karp, 1971) of the nodes and arcs that they compete for.
//
// Put a price on each resource, and let every path choose alone. No valid answer costs less than
// those paths with their prices, less the price of all that the resources hold. Other regions' paths
// are left out, so the bounds of regions with different requests add up.
package lagrange

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/solve/distance"
)

// Proves is the kinds of rule under which the bound holds. Those that it ignores only remove answers.
const Proves = distance.Proves

// Brief asks for the bound of a region, which must hold every end and stop of its requests.
type Brief struct {
	distance.Brief

	Lows   []float64        // by request: no path of a valid answer is shorter in the minimised weight
	Prices []resource.Price // to begin with
	Seed   uint64

	// The steps shrink from the first to the last, as shares of a typical arc, over so much work.
	Unit, FirstStep, LastStep float64
	Work                      int64
}

// Bound is a cost that the required paths are not under, and the prices that show it.
type Bound struct {
	Value  float64
	Prices []resource.Price
	Work   int64
}

const (
	mostCopies  = 16  // of one request's paths, that have a say in the prices
	newestShare = 0.1 // of the latest prices in their running average
)

// ascent moves the prices towards the best bound.
type ascent struct {
	*pricer
	brief     Brief
	occupancy *resource.Occupancy
	prices    *resource.Multipliers
	average   *resource.Multipliers
	paths     []path
	quantity  float64 // of a typical path
}

type path struct {
	instance.Path
	holdings []resource.Holding
}

// Raise returns the best bound that some work reaches. Its only error is ctx's.
//
// The paths take turns, and each also shuns what the others hold, as in the alternating direction method of
// multipliers. That spreads them over a grid's many equal routes, where plain subgradient steps would zigzag.
// The bound is taken at a running average of the prices, without that term.
func Raise(ctx context.Context, in *instance.Instance, brief Brief) (Bound, error) {
	a := newAscent(in, brief)
	random := rand.New(rand.NewPCG(brief.Seed, 0x1a6))
	var best Bound
	const sweepsPerBound = 16
	for sweep, done := 1, false; !done; sweep++ {
		progress := min(1, float64(a.steps)/float64(max(brief.Work, 1)))
		step := brief.Unit * brief.FirstStep * math.Pow(brief.LastStep/brief.FirstStep, progress)
		random.Shuffle(len(a.paths), func(i, j int) { a.paths[i], a.paths[j] = a.paths[j], a.paths[i] })
		for i := range a.paths {
			if err := ctx.Err(); err != nil {
				return Bound{}, err
			}
			a.reroute(&a.paths[i], step*a.quantity)
		}
		a.adjust(step)
		done = a.steps >= brief.Work || a.prices.Active() == 0
		if done || sweep%sweepsPerBound == 0 && progress > 0.3 {
			if value := a.bound(); value > best.Value {
				best.Value, best.Prices = value, a.average.List(1e-4*brief.Unit)
			}
		}
	}
	best.Work = a.steps
	return best, nil
}

func newAscent(in *instance.Instance, brief Brief) *ascent {
	table := resource.NewTable(in)
	a := &ascent{pricer: newPricer(table, brief), brief: brief, occupancy: resource.NewOccupancy(table)}
	a.prices = resource.NewMultipliers(a.occupancy, brief.Prices)
	a.average = resource.NewMultipliers(a.occupancy, brief.Prices)
	for i := range in.Requests {
		for range min(in.Requests[i].Min, mostCopies) {
			a.paths, a.quantity = append(a.paths, path{Path: instance.Path{Request: i}}), a.quantity+in.Requests[i].Quantity
		}
	}
	a.quantity /= float64(max(len(a.paths), 1))
	return a
}

// lay gives a path its route. Only one that the bound rests on has a say in the prices.
func (a *ascent) lay(p *path, to instance.Path, rests bool) {
	if p.Path, p.holdings = to, p.holdings[:0]; rests {
		p.holdings = a.occupancy.Holdings(p.holdings, to)
		a.occupancy.Take(p.holdings, a.in.Requests[p.Request].Quantity)
	}
}

// reroute gives a path the cheapest route at the present prices, and at some more for each clash.
func (a *ascent) reroute(p *path, pressure float64) {
	quantity := a.in.Requests[p.Request].Quantity
	a.occupancy.Release(p.holdings, quantity)
	a.occupancy.Select(p.Request)
	a.prices.Select(p.Request)
	perQuantity := 1 / quantity
	cheapest, _, rests := a.cheapest(p.Path, func(stage resource.Stage, step instance.Step) float64 {
		return (a.prices.At(stage, step) + pressure*float64(a.occupancy.At(stage, step).Hard)) * perQuantity
	})
	a.lay(p, cheapest, rests)
}

func (a *ascent) adjust(step float64) {
	for i := range a.paths {
		for _, h := range a.paths[i].holdings {
			if a.occupancy.Overfull(h) {
				a.prices.Watch(h.ID)
			}
		}
	}
	a.prices.Step(step*a.quantity, a.quantity)
	a.average.Blend(a.prices, newestShare)
	a.steps += int64(a.average.Active() / 4)
}

// bound returns the Lagrangian bound at the average prices.
func (a *ascent) bound() float64 {
	paths := slices.Clone(a.paths)
	slices.SortStableFunc(paths, func(p, q path) int { return p.Request - q.Request })
	total := -a.average.Worth()
	for _, p := range slices.CompactFunc(paths, func(p, q path) bool { return p.Request == q.Request }) {
		request := &a.in.Requests[p.Request]
		a.average.Select(p.Request)
		_, least, _ := a.cheapest(p.Path, func(stage resource.Stage, step instance.Step) float64 {
			return a.average.At(stage, step) / request.Quantity
		})
		total += float64(request.Min) * request.Quantity * least
	}
	return total
}
