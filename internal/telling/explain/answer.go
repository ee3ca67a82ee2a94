package explain

import (
	"context"
	"fmt"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/problem"
)

// Answer puts a valid answer into a result whose PathsBound is set: its paths, its penalty with the proven
// least one, what is shared, moved and unrouted, and any warning about it. Its searches count their work,
// so it always says the same, and takes about a second at most. Once ctx has ended, the reasons get vaguer.
func Answer(ctx context.Context, result *problem.Result, in *instance.Instance, paths []instance.Path, leastPenalty int) {
	problem.NameAnswer(result, in, paths)
	result.PenaltyBound = nil
	if result.Penalty != nil {
		result.PenaltyBound = new(min(leastPenalty, *result.Penalty))
	}
	if len(result.Unrouted) > 0 {
		fillUnrouted(ctx, result, in, paths)
	}
	if warning := oppositeArcs(in, paths); warning != "" {
		result.Warnings = append(slices.Clip(result.Warnings), warning)
	}
}

// oppositeArcs warns if paths that may share no arc take both of two opposite ones: in a file
// that lists each link in both directions, they share that link.
func oppositeArcs(in *instance.Instance, paths []instance.Path) string {
	if !in.Directed || slices.ContainsFunc(in.Apart, func(rule instance.Apart) bool { return rule.Spans }) {
		return ""
	}
	bySpan := *in
	bySpan.Apart = nil
	if in.Disjoint != instance.NotDisjoint {
		bySpan.Apart = []instance.Apart{{Spans: true, Classes: [][]int{in.AllRequests()}, Penalty: 1}}
	}
	for _, rule := range in.Apart {
		if rule.Arcs {
			bySpan.Apart = append(bySpan.Apart,
				instance.Apart{Spans: true, Classes: rule.Classes, Between: rule.Between, Penalty: 1})
		}
	}
	for _, clash := range verify.Shared(&bySpan, paths) {
		u, v := instance.Node(clash.A), instance.Node(clash.B)
		ascends := func(i int) bool { return slices.Index(paths[i].Nodes, u) < slices.Index(paths[i].Nodes, v) }
		up := slices.IndexFunc(clash.Paths, ascends)
		down := slices.IndexFunc(clash.Paths, func(i int) bool { return !ascends(i) })
		if up >= 0 && down >= 0 {
			name := func(holder int) string { return in.Requests[paths[clash.Paths[holder]].Request].Name }
			return fmt.Sprintf("%q goes from %s to %s and %q the opposite way, which counts as two arcs; "+
				"if they are one link, add apart: [{by: span}] (--apart span)",
				name(up), in.NodeName(u), in.NodeName(v), name(down))
		}
	}
	return ""
}
