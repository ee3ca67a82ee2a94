package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/running/atomicfile"
	"github.com/skein-solver/skein/internal/words"
)

// CheckFailuresName returns an input error unless WriteFailures can tell a format from the file's name.
func CheckFailuresName(path string) error {
	if !IsStudyFormat(path) && extension(path) != ".json" {
		return input.Errorf("cannot tell a format from the name %s; end it in .json, .csv, .xlsx or .html",
			input.Quote(path))
	}
	return nil
}

// WriteFailures writes a study of failures to a file, atomically, in the format that the file's name gives.
func WriteFailures(path, title string, t *failure.Table) error {
	if err := CheckFailuresName(path); err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return RenderFailures(w, extension(path), title, t) })
}

// RenderFailures is WriteFailures to a stream, in the format of an extension such as ".html".
func RenderFailures(w io.Writer, extension, title string, t *failure.Table) error {
	if extension == ".json" {
		return t.Write(w)
	}
	return renderStudy(w, extension,
		func() *studyPage { return failuresPage(title, t) }, func() []*table { return failureTables(t) })
}

func failureTables(t *failure.Table) []*table {
	failures := &table{name: "Failures", columns: strings.Fields(
		"kind name from to hit_count lost_count lost_quantity paths_hit hit lost")}
	routes := &table{name: "New paths", columns: strings.Fields("kind failure name hops nodes")}
	for _, row := range t.Failures {
		failures.add(row.Kind, row.Name, row.From, row.To, len(row.Hit), len(row.Lost), row.LostQuantity, row.PathsHit,
			strings.Join(row.Hit, "|"), strings.Join(row.Lost, "|"))
		for _, path := range row.Paths {
			routes.add(row.Kind, row.Name, path.Name, len(path.Arcs), strings.Join(path.Nodes, "|"))
		}
	}
	if !t.Reroute {
		return []*table{failures}
	}
	failures.addColumn("restored", func(i int) any { return orBlank(t.Failures[i].Restored) })
	failures.addColumn("status", func(i int) any { return string(t.Failures[i].Status) })
	links := &table{name: "Links", columns: strings.Fields("arc id from to capacity load worst_load worst_failure")}
	for _, link := range fullestFirst(t.Links) {
		links.add(link.Arc, link.ID, link.From, link.To, orBlank(link.Capacity), link.Load, link.WorstLoad,
			orBlank(link.WorstFailure))
	}
	return []*table{failures, links, routes}
}

func orBlank[T any](value *T) any {
	if value == nil {
		return nil
	}
	return *value
}

// worstShare is the part of its capacity that an arc needs at worst, or 0 without one.
func worstShare(link failure.Link) float64 {
	if link.Capacity == nil || *link.Capacity == 0 {
		return 0
	}
	return link.WorstLoad / *link.Capacity
}

func fullestFirst(links []failure.Link) []failure.Link {
	return slices.SortedStableFunc(slices.Values(links), func(a, b failure.Link) int {
		return cmp.Or(cmp.Compare(worstShare(b), worstShare(a)), cmp.Compare(b.WorstLoad, a.WorstLoad))
	})
}

func failuresPage(title string, t *failure.Table) *studyPage {
	p := &studyPage{
		Title: title, Subtitle: words.Count(len(t.Failures), "failure") + ", one at a time", Tone: "optimal",
		Warnings: t.Warnings,
	}
	p.Headline, p.Cause = t.Verdict()
	if len(t.Failures) == 0 {
		return p
	}
	if t.Severe() > 0 {
		p.Tone = "infeasible"
	}
	exposed := exposureSection(t)
	p.Figures = []figure{
		{"Failures with a loss", words.Int(t.Severe()) + " of " + words.Int(len(t.Failures)), "leave a request no path"},
		{"Worst loss", number(t.Failures[0].LostQuantity), "in quantity"},
		{"Requests at risk", words.Int(len(exposed)) + " of " + words.Int(t.Requests), "are lost in some failure"},
	}
	p.Sections = []studySection{failureSection(t)}
	if len(exposed) > 0 {
		p.Sections = append(p.Sections, newStudySection("Requests at risk", "Those that the most failures cut off come first.",
			[]string{"Request", "Failures", "Lost by"}, exposed))
	}
	if links := fullestFirst(t.Links); len(links) > 0 {
		p.Sections = append(p.Sections, linkSection(links))
		if share := worstShare(links[0]); share > 0 {
			p.Figures = append(p.Figures, figure{"Fullest link", wholePercent(share), links[0].From + "–" + links[0].To})
		}
	}
	return p
}

func wholePercent(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }

func failureSection(t *failure.Table) studySection {
	headings := []string{"Failure", "Lost quantity", "Lost", "Hit"}
	if t.Reroute {
		headings = slices.Insert(headings, 2, "Paths restored", "Status")
	}
	var rows [][]studyCell
	for _, row := range t.Failures {
		cells := []studyCell{
			textCell(row.Title()), barCell(number(row.LostQuantity), row.LostQuantity, t.Failures[0].LostQuantity),
			listCell(row.Lost), listCell(row.Hit),
		}
		if t.Reroute {
			restored := ""
			if row.Restored != nil {
				restored = words.Int(*row.Restored) + " of " + words.Int(row.PathsHit)
			}
			cells = slices.Insert(cells, 2, numberCell(restored), textCell(string(row.Status)))
		}
		rows = append(rows, cells)
	}
	return newStudySection("Failures", "The worst first. A request is hit if a path of it fails, and lost if it has none left.",
		headings, rows)
}

// exposureSection returns a row for each request that some failure cuts off.
func exposureSection(t *failure.Table) (rows [][]studyCell) {
	var names []string
	lostBy := map[string][]string{}
	for _, row := range t.Failures {
		for _, name := range row.Lost {
			if lostBy[name] == nil {
				names = append(names, name)
			}
			lostBy[name] = append(lostBy[name], row.Kind+" "+row.Name)
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return len(lostBy[b]) - len(lostBy[a]) })
	for _, name := range names {
		rows = append(rows, []studyCell{textCell(name), numberCell(words.Int(len(lostBy[name]))), listCell(lostBy[name])})
	}
	return rows
}

func linkSection(links []failure.Link) studySection {
	var rows [][]studyCell
	for _, link := range links {
		capacity, share := numberCell(""), numberCell("")
		if link.Capacity != nil {
			capacity, share = numberCell(number(*link.Capacity)), barCell(wholePercent(worstShare(link)), worstShare(link), 1)
		}
		rows = append(rows, []studyCell{
			textCell(cmp.Or(link.ID, strconv.Itoa(link.Arc)) + " (" + link.From + "–" + link.To + ")"), share,
			numberCell(number(link.WorstLoad)), numberCell(number(link.Load)), capacity,
			textCell(*cmp.Or(link.WorstFailure, new(""))),
		})
	}
	return newStudySection("Links", "The most that each carries, in the plan or after any failure. The fullest come first.",
		[]string{"Link", "Worst use", "Worst load", "Planned load", "Capacity", "Worst failure"}, rows)
}
