package display

import (
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

const (
	noLimit   = math.MaxInt32
	plainPage = 120 // the width of what is not a terminal
	gutter    = "  "
)

// page is where a summary goes.
type page struct {
	out              io.Writer
	width            int
	terminal, colour bool
}

func newPage(out io.Writer) page {
	if width := widthOf(out); width != nil {
		return page{out: out, width: width(), terminal: true, colour: os.Getenv("NO_COLOR") == ""}
	}
	return page{out: out, width: plainPage}
}

// The styles of text, as ANSI parameters.
const (
	faint  = "2"
	red    = "1;31"
	green  = "1;32"
	yellow = "1;33"
)

func (p page) paint(style, text string) string {
	if !p.colour {
		return text
	}
	return "\x1b[" + style + "m" + text + "\x1b[0m"
}

func (p page) status(status problem.Status) string {
	style := map[problem.Status]string{problem.Optimal: green, problem.Feasible: green, problem.Infeasible: red,
		problem.Unknown: yellow}
	return p.paint(style[status], strings.ToUpper(string(status[:1]))+string(status[1:]))
}

func (p page) paragraph(text string) { p.indented("", text) }

// indented wraps a text on a terminal, where its later lines hang. Elsewhere it stays on one line, for grep.
func (p page) indented(indent, text string) {
	text = words.Plain(text)
	if !p.terminal {
		fmt.Fprintln(p.out, indent+text)
		return
	}
	line, hanging := "", indent+indent
	for word := range strings.FieldsSeq(text) {
		if line != "" && runewidth.StringWidth(indent+line+" "+word) >= p.width {
			fmt.Fprintln(p.out, indent+line)
			line, indent = "", hanging
		}
		line = strings.TrimPrefix(line+" "+word, " ")
	}
	fmt.Fprintln(p.out, indent+line)
}

// table prints rows under their heading, the first row. The given columns hold text and
// stand on the left; the others hold numbers.
func (p page) table(rows [][]string, textColumns ...int) {
	widths := columnWidths(rows)
	for r, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			if slices.Contains(textColumns, i) {
				cells[i] = runewidth.FillRight(cell, widths[i])
			} else {
				cells[i] = runewidth.FillLeft(cell, widths[i])
			}
		}
		line := strings.TrimRight(strings.Join(cells, gutter), " ")
		if r == 0 {
			line = p.paint(faint, line)
		}
		fmt.Fprintln(p.out, line)
	}
}

func columnWidths(rows [][]string) []int {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], runewidth.StringWidth(cell))
		}
	}
	return widths
}

// fit joins as many parts as fit a width.
func fit(parts []string, width int) string {
	for {
		line := words.Plain(strings.Join(parts, " | "))
		if len(parts) == 1 || runewidth.StringWidth(line) <= width {
			return runewidth.Truncate(line, width, "")
		}
		parts = parts[:len(parts)-1]
	}
}

// Clock writes a number of seconds as 0.04 s, 12.3 s, 5 min 07 s or 2 h 05 min.
func Clock(seconds float64) string {
	switch whole := int(seconds); {
	case seconds < 1:
		return fmt.Sprintf("%.2f s", seconds)
	case whole < 100:
		return fmt.Sprintf("%.1f s", seconds)
	case whole < 3600:
		return fmt.Sprintf("%d min %02d s", whole/60, whole%60)
	default:
		return fmt.Sprintf("%d h %02d min", whole/3600, whole/60%60)
	}
}

// gap writes (objective − bound) / objective, rounded up so that it is never understated.
func gap(objective, bound float64) string {
	if objective <= 0 || bound >= objective {
		return "0%"
	}
	return words.Number(math.Ceil((objective-bound)/objective*1e4*(1-1e-9))/100) + "%"
}

// rough writes a bound briefly, rounded down so that it stays true.
func rough(x float64) string { return brief(x*(1+1e-12), math.Floor) }

func rounded(x float64) string { return brief(x, math.Round) }

// brief writes hundredths, or four digits if that is finer.
func brief(x float64, round func(float64) float64) string {
	if x <= 0 {
		return words.Number(x)
	}
	grain := min(0.01, math.Pow(10, math.Floor(math.Log10(x))-3))
	return words.Number(round(x/grain) * grain)
}
