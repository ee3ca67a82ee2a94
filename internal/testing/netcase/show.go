// Package netcase serves the tests of the readers: it writes networks in each format, and shows what is read.
package netcase

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/use"
	"github.com/skein-solver/skein/internal/testing/filecase"
	"github.com/skein-solver/skein/network"
)

// Expect checks that reading a source shows some lines.
func Expect(t *testing.T, source network.Source, wants ...string) {
	t.Helper()
	got := Show(t, source)
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("%s: got\n%s\nwant %s", filepath.Base(source.Arcs), got, want)
		}
	}
}

// MustLoad loads a network that has no mistake.
func MustLoad(t *testing.T, source network.Source) *network.Network {
	t.Helper()
	n, err := network.Load(t.Context(), source)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// Listed returns the words of each cell, with + between them.
func Listed(risks instance.RiskColumn, lists *instance.Lists) (all []string) {
	for i := range lists.Ends {
		var names []string
		for _, risk := range lists.Of(i) {
			names = append(names, risks.Names.At(int(risk)))
		}
		all = append(all, strings.Join(names, "+"))
	}
	return all
}

func showCase(t *testing.T, c filecase.Case) string {
	t.Helper()
	source := network.Source{Arcs: c.Files[0].Name}
	if len(c.Files) > 1 {
		source.Nodes = c.Files[1].Name
	}
	if err := json.Unmarshal([]byte(cmp.Or(c.Settings, "{}")), &source); err != nil {
		t.Fatal(err)
	}
	return Show(t, source)
}

// Show writes out all that is read from a source: its arcs, its nodes and its mistakes.
func Show(tb testing.TB, source network.Source) string {
	tb.Helper()
	n, err := network.Read(tb.Context(), source)
	if err == nil {
		n, err = network.ReadFor(tb.Context(), source,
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
	var unusable strings.Builder
	for _, name := range n.Weights()[:len(n.Weights())-1] {
		w, err := n.Measure(name)
		values := w.Values
		if isReverse(n, name) {
			continue
		}
		if name == "capacity" {
			values, err = n.Capacity()
		}
		if err != nil {
			unusable.WriteString(mistakes(tb, err))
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
	lines := slices.Concat([]string{head}, arcs, showNodes(in), remarks, showAccount(n), []string{unusable.String()})
	return strings.Join(lines, "\n")
}

// isReverse reports whether a column is read as another's values against the arcs.
func isReverse(n *network.Network, name string) bool {
	if !strings.HasPrefix(name, "reverse_") {
		return false
	}
	format := n.Summary().Format
	return format == "osm" || format == "gnpy" || n.Directed() && !n.Instance().Directed
}

// showAccount writes out what was not understood, and what was left out.
func showAccount(n *network.Network) (lines []string) {
	account, in := n.Account(), n.Instance()
	for _, d := range account.Doubts {
		parts := []string{fmt.Sprintf("~ %s: arcs %v", d.What, d.Arcs)}
		if d.Before != nil {
			parts = append(parts, fmt.Sprintf("between %v and %v", d.Before, d.After))
		}
		for _, v := range d.Nodes {
			parts = append(parts, in.NodeID(v))
		}
		lines = append(lines, strings.Join(parts, " "))
	}
	end := func(v instance.Node) string {
		if int(v) >= in.Nodes {
			return "…"
		}
		return in.NodeID(v)
	}
	for _, link := range account.LeftOut.Links {
		cause := account.LeftOut.Causes[link.Cause]
		lines = append(lines, fmt.Sprintf("/ %s to %s: %s %d %s", end(link.From), end(link.To), cause.Noun, link.ID, cause.What))
	}
	return lines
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

// Temporary writes a file in a folder of its own, and returns its path.
func Temporary[T string | []byte](tb testing.TB, name string, content T) string {
	tb.Helper()
	return filecase.Write(tb, filepath.Join(tb.TempDir(), name), content)
}

// MustRead reads a network that has no mistake.
func MustRead(tb testing.TB, source network.Source, weights ...string) *network.Network {
	tb.Helper()
	n, err := network.Read(tb.Context(), source, weights...)
	if err != nil {
		tb.Fatal(err)
	}
	return n
}
