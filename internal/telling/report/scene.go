package report

import (
	"fmt"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/problem"
)

// scene is a result in the numbers of its instance: what every format shows.
type scene struct {
	title   string
	in      *instance.Instance
	result  *problem.Result
	paths   []instance.Path // the answer, that of the nearest problem that has one, or an unfit plan
	blocked instance.Area   // the cut, or whatever else the obstacle names
	roles   []role          // by node

	clashes []verify.Clash // what the answer shares against rules with a penalty
	shared  instance.Area  // where on its paths those things lie, sorted
	lost    []int          // the earlier paths that it does not keep

	breaches []string          // the rules that the paths break, if they are no answer
	breaks   [][]string        // by path: those in which it has a part
	severed  [][]instance.Node // the paths of an unfit plan that cannot be laid
	plan     *problem.Result   // that plan, as it was given
}

// role is the set of parts that a node plays. viewer/model.js has the same numbers.
type role int32

const (
	roleStart role = 1 << iota
	roleGoal
	roleVia
	roleAvoided
	roleBlocked
	roleOnPath
	roleOverlap
	roleShared
	roleBend // no node, but a point in the course of an arc
)

// palette colours the paths in turn. Red is kept for obstacles.
var palette = []string{
	"#2563eb", "#ea7a12", "#0d9f6e", "#9333ea", "#0891b2", "#db4f9b", "#7a8a10", "#8a5a2b", "#4338ca", "#c99700",
}

func newScene(title string, in *instance.Instance, result *problem.Result) (*scene, error) {
	s := &scene{title: title, in: in, result: result, roles: make([]role, in.Nodes)}
	broken := problem.Verify(in, result)
	if len(broken) == 0 {
		broken = slices.Concat(s.numberPaths(), s.numberObstacle())
	}
	if len(broken) > 0 {
		return nil, input.Errorf("the result does not fit this problem: %s; "+
			"give the problem that was solved, or see skein check", broken[0])
	}
	if s.answered() {
		s.clashes, s.lost = verify.Shared(in, s.paths), verify.Lost(in, s.paths)
		s.locateClashes(s.clashes)
	} else if len(s.paths) > 0 {
		s.findBreaches()
	}
	s.castNodes()
	return s, nil
}

func (s *scene) answered() bool {
	return s.result.Status == problem.Optimal || s.result.Status == problem.Feasible
}

// caveat says what the paths are, if they are no answer.
func (s *scene) caveat() string {
	switch {
	case s.answered() || len(s.paths)+len(s.severed) == 0:
		return ""
	case s.result.Status == unfit:
		return "of a plan that no longer fits"
	}
	return "of a changed problem: " + s.result.Nearest.Change
}

// named returns the paths that are shown, as the result has them.
func (s *scene) named() []problem.Path {
	if !s.answered() && s.result.Nearest != nil {
		return s.result.Nearest.Paths
	}
	return s.result.Paths
}

func (s *scene) numberPaths() (broken []string) {
	named := s.named()
	if i := slices.IndexFunc(named, func(p problem.Path) bool { return len(p.Nodes) < 2 }); i >= 0 {
		return []string{fmt.Sprintf("path %d has fewer than two nodes", i)}
	}
	if i := slices.IndexFunc(named, func(p problem.Path) bool { return len(p.Arcs) != len(p.Nodes)-1 }); i >= 0 {
		return []string{fmt.Sprintf("path %d does not have one arc fewer than nodes", i)}
	}
	s.paths, broken = problem.NumberPaths(s.in, named)
	return broken
}

func (s *scene) numberObstacle() (broken []string) {
	if s.result.Obstacle == nil {
		return nil
	}
	// NumberPaths looks nodes and arcs up whether or not they form a path.
	if len(s.in.Requests) == 0 {
		return []string{"there is an obstacle, but no request"}
	}
	named := problem.Path{Name: s.in.Requests[0].Name, Nodes: s.result.Obstacle.Nodes, Arcs: s.result.Obstacle.Arcs}
	numbered, broken := problem.NumberPaths(s.in, []problem.Path{named})
	if len(broken) > 0 {
		return []string{"its obstacle names a node or an arc that the network lacks"}
	}
	s.blocked = instance.Area{Nodes: numbered[0].Nodes, Arcs: numbered[0].Arcs}
	return nil
}

// castNodes gives the nodes their roles. Where some requests conflict, only their ends are marked.
func (s *scene) castNodes() {
	cast := func(part role, nodes []instance.Node) {
		for _, v := range nodes {
			s.roles[v] |= part
		}
	}
	involved := map[string]bool{}
	if s.result.Obstacle != nil {
		for _, name := range s.result.Obstacle.Requests {
			involved[name] = true
		}
	}
	for i := range s.in.Requests {
		if request := &s.in.Requests[i]; len(involved) == 0 || involved[request.Name] {
			cast(roleStart, request.From)
			cast(roleGoal, request.To)
			cast(roleVia, request.ViaNodes)
			cast(roleAvoided, request.Avoid.Nodes)
		}
	}
	cast(roleAvoided, s.in.Avoid.Nodes)
	cast(roleBlocked, s.blocked.Nodes)
	cast(roleShared, s.shared.Nodes)
	for _, path := range s.paths {
		cast(roleOnPath, path.Nodes)
	}
	for _, nodes := range s.severed {
		cast(roleOnPath, nodes)
	}
}

func (s *scene) pathCounts() []int {
	counts := make([]int, len(s.in.Requests))
	for _, path := range s.paths {
		counts[path.Request]++
	}
	return counts
}

// pathNames returns each path's request, numbered where a request has several.
func (s *scene) pathNames() []string {
	names, counts, seen := make([]string, len(s.paths)), s.pathCounts(), make([]int, len(s.in.Requests))
	for i, path := range s.paths {
		names[i] = s.in.Requests[path.Request].Name
		if seen[path.Request]++; counts[path.Request] > 1 {
			names[i] += fmt.Sprintf(" #%d", seen[path.Request])
		}
	}
	return names
}

// weights returns the weights in the order of display: the minimised one first, and hops last.
func (s *scene) weights() []int {
	if len(s.in.Weights) == 0 {
		return nil
	}
	order := []int{s.in.Minimize}
	for w := range s.in.Weights {
		if next := (w + 1) % len(s.in.Weights); next != s.in.Minimize {
			order = append(order, next)
		}
	}
	return order
}

// arcPath returns an arc as a path of one step.
func (s *scene) arcPath(a instance.Arc) instance.Path {
	return instance.Path{Nodes: []instance.Node{s.in.From[a], s.in.To[a]}, Arcs: []instance.Arc{a}}
}

func ends(path instance.Path) (start, goal instance.Node) {
	return path.Nodes[0], path.Nodes[len(path.Nodes)-1]
}
