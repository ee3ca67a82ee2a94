package stops

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

const (
	source    = 0  // the station of a tour's sources
	noStation = -1 // of a node that a leg may pass
	unordered = -1 // the rank of a stop that may come anywhere
)

// link numbers a pair of stations of one tour, of which the second may follow the first.
type link int32

// tour is one path to be routed. Its stations are its sources, each of its stops, and its terminals.
type tour struct {
	index, request int
	quantity       float64
	stations       [][]instance.Node
	station        []int32 // by node
	isStation      []bool  // by node
	rank           []int   // by station: its place among those whose order is given
	firstLink      link

	// A symmetric tour can take each leg in either direction, so its links lead from the lower station to the higher.
	// A fixed one has no choice of links.
	symmetric, fixed bool

	cost   []float64 // by dart, with the quantity and the ends' weights in it; +Inf where the dart is closed
	priced []float64 // the same with prices: what a search adds up

	viaDarts map[link][]instance.Dart // of the links that must be a single step, as a via names their arc
	viaLinks []link                   // the path takes each of these, or its reverse

	limits  []limit
	cliques []*clique
	toward  [][]float64 // by station and node: the least cost of a leg from there; nil until needed
}

// limit is a maximum length.
type limit struct {
	weight int
	metric route.Metric
	most   float64
}

// newTour returns a tour of a request, or nil if it is plain that no path can hold its stops.
func newTour(in *instance.Instance, view *route.View, request int, firstLink link) *tour {
	view.Select(request)
	r := &in.Requests[request]
	t := &tour{request: request, quantity: r.Quantity, firstLink: firstLink, viaDarts: map[link][]instance.Dart{}}
	steps := viaSteps(in, r)
	stops := slices.Concat(r.ViaNodes, r.Order)
	for _, darts := range steps {
		if len(darts) == 0 {
			return nil
		}
		tail, head := in.Ends(darts[0])
		stops = append(stops, tail, head)
	}
	if !t.placeStations(in, view, instance.SortedSet(stops)) || !t.rankStations(r.Order) {
		return nil
	}
	t.symmetric = !t.fixed && in.Symmetric() && !in.Features().Has(oriented)
	for weight := range in.Weights {
		if most := balance.Fixed(in, request, weight).High; !math.IsInf(most, 1) {
			t.limits = append(t.limits, limit{weight, route.NewMetric(in, weight), instance.Above(most)})
		}
	}
	t.weighDarts(in, view)
	for _, darts := range steps {
		t.requireStep(in, darts)
	}
	t.toward = make([][]float64, len(t.stations))
	return t
}

// oriented are the rules under which the direction of a leg matters.
const oriented = instance.OrderedStops | instance.DirectedStops | instance.Routes | instance.OneWays |
	instance.Turns | instance.ReverseWeights

// viaSteps returns the sets of darts, each between two nodes, of which a path must take one.
func viaSteps(in *instance.Instance, r *instance.Request) [][]instance.Dart {
	sets := slices.Clone(r.ViaDarts)
	for _, arcs := range r.ViaArcs {
		var darts []instance.Dart
		for _, a := range arcs {
			darts = append(darts, instance.Dart(2*a), instance.Dart(2*a+1))
		}
		sets = append(sets, darts)
	}
	for i, darts := range sets {
		sets[i] = slices.DeleteFunc(slices.Clone(darts), func(d instance.Dart) bool { return !in.Leads(d) })
	}
	span := func(d instance.Dart) [2]instance.Node {
		u, v := in.Ends(d)
		return [2]instance.Node{min(u, v), max(u, v)}
	}
	// A set that joins several pairs of nodes fixes no stop, and is left to the verifier.
	return slices.DeleteFunc(sets, func(darts []instance.Dart) bool {
		return slices.ContainsFunc(darts, func(d instance.Dart) bool { return span(d) != span(darts[0]) })
	})
}

func (t *tour) placeStations(in *instance.Instance, view *route.View, stops []instance.Node) bool {
	sources, terminals := view.Ends()
	t.stations = [][]instance.Node{nil}
	for _, v := range stops {
		switch {
		case slices.Contains(sources, v):
			sources = []instance.Node{v}
		case slices.Contains(terminals, v):
			terminals = []instance.Node{v}
		case view.CanPass(v):
			t.stations = append(t.stations, []instance.Node{v})
		default:
			return false
		}
	}
	t.stations = append(t.stations, terminals)
	t.stations[source] = sources
	t.station = slices.Repeat([]int32{noStation}, in.Nodes)
	t.isStation = make([]bool, in.Nodes)
	for i, nodes := range t.stations {
		for _, v := range nodes {
			t.station[v], t.isStation[v] = int32(i), true
		}
	}
	return len(sources) > 0 && len(terminals) > 0
}

