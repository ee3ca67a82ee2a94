package explain

import (
	"context"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/diagnose"
	"github.com/skein-solver/skein/internal/solving/solve"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/testing/oracle"
	"github.com/skein-solver/skein/problem"
)

// explained solves an infeasible instance and explains it, as a run does.
func explained(t *testing.T, in *instance.Instance) (*problem.Result, *instance.Reason, diagnose.Finding) {
	t.Helper()
	outcome, err := solve.Serial(t.Context(), in, solve.Options{Seed: 1}, method.Outcome{}, 6)
	if err != nil || outcome.Found {
		t.Fatalf("solving gave %+v, %v; want no answer", outcome, err)
	}
	reason := outcome.Infeasible
	if reason == nil {
		reason = &instance.Reason{Cause: instance.Conflict}
	}
	finding, err := diagnose.Deepen(t.Context(), in, reason, 1)
	if err != nil {
		t.Fatal(err)
	}
	result := new(problem.Result)
	if err := Fill(result, in, reason, finding); err != nil {
		t.Fatal(err)
	}
	return result, reason, finding
}

func TestFindingsAgreeWithExhaustiveSearch(t *testing.T) {
	infeasible, mended := 0, 0
	for seed := range uint64(400) {
		in := oracle.Mixed(seed)
		if oracle.Solve(in).Feasible() {
			continue
		}
		infeasible++
		result, _, finding := explained(t, in)
		if !strings.Contains(result.Reason, `"`+result.Obstacle.Requests[0]+`"`) || strings.Contains(result.Reason, "%!") {
			t.Errorf("seed %d: the reason names no request: %s", seed, result.Reason)
		}
		if finding.Overlap != nil && !oracle.Solve(finding.Overlap.Apply(in)).Feasible() {
			t.Errorf("seed %d: no answer with the overlap: %s", seed, result.Reason)
		}
		if finding.Change != nil {
			mended++
			if !oracle.Solve(finding.Change.Apply(in)).Feasible() {
				t.Errorf("seed %d: no answer after: %s", seed, result.Nearest.Change)
			}
		}
	}
	if mended < infeasible/5 || infeasible < 50 {
		t.Errorf("%d of %d infeasible problems got a nearest one", mended, infeasible)
	}
}

// ladder has three ways from node 0 to node 4, of lengths 2, 4 and 12, and asks for count of them.
func ladder(count int) *instance.Instance {
	return &instance.Instance{
		Graph:      &instance.Graph{Nodes: 5, From: []instance.Node{0, 1, 0, 2, 0, 3}, To: []instance.Node{1, 4, 2, 4, 3, 4}},
		Weights:    []instance.Weight{{Name: "hops", Values: []float64{1, 1, 1, 1, 1, 1}}, {Name: "km", Values: []float64{1, 1, 2, 2, 6, 6}}},
		Minimize:   1,
		SharedEnds: true,
		Requests:   []instance.Request{{Name: "r", From: []instance.Node{0}, To: []instance.Node{4}, Min: count, Max: count, Quantity: 1}},
	}
}

func TestNearestIsTheSmallestChange(t *testing.T) {
	limit := func(low, high float64) func(*instance.Instance) {
		return func(in *instance.Instance) {
			in.Requests[0].Limits = []instance.Limit{{Weight: 1, Min: low, Max: high}}
		}
	}
	rule := func(b instance.Balance) func(*instance.Instance) {
		b.Weight, b.Requests = 1, []int{0}
		return func(in *instance.Instance) { in.Balance = []instance.Balance{b} }
	}
	for _, c := range []struct {
		count  int
		edit   func(*instance.Instance)
		key    string
		value  float64
		change string
	}{
		{5, func(*instance.Instance) {}, "paths[0].count", 3, `ask for 3 paths in request "r" instead of 5`},
		{1, limit(0, 1.5), "paths[0].limits.km.max", 2, `let request "r" take up to 2 km instead of 1.5`},
		{2, limit(0, 3.5), "paths[0].limits.km.max", 4, `let request "r" take up to 4 km instead of 3.5`},
		{2, limit(5, math.Inf(1)), "paths[0].limits.km.min", 4, `let request "r" take as little as 4 km instead of 5`},
		{2, rule(instance.Balance{HasWithin: true, Within: 0.1}), "balance[0].within", 0.334, "raise `within` of balance[0] from 0.1 to 0.334"},
		{2, rule(instance.Balance{HasSpread: true, Spread: 1}), "balance[0].spread", 2, "raise `spread` of balance[0] from 1 to 2"},
	} {
		in := ladder(c.count)
		c.edit(in)
		result, _, _ := explained(t, in)
		if near := result.Nearest; near == nil || near.Key != c.key || near.Value != c.value || near.Change != c.change {
			t.Errorf("got %+v, want %s = %v: %s", near, c.key, c.value, c.change)
		}
	}
}

