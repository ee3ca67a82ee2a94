package resource

import (
	"cmp"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// scope is the requests that a rule covers, with their classes. It costs what it holds, so a problem
// may have a rule for each pair of requests.
type scope struct {
	members []member // by request
	classes []int32  // by request, -1 if not covered; nil if the members are too few to be worth it
}

type member struct{ request, class int32 }

// newScope returns nil for a rule that puts every request in class 0.
func newScope(in *instance.Instance, apart *instance.Apart) *scope {
	const sparsest = 32 // requests for each member
	if !apart.Between && len(apart.Classes) > 0 && len(apart.Classes[0]) == len(in.Requests) {
		return nil
	}
	s := &scope{}
	for class, requests := range apart.Classes {
		for _, request := range requests {
			s.members = append(s.members, member{int32(request), int32(class)})
		}
	}
	slices.SortFunc(s.members, func(a, b member) int { return cmp.Compare(a.request, b.request) })
	if len(in.Requests) <= sparsest*len(s.members) {
		s.classes = slices.Repeat([]int32{-1}, len(in.Requests))
		for _, m := range s.members {
			s.classes[m.request] = m.class
		}
	}
	return s
}

func (s *scope) class(request int) int32 {
	if s.classes != nil {
		return s.classes[request]
	}
	return s.search(int32(request))
}

func (s *scope) search(request int32) int32 {
	at, found := slices.BinarySearchFunc(s.members, request, func(m member, r int32) int { return int(m.request - r) })
	if !found {
		return -1
	}
	return s.members[at].class
}

// binds reports whether any two paths compete under a rule.
func binds(in *instance.Instance, apart *instance.Apart) bool {
	manned, crowded := 0, false
	for _, requests := range apart.Classes {
		paths := 0
		for _, request := range requests {
			paths += min(in.Requests[request].Max, 2)
		}
		manned += min(paths, 1)
		crowded = crowded || paths > 1
	}
	if apart.Between {
		return manned == 2
	}
	return crowded
}
