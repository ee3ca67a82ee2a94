package display

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/telling/itinerary"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

const (
	mostListed  = 20 // paths that are all listed
	sampleSize  = 5  // listed of more than that
	widestName  = 32
	leastRoute  = 30 // columns that a route gets even if its line is then too long
	routeJoiner = " → "
)

// Summary prints a result for a person: every path of a small answer, and the range of the
// lengths of a large one.
func Summary(out io.Writer, in *instance.Instance, result *problem.Result) {
	p := newPage(out)
	if !hasAnswer(result.Status) {
		fmt.Fprintf(out, "%s (%s)\n", p.status(result.Status), effort(result.Stats))
		p.paragraph(result.Reason)
		p.notes(in)
		if near := result.Nearest; near != nil {
			fmt.Fprintln(out)
			gives := totals(in, near.Paths, near.Objective)
			p.paragraph(fmt.Sprintf("Nearest that can be met: %s. That gives %s.", near.Change, gives))
			p.paths(in, near.Paths)
		}
		return
	}
	if noPathYet(result.Status, len(result.Paths), result.PathsBound) {
		fmt.Fprintf(out, "%s (%s)\n", p.paint(yellow, "No path yet"), effort(result.Stats))
		p.paragraph(fmt.Sprintf("All paths are optional, and the run ended before it had routed one. "+
			"Up to %s may fit; give it more time.", words.Count(result.PathsBound, "path")))
		p.notes(in)
		p.findings(result)
		return
	}
	headline := totals(in, result.Paths, result.Objective)
	if result.Penalty != nil {
		headline += ", penalty " + words.Int(*result.Penalty)
	}
	fmt.Fprintf(out, "%s: %s (%s)\n", p.status(result.Status), headline, effort(result.Stats))
	if result.Status == problem.Feasible {
		p.paragraph(doubt(result))
	}
	p.notes(in)
	p.paths(in, result.Paths)
	p.findings(result)
}

// notes says how the problem was taken, such as which node stands for a position.
func (p page) notes(in *instance.Instance) {
	if in == nil || in.Places == nil {
		return
	}
	notes := in.Places.Notes
	for _, note := range notes[:min(len(notes), mostFindings)] {
		p.paragraph(note)
	}
	if rest := len(notes) - mostFindings; rest > 0 {
		fmt.Fprintf(p.out, "… and %s; a report (--report) lists them all.\n", words.Count(rest, "more note"))
	}
}

func totals(in *instance.Instance, paths []problem.Path, objective float64) string {
	name := words.Plain(in.Weights[in.Minimize].Name)
	if slices.ContainsFunc(in.Requests, func(r instance.Request) bool { return r.Quantity != 1 }) {
		name = "quantity × " + name
	}
	return fmt.Sprintf("%s, %s %s", words.Count(len(paths), "path"), name, words.Number(objective))
}

func effort(stats problem.Stats) string {
	parts := []string{Clock(stats.Seconds)}
	if stats.Regions > 1 {
		parts = append(parts, words.Count(stats.Regions, "region"))
	}
	if stats.Repairs > 0 {
		parts = append(parts, words.Count(stats.Repairs, "repair"))
	}
	if stats.SolvedWhole {
		parts = append(parts, "then solved whole")
	}
	return strings.Join(parts, ", ")
}

// doubt says how much better an answer might be.
func doubt(result *problem.Result) string {
	rivals, penalty := words.Count(len(result.Paths), "path"), ""
	if result.Penalty != nil && result.PenaltyBound != nil {
		rivals += " and no more penalty"
		if penalty = "No penalty is lower. "; *result.PenaltyBound < *result.Penalty {
			penalty = fmt.Sprintf("The penalty may fall to %s. ", words.Int(*result.PenaltyBound))
		}
	}
	text := fmt.Sprintf("%sNo answer with %s is under %s: a gap of %s.",
		penalty, rivals, rough(result.Bound), gap(result.Objective, result.Bound))
	if result.PathsBound > len(result.Paths) {
		text = fmt.Sprintf("Up to %s may fit. %s", words.Count(result.PathsBound, "path"), text)
	}
	return text
}

