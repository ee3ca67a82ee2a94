package failure_test

import (
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/testing/oracle"
	"github.com/skein-solver/skein/problem"
)

// plan is a random problem with a valid answer.
type plan struct {
	in    *instance.Instance
	paths []instance.Path
}

func eachPlan(t *testing.T, seeds uint64, reroute bool, check func(plan, *failure.Study)) {
	t.Helper()
	tried := uint64(0)
	for seed := range seeds {
		in := oracle.Mixed(seed)
		for i := range in.Requests {
			in.Requests[i].Name = fmt.Sprint("r", i)
		}
		scope := failure.Scope{Arcs: true, Spans: true, Nodes: true, Reroute: reroute}
		for column := range in.Risks {
			in.Risks[column].Name, scope.Risks = fmt.Sprint("risk", column), append(scope.Risks, column)
		}
		paths := oracle.Solve(in).Poor
		if len(paths) == 0 {
			continue
		}
		study, err := failure.New(in, &problem.Result{Status: problem.Feasible, Paths: problem.NamePaths(in, paths)}, scope)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		tried++
		check(plan{in, paths}, study)
		if t.Failed() {
			t.Fatalf("that was seed %d", seed)
		}
	}
	if tried < seeds/4 {
		t.Errorf("only %d of %d seeds have a plan", tried, seeds)
	}
}

// thingsOf names all that a path holds.
func (p plan) thingsOf(path instance.Path) (things []string) {
	for i, a := range path.Arcs {
		u, v := path.Nodes[i], path.Nodes[i+1]
		things = append(things, fmt.Sprint("arc ", a), fmt.Sprintf("span %d–%d", min(u, v), max(u, v)))
		for _, column := range p.in.Risks {
			for _, risk := range column.OfArc.Of(int(a)) {
				things = append(things, fmt.Sprint(column.Name, " ", risk))
			}
		}
	}
	for _, v := range path.Nodes {
		things = append(things, fmt.Sprint("node ", v))
		for _, column := range p.in.Risks {
			for _, risk := range column.OfNode.Of(int(v)) {
				things = append(things, fmt.Sprint(column.Name, " ", risk))
			}
		}
	}
	return things
}

func (p plan) split(paths []instance.Path, thing string) (hit, spared []instance.Path) {
	for _, path := range paths {
		if slices.Contains(p.thingsOf(path), thing) {
			hit = append(hit, path)
		} else {
			spared = append(spared, path)
		}
	}
	return hit, spared
}

type count struct {
	Hit, Lost []string
	Quantity  float64
}

func (p plan) count(hit, left []instance.Path) (c count) {
	for number, request := range p.in.Requests {
		own := func(path instance.Path) bool { return path.Request == number }
		if !slices.ContainsFunc(hit, own) {
			continue
		}
		c.Hit = append(c.Hit, request.Name)
		if !slices.ContainsFunc(left, own) {
			c.Lost, c.Quantity = append(c.Lost, request.Name), c.Quantity+request.Quantity
		}
	}
	return c
}

func TestFailuresAgreeWithPlainCounting(t *testing.T) {
	eachPlan(t, 500, false, func(p plan, study *failure.Study) {
		want, got := map[string]count{}, map[string]count{}
		for _, path := range p.paths {
			for _, thing := range p.thingsOf(path) {
				want[thing] = p.count(p.split(p.paths, thing))
			}
		}
		rows := study.Table().Failures
		for i, row := range rows {
			got[row.Kind+" "+row.Name] = count{row.Hit, row.Lost, row.LostQuantity}
			if i > 0 && row.LostQuantity > rows[i-1].LostQuantity {
				t.Errorf("row %d is worse than the one before", i)
			}
		}
		if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" || len(rows) != len(want) {
			t.Errorf("%d rows for %d things\n%s", len(rows), len(want), diff)
		}
	})
}

// lenient returns the problem without the rules that a failure lifts.
func (p plan) lenient() *instance.Instance {
	in := *p.in
	in.Balance, in.Previous, in.MovePenalty, in.Requests = nil, nil, 0, slices.Clone(in.Requests)
	for i := range in.Requests {
		in.Requests[i].Min = 0
	}
	return &in
}

