package negotiate

import (
	"cmp"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/search"
)

// padding is the memory of the search for detours, which lengthen a path that is too short.
type padding struct {
	tree     *search.Tree
	position []int32   // by node: 1 + its place on the path
	length   []float64 // by node that the tree has settled: that of its way
	path     instance.Path
	windows  []window
	weight   int
	need     float64 // the length lacking
	room     float64 // the most that may be added

	lengthTo, costTo []float64 // by place on the path
	extraTo          []float64 // by place: the congestion cost so far
	reach            []int32   // by place: the farthest place that a detour from it may skip to
	order            []int32
	best             detour
}

// detour replaces the part of a path between two places.
type detour struct {
	from, to int32
	steps    []instance.Step // last first
	score    float64         // the added cost for each unit of length that it usefully adds
	extra    float64         // the added congestion cost
}

// pad lengthens a path by detours until it reaches the low end of each of its connection's windows.
func (r *router) pad(c *connection, path instance.Path) (instance.Path, bool) {
	for _, w := range c.windows {
		for !instance.AtMost(w.low, r.in.Length(path, w.weight)) {
			var ok bool
			path, ok = r.lengthen(c, path, w, w.low-r.in.Length(path, w.weight))
			if !ok {
				return instance.Path{}, false
			}
		}
	}
	return path, true
}

// lengthen adds one detour to a path that is not laid: the best of a few, tried at random places.
func (r *router) lengthen(c *connection, path instance.Path, w window, need float64) (instance.Path, bool) {
	p := &r.padding
	p.path, p.windows, p.weight, p.need = path, c.windows, w.weight, need
	p.room = instance.Above(w.high) - r.in.Length(path, w.weight)
	p.best.score = math.Inf(1)
	r.measure()
	const nearSteps, farSteps, enough = 24, 1536, 4
	for steps := nearSteps; steps <= farSteps && math.IsInf(p.best.score, 1); steps *= 4 {
		for tried := range p.order {
			k := tried + r.random.IntN(len(p.order)-tried)
			p.order[tried], p.order[k] = p.order[k], p.order[tried]
			r.detoursFrom(p.order[tried], steps)
			if tried+1 >= enough && !math.IsInf(p.best.score, 1) && p.best.extra <= 0 {
				break
			}
		}
	}
	for _, v := range path.Nodes {
		p.position[v] = 0
	}
	if math.IsInf(p.best.score, 1) {
		return path, false
	}
	return p.best.applyTo(path), true
}

// measure marks the path being padded, and sums its length and cost up to each place.
func (r *router) measure() {
	p, request := &r.padding, &r.in.Requests[r.padding.path.Request]
	lengths, costs, last := &r.metrics[p.weight], &r.metrics[r.in.Minimize], len(p.path.Arcs)
	p.lengthTo, p.costTo, p.extraTo = append(p.lengthTo[:0], 0), append(p.costTo[:0], 0), append(p.extraTo[:0], 0)
	p.order = p.order[:0]
	p.position[p.path.Nodes[0]] = 1
	for i, a := range p.path.Arcs {
		step := instance.Step{Arc: a, Node: p.path.Nodes[i+1]}
		p.position[step.Node] = int32(i + 2)
		p.lengthTo = append(p.lengthTo, p.lengthTo[i]+lengths.Along(a, p.path.Nodes[i], step.Node))
		p.costTo = append(p.costTo, p.costTo[i]+costs.Along(a, p.path.Nodes[i], step.Node))
		p.extraTo = append(p.extraTo, p.extraTo[i]+r.congestion.at(r.view.Stage(step.Node), step))
		p.order = append(p.order, int32(i))
	}
	p.reach = slices.Grow(p.reach[:0], last)[:last]
	far := int32(last)
	for i := last - 1; i >= 0; i-- {
		if slices.Contains(request.ViaNodes, p.path.Nodes[i+1]) {
			far = int32(i + 1)
		}
		if r.isVia(request, p.path.Arcs[i], p.path.Nodes[i]) {
			far = int32(i)
		}
		p.reach[i] = far
	}
}

// isVia reports whether a request asks for an arc, as taken from a node.
func (r *router) isVia(request *instance.Request, a instance.Arc, from instance.Node) bool {
	return slices.ContainsFunc(request.ViaArcs, func(set []instance.Arc) bool { return slices.Contains(set, a) }) ||
		slices.ContainsFunc(request.ViaDarts, func(set []instance.Dart) bool {
			return slices.Contains(set, r.in.Dart(a, from))
		})
}