func TestOneWayTableIsNoticed(t *testing.T) {
	for count, reversed := range map[int][]int{1: {0, 2, 4}, 3: {0}} {
		in := ladder(count)
		in.Directed = true
		for _, a := range reversed {
			in.From[a], in.To[a] = in.To[a], in.From[a]
		}
		if result, _, _ := explained(t, in); !strings.Contains(result.Reason, "`directed: false`") {
			t.Errorf("%d paths: no hint in: %s", count, result.Reason)
		}
	}
	in := ladder(4)
	in.Directed = true
	if result, _, _ := explained(t, in); strings.Contains(result.Reason, "directed") {
		t.Errorf("a hint that would not help: %s", result.Reason)
	}
}

func TestWrongFindingIsLeftOut(t *testing.T) {
	in := ladder(5)
	_, reason, right := explained(t, in)
	for name, wrong := range map[string]diagnose.Finding{
		"shared nodes":    {Change: right.Change, Paths: []instance.Path{right.Paths[0], right.Paths[0], right.Paths[1]}},
		"too few paths":   {Change: right.Change, Paths: right.Paths[:2]},
		"unknown request": {Change: &diagnose.Change{Clause: diagnose.Clause{Kind: diagnose.ClauseRequest, Index: 7}, Value: 1}},
		"unknown rule":    {Core: []diagnose.Clause{{Kind: diagnose.ClauseBalance, Index: 3}}},
	} {
		result := new(problem.Result)
		if err := Fill(result, in, reason, wrong); err == nil || result.Nearest != nil || result.Reason == "" {
			t.Errorf("%s: got %+v, %v", name, result, err)
		}
	}
}

func TestDeepenRepeatsItselfAndStops(t *testing.T) {
	in := ladder(5)
	_, reason, first := explained(t, in)
	if second, _ := diagnose.Deepen(t.Context(), in, reason, 1); !reflect.DeepEqual(first, second) {
		t.Errorf("got %+v, then %+v", first, second)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := diagnose.Deepen(ctx, in, reason, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func TestCutAtAnEndNamesTheRuleThatMakesItOne(t *testing.T) {
	in := ladder(2)
	in.SharedEnds = false
	result, _, _ := explained(t, in)
	if !strings.Contains(result.Reason, "`shared_ends: false`") || !reflect.DeepEqual(result.Obstacle.Rules, []string{"shared_ends"}) {
		t.Errorf("got %s with %+v", result.Reason, result.Obstacle)
	}
}

func TestFalseVerdictIsRefuted(t *testing.T) {
	for longest, feasible := range map[float64]bool{3: false, 4: true} {
		in := ladder(2)
		in.Requests[0].Limits = []instance.Limit{{Weight: 1, Max: longest}}
		finding, err := diagnose.Deepen(t.Context(), in, &instance.Reason{Cause: instance.TooFar, Requests: []int{0}, Weight: 1}, 1)
		if err != nil || finding.Refutes(in) != feasible {
			t.Errorf("at most %v km: got %+v, %v", longest, finding, err)
		}
	}
}
