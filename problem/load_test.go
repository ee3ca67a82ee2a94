package problem

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/testing/filecase"
	"github.com/skein-solver/skein/network"
)

// roads lies beside every case. Its nodes are numbered 0 to 3 as they come.
const roads = `from,to,cost,minutes,note
Paris,Lyon,4,10,
Lyon,Toulouse,2,20,toll
Paris,Orléans,1,30,
Orléans,Toulouse,3,40,
Paris,Lyon,5,5,new
`

// TestProblemFiles loads and compiles the first file of each case in testdata.
func TestProblemFiles(t *testing.T) {
	filecase.Run(t, "testdata/*.txtar", func(t *testing.T, c filecase.Case) string {
		t.Helper()
		filecase.Write(t, "roads.csv", roads)
		return show(t, c.Files[0].Name)
	})
}

func loadAndCompile(path string) (*instance.Instance, error) {
	p, err := Load(path)
	if err != nil {
		return nil, err
	}
	return Compile(p)
}

// show writes out what a problem file compiles to, or its mistakes.
func show(tb testing.TB, path string) string {
	tb.Helper()
	in, err := loadAndCompile(path)
	if err != nil {
		if !errors.Is(err, ErrInput) {
			tb.Errorf("not reported as bad input: %v", err)
		}
		return "! " + strings.ReplaceAll(err.Error(), "\n", "\n! ") + "\n"
	}
	var out strings.Builder
	fmt.Fprintf(&out, "directed=%t disjoint=%s shared_ends=%t minimize=%s%v", in.Directed,
		[]Disjoint{NodeDisjoint, ArcDisjoint, NotDisjoint}[in.Disjoint], in.SharedEnds, in.Weights[in.Minimize].Name, in.Weights[in.Minimize].Values)
	fmt.Fprintln(&out, some("capacity", in.Capacity)+showArea(in, in.Avoid))
	for _, r := range in.Requests {
		fmt.Fprintf(&out, "%s: %v to %v count=%d..%s quantity=%v%s", r.Name, ids(in, r.From), ids(in, r.To),
			r.Min, strings.Replace(fmt.Sprint(r.Max), fmt.Sprint(Unlimited), "max", 1), r.Quantity,
			some("via", ids(in, r.ViaNodes))+some("via_arcs", r.ViaArcs)+some("via_darts", r.ViaDarts)+
				some("order", ids(in, r.Order))+some("route", ids(in, r.Route))+showArea(in, r.Avoid))
		for _, limit := range r.Limits {
			fmt.Fprintf(&out, " %s=%v..%v", in.Weights[limit.Weight].Name, limit.Min, limit.Max)
		}
		fmt.Fprintln(&out)
	}
	for _, rule := range in.Balance {
		fmt.Fprintf(&out, "balance %s of %v", in.Weights[rule.Weight].Name, rule.Requests)
		if rule.HasWithin {
			fmt.Fprintf(&out, " within=%v around=%v", rule.Within, []any{"mean", "all", rule.Number}[rule.Around])
		}
		if rule.HasSpread {
			fmt.Fprintf(&out, " spread=%v", rule.Spread)
		}
		fmt.Fprintln(&out)
	}
	return out.String() + showPlannersRules(in)
}

func showPlannersRules(in *instance.Instance) string {
	var out strings.Builder
	for _, rule := range in.Apart {
		fmt.Fprintf(&out, "apart arcs=%t nodes=%t spans=%t%s of %v between=%t penalty=%d\n",
			rule.Arcs, rule.Nodes, rule.Spans, some("risks", rule.Risks), rule.Classes, rule.Between, rule.Penalty)
	}
	for _, column := range in.Risks {
		fmt.Fprintf(&out, "risks %s: %d, %d on arcs, %d on nodes\n", column.Name, column.Count, len(column.OfArc.Items), len(column.OfNode.Items))
	}
	for _, old := range in.Previous {
		fmt.Fprintf(&out, "previous %s %v penalty=%d\n", in.Requests[old.Request].Name, ids(in, old.Nodes), in.MovePenalty)
	}
	return out.String()
}

