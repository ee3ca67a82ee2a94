package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

// SweepRun is one finished run of a sweep. Paths, Objective and Bound have a meaning only with an answer.
type SweepRun struct {
	Regions, Overlap string // as asked for: a number, or auto
	Seed             uint64
	Status           problem.Status
	Paths, Penalty   int
	Objective, Bound float64
	Seconds, Work    float64 // on the clock, and of the processors
	Recommended      bool
}

func (r SweepRun) answered() bool { return r.Status == problem.Optimal || r.Status == problem.Feasible }

// work is the time on the clock where that of the processors is not known.
func (r SweepRun) work() float64 { return cmp.Or(r.Work, r.Seconds) }

func (r SweepRun) score() verify.Score {
	return verify.Score{Paths: r.Paths, Penalty: r.Penalty, Cost: r.Objective}
}

// CheckSweepName returns an input error unless a file's name is that of a page.
func CheckSweepName(path string) error {
	if e := extension(path); e != ".html" && e != ".htm" {
		return input.Errorf("a sweep's report is a page, which %s is not; end its name in .html, "+
			"and use -o for the table as CSV", input.Quote(path))
	}
	return nil
}

// renderHeatMaps writes a page with heat maps of regions × overlap, for work and for quality.
func renderHeatMaps(w io.Writer, title string, runs []SweepRun) error {
	s := newSweepView(runs)
	return buffered(w, func(w *bufio.Writer) error {
		return templates().ExecuteTemplate(w, "sweep.html", map[string]any{
			"Title":    title,
			"Subtitle": fmt.Sprintf("A sweep of %s", words.Count(len(runs), "run")),
			"Figures":  s.figures(),
			"Maps": []heatMap{
				s.heatMap("Work", "Processor time, as the mean over the seeds. Darker is more.", s.timeCell),
				s.heatMap("Quality", "Mean objective, and how far it lies above the best. Darker is worse.",
					s.qualityCell),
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
		s.fastest, s.slowest = min(s.fastest, run.work()), max(s.slowest, run.work())
		if run.answered() && (s.best == nil || run.score().Better(s.best.score())) {
			s.best = &runs[i]
		}
	}
	for _, run := range runs {
		if run.answered() && s.rivalsBest(run) {
			s.worstExcess = max(s.worstExcess, s.excess(run.Objective))
		}
	}
	return s
}

// rivalsBest reports whether only its objective tells an answer from the best.
func (s *sweepView) rivalsBest(run SweepRun) bool {
	return run.Paths == s.best.Paths && run.Penalty == s.best.Penalty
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
		figures = append(figures,
			figure{"Recommended", "regions " + s.runs[i].Regions + ", overlap " + s.runs[i].Overlap,
				"the least work of those about as good as the best"})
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
		seconds[i] = run.work()
	}
	// The scale spans at least a factor of two, so that noise does not look like a difference.
	c := heatCell{
		Value: duration(mean(seconds)),
		Heat:  heat(math.Log(mean(seconds)/s.fastest) / math.Log(max(s.slowest/s.fastest, 2))),
	}
	if !slices.ContainsFunc(runs, func(r SweepRun) bool { return r.Status != problem.Unknown }) {
		c.Heat, c.Note = 0, "no answer"
	}
	return c
}

func (s *sweepView) qualityCell(runs []SweepRun) heatCell {
	var objectives []float64
	mostPaths, leastPenalty := -1, math.MaxInt
	for _, run := range runs {
		if run.answered() {
			if mostPaths = max(mostPaths, run.Paths); run.Paths == s.best.Paths {
				leastPenalty = min(leastPenalty, run.Penalty)
			}
			if s.rivalsBest(run) {
				objectives = append(objectives, run.Objective)
			}
		}
	}
	switch {
	case slices.ContainsFunc(runs, func(r SweepRun) bool { return r.Status == problem.Infeasible }):
		return heatCell{Value: "–", Note: "infeasible"}
	case mostPaths < 0:
		return heatCell{Value: "–", Note: "no answer"}
	case len(objectives) == 0 && mostPaths == s.best.Paths:
		return heatCell{
			Value: "penalty " + words.Int(leastPenalty), Note: "for " + words.Int(s.best.Penalty), Heat: hottest,
		}
	case len(objectives) == 0:
		return heatCell{Value: words.Count(mostPaths, "path"), Note: "of " + words.Int(s.best.Paths), Heat: hottest}
	}
	excess := s.excess(mean(objectives))
	c := heatCell{
		Value: number(mean(objectives)), Note: "+" + percent(excess), Heat: heat(excess / max(s.worstExcess, 0.005)),
	}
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
	Figures []string // paths, objective, bound, gap, time and work
}

func (s *sweepView) rows() []sweepRow {
	rows := make([]sweepRow, len(s.runs))
	for i, run := range s.runs {
		rows[i] = sweepRow{run, []string{"–", "–", "–", "–", duration(run.Seconds), duration(run.work())}}
		if run.answered() {
			copy(rows[i].Figures, []string{
				words.Int(run.Paths), number(run.Objective), number(run.Bound), percent(gap(run.Objective, run.Bound)),
			})
			if run.Penalty > 0 {
				rows[i].Figures[1] += ", penalty " + words.Int(run.Penalty)
			}
		}
	}
	return rows
}
