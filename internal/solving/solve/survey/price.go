package survey

import (
	"context"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/route/ball"
	"github.com/skein-solver/skein/internal/solving/route/radix"
)

// Pricing asks what the required paths of a region's requests must cost together.
type Pricing struct {
	Brief
	Floors []float64 // by request: no path of a valid answer is shorter in the minimised weight
	Unit   float64   // the cost of a typical arc, which sizes the steps
	Rounds int
}

// Price returns a lower bound on the cost of the required paths in any valid answer to the whole problem.
// It is the Lagrangian relaxation of the resources that these paths share, climbed by subgradient steps.
// Other regions' paths are left out, not priced, so the bounds of regions with different requests add up.
func Price(ctx context.Context, in *instance.Instance, pricing Pricing) (float64, error) {
	m := newMarket(in)
	exits, guides := newExits(in, pricing.Border), ball.NewGuides(in, m.access)
	best, step := 0.0, pricing.Unit/8
	paths := make([][]instance.Step, len(in.Requests))
	for range pricing.Rounds {
		total := -m.worth()
		for i := range in.Requests {
			request := &in.Requests[i]
			if request.Min == 0 {
				continue
			}
			if err := ctx.Err(); err != nil {
				return 0, err
			}
			quantity, length := float64(request.Min)*request.Quantity, pricing.Floors[i]
			// A path that is cheaper than its floor has no say in the prices.
			counted := length * (1 - 1e-6)
			if paths[i] == nil || m.cost(paths[i]) >= counted {
				guide, _ := guides.Of(i, in.Minimize)
				var inside float64
				paths[i], inside = m.cheapest(i, guide, paths[i][:0])
				outside := exits.detour(i, in.Minimize)
				if counted <= inside && inside < outside {
					m.use(paths[i], quantity)
				}
				length = max(length, min(inside, outside))
			}
			total += quantity * length
		}
		if !math.IsInf(total, 0) {
			best = max(best, total)
		}
		if !m.adjust(step) {
			break
		}
		step *= math.Pow(0.03, 1/float64(pricing.Rounds))
	}
	return best, nil
}

// market holds a price for each resource, paid for each unit of quantity. The resources are the nodes
// that are no request's end if paths are node-disjoint, and otherwise the arcs.
type market struct {
	in       *instance.Instance
	access   *instance.Access
	byNode   bool
	heaviest float64 // the largest quantity: what a resource that takes one path can hold

	free         []bool // by node: an end, which paths may share
	prices, load []float64
	active       []int32 // the resources with a price or a load

	field    *ball.Field
	distance []float64
	last     []instance.Arc
	reached  []instance.Node
	queue    radix.Queue
}

func newMarket(in *instance.Instance) *market {
	m := &market{in: in, access: instance.NewAccess(in), byNode: in.Disjoint == instance.NodeDisjoint, field: ball.NewField(in)}
	resources := in.Arcs()
	if m.byNode {
		resources = in.Nodes
	}
	m.free, m.prices, m.load = make([]bool, in.Nodes), make([]float64, resources), make([]float64, resources)
	m.distance, m.last = slices.Repeat([]float64{math.Inf(1)}, in.Nodes), make([]instance.Arc, in.Nodes)
	for _, request := range in.Requests {
		m.heaviest = max(m.heaviest, request.Quantity)
		for _, v := range slices.Concat(request.From, request.To) {
			m.free[v] = true
		}
	}
	return m
}

func (m *market) resource(step instance.Step) int32 {
	if m.byNode {
		return int32(step.Node)
	}
	return int32(step.Arc)
}

func (m *market) capacity(resource int32) float64 {
	switch {
	case m.byNode && m.free[resource]:
		return math.Inf(1)
	case m.in.Disjoint != instance.NotDisjoint:
		return m.heaviest
	case m.in.Capacity != nil:
		return instance.Above(m.in.Capacity[resource])
	}
	return math.Inf(1)
}

// worth returns the price of all that the resources can hold.
func (m *market) worth() float64 {
	total := 0.0
	for _, resource := range m.active {
		total += m.prices[resource] * m.capacity(resource)
	}
	return total
}

func (m *market) cost(path []instance.Step) float64 {
	total := 0.0
	for _, step := range path {
		total += m.in.Weights[m.in.Minimize].Values[step.Arc] + m.prices[m.resource(step)]
	}
	return total
}

func (m *market) use(path []instance.Step, quantity float64) {
	for _, step := range path {
		resource := m.resource(step)
		if m.prices[resource] == 0 && m.load[resource] == 0 {
			m.active = append(m.active, resource)
		}
		m.load[resource] += quantity
	}
}

// adjust raises the prices of what is overloaded and lowers those of what is idle. It reports whether any moved.
func (m *market) adjust(step float64) (moved bool) {
	m.active = slices.DeleteFunc(m.active, func(resource int32) bool {
		excess := min(max((m.load[resource]-m.capacity(resource))/m.heaviest, -1), 4)
		price := max(0, m.prices[resource]+step*excess)
		moved = moved || price != m.prices[resource]
		m.prices[resource], m.load[resource] = price, 0
		return price == 0
	})
	return moved
}

// cheapest appends a request's cheapest path at the present prices, found by A*, and returns a bound on its cost.
func (m *market) cheapest(request int, guide *ball.Guide, path []instance.Step) ([]instance.Step, float64) {
	if math.IsInf(guide.Radius, 1) {
		return nil, guide.Radius
	}
	m.begin(request, guide)
	values := m.in.Weights[m.in.Minimize].Values
	for !m.queue.Empty() {
		key, item := m.queue.Pop()
		u := instance.Node(item)
		d := m.distance[u]
		if m.access.CanEnd(u) {
			for v := u; m.last[v] >= 0; v = m.in.Other(m.last[v], v) {
				path = append(path, instance.Step{Arc: m.last[v], Node: v})
			}
			return path, d * (1 - 2e-7) // the guide's rounding may hide a path that much cheaper
		}
		if key > (d+m.field.Ahead(u))*(1+1e-5) {
			continue // u has been reached more cheaply since
		}
		for _, step := range m.in.Out().Of(u) {
			v, next := step.Node, d+values[step.Arc]+m.prices[m.resource(step)]
			if next < m.distance[v] && (m.access.CanPass(v) || m.access.CanEnd(v)) && m.access.CanUse(step.Arc) {
				m.reach(v, step.Arc, next)
			}
		}
	}
	return nil, math.Inf(1)
}

func (m *market) begin(request int, guide *ball.Guide) {
	for _, v := range m.reached {
		m.distance[v] = math.Inf(1)
	}
	m.reached = m.reached[:0]
	m.queue.Reset()
	m.field.Load(guide)
	m.access.Select(request)
	for _, v := range m.in.Requests[request].From {
		if m.access.CanStart(v) {
			m.reach(v, -1, 0)
		}
	}
}

func (m *market) reach(v instance.Node, by instance.Arc, distance float64) {
	m.distance[v], m.last[v], m.reached = distance, by, append(m.reached, v)
	m.queue.Push(distance+m.field.Ahead(v), int32(v))
}
