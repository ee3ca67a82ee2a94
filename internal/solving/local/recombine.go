package local

import (
	"cmp"
	"maps"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// Recombiner holds paths that are valid together, and takes over the parts of other routings that make them better.
//
// A new path can be adopted only with the new paths of those in its way, and theirs in turn. Each such closure is
// judged on its own, as in partition crossover (Whitley, Hains and Howe, 2009). So a routing that is worse as a
// whole still yields its local gains, and routings made at once from the same answer can be joined.
type Recombiner struct {
	in        *instance.Instance
	layout    *Layout
	byRequest [][]*Slot
	miss      func(instance.Path) float64
	cost      float64
}

// merit is what a Recombiner minimises, in this order.
type merit struct {
	lacking int // paths
	miss    float64
	penalty int
	cost    float64
}

// NewRecombiner starts from some paths. Miss says how far a path is from the lengths that are wanted of it.
func NewRecombiner(table *resource.Table, paths []instance.Path, miss func(instance.Path) float64) *Recombiner {
	in := table.Instance()
	r := &Recombiner{in: in, layout: NewLayout(table), byRequest: make([][]*Slot, len(in.Requests)), miss: miss}
	for _, path := range paths {
		r.add(path)
	}
	r.cost = in.Objective(paths)
	return r
}

// Cost returns the objective of the paths held.
func (r *Recombiner) Cost() float64 { return r.cost }

// Paths returns the paths held, in the order of their requests.
func (r *Recombiner) Paths() (paths []instance.Path) {
	for request := range r.byRequest {
		paths = append(paths, r.pathsOf(request)...)
	}
	return paths
}

func (r *Recombiner) pathsOf(request int) (paths []instance.Path) {
	for _, c := range r.byRequest[request] {
		paths = append(paths, c.Path)
	}
	return paths
}

func (r *Recombiner) add(path instance.Path) {
	s := &Slot{}
	r.layout.Lay(s, path)
	r.byRequest[path.Request] = append(r.byRequest[path.Request], s)
}

func (r *Recombiner) meritOf(paths []instance.Path) merit {
	m := merit{lacking: -len(paths), cost: r.in.Objective(paths)}
	for _, path := range paths {
		m.miss += r.miss(path)
	}
	return m
}

func (m merit) plus(other merit, sign int) merit {
	return merit{
		m.lacking + sign*other.lacking, m.miss + float64(sign)*other.miss,
		m.penalty + sign*other.penalty, m.cost + float64(sign)*other.cost,
	}
}

// sign returns -1 for a change that is a gain, and 1 for a loss. Rounding, on the scale of some cost, is neither.
func (m merit) sign(scale float64) int {
	beyond := func(x, rounding float64) int { return cmp.Compare(x, min(max(x, -rounding), rounding)) }
	return cmp.Or(cmp.Compare(m.lacking, 0), beyond(m.miss, 1e-9), cmp.Compare(m.penalty, 0), beyond(m.cost, 1e-11*scale))
}

// exchange is a set of changes that can be taken back.
type exchange struct {
	*Recombiner
	proposed map[int][]instance.Path // by request: the paths that it does not hold at present
	swapped  []int
	change   merit
	scale    float64 // the cost of a proposed path
}

// Adopt takes over what is good in a proposal, which replaces all the paths of each request that it has a path of.
// It takes over too what is merely no worse, so that a search can drift. It reports whether there was a gain.
func (r *Recombiner) Adopt(proposal []instance.Path) bool {
	x := &exchange{Recombiner: r, proposed: map[int][]instance.Path{}}
	for _, path := range proposal {
		x.proposed[path.Request] = append(x.proposed[path.Request], path)
	}
	maps.DeleteFunc(x.proposed, func(request int, paths []instance.Path) bool {
		return slices.EqualFunc(paths, r.pathsOf(request), func(a, b instance.Path) bool {
			return a.Nodes[0] == b.Nodes[0] && slices.Equal(a.Arcs, b.Arcs)
		})
	})
	x.scale = r.in.Objective(proposal)
	requests := slices.Sorted(maps.Keys(x.proposed))
	rest := x.adoptClosures(requests, true)

	// Several gains may share the cost of one loss. So try the rest at once, and give back the closures that lose.
	mark, before := len(x.swapped), x.change
	for _, request := range rest {
		x.swap(request)
	}
	if x.clashes(rest) {
		x.undo(mark)
	} else {
		x.adoptClosures(rest, false)
		if !x.keeps(before, true) {
			x.undo(mark)
		}
	}
	r.cost += x.change.cost
	return x.change.sign(x.scale) < 0
}

// adoptClosures tries the closure of each request that might gain, among some. It returns those that it leaves.
func (x *exchange) adoptClosures(requests []int, drift bool) (rest []int) {
	open := map[int]bool{}
	for _, request := range requests {
		open[request] = true
	}
	for _, request := range requests {
		own := x.meritOf(x.proposed[request]).plus(x.meritOf(x.pathsOf(request)), -1)
		if !open[request] || !x.keeps(x.change.plus(own, -1), drift) && x.layout.Score().Penalty == 0 {
			continue
		}
		mark, before := len(x.swapped), x.change
		x.swapClosure(request, open)
		if closure := x.swapped[mark:]; x.clashes(closure) || !x.keeps(before, drift) {
			for _, member := range closure {
				open[member] = true
			}
			x.undo(mark)
		}
	}
	return slices.DeleteFunc(slices.Clone(requests), func(request int) bool { return !open[request] })
}

func (x *exchange) keeps(before merit, drift bool) bool {
	sign := x.change.plus(before, -1).sign(x.scale)
	return sign < 0 || sign == 0 && drift
}

func (x *exchange) swapClosure(request int, open map[int]bool) {
	next := len(x.swapped)
	open[request] = false
	for x.swap(request); next < len(x.swapped); next++ {
		for _, other := range x.layout.Clashing(x.byRequest[x.swapped[next]]) {
			if open[other.Request] {
				open[other.Request] = false
				x.swap(other.Request)
			}
		}
	}
}

func (x *exchange) clashes(requests []int) bool {
	return slices.ContainsFunc(requests, func(request int) bool {
		return slices.ContainsFunc(x.byRequest[request], x.layout.Clashes)
	})
}

// swap exchanges a request's paths with its proposed ones.
func (x *exchange) swap(request int) {
	old, penalty := x.pathsOf(request), x.layout.Score().Penalty
	for _, c := range x.byRequest[request] {
		x.layout.Lift(c)
	}
	x.byRequest[request] = nil
	for _, path := range x.proposed[request] {
		x.add(path)
	}
	x.change = x.change.plus(x.meritOf(x.proposed[request]), 1).plus(x.meritOf(old), -1)
	x.change.penalty += x.layout.Score().Penalty - penalty
	x.proposed[request], x.swapped = old, append(x.swapped, request)
}

func (x *exchange) undo(mark int) {
	for _, request := range slices.Backward(x.swapped[mark:]) {
		x.swap(request)
	}
	x.swapped = x.swapped[:mark]
}
