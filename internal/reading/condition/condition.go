// Package condition reads a test on a column as a flag or a cell writes it, such as gbps>=100.
package condition

import (
	"errors"
	"math"
	"regexp"
	"strings"

	"github.com/skein-solver/skein/internal/reading/input"
)

// Test has the fields of problem.Filter, so that Add serves both.
type Test struct {
	Min, Max *float64
	Is, Not  []string
}

var form = regexp.MustCompile(`^\s*([^<>=!≥≤≠]*[^<>=!≥≤≠\s])\s*(>=|<=|==|!=|<>|[<>=≥≤≠])\s*([^<>=\s].*?)\s*$`)

// Add adds a condition to the tests, by column, that a path's arcs must pass. Its error is the remedy alone.
func Add[T ~struct {
	Min, Max *float64
	Is, Not  []string
}](tests map[string]T, text string) error {
	match := form.FindStringSubmatch(text)
	if match == nil {
		return errors.New("write COLUMN>=N, COLUMN<=N, COLUMN=WORD or COLUMN!=WORD, with | between several words")
	}
	test := Test(tests[match[1]])
	if err := test.narrow(match[2], match[3]); err != nil {
		return err
	}
	tests[match[1]] = T(test)
	return nil
}

func (t *Test) narrow(operator, value string) error {
	switch operator {
	case "=", "==":
		if t.Is != nil {
			return errors.New("that column already has words that it must be; list them once, with | between them")
		}
		t.Is = split(value)
	case "!=", "<>", "≠":
		t.Not = append(split(value), t.Not...)
	case ">=", "≥":
		return tighten(&t.Min, value, math.Max)
	case "<=", "≤":
		return tighten(&t.Max, value, math.Min)
	default:
		return errors.New("a limit includes its number, so use >= or <=")
	}
	return nil
}

func split(value string) []string {
	words := []string{}
	for _, word := range strings.FieldsFunc(value, func(r rune) bool { return r == '|' || r == ',' }) {
		words = append(words, strings.TrimSpace(word))
	}
	return words
}

func tighten(limit **float64, text string, tighter func(a, b float64) float64) error {
	value, marks, ok := input.Number([]byte(text), input.Guess)
	if !ok || math.IsNaN(value) || marks == input.DoubtfulComma {
		return errors.New("compare with a number such as 1234.5, with no unit and no comma")
	}
	if *limit != nil {
		value = tighter(value, **limit)
	}
	*limit = &value
	return nil
}
