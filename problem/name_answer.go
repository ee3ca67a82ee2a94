package problem

import (
	"fmt"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// NameAnswer sets what follows from a result's paths alone: Paths, Penalty, Shared, Moved,
// and Unrouted without its reasons. It serves skein's own packages.
func NameAnswer(r *Result, in *instance.Instance, paths []instance.Path) {
	r.Paths = NamePaths(in, paths)
	r.account(in, paths)
}

func (r *Result) account(in *instance.Instance, paths []instance.Path) {
	r.Penalty, r.Shared, r.Moved, r.Unrouted = nil, nil, nil, nil
	lost := verify.Lost(in, paths)
	penalty := in.MovePenalty * len(lost)
	for _, clash := range verify.Shared(in, paths) {
		shared := Shared{Rule: fmt.Sprintf("apart[%d]", clash.Rule)}
		shared.Kind, shared.Name = clash.Describe(in)
		for _, i := range clash.Paths {
			shared.Paths = append(shared.Paths, in.Requests[paths[i].Request].Name)
		}
		r.Shared = append(r.Shared, shared)
		penalty += clash.Times * in.Apart[clash.Rule].Penalty
	}
	if in.MovePenalty > 0 || slices.ContainsFunc(in.Apart, func(rule instance.Apart) bool { return rule.Penalty > 0 }) {
		r.Penalty = &penalty
	}
	routed, moved := make([]int, len(in.Requests)), make([]bool, len(in.Requests))
	for _, path := range paths {
		routed[path.Request]++
	}
	for _, i := range lost {
		moved[in.Previous[i].Request] = true
	}
	for i := range in.Requests {
		request := &in.Requests[i]
		if moved[i] {
			r.Moved = append(r.Moved, request.Name)
		}
		if routed[i] < request.Max && request.Max != Unlimited && !request.Capped {
			r.Unrouted = append(r.Unrouted, Unrouted{Name: request.Name, Missing: request.Max - routed[i]})
		}
	}
}
