package machine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/region"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/solve"
)

// The requests of a job that looks for cores, and at first of one that prices.
const requestsPerCoreJob, requestsPerPriceJob = 160, 128

// newBounding returns the jobs of a cycle that raise the bound. Where a path can miss its shortest length only by
// much, as on a grid, they look for cores. Elsewhere they price.
func (r *improveRound) newBounding() []task {
	m := r.m
	in, d := m.in, m.state.Division
	b := m.intervalFrom(m.leastCost())
	coarse := !slices.ContainsFunc(m.allRequests(), func(i int) bool {
		return m.lengths().lattices[in.Minimize][i].Step < m.units()[in.Minimize]/2
	})
	var tasks []task
	if coarse && solve.Crossable(m.table) {
		for layer := range (r.layers + 1) / 2 {
			for _, z := range m.cells(requestsPerCoreJob, r.shift(layer)) {
				tasks = append(tasks, &coreTask{r: r, zone: z, interval: &b})
			}
		}
		return tasks
	}
	// Larger groups see more of each other's paths, and start from the prices of smaller ones.
	pricing := &pricing{interval: b}
	for _, z := range m.cells(requestsPerPriceJob<<min(d.Cycle/2, 3), 0) {
		tasks = append(tasks, &priceTask{r: r, zone: z, pricing: pricing})
	}
	pricing.awaited = len(tasks)
	return tasks
}

// around returns a function that cuts, once, the region in which the paths of a zone's requests can be bounded.
func (m *Machine) around(z zone) func() *region.Region {
	hops := m.state.Division.Hops*11/20 + 1
	return sync.OnceValue(func() *region.Region {
		var ends []instance.Node
		for _, request := range z.owned {
			ends = append(ends, m.endsOf(request)...)
		}
		return m.cut(m.divider.Around(ends, hops), z.owned, nil)
	})
}

// coreTask looks for requests that cannot all take a shortest route.
type coreTask struct {
	r *improveRound
	zone
	interval *interval
	found    [][]int
}

func (t *coreTask) info() Info { return Info{Kind: "cross", Region: t.number, Effort: 7 + t.r.level} }

// longer reports whether the answer shows that a request can be of a core.
func (t *coreTask) longer(request int) bool {
	in, shortest := t.r.m.in, t.r.least[request]
	return slices.ContainsFunc(t.r.start[request], func(p instance.Path) bool {
		return !instance.AtMost(in.Length(p, in.Minimize), shortest)
	})
}

func (t *coreTask) prepare(seed uint64) func() job.Job {
	cut, cores := t.r.m.around(t.zone), t.r.cores
	sizes := []int{2, 4, 8, 12, 16, 24}
	size := sizes[min(t.r.cycle, 2+t.r.cycle%4)]
	return func() job.Job {
		part := cut()
		brief := &solve.Crossing{Brief: solve.Measuring{Border: part.Border}, Size: size, Seed: seed, Work: 2 * t.r.work}
		for k, request := range t.owned {
			brief.Shortest = append(brief.Shortest, t.r.least[request])
			brief.Detours = append(brief.Detours, t.interval.detours[request])
			if t.longer(request) {
				brief.Longer = append(brief.Longer, k)
			}
		}
		for _, core := range cores {
			if local := placesIn(t.owned, core); len(local) == len(core) {
				brief.Cores = append(brief.Cores, local)
			}
		}
		return job.Job{Instance: part.Instance, Work: job.Work{Crossing: brief}}
	}
}

// placesIn returns where the first of some items stand in a sorted list, up to one that it lacks.
func placesIn(sorted, items []int) (places []int) {
	for _, item := range items {
		k, found := slices.BinarySearch(sorted, item)
		if !found {
			break
		}
		places = append(places, k)
	}
	return places
}

