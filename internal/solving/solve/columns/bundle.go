package columns

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
	"github.com/skein-solver/skein/internal/solving/search/flow"
)

// bundleSearch lists the columns of one block whose value is under a limit, under all its rules. It lays the
// paths one after another, each depth first along the exact distances that the earlier ones leave, so its time
// is about one shortest-path search for each way to lay all paths but the last within the limit.
type bundleSearch struct {
	*pricer
	view      *route.View
	free      master.Tariff // without prices
	spreader  search.Spreader
	metrics   []route.Metric // by weight
	occupancy *resource.Occupancy
	tolls     flow.Tolls

	tariff *master.Tariff
	block  *block
	views  [mostInBundle]alone // by demand
	layers [mostInBundle]layer // by path
	plan   []slot
	laid   []instance.Path

	under  float64 // only columns with a lower value are wanted; found returns it anew
	missed float64 // no column that was not found has a lower value
	left   int     // steps that may still be taken
	found  func(*master.Column) float64

	held        []resource.Holding
	extentNodes []instance.Node
	extentArcs  []instance.Arc
}

// slot is a path that is to be laid.
type slot struct {
	demand int
	old    *instance.OldPath // that it keeps, or nil
	least  float64           // its value, were it alone
}

// alone is the network as one request sees it under the tariff, whatever the other paths do.
type alone struct {
	costs
	least float64     // of any path
	ahead [][]float64 // by weight and node: the distance to a terminal; empty if no rule limits the weight
}

// layer is the search for one path.
type layer struct {
	costs             // those of its request, with what the earlier paths and its twins add
	ahead   []float64 // by node, under those costs
	windows []balance.Window
	lengths []float64 // by weight, so far
	visited []bool
	path    instance.Path
	options []option

	// A column is worth at least base + twins × the cost of this path, the cheapest of so many alike.
	base, twins float64
	spent       float64 // by the earlier paths, and for those that are not routed or kept
	penalty     int     // for what the earlier paths share
}

type option struct {
	cost float64 // of the path up to its end
	step instance.Step
}

func newBundleSearch(p *pricer) *bundleSearch {
	s := &bundleSearch{
		pricer: p, view: p.single.view, free: master.Tariff{Price: make([]float64, len(p.Room))},
		occupancy: resource.NewOccupancy(p.table), metrics: route.Metrics(p.in),
	}
	s.tolls = flow.Tolls{Graph: p.in.Graph, View: s.view, Budget: p.Budget}
	return s
}

// aim readies the search for a block and a tariff.
func (s *bundleSearch) aim(t *master.Tariff, b *block) {
	s.tariff, s.block = t, b
	for i, demand := range b.demands {
		own, request := &s.views[i], demand.request
		s.view.Select(request)
		own.ahead = resized(own.ahead, len(s.metrics))
		for weight := range s.metrics {
			own.ahead[weight] = own.ahead[weight][:0]
			if !math.IsInf(s.window(request, weight).High, 1) ||
				slices.ContainsFunc(s.balanceOf[request], func(i int) bool {
					return s.in.Balance[i].Weight == weight
				}) {
				s.tabulate(&own.costs, request, &s.metrics[weight], 1, &s.free)
				own.ahead[weight], _ = s.distances(&own.costs, own.ahead[weight])
			}
		}
		s.tabulate(&own.costs, request, &s.metrics[s.in.Minimize], t.PerCost*s.in.Requests[request].Quantity, t)
		s.layers[0].ahead, own.least = s.distances(&own.costs, s.layers[0].ahead)
	}
}

// list calls found for each column under a limit, some of them twice, within so many steps.
// It returns a value that none of the others is under.
func (s *bundleSearch) list(under float64, steps int, found func(*master.Column) float64) (missed float64) {
	s.under, s.missed, s.left, s.found = under, math.Inf(1), steps, found
	s.plan = s.plan[:0]
	s.planDemand(0, 0, 0, 0)
	return s.missed
}

