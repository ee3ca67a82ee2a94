package input

import (
	"math"
	"strconv"
	"testing"
)

func TestNumber(t *testing.T) {
	for _, c := range []struct {
		text     string
		notation Notation
		want     float64
		marks    Marks
	}{
		{"0.1", Plain, 0.1, 0},
		{"-.5e1", Plain, -5, 0},
		{"−2", Plain, -2, 0},
		{"1e999", Plain, math.Inf(1), 0},
		{"20.08", Guess, 20.08, SurePoint},
		{"20,08", Guess, 20.08, SureComma},
		{"0,125", Guess, 0.125, SureComma},
		{"1,234", Guess, 1.234, DoubtfulComma},
		{"1.234", Guess, 1.234, DoubtfulPoint},
		{"1234,567", Guess, 1234.567, SureComma},
		{"1,234,567", Guess, 1234567, SurePoint},
		{"1.234.567", Guess, 1234567, SureComma},
		{"1.234,5", Guess, 1234.5, SureComma},
		{"1\u202f234,5", Guess, 1234.5, SureComma},
		{"1'234.5", Guess, 1234.5, SurePoint},
		{"1,5E+03", Guess, 1500, SureComma},
		{"1,234", Point, 1234, 0},
		{"1.234", Comma, 1234, 0},
	} {
		if got, marks, ok := Number([]byte(c.text), c.notation); !ok || got != c.want || marks != c.marks {
			t.Errorf("%s is %v with marks %b (%t), want %v with %b", c.text, got, marks, ok, c.want, c.marks)
		}
	}
}

func TestWhatIsNoNumber(t *testing.T) {
	for notation, texts := range map[Notation][]string{
		Plain: {"1,5", "1 000", "0x10", "1_000", "-", ".", "1e", "--1"},
		Guess: {"1.2.3", "12 34", "1,23,456", "192.168.0.1", "01.02.2024", "5 km", "$5", "1:30", "10%"},
		Point: {"1,5"},
		Comma: {"1.5"},
	} {
		for _, text := range texts {
			if got, _, ok := Number([]byte(text), notation); ok {
				t.Errorf("%s is read as %v", text, got)
			}
		}
	}
}

// FuzzNumber holds the fast path to the standard library's value, to the last bit.
func FuzzNumber(f *testing.F) {
	for _, text := range []string{"354.24", "0.000000000001", "999999999999999", "1.234,5", "1e-7"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, notation := range []Notation{Guess, Point, Comma} {
			Number([]byte(text), notation)
		}
		got, _, ok := Number([]byte(text), Plain)
		if want, err := strconv.ParseFloat(text, 64); ok && err == nil && got != want && !math.IsNaN(want) {
			t.Errorf("%q is %v, want %v", text, got, want)
		}
	})
}