func (t *coreTask) accept(result job.Result) error {
	if !result.Searched {
		return errors.New("it has not looked for cores")
	}
	var found [][]int
	for _, local := range result.Cores {
		if !below(local, len(t.owned)) {
			return errors.New("a core names a request that the region lacks")
		}
		var core []int
		for _, k := range local {
			core = append(core, t.owned[k])
		}
		if !slices.ContainsFunc(core, t.longer) {
			return fmt.Errorf("it claims that the requests %v cannot all be shortest, but in a valid answer they are", core)
		}
		found = append(found, slices.Compact(slices.Sorted(slices.Values(core))))
	}
	t.found = found
	return nil
}

func (t *coreTask) apply() {
	d := t.r.m.state.Division
	d.Cores = append(slices.Clip(d.Cores), t.found...)
	// Hitting all cores takes a while, so it is done a few times a round.
	if done := t.r.applied + 1; done == t.r.bounding || done%max(t.r.bounding/4, 4) == 0 {
		d.Cores = slices.Clone(d.Cores) // jobs are still built from the old list
		slices.SortFunc(d.Cores, slices.Compare)
		d.Cores = slices.CompactFunc(d.Cores, slices.Equal)
		t.r.raiseBound(0)
	}
}

// pricing adds up the bounds of a cycle's price tasks, whose requests differ.
type pricing struct {
	interval
	gained  float64 // over the floor
	prices  []resource.Price
	awaited int
}

// priceTask bounds what a group of requests must cost.
type priceTask struct {
	r *improveRound
	zone
	pricing *pricing
	cut     func() *region.Region
	bound   float64
	prices  []resource.Price
}

func (t *priceTask) info() Info { return Info{Kind: "price", Region: t.number, Effort: 9 + t.r.level} }

func (t *priceTask) prepare(seed uint64) func() job.Job {
	m, d := t.r.m, t.r.m.state.Division
	if t.cut == nil {
		t.cut = m.around(t.zone)
	}
	const pricingPerHop = 400 // steps
	brief := solve.Pricing{
		Seed: seed, Work: int64(len(t.owned)*d.Hops*pricingPerHop) << min(t.r.cycle/2, 2),
	}
	cut, prices := t.cut, t.r.prices
	return func() job.Job {
		part, brief := cut(), brief
		brief.Border, brief.Prices = part.Border, part.LowerPrices(prices)
		for _, request := range t.owned {
			brief.Lows = append(brief.Lows, t.pricing.lows[request])
		}
		return job.Job{Instance: part.Instance, Work: job.Work{Pricing: &brief}}
	}
}

func (t *priceTask) accept(result job.Result) error {
	cost := 0.0
	for _, request := range t.owned {
		cost += t.r.m.in.Objective(t.r.start[request])
	}
	if !finite(result.Price) || result.Price > cost && !instance.Close(result.Price, cost) {
		return fmt.Errorf("it claims a bound of %v, but valid paths cost %v", result.Price, cost)
	}
	if t.cut == nil {
		t.cut = t.r.m.around(t.zone)
	}
	t.bound, t.prices, t.cut = result.Price, t.cut().LiftPrices(result.Prices), nil
	return nil
}

func (t *priceTask) apply() {
	m, p, floor := t.r.m, t.pricing, 0.0
	for _, i := range t.owned {
		if request := &m.in.Requests[i]; request.Min > 0 {
			floor += float64(request.Min) * request.Quantity * p.lows[i]
		}
	}
	p.gained, p.prices = p.gained+max(t.bound-floor, 0), append(p.prices, t.prices...)
	p.awaited--
	if p.awaited > 0 {
		return
	}
	// Of the prices that several regions put on a thing, the highest stays.
	slices.SortFunc(p.prices, func(a, b resource.Price) int { return cmp.Or(a.Compare(b), cmp.Compare(b.Value, a.Value)) })
	m.state.Division.Prices = slices.CompactFunc(p.prices, func(a, b resource.Price) bool { return a.Compare(b) == 0 })
	t.r.raiseBound(p.floor + p.gained)
}