func showArea(in *instance.Instance, avoid instance.Area) string {
	return some("avoid", ids(in, avoid.Nodes)) + some("avoid_arcs", avoid.Arcs) +
		some("avoid_darts", avoid.Darts) + some("avoid_turns", avoid.Turns)
}

func some[T any](name string, items []T) string {
	if len(items) == 0 {
		return ""
	}
	return fmt.Sprintf(" %s=%v", name, items)
}

func ids(in *instance.Instance, nodes []instance.Node) (ids []string) {
	for _, v := range nodes {
		ids = append(ids, in.NodeID(v))
	}
	return ids
}

func temporary(tb testing.TB, name, content string) string {
	tb.Helper()
	folder := tb.TempDir()
	filecase.Write(tb, filepath.Join(folder, "roads.csv"), roads)
	return filecase.Write(tb, filepath.Join(folder, name), content)
}

func TestProblemFilesAsEditorsSaveThem(t *testing.T) {
	const text = "network: roads.csv\npaths:\n  - from: Paris\n    to: Orléans\n"
	wide := "\xfe\xff"
	for _, r := range text {
		wide += string([]byte{0, byte(r)})
	}
	for name, content := range map[string]string{
		"BOM and CRLF": "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"),
		"CR":           strings.ReplaceAll(text, "\n", "\r"),
		"Windows-1252": strings.ReplaceAll(text, "é", "\xe9"),
		"decomposed":   strings.ReplaceAll(text, "é", "e\u0301"),
		"UTF-16":       wide,
	} {
		if got := show(t, temporary(t, "problem.yaml", content)); !strings.Contains(got, "Paris-Orléans: [Paris] to [Orléans]") {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestLimitsRefuseAbsurdProblems(t *testing.T) {
	laughs := "a0: &a0 [x, x]\n"
	for i := range 40 {
		laughs += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	for _, c := range []struct{ file, content, want string }{
		{"aliases.yaml", laughs, "aliases stand for more than 5 million values"},
		{"circle.yaml", "paths: &a [*a]", "stands inside its own anchor"},
		{"flow.yaml", "paths: " + strings.Repeat("[", 101) + strings.Repeat("]", 101), "more than 100 deep"},
		{"open.yaml", "paths: " + strings.Repeat("[", 1_000_000), "more than 100 deep"},
		{"block.yaml", strings.Repeat("- ", 1_000_000), "more than 100 deep"},
		{"deep.json", strings.Repeat("[", 1_000_000), "more than 100 deep"},
		{"large.yaml", strings.Repeat("# remark\n", 2<<20), "the limit for YAML"},
		{"paths.yaml", "{network: roads.csv, paths: [{from: Paris, to: Lyon, count: 2000000000}]}", "over the limit of 10000000"},
	} {
		if got := show(t, temporary(t, c.file, c.content)); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %.300s, want %s", c.file, got, c.want)
		}
	}
}

func TestReadingEndsWithTheContext(t *testing.T) {
	path := temporary(t, "problem.yaml", "{network: roads.csv, paths: []}")
	p, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, loading := LoadContext(ctx, path)
	_, compiling := CompileContext(ctx, p)
	if !errors.Is(loading, context.Canceled) || !errors.Is(compiling, context.Canceled) {
		t.Errorf("got %v and %v, want the context's error", loading, compiling)
	}
}

func TestAProblemMadeInGoNamesItsMistakesByKey(t *testing.T) {
	_, err := Compile(&Problem{
		Network: network.Source{ArcList: []network.Arc{{From: "A", To: "B"}}},
		Paths:   []Request{{From: []string{"A"}, Count: &Count{Min: -1}}},
		Balance: []Balance{{Weight: "hops", Within: new(0.1), Around: new(3.0), AroundAll: true}},
	})
	const want = `paths[0].to: no node is named; give at least one
paths[0].count: min is -1; use 0 or more
balance[0].around: it is both all and 3; keep one`
	if !errors.Is(err, ErrInput) || err.Error() != want {
		t.Errorf("got\n%v\nwant\n%s", err, want)
	}
}
