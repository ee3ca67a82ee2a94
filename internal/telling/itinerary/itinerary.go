// Package itinerary holds the words for paths that the summary and the reports share.
package itinerary

import (
	"slices"
	"strconv"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/words"
)

// Holders names some paths, given by their requests, with each request once: "3 paths of bank and video".
func Holders(requests []string) string {
	distinct := slices.Compact(slices.Sorted(slices.Values(requests)))
	if len(distinct) == len(requests) {
		return words.List(requests, "and")
	}
	return words.Count(len(requests), "path") + " of " + words.List(distinct, "and")
}

// Tally gives each line once, with its count if it has several, as the pieces of one street do.
func Tally(lines []string) (distinct []string) {
	counts := map[string]int{}
	for _, line := range lines {
		if counts[line]++; counts[line] == 1 {
			distinct = append(distinct, line)
		}
	}
	for i, line := range distinct {
		if counts[line] > 1 {
			distinct[i] += " × " + words.Int(counts[line])
		}
	}
	return distinct
}

// ArcID returns an arc's cell in the id column, or "".
func ArcID(in *instance.Instance, a instance.Arc) string {
	if in.Places == nil || in.Places.ArcIDs.Len() == 0 {
		return ""
	}
	return in.Places.ArcIDs.At(int(a))
}

// Parallel names each step of the paths that another arc could have made too: by its arc's id,
// or else by its number. It takes one pass over the arcs, and memory only for the paths and a flag for each node.
func Parallel(in *instance.Instance, paths []instance.Path) map[instance.Dart]string {
	onPath, choices := make([]bool, in.Nodes), map[[2]instance.Node]int{}
	for _, path := range paths {
		for i := range path.Arcs {
			onPath[path.Nodes[i]], onPath[path.Nodes[i+1]] = true, true
		}
	}
	for d := range instance.Dart(2 * in.Arcs()) {
		if tail, head := in.Ends(d); onPath[tail] && onPath[head] && in.Leads(d) {
			choices[[2]instance.Node{tail, head}]++
		}
	}
	names := map[instance.Dart]string{}
	for _, path := range paths {
		for i, a := range path.Arcs {
			if choices[[2]instance.Node(path.Nodes[i:])] < 2 {
				continue
			}
			name := ArcID(in, a)
			if name == "" {
				name = "arc " + strconv.Itoa(int(a))
			}
			names[in.Dart(a, path.Nodes[i])] = name
		}
	}
	return names
}
