package report

import (
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/problem"
)

func someFailures() *failure.Table {
	return &failure.Table{
		Requests: 2, Reroute: true,
		Failures: []failure.Row{{
			Kind: "duct", Name: "=1+1", Hit: []string{"007", "<b>"}, Lost: []string{"007"}, LostQuantity: 2.5, PathsHit: 2,
			Restored: new(1), Status: problem.Optimal, Paths: []problem.Path{{Name: "<b>", Nodes: []string{"A", "B"}, Arcs: []int{0}}},
		}},
		Links: []failure.Link{{ID: "L1", From: "A", To: "B", Capacity: new(10.0), Load: 2, WorstLoad: 7.5, WorstFailure: new("=1+1")}},
	}
}

func variedSweep() *sweep.Table {
	t := &sweep.Table{Grid: sweep.Grid{
		Regions: []int{1}, Overlaps: []int{0}, Seeds: []uint64{1},
		Vary: []sweep.Axis{{Key: "paths", Values: []string{"007", "<b>", "@x"}}, {Key: "within", Values: []string{"0.1"}}},
	}}
	t.Add(0, &problem.Result{Status: problem.Optimal, Paths: make([]problem.Path, 2), PathsBound: 2, Objective: 30, Bound: 30})
	t.Add(1, &problem.Result{Status: problem.Optimal, Paths: make([]problem.Path, 1), PathsBound: 1, Objective: 5, Bound: 5})
	t.Add(2, &problem.Result{Status: problem.Optimal, Paths: make([]problem.Path, 2), PathsBound: 2, Objective: 40, Bound: 40})
	return t
}

func TestStudiesLeadWithTheWorstCaseAndKeepTextAsText(t *testing.T) {
	var failures, varied, table strings.Builder
	for _, err := range []error{
		RenderFailures(&failures, ".html", "<b>", someFailures()), RenderSweep(&varied, ".html", "<b>", variedSweep()),
		RenderSweep(&table, ".csv", "", variedSweep()),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	for page, lead := range map[string]string{
		failures.String(): "leaves 1 request without a path after rerouting, with a quantity of 2.5: 007.",
		varied.String():   "With paths=&lt;b&gt; and within=0.1: 1 path, objective 5.",
	} {
		head, _, _ := strings.Cut(page, `<dl class="figures">`)
		if !strings.Contains(head, lead) || strings.Contains(page, "<b>") || strings.Contains(page, "ZgotmplZ") {
			t.Errorf("want %q first, and no markup of the user's: %s", lead, page)
		}
	}
	if got := table.String(); !strings.HasPrefix(got, "vary paths,within,regions,") || !strings.Contains(got, "\n'@x,0.1,") {
		t.Error(got)
	}
}
