package failure

import (
	"fmt"

	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

// Title names a failure, as in "arc L14 (Farlow–Ickham)".
func (r *Row) Title() string {
	if r.Kind == "arc" && r.From != "" {
		return fmt.Sprintf("arc %s (%s–%s)", r.Name, r.From, r.To)
	}
	return r.Kind + " " + r.Name
}

// Severe returns the number of failures that leave some request without a path.
func (t *Table) Severe() (count int) {
	for i := range t.Failures {
		count += min(len(t.Failures[i].Lost), 1)
	}
	return count
}

// Unproven returns the number of rerouted failures for which more paths or a lower cost may be possible.
func (t *Table) Unproven() (count int) {
	for i := range t.Failures {
		if row := &t.Failures[i]; row.Restored != nil && row.Status != problem.Optimal {
			count++
		}
	}
	return count
}

// Verdict tells the worst case in a sentence, and in another what the figures leave open, if anything.
func (t *Table) Verdict() (worst, doubt string) {
	switch unproven := t.Unproven(); {
	case t.Unfinished > 0:
		doubt = fmt.Sprintf("Not rerouted yet: %s of %s, which count as if nothing were restored.",
			words.Int(t.Unfinished), words.Count(len(t.Failures), "failure"))
	case unproven > 0:
		doubt = fmt.Sprintf("For %s, the rerouting is not proven best.", words.Count(unproven, "failure"))
	}
	if len(t.Failures) == 0 {
		return "No path holds anything that was to fail.", doubt
	}
	row := &t.Failures[0]
	after := ""
	if row.Restored != nil {
		after = " after rerouting"
	}
	switch {
	case len(row.Lost) > 0:
		return fmt.Sprintf("The failure of %s leaves %s without a path%s, with a quantity of %s: %s.", row.Title(),
			words.Count(len(row.Lost), "request"), after, words.Number(row.LostQuantity), words.List(row.Lost, "and")), doubt
	case row.Unrestored() == 0:
		return fmt.Sprintf("Every path can be restored after any one failure. That of %s moves the most requests: %s.",
			row.Title(), words.List(row.Hit, "and")), doubt
	}
	return fmt.Sprintf("Every request keeps a path through any one failure. That of %s leaves the most down%s: %s.",
		row.Title(), after, words.Count(row.Unrestored(), "path")), doubt
}
