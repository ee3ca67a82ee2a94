// Package failure fails each arc, span, node or risk of a plan in turn. It counts what each failure takes down,
// and states the problem of rerouting that. The coordinator solves those problems.
package failure

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

// Scope says what fails. It is a stored format.
type Scope struct {
	Arcs  bool  `json:"arcs,omitempty"`
	Spans bool  `json:"spans,omitempty"`
	Nodes bool  `json:"nodes,omitempty"`
	Risks []int `json:"risks,omitempty"` // indices in Instance.Risks

	Only    []string `json:"only,omitempty"` // the names of the things; nil for all
	Reroute bool     `json:"reroute,omitempty"`
}

// Question is a study as a user asks for it.
type Question struct {
	Each    []string `json:"each"` // arc, span, node or a column, as under an apart rule's by
	Only    []string `json:"only,omitempty"`
	Reroute bool     `json:"reroute,omitempty"`
}

// Ask returns the study of a plan.
func (q Question) Ask(ctx context.Context, p *problem.Problem, plan *problem.Result) (*Study, error) {
	in, scope, err := compile(ctx, p, q.Each)
	if err != nil {
		return nil, err
	}
	scope.Only, scope.Reroute = q.Only, q.Reroute
	return New(in, plan, scope)
}

// compile compiles a problem with the columns that are to fail, which its own rules need not use.
func compile(ctx context.Context, p *problem.Problem, each []string) (*instance.Instance, Scope, error) {
	if len(each) == 0 {
		return nil, Scope{}, input.Place{}.Mistakef("each", "", "say what fails with --each: arc, span, node or a column")
	}
	probed, own := *p, len(p.Apart)
	if p.Disjoint == "" && p.Apart == nil {
		probed.Disjoint = problem.NodeDisjoint // the added rules must not lift the default
	}
	probed.Apart = slices.Clone(p.Apart)
	for _, name := range each {
		probed.Apart = append(probed.Apart, problem.Apart{By: []string{name}, Penalty: 1})
	}
	in, err := problem.CompileContext(ctx, &probed)
	if err != nil {
		return nil, Scope{}, blameEach(err, own)
	}
	var scope Scope
	for _, rule := range in.Apart[own:] {
		scope.Arcs = scope.Arcs || rule.Arcs && !rule.Nodes
		scope.Spans = scope.Spans || rule.Spans
		scope.Nodes = scope.Nodes || rule.Nodes
		scope.Risks = append(scope.Risks, rule.Risks...)
	}
	in.Apart = in.Apart[:own:own]
	for i, warning := range in.Warnings() {
		if key := addedKey(warning, own); key != "" {
			_, rest, _ := strings.Cut(warning, key)
			in.Places.Warnings[i] = "--each" + strings.Replace(rest, "it keeps no paths apart", "nothing fails", 1)
		}
	}
	return in, scope, nil
}

// addedKey returns the key of a rule that compile has added, if a text names one.
func addedKey(text string, ownRules int) string {
	_, rest, _ := strings.Cut(text, "apart[")
	digits, _, _ := strings.Cut(rest, "].by[0]")
	if rule, err := strconv.Atoi(digits); err != nil || rule < ownRules {
		return ""
	}
	return "apart[" + digits + "].by[0]"
}

func blameEach(err error, ownRules int) error {
	var all []error
	for _, m := range input.Mistakes(err) {
		if key := addedKey(m.Key, ownRules); key != "" {
			m.Key, m.File, m.Line, m.Message = "each", "", 0, strings.Replace(m.Message, key, "--each", 1)
		}
		all = append(all, m)
	}
	return cmp.Or(errors.Join(all...), err)
}

// Study is the failures of one plan. Only Record changes it.
type Study struct {
	In    *instance.Instance
	Plan  *problem.Result
	Scope Scope

	paths     []instance.Path
	byRequest [][]int // indices in paths
	failures  []failure
	exposed   []func() []instance.Area // by column and risk: the arcs and nodes that have it
}

type failure struct {
	verify.Thing
	hit     []int // indices in Study.paths, rising
	outcome *Outcome
}

// New lists the failures of a plan, which must be a valid answer.
func New(in *instance.Instance, plan *problem.Result, scope Scope) (*Study, error) {
	if plan.Status != problem.Optimal && plan.Status != problem.Feasible {
		return nil, input.Errorf("the result is %s, and has no paths that could fail; give one with an answer", plan.Status)
	}
	paths, broken := problem.NumberPaths(in, plan.Paths)
	if len(broken) == 0 {
		broken = verify.Violations(in, paths)
	}
	if len(broken) > 0 {
		return nil, input.Errorf("the result does not fit the problem, with %s; the first: %s. Solve it again",
			words.Count(len(broken), "broken rule"), broken[0])
	}
	s := &Study{In: in, Plan: plan, Scope: scope, paths: paths, byRequest: make([][]int, len(in.Requests))}
	for column := range in.Risks {
		s.exposed = append(s.exposed, sync.OnceValue(func() []instance.Area { return exposedTo(in, &in.Risks[column]) }))
	}
	holders := map[verify.Thing][]int{}
	for i, path := range paths {
		s.byRequest[path.Request] = append(s.byRequest[path.Request], i)
		for thing := range holdings(in, scope, path) {
			holders[thing] = append(holders[thing], i)
		}
	}
	for _, thing := range slices.SortedFunc(maps.Keys(holders), compareThings) {
		if len(scope.Only) == 0 || slices.Contains(scope.Only, s.nameOf(thing)) {
			s.failures = append(s.failures, failure{Thing: thing, hit: holders[thing]})
		}
	}
	return s, nil
}