// detoursFrom grows a small tree of cheapest ways from one place, off the path,
// and weighs every arc that leads from the tree back to a later place.
func (r *router) detoursFrom(from int32, steps int) {
	p, tree := &r.padding, r.padding.tree
	lengths, costs := &r.metrics[p.weight], &r.metrics[r.in.Minimize]
	toll := func(u instance.Node, step instance.Step) float64 {
		to := p.position[step.Node] - 1
		if to < 0 && r.view.CanPass(step.Node) {
			return r.congestion.at(resource.Through, step)
		}
		if to > from && to <= p.reach[from] {
			cost := tree.Cost(u) + costs.Along(step.Arc, u, step.Node) + r.congestion.at(r.view.Stage(step.Node), step)
			r.weigh(from, to, step, cost, p.length[u]+lengths.Along(step.Arc, u, step.Node))
		}
		return math.Inf(1)
	}
	tree.Start(search.Costs{View: r.view, Metric: costs, Scale: 1, Toll: toll}, search.Forward)
	tree.Seed(p.path.Nodes[from], 0)
	for v := tree.Next(); v >= 0 && tree.Settled <= steps; v = tree.Next() {
		p.length[v] = 0
		if a := tree.Arc(v); a != search.NoArc {
			u := r.in.Other(a, v)
			p.length[v] = p.length[u] + lengths.Along(a, u, v)
		}
		tree.Expand(v, 0)
		r.work++
	}
}

// weigh keeps the detour that ends in a step from the tree, at some cost and length, if it is the best so far.
func (r *router) weigh(from, to int32, last instance.Step, cost, length float64) {
	p := &r.padding
	gain := length - (p.lengthTo[to] - p.lengthTo[from])
	if gain <= 1e-9*p.lengthTo[to] || gain > p.room {
		return
	}
	added := cost - (p.costTo[to] - p.costTo[from]) - (p.extraTo[to] - p.extraTo[from])
	// Where detours cost nothing, the one that adds the most of what is needed is still the best.
	score := (added + 1e-3*r.congestion.unit) / min(gain, p.need)
	if score >= p.best.score {
		return
	}
	found := detour{from: from, to: to, score: score}
	found.extra = added - 1e-6*r.congestion.unit + p.costTo[to] - p.costTo[from]
	for step := last; step.Arc != search.NoArc; {
		u := r.in.Other(step.Arc, step.Node)
		found.steps = append(found.steps, step)
		found.extra -= r.metrics[r.in.Minimize].Along(step.Arc, u, step.Node)
		step = instance.Step{Arc: p.tree.Arc(u), Node: u}
	}
	if len(p.windows) > 1 || !r.plain || r.view.HasTurns() {
		if longer := found.applyTo(p.path); !r.keepsOtherWindows(longer) || !r.admits(longer) {
			return
		}
	}
	p.best = found
}

// keepsOtherWindows reports whether a longer path passes no maximum, and loses no minimum that it had met.
func (r *router) keepsOtherWindows(longer instance.Path) bool {
	return !slices.ContainsFunc(r.padding.windows, func(w window) bool {
		before, after := r.in.Length(r.padding.path, w.weight), r.in.Length(longer, w.weight)
		return !instance.AtMost(after, w.high) || instance.AtMost(w.low, before) && !instance.AtMost(w.low, after)
	})
}

func (d *detour) applyTo(path instance.Path) instance.Path {
	size := len(path.Arcs) - int(d.to-d.from) + len(d.steps)
	nodes := append(make([]instance.Node, 0, size+1), path.Nodes[:d.from+1]...)
	arcs := append(make([]instance.Arc, 0, size), path.Arcs[:d.from]...)
	for _, step := range slices.Backward(d.steps) {
		nodes, arcs = append(nodes, step.Node), append(arcs, step.Arc)
	}
	return instance.Path{
		Request: path.Request, Nodes: append(nodes, path.Nodes[d.to+1:]...), Arcs: append(arcs, path.Arcs[d.to:]...),
	}
}

// topUp lengthens a goal's shortest paths through free space until their mean is what the goal asks.
func (r *router) topUp(goal balance.Goal) {
	type member struct {
		*connection
		length float64
	}
	var open []member
	lacking := 0.0
	for _, c := range r.connections {
		if goal.Covers(c.Request) && c.Routed() {
			open = append(open, member{c, r.in.Length(c.Path, goal.Weight)})
			lacking += goal.Mean - open[len(open)-1].length
		}
	}
	for enough := instance.Tolerance * goal.Mean / 2; lacking > enough && len(open) > 0 && r.ctx.Err() == nil; {
		slices.SortStableFunc(open, func(a, b member) int { return cmp.Compare(a.length, b.length) })
		// One sort serves the shorter half, which keeps the sorts few.
		for i := 0; i < (len(open)+1)/2 && lacking > enough; i++ {
			m := &open[i]
			r.view.Select(m.Request)
			r.congestion.selectRequest(m.Request)
			w := *windowOf(&m.windows, goal.Weight)
			path, longer := r.lengthen(m.connection, r.lift(m.connection), w, lacking)
			r.lay(m.connection, path)
			length := r.in.Length(path, goal.Weight)
			lacking, m.length = lacking-(length-m.length), length
			if !longer {
				m.connection = nil
			}
		}
		open = slices.DeleteFunc(open, func(m member) bool { return m.connection == nil })
	}
}
