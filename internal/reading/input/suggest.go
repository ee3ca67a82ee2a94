package input

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Speller finds, among the names offered to it, the one that a mistyped name most likely meant.
type Speller struct {
	typed    []rune
	best     string
	distance int // of best; until there is one, the least that is too far
	letters  []rune
	rows     [3][]int
}

// NewSpeller returns a speller that allows about one slip in three letters, and three at most.
func NewSpeller(typed string) *Speller {
	s := &Speller{typed: appendBare(nil, []byte(typed))}
	s.distance = min(3, (len(s.typed)+1)/3) + 1
	for i := range s.rows {
		s.rows[i] = make([]int, len(s.typed)+1)
	}
	return s
}

// appendBare appends the letters of a name in lower case and without accents.
func appendBare(letters []rune, name []byte) []rune {
	if !IsASCII(name) {
		name = norm.NFKD.Bytes(name)
	}
	for _, r := range string(name) {
		if r < utf8.RuneSelf || !unicode.Is(unicode.Mn, r) {
			letters = append(letters, unicode.ToLower(r))
		}
	}
	return letters
}

// Skeleton returns what is left of a name without letter case, accents, kinds of spacing and a final full stop.
func Skeleton(name []byte) string {
	return Fold(strings.TrimSuffix(string(appendBare(nil, name)), "."))
}

// Offer considers a name. Of equally close names the first stays.
func (s *Speller) Offer(name []byte) {
	s.letters = appendBare(s.letters[:0], name)
	if gap := len(s.letters) - len(s.typed); len(name) > 0 && max(gap, -gap) < s.distance {
		if distance := s.edits(); distance < s.distance {
			s.best, s.distance = string(name), distance
		}
	}
}

// edits returns the optimal string alignment distance, or s.distance once it cannot be less.
func (s *Speller) edits() int {
	older, old, row := s.rows[0], s.rows[1], s.rows[2]
	for j := range old {
		old[j] = j
	}
	for i, letter := range s.letters {
		row[0] = i + 1
		least := row[0]
		for j, typed := range s.typed {
			cost := old[j]
			if letter != typed {
				cost = 1 + min(cost, old[j+1], row[j])
			}
			if i > 0 && j > 0 && letter == s.typed[j-1] && typed == s.letters[i-1] {
				cost = min(cost, older[j-1]+1)
			}
			row[j+1], least = cost, min(least, cost)
		}
		if least >= s.distance {
			return s.distance
		}
		older, old, row = old, row, older
	}
	return old[len(s.typed)]
}

// Advice returns a question that names the closest name, or otherwise if none was close.
func (s *Speller) Advice(otherwise string) string {
	if s.best == "" {
		return otherwise
	}
	return "did you mean " + Quote(s.best) + "?"
}

// Closest returns the known name that a mistyped one most likely meant, or "".
func Closest(typed string, known []string) string {
	s := NewSpeller(typed)
	for _, name := range known {
		s.Offer([]byte(name))
	}
	return s.best
}

// Suggest returns advice on a name that is not among the known ones: the closest, or else the choice.
func Suggest(typed string, known []string) string {
	if best := Closest(typed, known); best != "" {
		return "did you mean " + Quote(best) + "?"
	}
	return "use one of " + QuoteAll(known)
}

// Fold returns the form in which headings and keywords are compared: composed, in lower case,
// and with one underscore for each run of spaces, hyphens and underscores.
func Fold(name string) string {
	parts := strings.FieldsFunc(strings.ToLower(norm.NFC.String(name)), func(r rune) bool {
		return r == '_' || r == '-' || isPadding(r)
	})
	return strings.Join(parts, "_")
}
