package display

import (
	"fmt"
	"io"
	"slices"

	"github.com/mattn/go-runewidth"

	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/words"
)

// Failures prints the worst case of a study, and its worst rows.
func Failures(out io.Writer, t *failure.Table) {
	const mostRows, widestName = 15, 40
	p := newPage(out)
	worst, doubt := t.Verdict()
	p.paragraph(worst)
	if doubt != "" {
		p.paragraph(doubt)
	}
	if len(t.Failures) == 0 {
		return
	}
	rows := [][]string{{"failure", "hit", "lost", "quantity", "restored", "status", "lost requests"}}
	for _, row := range t.Failures[:min(len(t.Failures), mostRows)] {
		restored := "-"
		if row.Restored != nil {
			restored = words.Int(*row.Restored) + " of " + words.Int(row.PathsHit)
		}
		rows = append(rows, []string{
			runewidth.Truncate(words.Plain(row.Title()), widestName, "…"), words.Int(len(row.Hit)), words.Int(len(row.Lost)),
			words.Number(row.LostQuantity), restored, string(row.Status),
			runewidth.Truncate(words.Plain(words.List(row.Lost, "and")), widestName, "…"),
		})
	}
	for i := 0; i < len(rows) && !t.Reroute; i++ {
		rows[i] = slices.Delete(rows[i], 4, 6)
	}
	fmt.Fprintln(out)
	p.table(rows, 0, 5, len(rows[0])-1)
	fmt.Fprintln(out)
	total := fmt.Sprintf("A request is lost in %s of %s.", words.Int(t.Severe()), words.Count(len(t.Failures), "failure"))
	if len(t.Failures) > mostRows {
		total += " -o FILE lists them all."
	}
	p.paragraph(total)
}