func (t *tour) rankStations(order []instance.Node) bool {
	sequence := []int32{source}
	for _, v := range order {
		sequence = append(sequence, t.station[v])
	}
	if len(order) == 0 && len(t.stations) == 3 {
		sequence = append(sequence, 1)
	}
	sequence = slices.Compact(append(sequence, int32(t.terminal())))
	t.rank = slices.Repeat([]int{unordered}, len(t.stations))
	for rank, station := range sequence {
		if t.rank[station] != unordered {
			return false
		}
		t.rank[station] = rank
	}
	t.fixed = len(sequence) == len(t.stations)
	return true
}

func (t *tour) weighDarts(in *instance.Instance, view *route.View) {
	metric := route.NewMetric(in, in.Minimize)
	t.cost = search.Tabulate(nil, in.Graph, view, func(u instance.Node, step instance.Step) float64 {
		d := in.Dart(step.Arc, u)
		// A stop at one of the request's ends rules out the others.
		if !view.CanPass(u) && !t.isStation[u] || !view.CanPass(step.Node) && !t.isStation[step.Node] ||
			slices.ContainsFunc(t.limits, func(l limit) bool { return t.length(in, &l.metric, d) > l.most }) {
			return math.Inf(1)
		}
		return t.quantity * t.length(in, &metric, d)
	})
	t.priced = make([]float64, len(t.cost))
}

// length returns what a dart adds to the path's length.
func (t *tour) length(in *instance.Instance, metric *route.Metric, d instance.Dart) float64 {
	u, v := in.Ends(d)
	length := metric.Along(d.Arc(), u, v)
	if t.station[u] == source {
		length += metric.End(u)
	}
	if int(t.station[v]) == t.terminal() {
		length += metric.End(v)
	}
	return length
}

func (t *tour) requireStep(in *instance.Instance, darts []instance.Dart) {
	u, v := in.Ends(darts[0])
	a, b := int(t.station[u]), int(t.station[v])
	t.viaLinks = append(t.viaLinks, t.link(a, b))
	for _, l := range [2]link{t.link(a, b), t.link(b, a)} {
		from, _ := t.ends(l)
		earlier, met := t.viaDarts[l]
		t.viaDarts[l] = slices.DeleteFunc(slices.Clone(darts), func(d instance.Dart) bool {
			tail, _ := in.Ends(d)
			return int(t.station[tail]) != from || met && !slices.Contains(earlier, d)
		})
	}
}

func (t *tour) terminal() int { return len(t.stations) - 1 }

// link returns the link by which the tour goes from one station to another.
func (t *tour) link(from, to int) link {
	if t.symmetric && from > to {
		from, to = to, from
	}
	return t.firstLink + link(from*len(t.stations)+to)
}

func (t *tour) ends(l link) (from, to int) {
	return int(l-t.firstLink) / len(t.stations), int(l-t.firstLink) % len(t.stations)
}

func (t *tour) reverse(l link) link {
	from, to := t.ends(l)
	return t.link(to, from)
}

// mayFollow reports whether the order allows a leg from one station to another.
func (t *tour) mayFollow(from, to int) bool {
	switch {
	case from == to || to == source || from == t.terminal():
		return false
	case from == source && to == t.terminal():
		return len(t.stations) == 2
	}
	return t.rank[from] == unordered || t.rank[to] == unordered || t.rank[to] == t.rank[from]+1
}

// hasLink reports whether the two stations are those of a link, in its own direction.
func (t *tour) hasLink(from, to int) bool {
	return t.mayFollow(from, to) && (from < to || !t.symmetric)
}

// dearest returns a cost that the tour is not over.
func (t *tour) dearest(g *instance.Graph) (total float64) {
	for u := range instance.Node(g.Nodes) {
		most := 0.0
		for _, step := range g.Out().Of(u) {
			if cost := t.cost[g.Dart(step.Arc, u)]; !math.IsInf(cost, 1) {
				most = max(most, cost)
			}
		}
		total += most
	}
	return total
}
