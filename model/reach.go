package model

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

// step is one direction of an arc.
type step struct {
	arc         instance.Arc
	tail, head  instance.Node
	first, last bool // of a path that takes it
}

// length returns what the step adds to a path's length.
func (s step) length(metric *route.Metric) float64 {
	length := metric.Along(s.arc, s.tail, s.head)
	if s.first {
		length += metric.End(s.tail)
	}
	if s.last {
		length += metric.End(s.head)
	}
	return length
}

// reach is the part of the network that the paths of one request can use.
type reach struct {
	request   int
	most      int // no more paths fit through its ends
	steps     []step
	starts    []int32                   // the steps that leave a source
	into, out map[instance.Node][]int32 // steps by head and by tail
	inner     []instance.Node           // sorted, like ends
	ends      []instance.Node
	turns     route.Turns
}

// visits returns the steps of which a path that holds v takes exactly one.
func (r *reach) visits(v instance.Node) []int32 {
	if into := r.into[v]; len(into) > 0 {
		return into
	}
	return r.out[v]
}

func (r *reach) between(tail, head instance.Node) []int32 {
	return slices.DeleteFunc(slices.Clone(r.out[tail]), func(i int32) bool { return r.steps[i].head != head })
}

// reachFinder is the preprocessing: it drops what is avoided, what the via of another request
// takes in every answer, and what lies on no walk within the request's maximum lengths.
type reachFinder struct {
	in        *instance.Instance
	table     *resource.Table
	view      *route.View
	metrics   []route.Metric
	nodeOwner map[instance.Node]int
	arcOwner  map[instance.Arc]int
	spreader  search.Spreader
}

func newReachFinder(table *resource.Table, metrics []route.Metric) *reachFinder {
	f := &reachFinder{in: table.Instance(), table: table, view: route.NewView(table), metrics: metrics}
	f.nodeOwner, f.arcOwner = map[instance.Node]int{}, map[instance.Arc]int{}
	common := table.Common()
	for i := range f.in.Requests {
		r := &f.in.Requests[i]
		if r.Min == 0 {
			continue
		}
		for _, v := range r.ViaNodes {
			if common.Nodes && !slices.Contains(r.From, v) && !slices.Contains(r.To, v) {
				f.nodeOwner[v] = i
			}
		}
		for _, parallel := range r.ViaArcs {
			if common.Arcs && len(parallel) == 1 {
				f.arcOwner[parallel[0]] = i
			}
		}
	}
	return f
}

// find returns the reach of a request, in O(weights × arcs × log nodes) time.
func (f *reachFinder) find(request int) *reach {
	f.view.Select(request)
	r := &reach{request: request, turns: f.view.Turns()}
	for d := range instance.Dart(2 * f.in.Arcs()) {
		if tail, head := f.in.Ends(d); f.in.Leads(d) {
			f.consider(r, step{d.Arc(), tail, head, f.view.CanStart(tail), f.view.CanEnd(head)})
		}
	}
	for weight := range f.in.Weights {
		if high := balance.Fixed(f.in, request, weight).High; !math.IsInf(high, 1) {
			f.prune(r, &f.metrics[weight], instance.Above(instance.Above(high)))
		}
	}
	f.prune(r, &f.metrics[instance.Hops], math.MaxFloat64)
	r.index()
	for i, s := range r.steps {
		if s.first {
			r.starts, r.ends = append(r.starts, int32(i)), append(r.ends, s.tail)
		}
		if s.last {
			r.ends = append(r.ends, s.head)
		} else {
			r.inner = append(r.inner, s.head)
		}
	}
	r.inner, r.ends = instance.SortedSet(r.inner), instance.SortedSet(r.ends)
	r.most = f.mostPaths(r)
	return r
}

func (f *reachFinder) consider(r *reach, s step) {
	for _, v := range [2]instance.Node{s.tail, s.head} {
		if owner, owned := f.nodeOwner[v]; owned && owner != r.request {
			return
		}
	}
	if owner, owned := f.arcOwner[s.arc]; owned && owner != r.request {
		return
	}
	x := f.view
	if x.CanTake(s.arc, s.tail, s.head) && (s.first || x.CanPass(s.tail)) && (s.last || x.CanPass(s.head)) {
		r.steps = append(r.steps, s)
	}
}

// prune keeps the steps that lie on a walk no longer than high.
func (f *reachFinder) prune(r *reach, metric *route.Metric, high float64) {
	request, darts := &f.in.Requests[r.request], search.Infinities(2*f.in.Arcs())
	for _, s := range r.steps {
		darts[f.in.Dart(s.arc, s.tail)] = s.length(metric)
	}
	before, _ := f.spreader.Distances(nil, f.in.Graph, darts, request.From, search.Forward)
	after, _ := f.spreader.Distances(nil, f.in.Graph, darts, request.To, search.Backward)
	r.steps = slices.DeleteFunc(r.steps, func(s step) bool { return before[s.tail]+s.length(metric)+after[s.head] > high })
}

func (r *reach) index() {
	r.into, r.out = map[instance.Node][]int32{}, map[instance.Node][]int32{}
	for i, s := range r.steps {
		r.into[s.head], r.out[s.tail] = append(r.into[s.head], int32(i)), append(r.out[s.tail], int32(i))
	}
}

func (f *reachFinder) mostPaths(r *reach) int {
	request, own := &f.in.Requests[r.request], f.table.Among([]int{r.request})
	var leaving, arriving float64
	for _, s := range r.steps {
		room := float64(f.table.MostOn(s.arc, request.Quantity, own))
		if s.first {
			leaving += room
		}
		if s.last {
			arriving += room
		}
	}
	most := int(min(leaving, arriving, instance.Unlimited))
	if own.Ends {
		most = min(most, len(request.From), len(request.To))
	}
	return most
}
