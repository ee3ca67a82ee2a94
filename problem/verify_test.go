package problem

import (
	"slices"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
)

// diamond has the ways S-A-T and S-B-T, a rung from A to B, and a second arc from S to A.
const diamond = `network:
  arcs:
    - {id: sa, from: S, to: A, cost: 0.1, capacity: 2}
    - {id: at, from: A, to: T, cost: 0.2}
    - {id: sb, from: S, to: B, cost: 2}
    - {id: bt, from: B, to: T, cost: 3}
    - {id: ab, from: A, to: B, cost: 1}
    - {id: sa2, from: S, to: A, cost: 1}
`

func compileText(tb testing.TB, text string) *instance.Instance {
	tb.Helper()
	in, err := loadAndCompile(temporary(tb, "problem.yaml", text))
	if err != nil {
		tb.Fatal(err)
	}
	return in
}

// answer makes a result whose figures are right from paths such as "p SAT 01": request, nodes and arcs.
func answer(tb testing.TB, in *instance.Instance, paths string) *Result {
	tb.Helper()
	var named []Path
	for fields := range slices.Chunk(strings.Fields(paths), 3) {
		path := Path{Name: fields[0], Nodes: strings.Split(fields[1], "")}
		for _, digit := range fields[2] {
			path.Arcs = append(path.Arcs, int(digit-'0'))
		}
		named = append(named, path)
	}
	numbered, broken := NumberPaths(in, named)
	if broken != nil {
		tb.Fatal(broken)
	}
	cost := in.Objective(numbered)
	return &Result{Format: 1, Status: Optimal, Objective: cost, Bound: cost, PathsBound: len(named), Paths: NamePaths(in, numbered)}
}

func expectBroken(t *testing.T, name string, broken []string, want string) {
	t.Helper()
	if want == "" && len(broken) > 0 || want != "" && (len(broken) != 1 || !strings.Contains(broken[0], want)) {
		t.Errorf("%s: got %q, want only %q", name, broken, want)
	}
}

func TestVerifyFindsEachBrokenRule(t *testing.T) {
	one := func(rules string) string { return "paths: [{name: p, from: S, to: T, " + rules + "}]\n" }
	many, both := one("count: {max: 3}"), "p SAT 01 p SBT 23" // of lengths 0.3 and 5
	const apart = "paths: [{name: p, from: S, to: T}, {name: q, from: S, to: T}]\n"
	for _, c := range []struct{ rules, paths, want string }{
		{many, both, ""},
		{many, "", ""},
		{one("count: 2"), "p SAT 01", `request "p" has 1 of the 2 paths it needs`},
		{one(""), both, "has 2 paths, but asks for at most 1"},
		{many, "p AT 1", `starts at "A"`},
		{many, "p SA 0", `ends at "A"`},
		{many, "p SAT 0", "has 3 nodes and 1 arcs"},
		{many, "p SAT 03", `goes from "A" to "T" by arc 3`},
		{many, "p SBAT 241", `goes from "B" to "A" by arc 4`},
		{"  directed: false\n" + many, "p SBAT 241", ""},
		{"  directed: false\n" + many, "p SABAT 0441", `visits "A" twice`},
		{"paths: [{name: p, from: [S, A], to: T}]", "p SAT 01", `passes through "A", one of its own ends`},
		{one("via: {nodes: [B]}"), "p SAT 01", `does not pass "B"`},
		{one("via: {arcs: [[A, B]]}"), "p SAT 01", "does not use arc 4"},
		{one("via: {arcs: [[S, A]]}"), "p SAT 51", ""},
		{one("avoid: {nodes: [S]}"), "p SAT 01", `holds "S", which it must avoid`},
		{one("avoid: {arcs: [[S, A]]}"), "p SAT 51", "holds arc 5"},
		{many + "avoid: {nodes: [A]}", "p SAT 01", `holds "A", which it must avoid`},
		{many + "avoid: {arcs: [[A, T]]}", "p SAT 01", "holds arc 1"},
		{one("limits: {cost: {equal: 0.3}}"), "p SAT 01", ""},
		{one("limits: {cost: {max: 0.2999999}}"), "p SAT 01", "over its maximum"},
		{one("limits: {hops: {min: 3}}"), "p SAT 01", "under its minimum of 3"},
		{many, "p SAT 01 p SABT 543", `share the node "A"`},
		{many + "disjoint: arc", "p SAT 01 p SABT 543", ""},
		{many + "disjoint: arc", "p SAT 01 p SAT 51", "share arc 1"},
		{many + "disjoint: none", "p SAT 01 p SAT 01", ""},
		{many + "disjoint: none", "p SAT 01 p SAT 01 p SAT 01", "carries 3, over its capacity of 2"},
		{one("quantity: 2.5"), "p SAT 01", "carries 2.5"},
		{"paths: [{name: p, from: S, to: T}, {name: q, from: A, to: B}]", "p SBT 23 q AB 4", `share the node "B"`},
		{"shared_ends: false\npaths: [{name: p, from: S, to: A}, {name: q, from: S, to: B}]", "p SA 0 q SB 2", `share the end "S"`},
		{many + "balance: [{weight: cost, spread: 4.7}, {weight: hops, within: 0}]", both, ""},
		{many + "balance: [{weight: cost, spread: 4.6}]", both, "more than 4.6 apart"},
		{many + "balance: [{weight: cost, within: 0.9, around: 5}]", both, "not within 0.9 of 5"},
		{apart + "balance: [{weight: cost, within: 0, paths: [p]}]", "p SAT 01 q SBT 23", ""},
		{apart + "balance: [{weight: cost, within: 0.5, around: all, paths: [p]}]", "p SAT 01 q SBT 23", "not within 0.5 of 2.65"},
	} {
		in := compileText(t, diamond+c.rules)
		expectBroken(t, c.rules+" with "+c.paths, Verify(in, answer(t, in, c.paths)), c.want)
	}
}

func TestVerifyFindsEachFalseFigure(t *testing.T) {
	in := compileText(t, diamond+"paths: [{name: p, from: S, to: T}]")
	for want, change := range map[string]func(*Result){
		"":                              func(r *Result) { r.Status, r.Bound, r.PathsBound = Feasible, 0, 2 },
		"the objective is 5, not 6":     func(r *Result) { r.Objective, r.Bound = 6, 6 },
		"the bound of 6":                func(r *Result) { r.Status, r.Bound = Feasible, 6 },
		"paths_bound is 0":              func(r *Result) { r.Status, r.PathsBound = Feasible, 0 },
		"the status is optimal, but":    func(r *Result) { r.Bound = 4 },
		"do not meet the answer":        func(r *Result) { r.PathsBound = 2 },
		"but there are paths":           func(r *Result) { r.Status = Infeasible },
		`is 5 long in "cost", not 4`:    func(r *Result) { r.Paths[0].Lengths["cost"] = 4 },
		"arc_ids that are not those of": func(r *Result) { r.Paths[0].ArcIDs[0] = "sa" },
		`no request is named "q"`:       func(r *Result) { r.Paths[0].Name = "q" },
		`no node has the id "X"`:        func(r *Result) { r.Paths[0].Nodes[1] = "X" },
		"holds arc 6, but":              func(r *Result) { r.Paths[0].Arcs[1] = 6 },
		"holds arc -1, but":             func(r *Result) { r.Paths[0].Arcs[1] = -1 },
	} {
		r := answer(t, in, "p SBT 23")
		change(r)
		expectBroken(t, want, Verify(in, r), want)
	}
}