// bestAfter tries every way to give each hit path a stand-in or none, beside the paths that stay.
func (p plan) bestAfter(thing string, candidates []instance.Path) verify.Score {
	in := p.lenient()
	hit, spared := p.split(p.paths, thing)
	_, candidates = p.split(candidates, thing)
	best := verify.ScoreOf(in, spared)
	var try func(next, from int, paths []instance.Path)
	try = func(next, from int, paths []instance.Path) {
		if score := verify.ScoreOf(in, paths); score.Better(best) {
			best = score
		}
		if next == len(hit) {
			return
		}
		try(next+1, from, paths)
		for i := from; i < len(candidates); i++ {
			more := append(slices.Clip(paths), candidates[i])
			if candidates[i].Request == hit[next].Request && verify.Valid(in, more) {
				try(next+1, i, more)
			}
		}
	}
	try(0, 0, spared)
	return best
}

func (p plan) checkRerouted(t *testing.T, table *failure.Table) {
	t.Helper()
	in := p.lenient()
	candidates, worst := oracle.Candidates(in), p.loads(p.paths)
	for _, row := range table.Failures {
		thing := row.Kind + " " + row.Name
		hit, spared := p.split(p.paths, thing)
		restored, _ := problem.NumberPaths(in, row.Paths)
		closed, _ := p.split(restored, thing)
		left := slices.Concat(spared, restored)
		got, want := verify.ScoreOf(in, left), p.bestAfter(thing, candidates)
		if len(closed) > 0 || !verify.Valid(in, left) || *row.Restored != len(restored) || row.Status != problem.Optimal ||
			got.Paths != want.Paths || got.Penalty != want.Penalty || !instance.Close(got.Cost, want.Cost) {
			t.Errorf("%s: %s with %+v, where the best is %+v", thing, row.Status, got, want)
		}
		diff := cmp.Diff(p.count(hit, left), count{row.Hit, row.Lost, row.LostQuantity}, cmpopts.EquateEmpty())
		if diff != "" {
			t.Errorf("%s: %s", thing, diff)
		}
		for a, load := range p.loads(left) {
			worst[a] = max(worst[a], load)
		}
	}
	for a, link := range table.Links {
		if !instance.Close(link.WorstLoad, worst[a]) || (link.WorstFailure == nil) != (link.WorstLoad == link.Load) {
			t.Errorf("arc %d: %+v, where the worst load is %v", a, link, worst[a])
		}
	}
	if len(table.Links) != in.Arcs() {
		t.Errorf("%d links for %d arcs", len(table.Links), in.Arcs())
	}
}

func (p plan) loads(paths []instance.Path) []float64 {
	loads := make([]float64, p.in.Arcs())
	for _, path := range paths {
		for _, a := range path.Arcs {
			loads[a] += p.in.Requests[path.Request].Quantity
		}
	}
	return loads
}

// With exhaustive search in place of the solver, many more seeds can test how the problem is stated.
func TestAReroutingHasTheOptimumOfTheWholeProblem(t *testing.T) {
	pinned := 0
	eachPlan(t, 700, true, func(p plan, study *failure.Study) {
		for _, run := range study.Unfinished() {
			r := study.Rerouting(run)
			pinned += r.In.Required()
			outcome, err := r.Outcome(&problem.Result{
				Status: problem.Optimal, Paths: problem.NamePaths(r.In, oracle.Solve(r.In).Paths),
			})
			if err == nil {
				err = study.Record(outcome)
			}
			if err != nil {
				t.Error("run "+strconv.Itoa(run)+":", err)
				return
			}
		}
		p.checkRerouted(t, study.Table())
	})
	if pinned == 0 {
		t.Error("no seed has pinned a path")
	}
}

func TestReroutedFailuresAgreeWithExhaustiveSearch(t *testing.T) {
	pool, err := coordinator.OpenPool(coordinator.Options{Workers: 2})
	if err != nil {
		t.Fatal(err)
	}
	defer pool.Close()
	eachPlan(t, 200, true, func(p plan, study *failure.Study) {
		options := coordinator.Options{Pool: pool, Overlap: coordinator.Auto, Seed: 1}
		if _, err := coordinator.Failures(t.Context(), study, options, nil); err != nil {
			t.Error(err)
			return
		}
		p.checkRerouted(t, study.Table())
	})
}