func (p page) paths(in *instance.Instance, paths []problem.Path) {
	if len(paths) == 0 {
		return
	}
	weights := weightsOf(in, paths[0])
	listed := paths
	if len(paths) > mostListed {
		listed = paths[:sampleSize]
		fmt.Fprintln(p.out)
		p.table(ranges(paths, weights), 0)
	}
	rows := [][]string{{"path"}}
	for _, weight := range weights {
		rows[0] = append(rows[0], words.Plain(weight))
	}
	for _, path := range listed {
		row := []string{runewidth.Truncate(words.Plain(path.Name), widestName, "…")}
		for _, weight := range weights {
			row = append(row, words.Number(path.Lengths[weight]))
		}
		rows = append(rows, row)
	}
	room := p.width - 1
	for _, width := range columnWidths(rows) {
		room -= width + len(gutter)
	}
	rows[0] = append(rows[0], "route")
	for i, names := range stops(in, listed) {
		rows[i+1] = append(rows[i+1], route(names, max(room, leastRoute)))
	}
	fmt.Fprintln(p.out)
	p.table(rows, 0, len(weights)+1)
	p.rest("", len(paths)-len(listed))
}

// weightsOf orders a path's weights: the minimised one first, and hops last.
func weightsOf(in *instance.Instance, path problem.Path) []string {
	rank := map[string]int{in.Weights[instance.Hops].Name: 1}
	rank[in.Weights[in.Minimize].Name] = -1
	names := slices.Sorted(maps.Keys(path.Lengths))
	return slices.SortedStableFunc(slices.Values(names), func(a, b string) int { return rank[a] - rank[b] })
}

func ranges(paths []problem.Path, weights []string) [][]string {
	rows := [][]string{{"length", "shortest", "mean", "longest"}}
	for _, weight := range weights {
		lengths, total := make([]float64, len(paths)), 0.0
		for i, path := range paths {
			lengths[i] = path.Lengths[weight]
			total += lengths[i]
		}
		rows = append(rows, []string{
			words.Plain(weight),
			words.Number(slices.Min(lengths)), rounded(total / float64(len(paths))), words.Number(slices.Max(lengths)),
		})
	}
	return rows
}

// stops returns what people call the nodes of some paths, and the arc that leads to one where there is a choice.
func stops(in *instance.Instance, named []problem.Path) [][]string {
	paths := make([]instance.Path, len(named))
	for i, path := range named {
		paths[i] = walk(in, path)
	}
	parallel, all := itinerary.Parallel(in, paths), make([][]string, len(paths))
	for i, path := range paths {
		all[i] = []string{words.Plain(in.NodeName(path.Nodes[0]))}
		for j, a := range path.Arcs {
			name := in.NodeName(path.Nodes[j+1])
			if by := parallel[in.Dart(a, path.Nodes[j])]; by != "" {
				name += " (by " + by + ")"
			}
			all[i] = append(all[i], words.Plain(name))
		}
	}
	return all
}

// walk numbers a path by following its arcs, which spares a search of all the ids.
func walk(in *instance.Instance, named problem.Path) instance.Path {
	v := in.From[named.Arcs[0]]
	if in.NodeID(v) != named.Nodes[0] {
		v = in.To[named.Arcs[0]]
	}
	path := instance.Path{Nodes: []instance.Node{v}}
	for _, a := range named.Arcs {
		v = in.Other(instance.Arc(a), v)
		path.Nodes, path.Arcs = append(path.Nodes, v), append(path.Arcs, instance.Arc(a))
	}
	return path
}

// route joins a path's stops. If they do not fit, those before the last give way.
func route(stops []string, width int) string {
	if whole := strings.Join(stops, routeJoiner); len(stops) == 2 || runewidth.StringWidth(whole) <= width {
		return whole
	}
	head, tail := stops[0], routeJoiner+"…"+routeJoiner+stops[len(stops)-1]
	for _, stop := range stops[1:] {
		if runewidth.StringWidth(head+routeJoiner+stop+tail) > width {
			break
		}
		head += routeJoiner + stop
	}
	return head + tail
}
