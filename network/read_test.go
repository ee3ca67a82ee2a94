package network

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/use"
	"github.com/skein-solver/skein/internal/testing/filecase"
)

// TestFormats reads the cases in testdata. A case's first file holds the arcs and its second, if
// any, the nodes. Its settings are a Source in JSON.
func TestFormats(t *testing.T) { filecase.Run(t, "testdata/*.txtar", showCase) }

func showCase(t *testing.T, c filecase.Case) string {
	t.Helper()
	source := Source{Arcs: c.Files[0].Name}
	if len(c.Files) > 1 {
		source.Nodes = c.Files[1].Name
	}
	if err := json.Unmarshal([]byte(cmp.Or(c.Settings, "{}")), &source); err != nil {
		t.Fatal(err)
	}
	return show(t, source)
}

// show writes out all that is read from a source: its arcs, its nodes and its mistakes.
func show(tb testing.TB, source Source) string {
	tb.Helper()
	n, err := Read(tb.Context(), source)
	if err == nil {
		n, err = ReadFor(tb.Context(), source,
			use.Columns{Numbers: n.Weights(), FirstOf: []string{"cost", "weight", "length"}})
	}
	if err != nil {
		return mistakes(tb, err)
	}
	in := n.Instance()
	arcs := make([]string, in.Arcs())
	for a := range arcs {
		arcs[a] = in.NodeID(in.From[a]) + showWay(in, a) + in.NodeID(in.To[a])
		if ids := &in.Places.ArcIDs; ids.Len() > 0 {
			arcs[a] += " id=" + ids.At(a)
		}
	}
	unusable := ""
	for _, name := range n.Weights()[:len(n.Weights())-1] {
		w, err := n.Measure(name)
		values := w.Values
		if n.reversed && strings.HasPrefix(name, "reverse_") {
			continue
		}
		if name == "capacity" {
			values, err = n.Capacity()
		}
		if err != nil {
			unusable += mistakes(tb, err)
			continue
		}
		for a := range arcs {
			if arcs[a] += fmt.Sprintf(" %s=%.7g", name, values[a]); !(values[a] >= 0) {
				tb.Errorf("a weight is negative or missing: %s", arcs[a])
			}
			if w.Reverse != nil && w.Reverse[a] != values[a] {
				arcs[a] += fmt.Sprintf("/%.7g", w.Reverse[a])
			}
		}
	}
	head := fmt.Sprintf("%s with %d nodes", n.Summary().Format, in.Nodes)
	var remarks []string
	for _, turn := range in.Avoid.Turns {
		remarks = append(remarks, fmt.Sprintf("no turn at %s from arc %d to %d", in.NodeID(turn.At), turn.In, turn.Out))
	}
	for _, warning := range n.Warnings() {
		remarks = append(remarks, "? "+warning)
	}
	return strings.Join(slices.Concat([]string{head}, arcs, showNodes(in), remarks), "\n") + "\n" + unusable
}

func showWay(in *instance.Instance, a int) string {
	switch {
	case in.Directed:
		return " > "
	case in.Ways == nil:
		return " - "
	}
	return [...]string{instance.TwoWay: " - ", instance.OnlyForward: " > ", instance.OnlyBackward: " < ",
		instance.Closed: " x "}[in.Ways[a]]
}

func showNodes(in *instance.Instance) (lines []string) {
	p := in.Places
	for v := range instance.Node(in.Nodes) {
		facts := ""
		if p.Labels.Len() > 0 && p.Labels.At(int(v)) != "" {
			facts += fmt.Sprintf(" %q", p.Labels.At(int(v)))
		}
		if p.X != nil && !math.IsNaN(p.X[v]) {
			facts += fmt.Sprintf(map[bool]string{true: " lon=%v lat=%v", false: " x=%v y=%v"}[p.Geographic], p.X[v], p.Y[v])
		}
		if p.Region != nil && p.Region[v] >= 0 {
			facts += " region=" + p.Regions[p.Region[v]]
		}
		if slices.Contains(in.EndsOnly, v) {
			facts += " ends-only"
		}
		if facts != "" {
			lines = append(lines, in.NodeID(v)+":"+facts)
		}
	}
	return lines
}

