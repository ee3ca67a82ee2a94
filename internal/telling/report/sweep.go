package report

import (
	"bufio"
	"fmt"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/telling/words"
	"github.com/skein-solver/skein/problem"
)

// SweepRun is one finished run of a sweep. Paths, Objective and Bound have a meaning only with an answer.
type SweepRun struct {
	Regions, Overlap string // as asked for: a number, or auto
	Seed             uint64
	Status           problem.Status
	Paths            int
	Objective, Bound float64
	Seconds          float64
	Recommended      bool
}

func (r SweepRun) answered() bool { return r.Status == problem.Optimal || r.Status == problem.Feasible }

// CheckSweepName returns an input error unless a file's name is that of a page.
func CheckSweepName(path string) error {
	if e := extension(path); e != ".html" && e != ".htm" {
		return input.Errorf("a sweep's report is a page, which %s is not; end its name in .html, and use -o for the table as CSV", input.Quote(path))
	}
	return nil
}

// WriteSweep writes a page with heat maps of regions × overlap, for time and for quality.
func WriteSweep(path, title string, runs []SweepRun) error {
	if err := CheckSweepName(path); err != nil {
		return err
	}
	s := newSweepView(runs)
	return writeFile(path, func(w *bufio.Writer) error {
		return templates().ExecuteTemplate(w, "sweep.html", map[string]any{
			"Title":    title,
			"Subtitle": fmt.Sprintf("A sweep of %s", words.Count(len(runs), "run")),
			"Figures":  s.figures(),
			"Maps": []heatMap{
				s.heatMap("Time", "Mean over the seeds. Darker is slower.", s.timeCell),
				s.heatMap("Quality", "Mean objective, and how far it lies above the best. Darker is worse.", s.qualityCell),
			},
			"Runs": s.rows(),
		})
	})
}

type sweepView struct {
	runs             []SweepRun
	best             *SweepRun // nil if no run has an answer
	fastest, slowest float64
	worstExcess      float64
}

type heatMap struct {
	Title, Note string
	Overlaps    []string
	Rows        []heatRow
}

type heatRow struct {
	Regions string
	Cells   []heatCell
}

type heatCell struct {
	Value, Note string
	Heat        int // from 1 to hottest; 0 where there is nothing to compare
	Recommended bool
}

const hottest = 7

func heat(share float64) int {
	if math.IsNaN(share) {
		return 1
	}
	return 1 + int(math.Round((hottest-1)*min(max(share, 0), 1)))
}

func newSweepView(runs []SweepRun) *sweepView {
	s := &sweepView{runs: runs, fastest: math.Inf(1)}
	for i, run := range runs {
		s.fastest, s.slowest = min(s.fastest, run.Seconds), max(s.slowest, run.Seconds)
		if b := s.best; run.answered() && (b == nil || run.Paths > b.Paths || run.Paths == b.Paths && run.Objective < b.Objective) {
			s.best = &runs[i]
		}
	}
	for _, run := range runs {
		if run.answered() && run.Paths == s.best.Paths {
			s.worstExcess = max(s.worstExcess, s.excess(run.Objective))
		}
	}
	return s
}

// excess is the share of the best objective by which another exceeds it.
func (s *sweepView) excess(objective float64) float64 {
	if s.best.Objective == 0 {
		return gap(objective, 0)
	}
	return gap(objective, s.best.Objective) * objective / s.best.Objective
}

func (s *sweepView) figures() []figure {
	answered := len(slices.DeleteFunc(slices.Clone(s.runs), func(r SweepRun) bool { return !r.answered() }))
	figures := []figure{{"Runs with an answer", fmt.Sprintf("%d of %d", answered, len(s.runs)), ""}}
	if s.best != nil {
		figures = append(figures, figure{"Best objective", number(s.best.Objective), words.Count(s.best.Paths, "path")})
	}
	if i := slices.IndexFunc(s.runs, func(r SweepRun) bool { return r.Recommended }); i >= 0 {
		figures = append(figures, figure{"Recommended", "regions " + s.runs[i].Regions + ", overlap " + s.runs[i].Overlap, "the fastest of those about as good as the best"})
	}
	return figures
}

func (s *sweepView) heatMap(title, note string, cell func([]SweepRun) heatCell) heatMap {
	m := heatMap{Title: title, Note: note}
	var regions []string
	groups := map[[2]string][]SweepRun{}
	for _, run := range s.runs {
		if !slices.Contains(regions, run.Regions) {
			regions = append(regions, run.Regions)
		}
		if !slices.Contains(m.Overlaps, run.Overlap) {
			m.Overlaps = append(m.Overlaps, run.Overlap)
		}
		key := [2]string{run.Regions, run.Overlap}
		groups[key] = append(groups[key], run)
	}
	for _, count := range regions {
		row := heatRow{Regions: count}
		for _, overlap := range m.Overlaps {
			c := heatCell{Value: "–", Note: "not run"}
			if runs := groups[[2]string{count, overlap}]; len(runs) > 0 {
				c = cell(runs)
				c.Recommended = runs[0].Recommended
			}
			row.Cells = append(row.Cells, c)
		}
		m.Rows = append(m.Rows, row)
	}
	return m
}

func (s *sweepView) timeCell(runs []SweepRun) heatCell {
	seconds := make([]float64, len(runs))
	for i, run := range runs {
		seconds[i] = run.Seconds
	}
	// The scale spans at least a factor of two, so that noise does not look like a difference.
	c := heatCell{Value: duration(mean(seconds)), Heat: heat(math.Log(mean(seconds)/s.fastest) / math.Log(max(s.slowest/s.fastest, 2)))}
	if !slices.ContainsFunc(runs, func(r SweepRun) bool { return r.Status != problem.Unknown }) {
		c.Heat, c.Note = 0, "no answer"
	}
	return c
}

func (s *sweepView) qualityCell(runs []SweepRun) heatCell {
	var objectives []float64
	mostPaths := -1
	for _, run := range runs {
		if run.answered() {
			if mostPaths = max(mostPaths, run.Paths); run.Paths == s.best.Paths {
				objectives = append(objectives, run.Objective)
			}
		}
	}
	switch {
	case slices.ContainsFunc(runs, func(r SweepRun) bool { return r.Status == problem.Infeasible }):
		return heatCell{Value: "–", Note: "infeasible"}
	case mostPaths < 0:
		return heatCell{Value: "–", Note: "no answer"}
	case len(objectives) == 0:
		return heatCell{Value: words.Count(mostPaths, "path"), Note: "of " + words.Int(s.best.Paths), Heat: hottest}
	}
	excess := s.excess(mean(objectives))
	c := heatCell{Value: number(mean(objectives)), Note: "+" + percent(excess), Heat: heat(excess / max(s.worstExcess, 0.005))}
	if excess == 0 {
		c.Note = "best"
	}
	if len(objectives) < len(runs) {
		c.Note += fmt.Sprintf(", %d of %d seeds", len(objectives), len(runs))
	}
	return c
}

type sweepRow struct {
	SweepRun
	Figures []string // paths, objective, bound, gap and time
}

func (s *sweepView) rows() []sweepRow {
	rows := make([]sweepRow, len(s.runs))
	for i, run := range s.runs {
		rows[i] = sweepRow{run, []string{"–", "–", "–", "–", duration(run.Seconds)}}
		if run.answered() {
			copy(rows[i].Figures, []string{words.Int(run.Paths), number(run.Objective), number(run.Bound), percent(gap(run.Objective, run.Bound))})
		}
	}
	return rows
}
