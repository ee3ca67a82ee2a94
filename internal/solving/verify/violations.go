// Package verify judges an answer from first principles: whether it is valid, and how good it is.
// It imports only the instance, so a fault in the solver's bookkeeping cannot hide itself here.
package verify

import (
	"fmt"
	"slices"
	"sync"

	"github.com/skein-solver/skein/internal/instance"
)

// Violations lists, in words, every rule of a compiled problem that the paths break.
// It trusts nothing about the paths, and takes time linear in them and in the network.
func Violations(in *instance.Instance, paths []instance.Path) []string {
	v := &verifier{in: in}
	routed := make([]int, len(in.Requests))
	for i, path := range paths {
		if v.wellFormed(i, path) {
			routed[path.Request]++
			v.paths = append(v.paths, numberedPath{path, i})
		}
	}
	return append(v.broken, v.run(
		(*verifier).checkPlaces, (*verifier).checkWays, func(v *verifier) { v.checkCounts(routed) },
		(*verifier).checkArcSharing, (*verifier).checkNodeSharing, (*verifier).checkApart, (*verifier).checkBalances,
	)...)
}

// run returns what some checks report, in their order. Those of a large answer run at once, since workers wait for them.
func (v *verifier) run(checks ...func(*verifier)) []string {
	const manyPaths = 2000
	reports := make([][]string, len(checks))
	var all sync.WaitGroup
	for i, check := range checks {
		do := func() {
			own := verifier{in: v.in, paths: v.paths}
			check(&own)
			reports[i] = own.broken
		}
		if len(v.paths) < manyPaths {
			do()
		} else {
			all.Go(do)
		}
	}
	all.Wait()
	return slices.Concat(reports...)
}

func (v *verifier) checkPlaces() {
	v.seenOn = make([]int32, v.in.Nodes)
	for _, path := range v.paths {
		v.checkRoute(path)
		v.checkVia(path)
		v.checkOrder(path)
	}
}

func (v *verifier) checkWays() {
	for _, path := range v.paths {
		v.checkSteps(path)
		v.checkLimits(path)
	}
}

// Valid reports whether the paths are a valid answer.
func Valid(in *instance.Instance, paths []instance.Path) bool { return len(Violations(in, paths)) == 0 }

type verifier struct {
	in     *instance.Instance
	paths  []numberedPath // the well-formed ones
	seenOn []int32        // by node: 1 + the number of the last path checked that holds it
	broken []string
}

type numberedPath struct {
	instance.Path
	number int
}

func (v *verifier) report(format string, args ...any) {
	v.broken = append(v.broken, fmt.Sprintf(format, args...))
}

func (v *verifier) name(path numberedPath) string {
	return fmt.Sprintf("path %d (%q)", path.number, v.in.Requests[path.Request].Name)
}

func (v *verifier) arcName(a instance.Arc) string {
	return fmt.Sprintf("arc %d (%q to %q)", a, v.in.NodeID(v.in.From[a]), v.in.NodeID(v.in.To[a]))
}

// wellFormed reports whether a path's numbers can be looked up at all.
func (v *verifier) wellFormed(number int, path instance.Path) bool {
	if path.Request < 0 || path.Request >= len(v.in.Requests) {
		v.report("path %d belongs to no request", number)
		return false
	}
	before := len(v.broken)
	numbered := numberedPath{path, number}
	if len(path.Arcs) == 0 || len(path.Nodes) != len(path.Arcs)+1 {
		v.report("%s has %d nodes and %d arcs; a path has at least one arc, and one node more",
			v.name(numbered), len(path.Nodes), len(path.Arcs))
	}
	for _, node := range path.Nodes {
		if node < 0 || int(node) >= v.in.Nodes {
			v.report("%s holds node number %d, which the network lacks", v.name(numbered), node)
		}
	}
	for _, a := range path.Arcs {
		if a < 0 || int(a) >= v.in.Arcs() {
			v.report("%s holds arc %d, but the network has %d arcs, numbered from 0", v.name(numbered), a, v.in.Arcs())
		}
	}
	return len(v.broken) == before
}

func holds[T instance.Node | instance.Arc | instance.Dart](sorted []T, x T) bool {
	_, found := slices.BinarySearch(sorted, x)
	return found
}

func (v *verifier) checkRoute(path numberedPath) {
	in, request, last := v.in, &v.in.Requests[path.Request], len(path.Arcs)
	if !holds(request.From, path.Nodes[0]) {
		v.report("%s starts at %q, which is not in its from", v.name(path), in.NodeID(path.Nodes[0]))
	}
	if !holds(request.To, path.Nodes[last]) {
		v.report("%s ends at %q, which is not in its to", v.name(path), in.NodeID(path.Nodes[last]))
	}
	for i, node := range path.Nodes {
		if int(v.seenOn[node]) == path.number+1 {
			v.report("%s visits %q twice", v.name(path), in.NodeID(node))
		}
		v.seenOn[node] = int32(path.number + 1)
		if holds(in.Avoid.Nodes, node) || holds(request.Avoid.Nodes, node) {
			v.report("%s holds %q, which it must avoid", v.name(path), in.NodeID(node))
		}
		inside := i > 0 && i < last
		if inside && (holds(request.From, node) || holds(request.To, node)) {
			v.report("%s passes through %q, one of its own ends", v.name(path), in.NodeID(node))
		}
		if inside && holds(in.EndsOnly, node) {
			v.report("%s passes through %q, which is closed to through traffic", v.name(path), in.NodeID(node))
		}
	}
	if request.Route != nil && !slices.Equal(path.Nodes, request.Route) {
		v.report("%s leaves its fixed route", v.name(path))
	}
}

