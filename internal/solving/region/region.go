// Package region cuts a part out of an instance, as an instance of its own under all the same rules.
package region

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Region is a part of an instance, with the way back.
type Region struct {
	*instance.Instance
	WholeNode    []instance.Node // by node of the region; ascending, like the next two
	WholeArc     []instance.Arc
	WholeRequest []int

	// Border lists the nodes with an arc to or from a node outside the region.
	Border []instance.Node

	// Pinned holds the fixed paths whose effect no closed node or arc can express, as under a penalty.
	// Each is the only possible path of a further request, after those of WholeRequest.
	Pinned []instance.Path
}

// Lower renumbers a path of the whole for the region, if it lies in it and is of one of its requests.
func (r *Region) Lower(p instance.Path) (instance.Path, bool) {
	request, own := slices.BinarySearch(r.WholeRequest, p.Request)
	local := instance.Path{Request: request, Nodes: positions(r.WholeNode, p.Nodes), Arcs: positions(r.WholeArc, p.Arcs)}
	return local, own && len(local.Nodes) == len(p.Nodes)
}

// Lift renumbers for the whole a path of the region that is not pinned.
func (r *Region) Lift(p instance.Path) instance.Path {
	return instance.Path{
		Request: r.WholeRequest[p.Request], Nodes: gather(r.WholeNode, p.Nodes), Arcs: gather(r.WholeArc, p.Arcs),
	}
}

// LiftAll lifts those of some paths whose requests the whole has.
func (r *Region) LiftAll(paths []instance.Path) (whole []instance.Path) {
	for _, p := range paths {
		if p.Request < len(r.WholeRequest) {
			whole = append(whole, r.Lift(p))
		}
	}
	return whole
}

// gather returns the values at some indices, or nil if there are no values.
func gather[V any, I ~int32](values []V, indices []I) []V {
	if values == nil {
		return nil
	}
	picked := make([]V, len(indices))
	for i, index := range indices {
		picked[i] = values[index]
	}
	return picked
}

// positions returns where in a sorted list those of the items stand that it holds.
func positions[T ~int | ~int32](sorted, items []T) (found []T) {
	for _, item := range items {
		if i, ok := slices.BinarySearch(sorted, item); ok {
			found = append(found, T(i))
		}
	}
	return found
}

// subsets cuts sorted lists down to a sorted part of their range, each once however many requests share it.
type subsets[T ~int32] struct {
	part []T
	done map[listAddress[T]][]T
}

type listAddress[T any] struct {
	first  *T
	length int
}

// of returns the positions in the part of those of a list's items that it holds, in time by the shorter of the two.
func (s *subsets[T]) of(list []T) []T {
	const short = 16
	if len(list) < short {
		return positions(s.part, list)
	}
	address := listAddress[T]{&list[0], len(list)}
	found, done := s.done[address]
	if done {
		return found
	}
	if len(list) <= len(s.part) {
		found = positions(s.part, list)
	} else {
		for i, item := range s.part {
			if _, held := slices.BinarySearch(list, item); held {
				found = append(found, T(i))
			}
		}
	}
	if s.done == nil {
		s.done = map[listAddress[T]][]T{}
	}
	s.done[address] = slices.Clip(found)
	return s.done[address]
}

// union returns the items of two sorted lists, and one of them itself if the other is empty.
func union(a, b []instance.Node) []instance.Node {
	switch {
	case len(b) == 0:
		return a
	case len(a) == 0:
		return b
	}
	return instance.SortedSet(slices.Concat(a, b))
}
