package columns

import (
	"flag"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

var seeds = flag.Uint64("seeds", 800, "how many random instances to try")

func discard([]instance.Path) {}

// solve runs a round of each method at each effort, split into so many parts, until the instance is settled.
func solve(
	tb testing.TB, in *instance.Instance, methods []method.Method, parts int, efforts ...int,
) (known method.Outcome) {
	tb.Helper()
	cursors := make([][]byte, len(methods))
	for round, effort := range efforts {
		for i, m := range methods {
			task := method.Task{Effort: effort, Parts: parts, Known: known, Cursor: cursors[i]}
			cursors[i] = nil
			for task.Part = range max(parts, 1) {
				task.Seed = uint64(100*round + task.Part)
				report, err := m.Do(tb.Context(), in, task, discard)
				if err != nil || report.Unable {
					tb.Fatalf("%s: unable %v: %v", m.Name, report.Unable, err)
				}
				known.Merge(in, report.Outcome)
				if known.Settled(in, 0) {
					return known
				}
				cursors[i] = append(cursors[i], report.Cursor...)
			}
		}
	}
	return known
}

var (
	withoutHiGHS = []method.Method{Method}
	both         = []method.Method{Method, Shortlist}
)

// modelsAll reports whether no rule is left out of the decomposition.
func modelsAll(in *instance.Instance) bool {
	d, old := decompose(in), 0
	for i, rule := range d.table.Rules {
		if !d.private[i] && (rule.Penalty > 0 || rule.Between) {
			return false
		}
	}
	for _, b := range d.blocks {
		for _, demand := range b.demands {
			old += len(demand.old)
		}
	}
	return old*in.MovePenalty+d.forfeit == len(in.Previous)*in.MovePenalty
}

func TestWithTheShortlistItProvesWhatExhaustiveSearchFinds(t *testing.T) {
	var met instance.Features
	bundles := 0
	for seed := range *seeds {
		in := []func(uint64) *instance.Instance{
			oracle.Planned, oracle.Random, oracle.Planned, oracle.Sparse,
		}[seed%4](seed)
		if !Method.Handles(in) {
			continue
		}
		check, efforts := oracle.Truth.Check, []int{0}
		if modelsAll(in) {
			check, efforts, met = oracle.Truth.CheckProof, []int{0, 0, 0, 1, 2, 3}, met|in.Features()
		}
		if slices.ContainsFunc(decompose(in).blocks, func(b block) bool { return b.paths > 1 }) {
			bundles++
		}
		if err := check(oracle.Solve(in), in, solve(t, in, both, int(seed%3), efforts...)); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
	if met != knows || bundles < int(*seeds/50) {
		t.Errorf("the proofs met the features %b of %b, and %d instances had bundles", met, knows, bundles)
	}
}

func TestClaimsStayTrueAtAnyScale(t *testing.T) {
	for seed := range *seeds / 2 {
		if in := oracle.Rescaled(seed); Method.Handles(in) {
			if err := oracle.Solve(in).Check(in, solve(t, in, both, 0, 0, 0)); err != nil {
				t.Errorf("seed %d: %v", seed, err)
			}
		}
	}
}

func TestOnlyRulesAmongAFewPathsMakeBundles(t *testing.T) {
	in := services(6, 5)
	in.Apart = append(in.Apart, instance.Apart{Spans: true, Classes: [][]int{{0, 1, 2}}})
	d := decompose(in)
	for i, rule := range d.table.Rules {
		if want := rule.Source == 0; d.private[i] != want || rule.Kind == resource.Load && d.private[i] {
			t.Errorf("%+v lies within the blocks: %v", rule, d.private[i])
		}
	}
	if len(d.blocks) != 5 || d.blocks[0].paths != 2 {
		t.Errorf("the blocks are %+v, want 5 pairs", d.blocks)
	}
	in.Balance[0].Requests = []int{0, 1, 2}
	if Method.Handles(in) {
		t.Error("it takes on a balance rule over 6 paths")
	}
}
