// Package instance holds a problem with every name replaced by a number. The whole problem
// and each of its regions take this form, so one solver and one verifier serve both.
package instance

import (
	"math"
	"slices"
	"strconv"
)

// Hops is the index of the weight that is 1 on every arc. Every instance has it.
const Hops = 0

// Unlimited is the Max of a request that takes as many paths as fit.
const Unlimited = math.MaxInt32

// Disjoint says what two paths may not share.
type Disjoint uint8

// The kinds of disjointness, strictest first.
const (
	NodeDisjoint Disjoint = iota // no arc, and no node that is inside either path
	ArcDisjoint
	NotDisjoint // only capacities limit sharing
)

// Instance is a valid problem. It is never changed once built; copy it to make a variant.
type Instance struct {
	*Graph
	Weights    []Weight  // Hops, then those that the problem uses
	Minimize   int       // index in Weights
	Capacity   []float64 // by arc, +Inf for no limit; nil without that column
	Disjoint   Disjoint
	SharedEnds bool
	Requests   []Request
	Avoid      Area
	Balance    []Balance

	Apart       []Apart // they hold besides Disjoint, in the order of the problem's list
	Risks       []RiskColumn
	Previous    []OldPath
	MovePenalty int // for each path of Previous that an answer does not keep

	// EndsOnly lists, sorted, the nodes that no path may pass through, though it may end there.
	// In a region these are the ends of paths that belong elsewhere.
	EndsOnly []Node

	// Places is what users know the nodes and arcs by. It never travels in a job.
	Places *Places
}

// Weight is one finite, non-negative number per arc.
type Weight struct {
	Name   string
	Values []float64

	Reverse []float64 // by arc, when taken from To to From; nil if that is the same
	OfNode  []float64 // by node, added for each node of a path and for both its ends; nil if all are 0
}

// Along returns the weight of an arc in one direction, without that of its nodes.
func (w *Weight) Along(d Dart) float64 {
	if w.Reverse != nil && d.Backward() {
		return w.Reverse[d.Arc()]
	}
	return w.Values[d.Arc()]
}

// Area is what paths keep out of. Each list is sorted and without repeats, and requests may share one.
type Area struct {
	Nodes []Node
	Arcs  []Arc
	Darts []Dart // arcs that are closed in one direction only
	Turns []Turn
}

// HasPlaces reports whether the area has anything but turns.
func (a *Area) HasPlaces() bool { return len(a.Nodes)+len(a.Arcs)+len(a.Darts) > 0 }

// Request asks for between Min and Max paths.
type Request struct {
	Name     string
	From, To []Node // sorted, without repeats, and with no node in both; a region's may be empty
	Min, Max int
	Quantity float64
	ViaNodes []Node
	ViaArcs  [][]Arc  // a path holds one arc of each set: the parallel arcs between two nodes
	ViaDarts [][]Dart // the same, where the direction matters
	Order    []Node   // ViaNodes in the order to keep, or nil; a node that stands twice leaves no path
	Route    []Node   // all the nodes of each path, or nil; From and To are its first and last
	Avoid    Area
	Limits   []Limit // at most one for each weight

	Capped bool `cbor:",omitempty"` // the problem sets no max, and Max is only what the request's ends allow
}

// Limit keeps a path's length in one weight between Min and Max, which may be +Inf.
type Limit struct {
	Weight   int
	Min, Max float64
}

// Centre says what the lengths of a balance rule lie around.
type Centre uint8

// The centres of a balance rule.
const (
	AroundGroup  Centre = iota // the mean of the covered paths
	AroundAll                  // the mean of every routed path
	AroundNumber               // Balance.Number
)

// Balance keeps the lengths of some requests' paths close together.
type Balance struct {
	Weight    int
	Requests  []int // the covered requests, sorted; never implied
	HasWithin bool
	Within    float64 // may exceed 1
	Around    Centre
	Number    float64
	HasSpread bool
	Spread    float64

	// Place is 1 + the rule's index in the problem file, if that is not its own: one for each request or group is many here.
	Place int `cbor:",omitempty"`
}

// BalanceKey returns where a balance rule stands in the problem file, such as balance[0].
func (in *Instance) BalanceKey(i int) string {
	if place := in.Balance[i].Place; place > 0 {
		i = place - 1
	}
	return "balance[" + strconv.Itoa(i) + "]"
}

// Path is one route of a request. It has one node more than it has arcs.
type Path struct {
	Request int
	Nodes   []Node
	Arcs    []Arc
}

// Window returns the request's own limits in a weight: 0 and +Inf where it has none.
func (r *Request) Window(weight int) (low, high float64) {
	for _, limit := range r.Limits {
		if limit.Weight == weight {
			return limit.Min, limit.Max
		}
	}
	return 0, math.Inf(1)
}

// HasVia reports whether the request names nodes or arcs that its paths must hold.
func (r *Request) HasVia() bool { return len(r.ViaNodes)+len(r.ViaArcs)+len(r.ViaDarts) > 0 }

// CertainEnds returns the nodes at which a path of the request ends in every valid answer.
func (r *Request) CertainEnds() []Node {
	var ends []Node
	for _, side := range [2][]Node{r.From, r.To} {
		if r.Min > 0 && len(side) == 1 {
			ends = append(ends, side[0])
		}
	}
	return ends
}

// Covers reports whether the rule applies to the paths of a request.
func (b *Balance) Covers(request int) bool {
	_, found := slices.BinarySearch(b.Requests, request)
	return found
}

// AllRequests returns the numbers of all requests, in order.
func (in *Instance) AllRequests() []int {
	all := make([]int, len(in.Requests))
	for i := range all {
		all[i] = i
	}
	return all
}

// Required returns the number of paths that every valid answer holds.
func (in *Instance) Required() int {
	total := 0
	for i := range in.Requests {
		total += in.Requests[i].Min
	}
	return total
}

// Length adds up a weight over a path. The sum is compensated (Knuth's two-sum), so that
// it does not depend on the direction of a long path by more than the last digit.
func (in *Instance) Length(p Path, weight int) float64 {
	w := &in.Weights[weight]
	var sum, lost float64
	add := func(value float64) {
		next := sum + value
		taken := next - sum
		lost += sum - (next - taken) + (value - taken)
		sum = next
	}
	for i, a := range p.Arcs {
		if w.Reverse != nil && in.From[a] != p.Nodes[i] {
			add(w.Reverse[a])
		} else {
			add(w.Values[a])
		}
	}
	if w.OfNode != nil {
		for _, v := range p.Nodes {
			add(w.OfNode[v])
		}
	}
	return sum + lost
}

// Objective returns the sum of quantity × length in the minimised weight.
func (in *Instance) Objective(paths []Path) float64 {
	total := 0.0
	for _, path := range paths {
		total += in.Requests[path.Request].Quantity * in.Length(path, in.Minimize)
	}
	return total
}
