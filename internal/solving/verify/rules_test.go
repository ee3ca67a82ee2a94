package verify

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
)

type (
	nodes = []instance.Node
	arcs  = []instance.Arc
)

// kite is two requests from 0 to 3 that may share anything, on this network. Arcs 0 and 2 lie in one duct,
// and node 0 in another.
//
//	arc  0    1    2    3    4    5
//	ends 0-1  1-3  0-2  2-3  1-2  0-1
//	km   1    1    2    2    1    3
func kite() *instance.Instance {
	request := instance.Request{From: nodes{0}, To: nodes{3}, Min: 1, Max: 1, Quantity: 1}
	return &instance.Instance{
		Graph: &instance.Graph{Nodes: 4, From: nodes{0, 1, 0, 2, 1, 0}, To: nodes{1, 3, 2, 3, 2, 1}},
		Weights: []instance.Weight{
			{Name: "hops", Values: []float64{1, 1, 1, 1, 1, 1}}, {Name: "km", Values: []float64{1, 1, 2, 2, 1, 3}},
		},
		Minimize: 1, Disjoint: instance.NotDisjoint, SharedEnds: true, Requests: []instance.Request{request, request},
		Risks: []instance.RiskColumn{{
			Name: "duct", Count: 2,
			OfArc:  instance.Lists{Items: []int32{0, 0}, Ends: []uint32{1, 1, 2}},
			OfNode: instance.Lists{Items: []int32{1}, Ends: []uint32{1}},
		}},
	}
}

// The ways from 0 to 3, with their km.
var (
	upper    = instance.Path{Nodes: nodes{0, 1, 3}, Arcs: arcs{0, 1}}       // 2
	lower    = instance.Path{Nodes: nodes{0, 2, 3}, Arcs: arcs{2, 3}}       // 4
	down     = instance.Path{Nodes: nodes{0, 1, 2, 3}, Arcs: arcs{0, 4, 3}} // 4
	up       = instance.Path{Nodes: nodes{0, 2, 1, 3}, Arcs: arcs{2, 4, 1}} // 4
	parallel = instance.Path{Nodes: nodes{0, 1, 2, 3}, Arcs: arcs{5, 4, 3}} // 6
)

// answer gives each request in turn one of the paths.
func answer(paths ...instance.Path) []instance.Path {
	for i := range paths {
		paths[i].Request = i
	}
	return paths
}

type edit func(in *instance.Instance, first *instance.Request)

func apart(rule instance.Apart) edit {
	if rule.Classes == nil {
		rule.Classes = [][]int{{0, 1}}
	}
	return func(in *instance.Instance, _ *instance.Request) { in.Apart = append(in.Apart, rule) }
}

func balanced(rule instance.Balance, requests ...int) edit {
	rule.Weight, rule.Requests = 1, requests
	return func(in *instance.Instance, _ *instance.Request) { in.Balance = append(in.Balance, rule) }
}

func expectOnly(t *testing.T, in *instance.Instance, paths []instance.Path, words string) {
	t.Helper()
	broken := Violations(in, paths)
	other := func(fault string) bool { return !strings.Contains(fault, words) }
	if len(broken) == 0 || slices.ContainsFunc(broken, other) {
		t.Errorf("got %q, want only %q", broken, words)
	}
}