func mistakes(tb testing.TB, err error) string {
	tb.Helper()
	if !errors.Is(err, input.Err) {
		tb.Errorf("not reported as bad input: %v", err)
	}
	return "! " + strings.ReplaceAll(err.Error(), "\n", "\n! ") + "\n"
}

func temporary[T string | []byte](tb testing.TB, name string, content T) string {
	tb.Helper()
	return filecase.Write(tb, filepath.Join(tb.TempDir(), name), content)
}

func mustRead(tb testing.TB, source Source, weights ...string) *Network {
	tb.Helper()
	n, err := Read(tb.Context(), source, weights...)
	if err != nil {
		tb.Fatal(err)
	}
	return n
}

func TestReadingEndsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Read(ctx, Source{Arcs: temporary(t, "roads.csv", "from,to\nA,B\n")})
	if !errors.Is(err, context.Canceled) || errors.Is(err, input.Err) {
		t.Errorf("got %v, want the context's error alone", err)
	}
}

func TestNodesAreNamedByIDAndThenByLabel(t *testing.T) {
	n := mustRead(t, Source{
		ArcList: []Arc{{From: "1", To: "2"}, {From: "3", To: "Orle\u0301ans"}},
		NodeList: []Node{{ID: "1", Label: "2"}, {ID: "2", Label: "Twin"}, {ID: "3", Label: "Twin"},
			{ID: "5", Label: "Toulouse"}},
	})
	for name, want := range map[string]int{"2": 1, "Orléans": 3, "Orle\u0301ans": 3, "Toulouse": 4, "3\u00a0": 2,
		"Twin": -1, "01": -1, "": -1} {
		if got := n.Node(name); got != want {
			t.Errorf("%q is node %d, want %d", name, got, want)
		}
	}
	for name, want := range map[string]string{
		"Twin":    `2 nodes have the label "Twin"; name one by its id: "2", "3"`,
		"Toulose": `unknown node "Toulose"; did you mean "Toulouse"?`,
		"orleans": `unknown node "orleans"; did you mean "Orléans"?`,
		"Berlin":  `unknown node "Berlin"; use an id or a label from the network, such as "1"`,
	} {
		if got := n.WhyNoNode(name); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSummary(t *testing.T) {
	path := temporary(t, "roads.csv", "from,to,cost,note\nA,B,1,x\nB,A,,y\nA,B,7,\nB,C,2,z\nC,C,3,z\nD,E,?,z\n")
	columns := []Column{{Name: "cost", Weight: true, Min: 1, Max: 7, Blank: 1, Text: 1}, {Name: "note", Blank: 1, Text: 5}}
	for _, want := range []Summary{{Directed: true, Parallel: 1, OneWay: 2}, {Parallel: 2}} {
		want.Format, want.Nodes, want.Arcs, want.Components, want.LargestComponent, want.Loops, want.Columns = "table", 5, 6, 2, 3, 1, columns
		got := mustRead(t, Source{Arcs: path, Directed: &want.Directed}).Summary()
		got.Reading = nil
		if fmt.Sprintf("%+v", got) != fmt.Sprintf("%+v", want) {
			t.Errorf("got  %+v\nwant %+v", got, want)
		}
	}
}

func TestAnEdgeListsSingleWeightIsAlsoLength(t *testing.T) {
	n := mustRead(t, Source{Arcs: temporary(t, "roads.txt", "# u v w\na b 2.5\n")}, "length")
	for _, name := range []string{"w", "length"} {
		if values, err := n.Weight(name); !slices.Equal(values, []float64{2.5}) {
			t.Errorf("%s is %v (%v), want 2.5", name, values, err)
		}
	}
}

// Past the pole a latitude names a place a second time, and rounding must not make that distance NaN.
func TestGreatCircleToTheSamePlace(t *testing.T) {
	for lat := range 90 {
		if km := geometry.GreatCircle(geometry.Point{Y: float64(lat)},
			geometry.Point{X: 180, Y: float64(180 - lat)}); !(km >= 0 && km < 0.001) {
			t.Errorf("at latitude %d it is %v km", lat, km)
		}
	}
}