// planDemand decides, for each demand in turn, which of its old paths from one on are kept, and then how many
// new ones it gets. A new path that happens to keep an old one is met again as kept.
func (s *bundleSearch) planDemand(index, old, kept, lost int) {
	if index == len(s.block.demands) {
		s.layPlan(lost)
		return
	}
	demand, before := &s.block.demands[index], len(s.plan)
	if old < len(demand.old) {
		if _, value := s.single.follow(s.tariff, demand.old[old]); kept < demand.max && !math.IsInf(value, 1) {
			s.plan = append(s.plan, slot{index, demand.old[old], value})
			s.planDemand(index, old+1, kept+1, lost)
			s.plan = s.plan[:before]
		}
		s.planDemand(index, old+1, kept, lost+1)
		return
	}
	for fresh := demand.max - kept; fresh >= max(demand.min-kept, 0); fresh-- {
		for range fresh {
			s.plan = append(s.plan, slot{demand: index, least: s.views[index].least})
		}
		s.planDemand(index+1, 0, 0, lost)
		s.plan = s.plan[:before]
	}
}

func (s *bundleSearch) layPlan(lost int) {
	s.lay(s.tariff.Toll(unroutedRow, float64(s.block.paths-len(s.plan)))+
		s.tariff.Toll(penaltyRow, float64(lost*s.in.MovePenalty)), 0)
}

// prunes reports whether columns of at least some value are to be passed over, and notes that they are.
func (s *bundleSearch) prunes(value float64) bool {
	if value < s.under && s.left > 0 {
		return false
	}
	s.missed = math.Min(s.missed, value)
	return true
}

// lay searches for the next path of the plan.
func (s *bundleSearch) lay(spent float64, penalty int) {
	depth := len(s.laid)
	least := spent
	for _, later := range s.plan[depth:] {
		least += later.least
	}
	if s.prunes(least) {
		return
	}
	if depth == len(s.plan) {
		s.complete(penalty)
		return
	}
	l, slot := &s.layers[depth], s.plan[depth]
	request := s.block.demands[slot.demand].request
	l.spent, l.penalty, l.base, l.twins = spent, penalty, spent, 1
	for _, later := range s.plan[depth+1:] {
		if slot.old == nil && later.demand == slot.demand {
			l.twins++
		} else {
			l.base += later.least
		}
	}
	used := s.Budget.Used()
	s.prepare(l, slot, request)
	s.left -= int(s.Budget.Used() - used)
	l.path.Request = request
	for _, v := range s.in.Requests[request].From {
		if !s.prunes(l.base + l.twins*(l.start[v]+l.ahead[v])) {
			for weight := range l.lengths {
				l.lengths[weight] = s.metrics[weight].End(v)
			}
			l.path.Nodes, l.path.Arcs = append(l.path.Nodes[:0], v), l.path.Arcs[:0]
			s.extend(l, &s.views[slot.demand], v, l.start[v])
		}
	}
}

// extend goes on from the last node of a path, by the most promising step first.
func (s *bundleSearch) extend(l *layer, own *alone, u instance.Node, cost float64) {
	s.left--
	s.Budget.Spend(1)
	first := len(l.options)
	for _, step := range s.in.Out().Of(u) {
		next := cost + l.along[s.in.Dart(step.Arc, u)]
		guess := next + l.ahead[step.Node]
		if !l.visited[step.Node] && guess < math.MaxFloat64 && s.allows(l, own, u, step) {
			i := len(l.options)
			for l.options = append(l.options, option{}); i > first && l.options[i-1].guess(l) > guess; i-- {
				l.options[i] = l.options[i-1]
			}
			l.options[i] = option{next, step}
		}
	}
	l.visited[u] = true
	for i := first; i < len(l.options) && !s.prunes(l.base+l.twins*l.options[i].guess(l)); i++ {
		step, hops := l.options[i].step, len(l.path.Arcs)
		l.path.Nodes, l.path.Arcs = append(l.path.Nodes, step.Node), append(l.path.Arcs, step.Arc)
		s.view.Select(l.path.Request)
		if s.view.CanEnd(step.Node) {
			s.arrive(l, own)
		} else {
			var few [8]float64
			before := append(few[:0], l.lengths...)
			for weight := range l.lengths {
				l.lengths[weight] += s.metrics[weight].Along(step.Arc, u, step.Node)
			}
			s.extend(l, own, step.Node, l.options[i].cost)
			copy(l.lengths, before)
		}
		l.path.Nodes, l.path.Arcs = l.path.Nodes[:hops+1], l.path.Arcs[:hops]
	}
	l.visited[u], l.options = false, l.options[:first]
}

