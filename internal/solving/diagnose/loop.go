package diagnose

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// LoopAt reports whether a single path fails only because it may not come back to a node, as a driver does
// who goes round the block instead of taking a forbidden turn. It returns that node.
func LoopAt(in *instance.Instance, reason *instance.Reason) (instance.Node, bool) {
	isAlone := len(reason.Requests) == 1 && len(reason.Rules)+len(reason.Apart) == 0
	if reason.Cause != instance.NoRoute && reason.Cause != instance.Conflict || !isAlone {
		return 0, false
	}
	r := &in.Requests[reason.Requests[0]]
	if len(in.Avoid.Turns)+len(r.Avoid.Turns) == 0 || r.Min != 1 || r.HasVia() || r.Route != nil || len(r.Limits) > 0 {
		return 0, false
	}
	return repeated(walkKeepingTurns(in, r))
}

// walkKeepingTurns returns the nodes, last first, of a walk of the fewest arcs that keeps to what a request avoids,
// or nil. It is a breadth-first search over the darts.
func walkKeepingTurns(in *instance.Instance, r *instance.Request) []instance.Node {
	const start = instance.Dart(-1)
	before := map[instance.Dart]instance.Dart{}
	var queue []instance.Dart
	leave := func(v instance.Node, by instance.Dart) {
		for _, step := range in.Out().Of(v) {
			next := in.Dart(step.Arc, v)
			_, seen := before[next]
			turn := instance.Turn{At: v, In: by.Arc(), Out: step.Arc}
			fits := in.Capacity == nil || instance.AtMost(r.Quantity, in.Capacity[step.Arc])
			if !seen && fits && turn.In != turn.Out && allows(&in.Avoid, turn, next) && allows(&r.Avoid, turn, next) {
				before[next], queue = by, append(queue, next)
			}
		}
	}
	for _, v := range r.From {
		leave(v, start)
	}
	for len(queue) > 0 {
		last := queue[0]
		queue = queue[1:]
		_, v := in.Ends(last)
		if !isAmong(r.To, v) {
			if !isAmong(in.EndsOnly, v) {
				leave(v, last)
			}
			continue
		}
		nodes := []instance.Node{v}
		for d := last; d != start; d = before[d] {
			tail, _ := in.Ends(d)
			nodes = append(nodes, tail)
		}
		return nodes
	}
	return nil
}

func allows(avoid *instance.Area, turn instance.Turn, next instance.Dart) bool {
	_, forbidden := slices.BinarySearchFunc(avoid.Turns, turn, instance.Turn.Compare)
	return !forbidden && !isAmong(avoid.Nodes, turn.At) && !isAmong(avoid.Arcs, turn.Out) && !isAmong(avoid.Darts, next)
}

func isAmong[T ~int32](sorted []T, x T) bool {
	_, found := slices.BinarySearch(sorted, x)
	return found
}