func (v *verifier) checkSteps(path numberedPath) {
	in, request := v.in, &v.in.Requests[path.Request]
	for i, a := range path.Arcs {
		tail, head := path.Nodes[i], path.Nodes[i+1]
		forward := in.From[a] == tail && in.To[a] == head
		backward := !in.Directed && in.From[a] == head && in.To[a] == tail
		if in.Ways != nil {
			forward = forward && (in.Ways[a] == instance.TwoWay || in.Ways[a] == instance.OnlyForward)
			backward = backward && (in.Ways[a] == instance.TwoWay || in.Ways[a] == instance.OnlyBackward)
		}
		if !forward && !backward {
			v.report("%s goes from %q to %q by %s", v.name(path), in.NodeID(tail), in.NodeID(head), v.arcName(a))
		}
		for _, area := range [2]*instance.Area{&in.Avoid, &request.Avoid} {
			if holds(area.Arcs, a) || holds(area.Darts, in.Dart(a, tail)) {
				v.report("%s holds %s, which it must avoid", v.name(path), v.arcName(a))
			}
			if i == 0 {
				continue
			}
			turn := instance.Turn{At: tail, In: path.Arcs[i-1], Out: a}
			if _, found := slices.BinarySearchFunc(area.Turns, turn, instance.Turn.Compare); found {
				v.report("%s takes the forbidden turn from %q through %q to %q",
					v.name(path), in.NodeID(path.Nodes[i-1]), in.NodeID(tail), in.NodeID(head))
			}
		}
	}
}

// checkVia relies on the marks that checkRoute has just left.
func (v *verifier) checkVia(path numberedPath) {
	request := &v.in.Requests[path.Request]
	for _, node := range request.ViaNodes {
		if int(v.seenOn[node]) != path.number+1 {
			v.report("%s does not pass %q, which is in its via", v.name(path), v.in.NodeID(node))
		}
	}
	for _, parallel := range request.ViaDarts {
		taken := false
		for i, a := range path.Arcs {
			taken = taken || slices.Contains(parallel, v.in.Dart(a, path.Nodes[i]))
		}
		if len(parallel) == 0 {
			v.report("%s needs a step that no arc allows", v.name(path))
		} else if tail, head := v.in.Ends(parallel[0]); !taken {
			v.report("%s does not go from %q to %q, which is in its via", v.name(path), v.in.NodeID(tail), v.in.NodeID(head))
		}
	}
	if len(request.ViaArcs) == 0 {
		return
	}
	held := slices.Sorted(slices.Values(path.Arcs))
	for _, parallel := range request.ViaArcs {
		switch {
		case len(parallel) == 0:
			v.report("%s needs an arc that its region lacks", v.name(path))
		case !slices.ContainsFunc(parallel, func(a instance.Arc) bool { return holds(held, a) }):
			v.report("%s does not use %s, which is in its via", v.name(path), v.arcName(parallel[0]))
		}
	}
}

func (v *verifier) checkOrder(path numberedPath) {
	order := v.in.Requests[path.Request].Order
	for i := 1; i < len(order); i++ {
		if at := slices.Index(path.Nodes, order[i]); at >= 0 && at < slices.Index(path.Nodes, order[i-1]) {
			v.report("%s passes %q before %q, against the order of its via",
				v.name(path), v.in.NodeID(order[i]), v.in.NodeID(order[i-1]))
		}
	}
}

func (v *verifier) checkLimits(path numberedPath) {
	for _, limit := range v.in.Requests[path.Request].Limits {
		length, weight := v.in.Length(path.Path, limit.Weight), v.in.Weights[limit.Weight].Name
		if !instance.AtMost(limit.Min, length) {
			v.report("%s is %.12g long in %q, under its minimum of %.12g", v.name(path), length, weight, limit.Min)
		}
		if !instance.AtMost(length, limit.Max) {
			v.report("%s is %.12g long in %q, over its maximum of %.12g", v.name(path), length, weight, limit.Max)
		}
	}
}

func (v *verifier) checkCounts(routed []int) {
	for r, count := range routed {
		switch request := &v.in.Requests[r]; {
		case count < request.Min:
			v.report("request %q has %d of the %d paths it needs", request.Name, count, request.Min)
		case count > request.Max:
			v.report("request %q has %d paths, but asks for at most %d", request.Name, count, request.Max)
		}
	}
}