func (o *option) guess(l *layer) float64 { return o.cost + l.ahead[o.step.Node] }

// allows reports whether a step is no forbidden turn, and leaves a way on within the windows.
func (s *bundleSearch) allows(l *layer, own *alone, u instance.Node, step instance.Step) bool {
	for weight, ahead := range own.ahead {
		if len(ahead) == 0 {
			continue
		}
		least := l.lengths[weight] + s.metrics[weight].Along(step.Arc, u, step.Node) + ahead[step.Node]
		if least*(1-master.Rounding) > instance.Above(l.windows[weight].High) {
			return false
		}
	}
	s.view.Select(l.path.Request)
	return len(l.path.Arcs) == 0 || s.view.CanTurn(l.path.Arcs[len(l.path.Arcs)-1], u, step.Arc)
}

// arrive judges a whole path exactly, and goes on to the next.
func (s *bundleSearch) arrive(l *layer, own *alone) {
	path, quantity := l.path, s.in.Requests[l.path.Request].Quantity
	s.left -= len(path.Arcs)
	s.Budget.Spend(len(path.Arcs))
	for weight, window := range l.windows {
		if window != balance.Any && window.Miss(s.in.Length(path, weight)) > 0 {
			return
		}
	}
	if !s.view.Completes(path.Nodes, path.Arcs) {
		return
	}
	penalty := 0
	s.held = s.table.Holdings(s.held[:0], path)
	for _, h := range s.held {
		if len(s.laid) > 0 && s.counts(h.Rule) {
			clashes := s.occupancy.Against(h, quantity)
			penalty += clashes.Penalty
			if clashes.Hard > 0 {
				return
			}
		}
	}
	if len(s.laid)+1 < len(s.plan) {
		s.occupancy.Add(path)
		defer s.occupancy.Remove(path)
	}
	s.laid = append(s.laid, path)
	s.lay(l.spent+own.of(s.in.Graph, path)+s.tariff.Toll(penaltyRow, float64(penalty)), l.penalty+penalty)
	s.laid = s.laid[:len(s.laid)-1]
}

// complete offers the paths that are laid, if they are balanced.
func (s *bundleSearch) complete(penalty int) {
	for _, demand := range s.block.demands {
		for _, i := range s.balanceOf[demand.request] {
			rule := &s.in.Balance[i]
			var lengths []float64
			var covered []int
			for _, path := range s.laid {
				if rule.Covers(path.Request) {
					covered, lengths = append(covered, len(lengths)), append(lengths, s.in.Length(path, rule.Weight))
				}
			}
			if balance.Excess(rule, lengths, covered) > 0 {
				return
			}
		}
	}
	paths := slices.Clone(s.laid)
	for i := range paths {
		paths[i].Nodes, paths[i].Arcs = slices.Clone(paths[i].Nodes), slices.Clone(paths[i].Arcs)
	}
	c := s.newColumn(s.block, paths, penalty)
	c.Value = s.tariff.Value(c)
	if !s.prunes(c.Value) {
		s.left -= len(c.Uses) / 2
		s.under = s.found(c)
	}
}

// resized returns a slice of some length that keeps the memory, and the items, of another.
func resized[T any](items []T, length int) []T {
	if length > cap(items) {
		return append(items[:cap(items)], make([]T, length-cap(items))...)
	}
	return items[:length]
}
