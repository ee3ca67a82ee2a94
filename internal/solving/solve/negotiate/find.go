package negotiate

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/search"
)

// find returns a path in the windows of an empty connection that is cheap under the present congestion.
func (r *router) find(c *connection) (instance.Path, bool) {
	if !r.prepare(c) {
		return instance.Path{}, false
	}
	path, ok := r.findAnew(c)
	if !ok || !r.admits(path) {
		path = instance.Path{}
	}
	path = r.preferPrevious(c, path)
	return path, path.Arcs != nil
}

// admits checks what single steps do not show of a path of the selected request.
func (r *router) admits(path instance.Path) bool {
	return r.view.Completes(path.Nodes, path.Arcs) && (r.plain || !r.congestion.strict() || r.layout.Fits(path))
}

// findAnew searches and pads. A weight whose maximum the search has passed is blended into the cost.
func (r *router) findAnew(c *connection) (instance.Path, bool) {
	const blendings = 6
	for try := range blendings {
		path, ok := r.cheapest(c.Request)
		if !ok {
			break
		}
		over := slices.IndexFunc(c.windows, func(w window) bool {
			return !instance.AtMost(r.in.Length(path, w.weight), w.high)
		})
		if over < 0 {
			return r.pad(c, path)
		}
		weight := c.windows[over].weight
		factor := r.congestion.unit / r.units[weight] * math.Pow(4, float64(try-1))
		r.labels.Blends = append(r.labels.Blends, search.Blend{Metric: &r.metrics[weight], Factor: factor})
	}
	return instance.Path{}, false
}

// findAnyhow is find, with the connection's windows stretched if nothing fits them as they are.
func (r *router) findAnyhow(c *connection) (instance.Path, bool) {
	if path, ok := r.find(c); ok {
		return path, true
	}
	kept := slices.Clone(c.windows)
	for _, arcs := range []float64{2, 8, 32, math.Inf(1)} {
		if !r.loosen(c, arcs) {
			break
		}
		if path, ok := r.find(c); ok {
			r.stretch(c, path)
			return path, true
		}
	}
	c.windows = kept
	return instance.Path{}, false
}

// loosen raises a connection's windows by some typical arcs, and reports whether any had room.
func (r *router) loosen(c *connection, arcs float64) (loosened bool) {
	for i := range c.windows {
		if w := &c.windows[i]; w.high < w.ceiling {
			w.high, loosened = min(w.high+arcs*r.units[w.weight], w.ceiling), true
		}
	}
	return loosened
}

// prepare readies the search for a connection, and reports whether the connection's request has a route at all.
func (r *router) prepare(c *connection) bool {
	q, minimize := r.labels, r.in.Minimize
	limited := window{weight: minimize, high: math.Inf(1)}
	for _, w := range c.windows {
		if !math.IsInf(w.high, 1) && (math.IsInf(limited.high, 1) || w.weight == minimize) {
			limited = w
		}
	}
	q.CostAhead = r.fields[0]
	q.CostAhead.Load(r.guide(c.Request, minimize))
	q.LengthAhead = q.CostAhead
	if limited.weight != minimize {
		q.LengthAhead = r.fields[1]
		q.LengthAhead.Load(r.guide(c.Request, limited.weight))
	}
	q.Costs, q.Lengths = &r.metrics[minimize], &r.metrics[limited.weight]
	q.Most = limited.high * (1 + 1e-6) // the guides are only as exact as a float32
	q.Grain = max((limited.high-q.LengthAhead.Radius)/8, r.units[limited.weight]/2)
	q.Blends = q.Blends[:0]
	r.view.Select(c.Request)
	r.congestion.selectRequest(c.Request)
	return !math.IsInf(q.CostAhead.Radius, 1)
}
