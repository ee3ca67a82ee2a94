package display

import (
	"fmt"

	"github.com/skein-solver/skein/internal/telling/itinerary"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

// mostFindings is how many lines each kind of finding gets.
const mostFindings = 8

// findings prints where an answer falls short of what was wished: what it shares, moves and leaves out.
func (p page) findings(result *problem.Result) {
	var shared []string
	for _, s := range result.Shared {
		shared = append(shared, fmt.Sprintf("%s %s, by %s (%s)", s.Kind, s.Name, itinerary.Holders(s.Paths), s.Rule))
	}
	p.section("Shared", itinerary.Tally(shared))
	if len(result.Moved) > 0 {
		fmt.Fprintln(p.out)
		p.paragraph(fmt.Sprintf("Moved: %s (%s).", words.Count(len(result.Moved), "request"),
			words.List(result.Moved, "and")))
	}
	p.section(unrouted(result.Unrouted))
}

// unrouted gives a line to each reason, with the requests that it holds for.
func unrouted(requests []problem.Unrouted) (heading string, lines []string) {
	var reasons []string
	names, missing := map[string][]string{}, 0
	for _, request := range requests {
		if names[request.Reason] == nil {
			reasons = append(reasons, request.Reason)
		}
		names[request.Reason] = append(names[request.Reason], request.Name)
		missing += request.Missing
	}
	for _, reason := range reasons {
		lines = append(lines, words.List(names[reason], "and")+": "+reason)
	}
	return fmt.Sprintf("Unrouted, %s of %s", words.Count(missing, "path"), words.Count(len(requests), "request")), lines
}

func (p page) section(heading string, lines []string) {
	if len(lines) == 0 {
		return
	}
	fmt.Fprintf(p.out, "\n%s:\n", p.paint(yellow, heading))
	listed := lines
	if len(lines) > mostFindings {
		listed = lines[:sampleSize]
	}
	for _, line := range listed {
		p.indented("  ", line)
	}
	p.rest("  ", len(lines)-len(listed))
}

func (p page) rest(indent string, count int) {
	if count > 0 {
		fmt.Fprintf(p.out, "%s… and %s more; the result file (-o) holds them all.\n", indent, words.Int(count))
	}
}
