package report

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/network"
	"github.com/skein-solver/skein/problem"
)

// Names that must stay text.
const (
	markup  = `</script><img src=x onerror=console.error(1)>`
	formula = "=1+1"
	quoted  = `a"b,'&`
)

// diamond has three ways from markup to formula, of 2, 4 and 6 km: through quoted, b and c.
func diamond() *problem.Problem {
	p := &problem.Problem{Minimize: "km", Paths: []problem.Request{{Name: markup, From: []string{markup},
		To: []string{formula}, Count: &problem.Count{Min: 2, Max: 2}}}}
	p.Network.NodeList = []network.Node{{ID: markup, X: new(0.0), Y: new(1.0)}, {ID: formula, X: new(4.0), Y: new(1.0)}}
	for i, middle := range []string{quoted, "b", "c"} {
		km := map[string]float64{"km": float64(i + 1)}
		p.Network.ArcList = append(p.Network.ArcList, network.Arc{From: markup, To: middle, Weights: km},
			network.Arc{From: middle, To: formula, Weights: km})
		p.Network.NodeList = append(p.Network.NodeList, network.Node{ID: middle, X: new(2.0), Y: new(float64(i))})
	}
	return p
}

func compile(t *testing.T, p *problem.Problem) *instance.Instance {
	t.Helper()
	in, err := problem.Compile(p)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// twoWays returns the two shortest ways through the diamond.
func twoWays(in *instance.Instance) *problem.Result {
	var paths []instance.Path
	for _, a := range []instance.Arc{0, 2} {
		paths = append(paths,
			instance.Path{Nodes: []instance.Node{in.From[a], in.To[a], in.To[a+1]}, Arcs: []instance.Arc{a, a + 1}})
	}
	return resultOf(in, paths)
}

func resultOf(in *instance.Instance, paths []instance.Path) *problem.Result {
	objective := in.Objective(paths)
	return &problem.Result{
		Status: problem.Feasible, Objective: objective, Bound: objective / 2, PathsBound: len(paths),
		Paths: problem.NamePaths(in, paths),
		Timeline: []problem.Milestone{{Seconds: 0.5, Bound: 1},
			{Seconds: 1, Paths: len(paths), Objective: &objective, Bound: objective / 2}},
		Jobs: []problem.Job{{Kind: "route", Region: 1, Worker: markup, End: 1},
			{ID: 1, Kind: markup, Region: 2, Worker: "b", Start: 0.5, End: 2}},
		Stats: problem.Stats{Seconds: 2, Regions: 2, Overlap: 1, Method: markup},
	}
}

func cutOff(in *instance.Instance) *problem.Result {
	return &problem.Result{
		Status: problem.Infeasible, Reason: "Only 2 paths can pass " + markup,
		Obstacle: &problem.Obstacle{Kind: "cut", Requests: []string{markup}, Nodes: []string{quoted}, Arcs: []int{2}},
		Nearest:  &problem.Nearest{Change: markup, Key: "paths[0].count", Paths: twoWays(in).Paths},
	}
}

func planted(tb testing.TB, side, paths int) (*instance.Instance, *problem.Result) {
	tb.Helper()
	in, hidden, err := board.Planted(board.Spec{Width: side, Height: side, Paths: paths, Hops: 20, Within: 0.2,
		Seed: 1})
	if err != nil {
		tb.Fatal(err)
	}
	return in, resultOf(in, hidden)
}

// written returns the path and the content of a report in the format of an extension.
func written(tb testing.TB, extension string, in *instance.Instance, result *problem.Result) (path string,
	content []byte) {
	tb.Helper()
	path = filepath.Join(tb.TempDir(), "report"+extension)
	if err := Write(path, markup, in, result); err != nil {
		tb.Fatal(err)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return path, content
}

func load(t *testing.T, text string) *instance.Instance {
	t.Helper()
	path := filepath.Join(t.TempDir(), "problem.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	p, err := problem.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return compile(t, p)
}

const ducts = `
network:
  directed: false
  nodes: [{id: A, lon: 2, lat: 48}, {id: M, lon: 3, lat: 49}, {id: N, lon: 3, lat: 47}, {id: Z, lon: 4, lat: 48}]
  arcs:
    - {id: L1, from: M, to: A, km: 1, capacity: 10, duct: d7}
    - {id: L2, from: M, to: Z, km: 2, capacity: 40, duct: d1}
    - {id: L3, from: A, to: N, km: 3, capacity: 40, duct: d7}
    - {id: L4, from: N, to: Z, km: 4, capacity: 40, duct: d2}
    - {id: L5, from: A, to: M, km: 5, capacity: 5, duct: d3}
minimize: km
`

// replanned is an answer that shares a duct, moves a path and leaves a request out. Its first arc has a shape.
func replanned(t *testing.T) (*instance.Instance, *problem.Result) {
	t.Helper()
	in := load(t, ducts+`
paths:
  - {name: bank, from: A, to: Z, count: 2, quantity: 10}
  - {name: spare, from: A, to: Z, count: {max: 1}, quantity: 50}
apart: [{by: duct, per_request: true, penalty: 5}]
previous: {paths: [{name: bank, nodes: [A, M, Z]}, {name: bank, nodes: [A, Z]}]}
`)
	in.Places.Shapes = instance.Shapes{X: []float64{2.5, 2}, Y: []float64{49, 48.5}, Ends: []uint32{2, 2, 2, 2, 2}}
	a, m, n, z := in.To[0], in.From[0], in.To[2], in.To[1]
	result := resultOf(in, []instance.Path{
		{Nodes: []instance.Node{a, m, z}, Arcs: []instance.Arc{0, 1}},
		{Nodes: []instance.Node{a, n, z}, Arcs: []instance.Arc{2, 3}},
	})
	result.Penalty, result.PenaltyBound, result.Stats.Regions = new(6), new(1), 1
	result.Unrouted, result.Warnings = []problem.Unrouted{{Name: "spare", Missing: 1, Reason: markup}},
		[]string{formula}
	return in, result
}
