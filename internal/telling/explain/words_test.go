package explain

import (
	"slices"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/diagnose"
	"github.com/skein-solver/skein/problem"
)

// fork has the ways A-B-Z and A-C-Z, which leave A through one duct, and a rung from B to C.
const fork = `network:
  directed: false
  arcs:
    - {from: A, to: B, km: 1, duct: duct7, gbps: 10}
    - {from: B, to: Z, km: 1, gbps: 100}
    - {from: A, to: C, km: 2, duct: duct7, gbps: 10}
    - {from: C, to: Z, km: 2, gbps: 100}
    - {from: B, to: C, km: 4, gbps: 100}
minimize: km
`

func compiled(t *testing.T, text string) *instance.Instance {
	t.Helper()
	p, err := problem.Decode(t.Context(), "", strings.NewReader(text), problem.DecodeOptions{})
	if err != nil {
		t.Fatal(err)
	}
	in, err := problem.Compile(p)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestReasonsNameThePlannersRules(t *testing.T) {
	for _, c := range []struct{ text, reason, rule, nearest string }{
		{
			"paths: [{name: r, from: A, to: Z, count: 2}]\napart: [{by: node}, {by: duct}]",
			"Every way from A to Z passes duct7 (duct)", "apart[1]", "apart[1].penalty",
		},
		{
			"paths: [{name: r, from: A, to: Z}, {name: s, from: A, to: B}]\napart: [{by: arc, paths: s}, {by: duct, between: [r, s]}]",
			"apart[1] (no shared duct)", "apart[1]", "apart[1].penalty",
		},
		{
			"paths: [{name: r, from: A, to: Z, count: 3}]",
			"To have all paths, allow the least overlap", "", "paths[0].count",
		},
		{"paths: [{name: r, from: A, to: Z, where: {gbps: {min: 100}}}]", "`where` asks for gbps at least 100", "", ""},
		{"paths: [{name: r, route: [B, A, Z]}]", "its route goes from A to Z, and no arc leads that way", "", ""},
		{"paths: [{name: r, route: [A, B, Z]}]\navoid: {arcs: [[B, Z]]}", "its route is blocked by the avoided arc 1", "", ""},
		{"paths: [{name: r, from: A, to: Z, via: {nodes: [B, C, B], ordered: true}}]", "must pass B twice", "", ""},
		{"paths: [{name: r, route: [A, B, Z]}]\navoid: {turns: [[A, B, Z]]}", "turn", "", ""},
		{
			"paths: [{name: r, from: B, to: C}, {name: s, from: A, to: Z, count: 2}]\napart: [{by: node, per_request: true}]\n" +
				"balance: [{weight: km, spread: 1, per_request: true}]",
			"balance[0] (km at most 1 apart)", "balance[0]", "balance[0].spread",
		},
	} {
		result, _, _ := explained(t, compiled(t, fork+c.text))
		if !strings.Contains(result.Reason, c.reason) || c.rule != "" && !slices.Contains(result.Obstacle.Rules, c.rule) {
			t.Errorf("%s\ngot %s, with the rules %q", c.text, result.Reason, result.Obstacle.Rules)
		}
		if c.nearest != "" && (result.Nearest == nil || result.Nearest.Key != c.nearest) {
			t.Errorf("%s\ngot the nearest problem %+v, want a change of %s", c.text, result.Nearest, c.nearest)
		}
	}
}

func TestResidueIsPutInWords(t *testing.T) {
	in, result := compiled(t, fork+"paths: [{name: r, from: A, to: Z, limits: {km: {equal: 3}}}]"), new(problem.Result)
	reason := &instance.Reason{Cause: instance.Residue, Requests: []int{0}, Weight: 1, Have: 2}
	const want = `The paths of request "r" can change in length only by steps of 2 km, and none of those lengths is 3.`
	if err := Fill(result, in, reason, diagnose.Finding{}); err != nil || result.Reason != want || result.Obstacle.Kind != "residue" {
		t.Errorf("got %s, %v", result.Reason, err)
	}
}

func TestUnroutedReasonsNameTheCause(t *testing.T) {
	const live = "paths:\n  - {name: live, route: [A, B, Z]}\n  - "
	for text, want := range map[string]string{
		"{from: A, to: Z, count: {max: 1}}\napart: [{by: duct}]":                     "meets duct7 (duct) (apart[0]). Alone it has a way.",
		"{from: C, to: B, count: {max: 1}}":                                          "meets B (taken)",
		"{from: A, to: Z, count: {max: 1}, limits: {km: {max: 1}}}":                  "No way even alone. The shortest way",
		"{from: A, to: Z, count: {max: 1}, limits: {km: {max: 3}}}":                  "no way that keeps to its limit on km",
		"{from: A, to: Z, count: {max: 1}, where: {gbps: {min: 50}}}\ndisjoint: arc": "even alone: every way is blocked by the excluded arc 0",
	} {
		in := compiled(t, fork+live+text)
		result := &problem.Result{PathsBound: 1}
		Answer(t.Context(), result, in, []instance.Path{{Nodes: in.Requests[0].Route, Arcs: []instance.Arc{0, 1}}}, 0)
		if len(result.Unrouted) != 1 || !strings.Contains(result.Unrouted[0].Reason, want) {
			t.Errorf("%s\ngot %+v, want %s", text, result.Unrouted, want)
		}
	}
}