func compareThings(a, b verify.Thing) int {
	return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.A, b.A), cmp.Compare(a.B, b.B))
}

// holdings returns the things of a scope that a path holds, and for each whether it has that at one of its ends.
func holdings(in *instance.Instance, scope Scope, path instance.Path) map[verify.Thing]bool {
	held := map[verify.Thing]bool{}
	add := func(kind verify.Kind, a, b int32, atEnd bool) {
		thing := verify.Thing{Kind: kind, A: a, B: b}
		held[thing] = held[thing] || atEnd
	}
	for i, a := range path.Arcs {
		if scope.Arcs {
			add(verify.ArcThing, int32(a), 0, false)
		}
		if u, v := int32(path.Nodes[i]), int32(path.Nodes[i+1]); scope.Spans {
			add(verify.SpanThing, min(u, v), max(u, v), false)
		}
		for _, column := range scope.Risks {
			for _, risk := range in.Risks[column].OfArc.Of(int(a)) {
				add(verify.RiskThing, int32(column), risk, false)
			}
		}
	}
	for i, v := range path.Nodes {
		atEnd := i == 0 || i == len(path.Arcs)
		if scope.Nodes {
			add(verify.NodeThing, int32(v), 0, atEnd)
		}
		for _, column := range scope.Risks {
			for _, risk := range in.Risks[column].OfNode.Of(int(v)) {
				add(verify.RiskThing, int32(column), risk, atEnd)
			}
		}
	}
	return held
}

func exposedTo(in *instance.Instance, column *instance.RiskColumn) []instance.Area {
	areas := make([]instance.Area, column.Count)
	for a := range in.Arcs() {
		for _, risk := range column.OfArc.Of(a) {
			areas[risk].Arcs = append(areas[risk].Arcs, instance.Arc(a))
		}
	}
	for v := range in.Nodes {
		for _, risk := range column.OfNode.Of(v) {
			areas[risk].Nodes = append(areas[risk].Nodes, instance.Node(v))
		}
	}
	return areas
}

// areaOf returns what a path must keep out of, so as not to hold a thing. The caller must not change it.
func (s *Study) areaOf(thing verify.Thing) (area instance.Area) {
	switch thing.Kind {
	case verify.ArcThing:
		area.Arcs = []instance.Arc{instance.Arc(thing.A)}
	case verify.NodeThing:
		area.Nodes = []instance.Node{instance.Node(thing.A)}
	case verify.SpanThing:
		area.Arcs = s.arcsBetween(instance.Node(thing.A), instance.Node(thing.B))
	case verify.RiskThing:
		area = s.exposed[thing.A]()[thing.B]
	}
	return area
}

func (s *Study) arcsBetween(u, v instance.Node) (arcs []instance.Arc) {
	for _, step := range slices.Concat(s.In.Out().Of(u), s.In.In().Of(u)) {
		if step.Node == v {
			arcs = append(arcs, step.Arc)
		}
	}
	return instance.SortedSet(arcs)
}

func (s *Study) nameOf(thing verify.Thing) string {
	if thing.Kind == verify.ArcThing {
		return cmp.Or(s.arcID(instance.Arc(thing.A)), strconv.Itoa(int(thing.A)))
	}
	_, name := thing.Describe(s.In)
	return name
}

func (s *Study) arcID(a instance.Arc) string {
	if places := s.In.Places; places != nil && places.ArcIDs.Len() > 0 {
		return places.ArcIDs.At(int(a))
	}
	return ""
}

// Warnings are those of the problem, and one for each name of Scope.Only that fails nothing.
func (s *Study) Warnings() []string {
	warnings := slices.Clone(s.In.Warnings())
	for _, name := range s.Scope.Only {
		if !slices.ContainsFunc(s.failures, func(f failure) bool { return s.nameOf(f.Thing) == name }) {
			warnings = append(warnings, "no path holds anything named "+input.Quote(name)+", so its failure hits nothing")
		}
	}
	return warnings
}

// Runs returns the number of problems to solve: one for each failure, if they are rerouted.
func (s *Study) Runs() int {
	if !s.Scope.Reroute {
		return 0
	}
	return len(s.failures)
}

// Unfinished lists the runs, from 0, that have no outcome.
func (s *Study) Unfinished() (runs []int) {
	for i := range s.Runs() {
		if s.failures[i].outcome == nil {
			runs = append(runs, i)
		}
	}
	return runs
}
