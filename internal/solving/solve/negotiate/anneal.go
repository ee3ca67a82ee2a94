package negotiate

import (
	"fmt"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route/layered"
)

var P0, P1, Alpha, Noise, Verbose = 0.1, 2.0, 0.3, 0.01, false

type annealer struct {
	*router
	prices   *resource.Multipliers
	layered  *layered.Searches
	movable  []*connection
	quantity float64
	pressure float64
}

func (r *router) anneal(brief Brief) {
	table := r.layout.Table
	a := &annealer{
		router: r, prices: resource.NewMultipliers(r.layout.Occupancy, brief.Prices),
		layered: layered.NewSearches(table, r.view, r.metrics, r.congestion.unit),
	}
	for _, c := range r.connections {
		if c.routed() && !c.pinned {
			a.movable, a.quantity = append(a.movable, c), a.quantity+c.quantity
		}
	}
	a.quantity /= float64(len(a.movable))
	best := NewRecombiner(table, r.paths(), func(instance.Path) float64 { return 0 })
	begin := r.work
	for sweep := 0; ; sweep++ {
		progress := float64(r.work+a.layered.Work-begin) / float64(brief.Anneal)
		a.pressure = r.congestion.unit * P0 * math.Pow(P1/P0, min(progress, 1))
		r.random.Shuffle(len(a.movable), func(i, j int) { a.movable[i], a.movable[j] = a.movable[j], a.movable[i] })
		for _, c := range a.movable {
			a.reroute(c)
		}
		clashes := 0
		for _, c := range a.movable {
			for _, h := range c.holdings {
				if r.layout.Overfull(h) {
					a.prices.Watch(h.ID)
					clashes++
				}
			}
		}
		a.prices.Step(Alpha*a.pressure*a.quantity, a.quantity)
		if clashes < len(a.movable)/8 && sweep%4 == 0 || clashes == 0 {
			best.Adopt(r.paths(), true)
		}
		if Verbose && sweep%25 == 0 {
			fmt.Printf("sweep %d rho %.3f clashes %d cost %.0f best %.0f active %d\n", sweep, a.pressure, clashes/2, r.in.Objective(r.paths()), r.in.Objective(best.Paths()), a.prices.Active())
		}
		if progress >= 1 && clashes == 0 || progress > 1.3 {
			break
		}
	}
	r.work += a.layered.Work
	for _, c := range r.connections {
		r.layout.lift(c)
	}
	for _, c := range r.connections {
		if own := best.byRequest[c.request]; len(own) > 0 {
			r.layout.lay(c, own[0].path)
			best.byRequest[c.request] = own[1:]
		}
	}
}

func (a *annealer) reroute(c *connection) {
	lengths := balance.Any
	if i := slices.IndexFunc(c.windows, func(w window) bool { return w.weight == a.in.Minimize }); i >= 0 {
		lengths = balance.Window{Low: c.windows[i].low, High: c.windows[i].high}
	}
	if c.least == 0 {
		c.least = a.guide(c.request, a.in.Minimize).Radius
	}
	lengths.Low = max(lengths.Low, c.least)
	a.layout.Release(c.holdings, c.quantity)
	a.layout.Select(c.request)
	a.prices.Select(c.request)
	salt, noise := a.random.Uint32()|1, Noise*a.pressure/(1<<32)
	price := func(stage resource.Stage, step instance.Step) float64 {
		return a.prices.At(stage, step)/c.quantity + a.pressure*float64(a.layout.At(stage, step).Hard)
	}
	length := a.in.Length(c.path, a.in.Minimize)
	limit := length + layered.Paid(c.path, price)
	a.work += int64(len(c.path.Arcs) / 2)
	var path instance.Path
	if limit > lengths.Low*(1+1e-9) {
		noisy := func(stage resource.Stage, step instance.Step) float64 {
			h := uint32(step.Node) * salt
			return price(stage, step) + noise*float64((h^h>>15)*0x9e3779b1)
		}
		path, _, _ = a.layered.Cheapest(c.request, lengths, noisy, length+layered.Paid(c.path, noisy))
	}
	a.layout.Take(c.holdings, c.quantity)
	if path.Arcs != nil && a.inWindows(c, path) {
		a.layout.lift(c)
		a.layout.lay(c, path)
	}
}