func TestRulesOfOnePathTellItsWaysApart(t *testing.T) {
	for words, c := range map[string]struct {
		edit
		good, bad instance.Path
	}{
		`holds "1", which it must avoid`: {func(_ *instance.Instance, r *instance.Request) { r.Avoid.Nodes = nodes{1} }, lower, upper},
		`holds arc 0`:                    {func(in *instance.Instance, _ *instance.Request) { in.Avoid.Arcs = arcs{0} }, parallel, down},
		`holds arc 4`:                    {func(_ *instance.Instance, r *instance.Request) { r.Avoid.Darts = []instance.Dart{9} }, down, up},
		`closed to through traffic`:      {func(in *instance.Instance, _ *instance.Request) { in.EndsOnly = nodes{0, 1} }, lower, upper},
		`one of its own ends`:            {func(_ *instance.Instance, r *instance.Request) { r.To = nodes{2, 3} }, upper, lower},
		`goes from "2" to "1"`:           {func(in *instance.Instance, _ *instance.Request) { in.Directed = true }, down, up},
		`does not pass "2"`:              {func(_ *instance.Instance, r *instance.Request) { r.ViaNodes = nodes{2} }, down, upper},
		`does not use arc 0`:             {func(_ *instance.Instance, r *instance.Request) { r.ViaArcs = []arcs{{0, 5}} }, parallel, up},
		`does not go from "2" to "1"`:    {func(_ *instance.Instance, r *instance.Request) { r.ViaDarts = [][]instance.Dart{{9}} }, up, down},
		`against the order`:              {func(_ *instance.Instance, r *instance.Request) { r.Order = nodes{1, 2} }, down, up},
		`leaves its fixed route`:         {func(_ *instance.Instance, r *instance.Request) { r.Route = down.Nodes }, parallel, up},
		`goes from "1" to "2"`: {func(in *instance.Instance, _ *instance.Request) {
			in.Ways = []instance.Way{4: instance.OnlyBackward, 5: instance.TwoWay}
		}, up, down},
		`forbidden turn`: {func(in *instance.Instance, _ *instance.Request) {
			in.Avoid.Turns = []instance.Turn{{At: 1, In: 0, Out: 4}}
		}, parallel, down},
		`under its minimum of 4`: {func(_ *instance.Instance, r *instance.Request) {
			r.Limits = []instance.Limit{{Weight: 1, Min: 4, Max: math.Inf(1)}}
		}, lower, upper},
		`is 13 long in "km", over its maximum`: {func(in *instance.Instance, r *instance.Request) {
			in.Weights[1].Reverse, in.Weights[1].OfNode = []float64{1, 1, 2, 2, 8, 3}, []float64{1, 0, 0, 1}
			r.Limits = []instance.Limit{{Weight: 1, Max: 6}}
		}, down, up},
	} {
		in := kite()
		in.Requests = in.Requests[:1]
		c.edit(in, &in.Requests[0])
		if broken := Violations(in, answer(c.good)); len(broken) > 0 {
			t.Errorf("%s: a valid path breaks %q", words, broken)
		}
		expectOnly(t, in, answer(c.bad), words)
	}
}

func TestRulesBetweenPathsTellAnswersApart(t *testing.T) {
	for words, c := range map[string]struct {
		edit
		good, bad []instance.Path
	}{
		`share arc 0`: {
			func(in *instance.Instance, _ *instance.Request) { in.Disjoint = instance.ArcDisjoint },
			answer(upper, parallel), answer(upper, down),
		},
		`share the node "1"`: {
			func(in *instance.Instance, _ *instance.Request) { in.Disjoint = instance.NodeDisjoint },
			answer(upper, lower), answer(upper, parallel),
		},
		`carries 0.30001`: {func(in *instance.Instance, r *instance.Request) {
			in.Capacity, r.Quantity, in.Requests[1].Quantity = []float64{0.30001, 9, 0.3, 9, 9, 9}, 0.1, 0.20001
		}, answer(upper, down), answer(lower, up)},
		`share the span "0–1"`: {apart(instance.Apart{Spans: true}), answer(upper, lower), answer(upper, parallel)},
		`share the duct "0"`:   {apart(instance.Apart{Risks: []int{0}}), answer(upper, parallel), answer(upper, lower)},
		`share the arc "1–3"`: {
			apart(instance.Apart{Arcs: true, Between: true, Classes: [][]int{{0}, {1}}}),
			answer(upper, parallel), answer(upper, up),
		},
		`more than 2 apart`: {balanced(instance.Balance{HasSpread: true, Spread: 2}, 0, 1), answer(upper, up), answer(upper, parallel)},
		`within 0.2 of 3`:   {balanced(instance.Balance{HasWithin: true, Within: 0.2}, 0, 1), answer(up, parallel), answer(upper, up)},
		`within 0.2 of 4`: {
			balanced(instance.Balance{HasWithin: true, Within: 0.2, Around: instance.AroundAll}, 0),
			answer(up, parallel), answer(upper, parallel),
		},
		`within 0.2 of 5`: {
			balanced(instance.Balance{HasWithin: true, Within: 0.2, Around: instance.AroundNumber, Number: 5}, 1),
			answer(upper, parallel), answer(up, upper),
		},
		`has 0 of the 1 paths`: {func(_ *instance.Instance, r *instance.Request) { r.Min = 0 }, answer(up, up)[1:], answer(up)},
		`asks for at most 1`:   {func(*instance.Instance, *instance.Request) {}, answer(up, up), append(answer(up, up), down)},
	} {
		in := kite()
		c.edit(in, &in.Requests[0])
		if broken := Violations(in, c.good); len(broken) > 0 {
			t.Errorf("%s: a valid answer breaks %q", words, broken)
		}
		expectOnly(t, in, c.bad, words)
	}
}

