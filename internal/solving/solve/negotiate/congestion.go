package negotiate

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// congestion is what a step costs beyond its length, for each unit of a path's quantity:
// a history of the clashes on its resources, a pressure against present ones, and the penalties of soft rules.
type congestion struct {
	occupancy *resource.Occupancy
	history   *resource.Prices
	probe     *resource.Probe
	unit      float64 // the cost of a typical arc

	pressure     float64 // +Inf forbids a clash
	perQuantity  float64 // 1 over the quantity of the path being routed
	leastPenalty int
}

func newCongestion(occupancy *resource.Occupancy, unit float64) congestion {
	history := resource.NewPrices(occupancy.Table)
	return congestion{
		occupancy: occupancy, history: history, probe: resource.NewProbe(occupancy, history), unit: unit,
		pressure: math.Inf(1), leastPenalty: occupancy.LeastPenalty(),
	}
}

func (c *congestion) strict() bool { return c.pressure > math.MaxFloat64 }

// selectRequest comes before each search, and after any change of the paths or the history.
func (c *congestion) selectRequest(request int) {
	c.probe.Begin(request)
	c.perQuantity = 1 / c.occupancy.Instance().Requests[request].Quantity
}

// at returns the congestion cost of a step of the selected request's path.
func (c *congestion) at(stage resource.Stage, step instance.Step) float64 {
	clashes, cost := c.probe.At(stage, step)
	cost *= c.perQuantity
	if clashes.Hard > 0 {
		cost += c.pressure * float64(clashes.Hard) * (c.unit + cost)
	}
	if clashes.Penalty > 0 {
		cost += c.penalty(clashes.Penalty)
	}
	return cost
}

// penalty returns a penalty as a cost. In free space it outweighs any length. In a negotiation it must
// not, or a path would rather clash for ever than pay.
func (c *congestion) penalty(penalty int) float64 {
	arcs := 2.0
	if c.strict() {
		arcs = 1e6
	}
	return arcs * c.unit * float64(penalty) / float64(c.leastPenalty)
}

// remember makes dearer, by so many typical arcs, every resource on which a connection clashes.
func (c *congestion) remember(clashing *connection, arcs float64) {
	for _, h := range clashing.Holdings {
		if !c.occupancy.Overfull(h) {
			continue
		}
		rise := arcs * c.unit
		if c.occupancy.Rules[h.Rule].Kind != resource.Load { // which is priced by the unit of quantity
			rise *= c.occupancy.Instance().Requests[clashing.Request].Quantity
		}
		c.history.Set(h.ID, c.history.Of(h.ID)+rise)
	}
}

// forget clears the history and forbids clashes, so that costs are the true ones again.
func (c *congestion) forget() {
	c.history.Clear()
	c.pressure = math.Inf(1)
}
