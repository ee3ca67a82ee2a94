// Package words writes numbers, lists and users' text for people to read.
package words

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Plain returns a user's text as one line that a terminal shows and does not obey:
// control characters and changes of writing direction become escapes such as \x1b.
func Plain(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			quoted := strconv.QuoteRuneToASCII(r)
			b.WriteString(quoted[1 : len(quoted)-1])
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// Lines is Plain for a text of several lines.
func Lines(text string) string {
	lines := strings.Split(strings.ReplaceAll(strings.TrimRight(text, "\n"), "\t", "  "), "\n")
	for i, line := range lines {
		lines[i] = Plain(line)
	}
	return strings.Join(lines, "\n")
}

// Number writes x to ten digits, which hides the rounding of sums, and so that it can be typed back.
func Number(x float64) string {
	if size := math.Abs(x); size >= 1e15 || size < 1e-6 {
		return strconv.FormatFloat(x, 'g', 10, 64)
	}
	if x != math.Trunc(x) {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 10, 64), 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// Int writes a count with its thousands apart: 6,000.
func Int(n int) string {
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Count writes a count of a regular noun: "1 path", "6,000 paths", "2 passes".
func Count(n int, noun string) string {
	switch {
	case n == 1:
		return "1 " + noun
	case strings.HasSuffix(noun, "s"):
		return Int(n) + " " + noun + "es"
	}
	return Int(n) + " " + noun + "s"
}

// List joins items as in "a, b and c". A long list ends early, with the number left out.
func List(items []string, conjunction string) string {
	const longest = 6
	if len(items) > longest {
		shown := items[:longest-1]
		return fmt.Sprintf("%s %s %s others", strings.Join(shown, ", "), conjunction, Int(len(items)-len(shown)))
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
	}
	return strings.Join(items, "")
}