func TestPrivateEndsAreNotShared(t *testing.T) {
	in := kite()
	in.SharedEnds = false
	expectOnly(t, in, answer(upper, lower), "share the end")
}

func TestPathThatIsNoPathIsRefusedWithoutAPanic(t *testing.T) {
	for words, path := range map[string]instance.Path{
		"belongs to no request":  {Request: 2, Nodes: upper.Nodes, Arcs: upper.Arcs},
		"at least one arc":       {Nodes: nodes{0}},
		"has 2 nodes and 2 arcs": {Nodes: nodes{0, 3}, Arcs: upper.Arcs},
		"node number -1":         {Nodes: nodes{0, -1, 3}, Arcs: upper.Arcs},
		"holds arc 6":            {Nodes: upper.Nodes, Arcs: arcs{0, 6}},
		`from "1" to "3" by arc`: {Nodes: upper.Nodes, Arcs: arcs{0, 3}},
		`visits "1" twice`:       {Nodes: nodes{0, 1, 2, 1, 3}, Arcs: arcs{0, 4, 4, 1}},
		"which is not in its to": {Nodes: nodes{0, 1}, Arcs: arcs{0}},
		"not in its from":        {Nodes: nodes{1, 3}, Arcs: arcs{1}},
	} {
		in := kite()
		in.Requests[0].Min, in.Requests[1].Min = 0, 0
		expectOnly(t, in, []instance.Path{path}, words)
	}
}

func TestPenaltyCountsEachSharedThingAndEachLostPath(t *testing.T) {
	all, sides := [][]int{{0, 1, 2}}, [][]int{{0, 1}, {2}}
	for name, c := range map[string]struct {
		edit
		want int
	}{
		"each holder but one":     {apart(instance.Apart{Arcs: true, Classes: all, Penalty: 10}), 30},
		"inner nodes too":         {apart(instance.Apart{Arcs: true, Nodes: true, Classes: all, Penalty: 10}), 50},
		"once between sides":      {apart(instance.Apart{Arcs: true, Between: true, Classes: sides, Penalty: 10}), 10},
		"only within a class":     {apart(instance.Apart{Arcs: true, Classes: sides, Penalty: 10}), 20},
		"no risk of a common end": {apart(instance.Apart{Risks: []int{0}, Classes: all, Penalty: 10}), 20},
		"each old path kept once": {func(in *instance.Instance, _ *instance.Request) {
			in.MovePenalty = 7
			in.Previous = []instance.OldPath{{Nodes: upper.Nodes}, {Nodes: upper.Nodes}, {Request: 1, Nodes: down.Nodes}}
		}, 14},
	} {
		in := kite()
		in.Requests = append(in.Requests, in.Requests[0])
		in.Requests[2].Quantity = 0.5
		c.edit(in, &in.Requests[0])
		paths := answer(upper, upper, down)
		if got := ScoreOf(in, paths); got != (Score{3, c.want, 6}) || !Valid(in, paths) {
			t.Errorf("%s: got %+v, want a penalty of %d", name, got, c.want)
		}
	}
}

func TestScoresRankPathsThenPenaltyThenCost(t *testing.T) {
	ranked := []Score{{2, 9, 9}, {1, 0, 9}, {1, 1, 0.3}, {1, 1, 0.31}}
	for i, s := range ranked {
		for j, other := range ranked {
			if s.Better(other) != (i < j) {
				t.Errorf("%v is better than %v: %v", s, other, s.Better(other))
			}
		}
	}
	if (Score{Cost: 0.3}).Better(Score{Cost: math.Nextafter(0.3, 1)}) {
		t.Error("rounding makes an answer better")
	}
}
