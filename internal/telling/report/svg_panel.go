package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

func (p *picture) write(x, y float64, size int, style, text string) {
	fmt.Fprintf(p.w, "<text x=\"%.4g\" y=\"%.4g\" font-size=\"%d\" %s>%s</text>\n", x, y, size, style, escaped(text))
}

func (p *picture) drawPanel() {
	colour := map[problem.Status]string{problem.Optimal: "#067647", problem.Feasible: "#175cd3",
		problem.Infeasible: alarm, problem.Unknown: "#b54708", unfit: alarm}
	r := p.result
	p.write(panelLeft, 58, 20, strong, shortened(p.title, 24))
	p.write(panelLeft, 82, 14, `font-weight="600" fill="`+colour[r.Status]+`"`, verdicts[r.Status])
	text := r.Reason
	switch {
	case p.answered():
		text = fmt.Sprintf("%s, total %s %s", words.Count(len(p.paths), "path"), p.objective(), number(r.Objective))
		if r.Status == problem.Feasible {
			text += ", gap " + percent(gap(r.Objective, r.Bound))
		}
		if r.Penalty != nil && r.PenaltyBound != nil {
			text += fmt.Sprintf(", penalty %s (at least %s)", words.Int(*r.Penalty), words.Int(*r.PenaltyBound))
		}
		for _, f := range p.findings() {
			text += ". " + f.brief
		}
	case r.Status == unfit:
		text += " " + p.findings()[0].brief
	case r.Nearest != nil:
		text += " The paths drawn answer the nearest problem that can be met: " + r.Nearest.Change + "."
	}
	y := 104.0
	for _, line := range wrapped(text, 40, (p.height-140)/18) {
		p.write(panelLeft, y, 13, weak, line)
		y += 18
	}
	if p.answered() && len(p.paths) > 0 {
		p.drawLengths(y + 30)
	}
}

// drawLengths shows the first paths on one scale, each in its band, in the first weight that has rules.
func (p *picture) drawLengths(y float64) {
	weights := p.weights()
	ruled := slices.IndexFunc(weights, func(w int) bool { return slices.ContainsFunc(p.bands(w), band.limited) })
	weight := weights[max(ruled, 0)]
	lengths, bands, names := p.lengths(weight), p.bands(weight), p.pathNames()
	heading := shortened(p.in.Weights[weight].Name, 16)
	if ruled >= 0 {
		heading += " (green: allowed)"
	}
	p.write(panelLeft, y, 13, strong, heading)

	room := float64(p.height) - y - 44
	rows := min(len(lengths), int(room/20))
	pitch := min(room/float64(max(rows, 1)), 36)
	low, high := slices.Min(lengths), slices.Max(lengths)
	for _, b := range bands {
		if b.low > 0 {
			low = min(low, b.low)
		}
		if !math.IsInf(b.high, 1) {
			high = max(high, b.high)
		}
	}
	const trackLeft, trackRight = panelLeft + 92, panelRight - 52
	pad := max(high-low, high/100, 1e-9) / 6
	x := func(length float64) float64 {
		return trackLeft + (trackRight-trackLeft)*min(max((length-low+pad)/(high-low+2*pad), 0), 1)
	}
	for i := range rows {
		y += pitch
		fmt.Fprintf(p.w, "<path d=\"M%d %.4gH%d\" stroke=\"#e3e7ee\" stroke-width=\"2\"/>\n", trackLeft, y-4,
			trackRight)
		if b := bands[i]; b.limited() {
			fmt.Fprintf(p.w, "<rect x=\"%.4g\" y=\"%.4g\" width=\"%.4g\" height=\"14\" rx=\"3\" fill=\"#d3f0df\"/>\n",
				x(b.low), y-11, max(x(b.high)-x(b.low), 1))
		}
		fmt.Fprintf(p.w, "<circle cx=\"%.4g\" cy=\"%.4g\" r=\"5\" fill=\"%s\"/>\n", x(lengths[i]), y-4,
			palette[i%len(palette)])
		p.write(panelLeft, y, 12, weak, shortened(names[i], 13))
		p.write(panelRight, y, 12, `text-anchor="end" fill="`+ink+`"`, number(lengths[i]))
	}
	if rows < len(lengths) {
		p.write(panelLeft, y+22, 12, weak, "and "+words.Int(len(lengths)-rows)+" more")
	}
}

// wrapped breaks a text into at most so many lines of so many letters.
func wrapped(text string, letters, most int) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		last := len(lines) - 1
		switch {
		case last >= 0 && len([]rune(lines[last]+word)) < letters:
			lines[last] += " " + word
		case len(lines) == most:
			return append(lines, "…")
		default:
			lines = append(lines, shortened(word, letters))
		}
	}
	return lines
}
