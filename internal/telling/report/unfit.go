package report

import (
	"fmt"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/telling/itinerary"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

// unfit is the status that a report gives to a plan whose problem or network has changed under it.
const unfit problem.Status = "unfit"

// newUnfitScene lays a plan's paths on the network as it is now. It returns nil for the plan of
// some other problem, of which no path has a request and two nodes here.
func newUnfitScene(title string, in *instance.Instance, plan *problem.Result, misfits []string) *scene {
	s := &scene{title: title, in: in, roles: make([]role, in.Nodes)}
	requests := map[string]int{}
	for r := range in.Requests {
		requests[in.Requests[r].Name] = r
	}
	index, related := newStepIndex(in, plan.Paths), false
	for _, old := range plan.Paths {
		path, cause := index.lay(old)
		r, asked := requests[composed(old.Name)]
		related = related || asked && len(path.Nodes) > 1
		if !asked {
			cause = "no request has its name"
		}
		if cause == "" {
			path.Request = r
			s.paths = append(s.paths, path)
			continue
		}
		s.breaches = append(s.breaches, fmt.Sprintf("a path of %s cannot be laid: %s", old.Name, cause))
		if len(path.Nodes) > 1 {
			s.severed = append(s.severed, path.Nodes)
		}
	}
	if !related {
		return nil
	}
	s.result = &problem.Result{
		Status: unfit, Paths: problem.NamePaths(in, s.paths), Objective: in.Objective(s.paths), Warnings: in.Warnings(),
	}
	s.findBreaches()
	s.result.Reason = fmt.Sprintf("The plan breaks the problem as it stands in %s.", words.Count(len(s.breaches), "way"))
	if len(s.breaches) == 0 {
		s.result.Reason = "The paths still keep every rule, but the plan’s figures and proofs no longer hold."
		s.breaches = misfits
	}
	s.plan = plan
	s.castNodes()
	return s
}

func composed(name string) string { return string(input.Composed([]byte(name))) }

// stepIndex finds the nodes of a plan by their ids, and the arcs between them. The plan's own
// numbers of arcs are only a hint, since they shift when a row leaves the network's file.
type stepIndex struct {
	in    *instance.Instance
	nodes map[string]instance.Node
	arcs  map[[2]instance.Node][]instance.Arc // by their ends, the lower first
}

func newStepIndex(in *instance.Instance, paths []problem.Path) *stepIndex {
	x := &stepIndex{in, map[string]instance.Node{}, map[[2]instance.Node][]instance.Arc{}}
	wanted, held := map[string]bool{}, make([]bool, in.Nodes)
	for _, path := range paths {
		for _, id := range path.Nodes {
			wanted[composed(id)] = true
		}
	}
	for v := range instance.Node(in.Nodes) {
		if id := in.NodeID(v); wanted[id] {
			x.nodes[id], held[v] = v, true
		}
	}
	for a := range instance.Arc(in.Arcs()) {
		if u, v := in.From[a], in.To[a]; held[u] && held[v] && u != v {
			x.arcs[span(u, v)] = append(x.arcs[span(u, v)], a)
		}
	}
	return x
}

func span(u, v instance.Node) [2]instance.Node { return [2]instance.Node{min(u, v), max(u, v)} }

// lay returns a path in today's numbers; or else those of its nodes that are left, and what is gone.
func (x *stepIndex) lay(old problem.Path) (path instance.Path, cause string) {
	for _, id := range old.Nodes {
		if v, exists := x.nodes[composed(id)]; exists {
			path.Nodes = append(path.Nodes, v)
		} else {
			cause = "the network lacks the node " + id
		}
	}
	if cause == "" && len(path.Nodes) < 2 {
		cause = "it has fewer than two nodes"
	}
	for step := 0; cause == "" && step+1 < len(path.Nodes); step++ {
		u, v := path.Nodes[step], path.Nodes[step+1]
		choices, name := x.arcs[span(u, v)], "an arc"
		if step < len(old.ArcIDs) && x.in.Places.ArcIDs.Len() > 0 {
			name = "the arc " + old.ArcIDs[step]
			choices = slices.DeleteFunc(slices.Clone(choices), func(a instance.Arc) bool {
				return itinerary.ArcID(x.in, a) != old.ArcIDs[step]
			})
		}
		if len(choices) == 0 {
			return path, fmt.Sprintf("the network lacks %s from %s to %s", name, x.in.NodeName(u), x.in.NodeName(v))
		}
		same := slices.IndexFunc(choices, func(a instance.Arc) bool {
			return step < len(old.Arcs) && old.Arcs[step] == int(a)
		})
		open := slices.IndexFunc(choices, func(a instance.Arc) bool { return x.in.Leads(x.in.Dart(a, u)) })
		if same < 0 {
			same = max(open, 0)
		}
		path.Arcs = append(path.Arcs, choices[same])
	}
	return path, cause
}
