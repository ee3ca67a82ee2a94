package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

// figure is one headline number.
type figure struct {
	Label string `json:"label"`
	Value string `json:"value"`
	Note  string `json:"note"`
}

var verdicts = map[problem.Status]string{
	problem.Optimal:    "Proven optimal",
	problem.Feasible:   "Valid answer",
	problem.Infeasible: "Proven infeasible",
	problem.Unknown:    "No answer yet",
	unfit:              "No longer fits",
}

func (s *scene) subtitle() string {
	return strings.Join([]string{
		words.Count(s.in.Nodes, "node"), words.Count(s.in.Arcs(), "arc"), words.Count(len(s.in.Requests), "request"),
	}, " · ")
}

func (s *scene) figures() []figure {
	r := s.result
	run := figure{"Time", duration(r.Stats.Seconds), ""}
	if r.Stats.Method != "" {
		run.Note = "method: " + r.Stats.Method
	}
	if r.Status == unfit {
		return []figure{
			{"Paths", words.Int(len(s.plan.Paths)), words.Int(s.breaking()) + " of them in breach"},
			{"Objective", number(r.Objective), "total " + s.objective() + ", was " + number(s.plan.Objective)},
		}
	}
	if !s.answered() {
		figures := []figure{{"Paths required", words.Int(s.in.Required()), ""}}
		if r.Nearest != nil {
			note := fmt.Sprintf("total %s %s", s.objective(), number(r.Nearest.Objective))
			figures = append(figures, figure{"After the change", words.Count(len(s.paths), "path"), note})
		}
		return append(figures, run, s.division())
	}
	paths := figure{"Paths", words.Int(len(r.Paths)), "no answer has more"}
	if r.PathsBound > len(r.Paths) {
		paths.Note = "at most " + words.Int(r.PathsBound) + " can fit"
	}
	if len(r.Paths) == 0 && r.PathsBound > 0 {
		paths.Note = "none routed yet; " + paths.Note
		return []figure{paths, run, s.division()}
	}
	figures := []figure{paths}
	if r.Penalty != nil && r.PenaltyBound != nil {
		penalty := figure{"Penalty", words.Int(*r.Penalty), "meets its bound"}
		if *r.PenaltyBound < *r.Penalty {
			penalty.Note = "at least " + words.Int(*r.PenaltyBound) + " is due"
		}
		figures = append(figures, penalty)
	}
	return append(figures,
		figure{"Objective", number(r.Objective), "total " + s.objective()},
		figure{"Gap", percent(gap(r.Objective, r.Bound)), "to the bound of " + number(r.Bound)},
		run, s.division())
}

// breaking counts the paths of an unfit plan that break a rule, or cannot be laid.
func (s *scene) breaking() int {
	count := len(s.plan.Paths) - len(s.paths)
	for _, rules := range s.breaks {
		count += min(len(rules), 1)
	}
	return count
}

// objective names what is added up.
func (s *scene) objective() string {
	name := s.in.Weights[s.in.Minimize].Name
	if slices.ContainsFunc(s.in.Requests, func(r instance.Request) bool { return r.Quantity != 1 }) {
		return "quantity × " + name
	}
	return name
}

func (s *scene) division() figure {
	stats := s.result.Stats
	if stats.Regions <= 1 {
		return figure{"Regions", "1", "solved whole"}
	}
	note := fmt.Sprintf("overlap %d, %s", stats.Overlap, words.Count(stats.Repairs, "repair"))
	if stats.SolvedWhole {
		note += ", then solved whole"
	}
	return figure{"Regions", words.Int(stats.Regions), note}
}

func gap(objective, bound float64) float64 {
	if objective <= 0 || instance.Close(objective, bound) {
		return 0
	}
	return (objective - bound) / objective
}

// number writes x with its thousands apart, and to seven digits unless its whole part has more.
func number(x float64) string {
	if x >= 1e15 || x < 1e-4 {
		return strconv.FormatFloat(x, 'g', 7, 64)
	}
	decimals := max(0, 6-int(math.Floor(math.Log10(x))))
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(x, 'f', decimals, 64), ".")
	n, _ := strconv.Atoi(whole)
	return strings.TrimSuffix(words.Int(n)+"."+strings.TrimRight(fraction, "0"), ".")
}

// percent rounds up, so that a gap never looks smaller than it is.
func percent(share float64) string {
	if share == 0 {
		return "0%"
	}
	return fmt.Sprintf("%.2f%%", math.Ceil(share*1e4*(1-1e-12))/100)
}

func duration(seconds float64) string {
	switch {
	case seconds < 1:
		return fmt.Sprintf("%.0f ms", 1000*seconds)
	case seconds < 100:
		return fmt.Sprintf("%.1f s", seconds)
	}
	return words.Int(int(math.Round(seconds))) + " s"
}
