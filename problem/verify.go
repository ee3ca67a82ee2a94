package problem

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Verify lists, in words, every rule of a compiled problem that a result breaks, and every figure
// of it that its own paths contradict. It cannot tell whether a bound or an infeasibility is true.
func Verify(in *instance.Instance, r *Result) []string {
	if !r.Status.hasAnswer() {
		if len(r.Paths) > 0 {
			return []string{fmt.Sprintf("the status is %s, but there are paths", input.Quote(string(r.Status)))}
		}
		return nil
	}
	paths, broken := NumberPaths(in, r.Paths)
	if len(broken) > 0 {
		return broken
	}
	broken = Violations(in, paths)
	for i, path := range paths {
		broken = append(broken, checkFigures(in, i, &r.Paths[i], path)...)
	}
	if objective := in.Objective(paths); !instance.Close(objective, r.Objective) {
		broken = append(broken, fmt.Sprintf("the objective is %.12g, not %.12g", objective, r.Objective))
	}
	met := instance.Close(r.Bound, r.Objective)
	if math.IsInf(r.Bound, 0) || !(r.Bound <= r.Objective || met) {
		broken = append(broken, fmt.Sprintf("the bound of %.12g is not a finite number at most the objective, %.12g",
			r.Bound, r.Objective))
	}
	if r.PathsBound < len(paths) {
		broken = append(broken, fmt.Sprintf("paths_bound is %d, under the %d paths there are",
			r.PathsBound, len(paths)))
	}
	if r.Status == Optimal && (!met || r.PathsBound != len(paths)) {
		broken = append(broken, "the status is optimal, but bound and paths_bound do not meet the answer")
	}
	return append(broken, checkAccount(in, r, paths)...)
}

// checkFigures compares what a path says of itself with what its arcs give.
func checkFigures(in *instance.Instance, number int, path *Path, walked instance.Path) (broken []string) {
	for _, name := range slices.Sorted(maps.Keys(path.Lengths)) {
		weight := slices.IndexFunc(in.Weights, func(w instance.Weight) bool { return w.Name == name })
		if weight < 0 {
			continue // the result may be that of a problem with more rules
		}
		if length := in.Length(walked, weight); !instance.Close(length, path.Lengths[name]) {
			broken = append(broken, fmt.Sprintf("path %d (%q) is %.12g long in %q, not %.12g",
				number, path.Name, length, name, path.Lengths[name]))
		}
	}
	if len(path.ArcIDs) > 0 && in.Places != nil && in.Places.ArcIDs.Len() > 0 {
		same := func(a instance.Arc, id string) bool { return in.Places.ArcIDs.At(int(a)) == id }
		if !slices.EqualFunc(walked.Arcs, path.ArcIDs, same) {
			broken = append(broken, fmt.Sprintf("path %d (%q) has arc_ids that are not those of its arcs",
				number, path.Name))
		}
	}
	return broken
}

// NumberPaths undoes NamePaths. If the paths name a request, node or arc that the problem lacks,
// it lists those in words instead. It serves skein's own packages.
func NumberPaths(in *instance.Instance, named []Path) (paths []instance.Path, broken []string) {
	requests, nodes := requestNumbers(in), findNodes(in, named)
	paths = make([]instance.Path, len(named))
	for i, path := range named {
		request, ok := requests[composed(path.Name)]
		if !ok {
			broken = append(broken, fmt.Sprintf("path %d: no request is named %s", i, input.Quote(path.Name)))
		}
		paths[i] = instance.Path{Request: request, Nodes: make([]instance.Node, len(path.Nodes)),
			Arcs: make([]instance.Arc, len(path.Arcs))}
		for j, id := range path.Nodes {
			paths[i].Nodes[j] = nodes[composed(id)]
			if paths[i].Nodes[j] < 0 {
				broken = append(broken, fmt.Sprintf("path %d (%q): no node has the id %s",
					i, path.Name, input.Quote(id)))
			}
		}
		for j, a := range path.Arcs {
			paths[i].Arcs[j] = instance.Arc(a)
			if a < 0 || a >= in.Arcs() {
				broken = append(broken, fmt.Sprintf("path %d (%q) holds arc %d, but the network has %d arcs, "+
					"numbered from 0", i, path.Name, a, in.Arcs()))
			}
		}
	}
	if len(broken) > 0 {
		return nil, broken
	}
	return paths, nil
}

func requestNumbers(in *instance.Instance) map[string]int {
	requests := make(map[string]int, len(in.Requests))
	for i := range in.Requests {
		requests[in.Requests[i].Name] = i
	}
	return requests
}

// findNodes returns the number of each node on the paths, or -1. They are far fewer than the network's.
func findNodes(in *instance.Instance, paths []Path) map[string]instance.Node {
	nodes := map[string]instance.Node{}
	for _, path := range paths {
		for _, id := range path.Nodes {
			nodes[composed(id)] = -1
		}
	}
	for v := range instance.Node(in.Nodes) {
		if id := in.NodeID(v); nodes[id] < 0 {
			nodes[id] = v
		}
	}
	return nodes
}

// Violations lists, in words, every rule of a compiled problem that the paths break.
// It serves skein's own packages, and its parameter types are internal. Other programs call Verify.
func Violations(in *instance.Instance, paths []instance.Path) []string {
	return verify.Violations(in, paths)
}
