package model

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/route"
)

// step is one direction of an arc.
type step struct {
	arc        instance.Arc
	tail, head instance.Node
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
}

// visits returns the steps of which a path that holds v takes exactly one.
func (r *reach) visits(v instance.Node) []int32 {
	if into := r.into[v]; len(into) > 0 {
		return into
	}
	return r.out[v]
}

// reachFinder is the preprocessing: it drops what is avoided, what the via of another request
// takes in every answer, and what lies on no walk within the request's maximum lengths.
type reachFinder struct {
	in        *instance.Instance
	access    *instance.Access
	nodeOwner map[instance.Node]int
	arcOwner  map[instance.Arc]int
	heap      route.Heap
}

func newReachFinder(in *instance.Instance) *reachFinder {
	f := &reachFinder{in: in, access: instance.NewAccess(in), nodeOwner: map[instance.Node]int{}, arcOwner: map[instance.Arc]int{}}
	for i := range in.Requests {
		r := &in.Requests[i]
		if r.Min == 0 || in.Disjoint == instance.NotDisjoint {
			continue
		}
		for _, v := range r.ViaNodes {
			if in.Disjoint == instance.NodeDisjoint && !slices.Contains(r.From, v) && !slices.Contains(r.To, v) {
				f.nodeOwner[v] = i
			}
		}
		for _, parallel := range r.ViaArcs {
			if len(parallel) == 1 {
				f.arcOwner[parallel[0]] = i
			}
		}
	}
	return f
}

func (f *reachFinder) find(request int) *reach {
	f.access.Select(request)
	r := &reach{request: request}
	for a, tail := range f.in.From {
		head := f.in.To[a]
		f.consider(r, step{instance.Arc(a), tail, head})
		if !f.in.Directed {
			f.consider(r, step{instance.Arc(a), head, tail})
		}
	}
	for weight := range f.in.Weights {
		if _, high := f.in.FixedWindow(request, weight); !math.IsInf(high, 1) {
			f.prune(r, weight, instance.Above(instance.Above(high)))
		}
	}
	f.prune(r, instance.Hops, float64(f.in.Nodes))
	for i, s := range r.steps {
		if f.access.CanStart(s.tail) {
			r.starts, r.ends = append(r.starts, int32(i)), append(r.ends, s.tail)
		}
		if f.access.CanEnd(s.head) {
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
	if x := f.access; s.tail != s.head && x.CanUse(s.arc) &&
		(x.CanStart(s.tail) || x.CanPass(s.tail)) && (x.CanEnd(s.head) || x.CanPass(s.head)) {
		r.steps = append(r.steps, s)
	}
}

// prune keeps the steps that lie on a walk no longer than high, and indexes them.
func (f *reachFinder) prune(r *reach, weight int, high float64) {
	r.index()
	request, values := &f.in.Requests[r.request], f.in.Weights[weight].Values
	before, after := f.distances(r, request.From, r.out, values), f.distances(r, request.To, r.into, values)
	r.steps = slices.DeleteFunc(r.steps, func(s step) bool { return before[s.tail]+values[s.arc]+after[s.head] > high })
	r.index()
}

func (r *reach) index() {
	r.into, r.out = map[instance.Node][]int32{}, map[instance.Node][]int32{}
	for i, s := range r.steps {
		r.into[s.head], r.out[s.tail] = append(r.into[s.head], int32(i)), append(r.out[s.tail], int32(i))
	}
}

func (f *reachFinder) distances(r *reach, from []instance.Node, next map[instance.Node][]int32, values []float64) []float64 {
	distance := route.Infinities(f.in.Nodes)
	for _, v := range from {
		distance[v] = 0
		f.heap.Push(0, int32(v))
	}
	for f.heap.Len() > 0 {
		here, v := f.heap.Pop()
		if here > distance[v] {
			continue
		}
		for _, i := range next[instance.Node(v)] {
			a := r.steps[i].arc
			if u := f.in.Other(a, instance.Node(v)); here+values[a] < distance[u] {
				distance[u] = here + values[a]
				f.heap.Push(distance[u], int32(u))
			}
		}
	}
	return distance
}

func (f *reachFinder) mostPaths(r *reach) int {
	request := &f.in.Requests[r.request]
	var leaving, arriving float64
	for _, s := range r.steps {
		room := math.Inf(1)
		if f.in.Disjoint != instance.NotDisjoint {
			room = 1
		} else if f.in.Capacity != nil {
			room = math.Floor(instance.Above(f.in.Capacity[s.arc]) / request.Quantity)
		}
		if f.access.CanStart(s.tail) {
			leaving += room
		}
		if f.access.CanEnd(s.head) {
			arriving += room
		}
	}
	most := int(min(leaving, arriving, instance.Unlimited))
	if !f.in.SharedEnds {
		most = min(most, len(request.From), len(request.To))
	}
	return most
}
