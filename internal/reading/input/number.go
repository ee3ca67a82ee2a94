package input

import (
	"bytes"
	"errors"
	"math"
	"strconv"
	"strings"
)

// Notation says how numbers are written.
type Notation uint8

// The notations. All but Plain allow thousands to be grouped: 1 234,5 or 1,234.5 or 1'234.5.
const (
	Plain Notation = iota // as programs write them: 1234.5
	Guess                 // a lone point or comma is the decimal mark; Marks tells how sure that is
	Point
	Comma
)

// Marks tells which decimal marks were met while guessing.
type Marks uint8

// A mark is in doubt where it could as well group thousands, as in 1,234.
const (
	SurePoint Marks = 1 << iota
	DoubtfulPoint
	SureComma
	DoubtfulComma
	Semicolons // part the table's cells, as they do where the comma is the decimal mark
)

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// Number reads a trimmed text as a number, which may be infinite. An empty text, and the words
// that programs write for a missing value, give NaN.
func Number(text []byte, notation Notation) (value float64, marks Marks, ok bool) {
	if len(text) == 0 || len(text) >= len(powersOfTen) {
		return unusualNumber(text, notation)
	}
	digits, point := 0, -1
	for i, b := range text {
		switch {
		case b-'0' <= 9:
			digits = 10*digits + int(b-'0')
		case b == '.' && point < 0 && i > 0 && notation != Comma:
			point = i
		default:
			return unusualNumber(text, notation)
		}
	}
	if point < 0 {
		return float64(digits), 0, true
	}
	// Both numbers are exact, so the quotient is correctly rounded (Clinger, 1990).
	return float64(digits) / powersOfTen[len(text)-1-point], markAt(text, point, notation), true
}

// markAt judges the one decimal mark of an unsigned number.
func markAt(text []byte, at int, notation Notation) Marks {
	if notation != Guess {
		return 0
	}
	marks := SurePoint
	if text[at] == ',' {
		marks = SureComma
	}
	if at >= 1 && at <= 3 && text[0] != '0' && len(text) == at+4 && text[at+2]-'0' <= 9 {
		return marks << 1
	}
	return marks
}

func unusualNumber(text []byte, notation Notation) (float64, Marks, bool) {
	switch string(text) {
	case "", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NAN", "null", "NULL", "None":
		return math.NaN(), 0, true
	case "inf", "Inf", "INF", "+INF", "+Inf", "Infinity", "infinity", ".inf", "∞":
		return math.Inf(1), 0, true
	}
	sign := 1.0
	switch {
	case text[0] == '-':
		sign, text = -1, text[1:]
	case text[0] == '+':
		text = text[1:]
	case bytes.HasPrefix(text, []byte("−")):
		sign, text = -1, text[len("−"):]
	}
	if len(text) == 0 || text[0]-'0' > 9 && text[0] != '.' && text[0] != ',' {
		return 0, 0, false
	}
	var marks Marks
	if at := bytes.IndexByte(text, '.'); notation != Comma && isPlain(text) {
		if at >= 0 {
			marks = markAt(text, at, notation)
		}
	} else if notation == Plain {
		return 0, 0, false
	} else if text, marks = ungrouped(text, notation); !isPlain(text) {
		return 0, 0, false
	}
	value, err := strconv.ParseFloat(string(text), 64)
	return sign*value + 0, marks, err == nil || errors.Is(err, strconv.ErrRange) // + 0 turns −0 into 0
}

// isPlain rules out the hexadecimal and underscores that ParseFloat would take.
func isPlain(text []byte) bool {
	points := 0
	for _, b := range text {
		if b == '.' {
			points++
		} else if b-'0' > 9 && b|0x20 != 'e' && b != '-' && b != '+' {
			return false
		}
	}
	return points <= 1
}

// ungrouped rewrites an unsigned number plainly. It returns nothing if the groups are not of three.
func ungrouped(text []byte, notation Notation) ([]byte, Marks) {
	at, marks := decimalMark(text, notation)
	plain := make([]byte, 0, len(text))
	run, separator := 0, rune(0)
	for _, r := range string(text[:at]) {
		if !strings.ContainsRune(".,' ’\u00a0\u202f\u2009", r) {
			plain = append(plain, byte(min(r, 0xff)))
			run++
			continue
		}
		if separator == 0 && (run == 0 || run > 3 || text[0] == '0') || separator != 0 && (run != 3 || r != separator) {
			return nil, 0
		}
		run, separator = 0, r
	}
	if separator != 0 && run != 3 {
		return nil, 0
	}
	if at < len(text) {
		plain = append(append(plain, '.'), text[at+1:]...)
	}
	return plain, marks
}

// decimalMark returns where the decimal mark is, or the length of the text if it has none.
func decimalMark(text []byte, notation Notation) (int, Marks) {
	at := bytes.LastIndexAny(text, ".,")
	switch {
	case notation == Point:
		at = bytes.IndexByte(text, '.')
	case notation == Comma:
		at = bytes.IndexByte(text, ',')
	case at >= 0 && bytes.IndexByte(text, text[at]) < at: // only a mark that groups can come twice
		if text[at] == ',' {
			return len(text), SurePoint
		}
		return len(text), SureComma
	}
	if at < 0 {
		return len(text), 0
	}
	return at, markAt(text, at, notation)
}

// Doubt returns the doubtful mark, if any, that leaves a column's numbers open to two readings.
// Its own marks count first, then those of the whole table.
func (column Marks) Doubt(table Marks) Marks {
	evidence := column
	if column&(SurePoint|SureComma) == 0 {
		evidence |= table
	}
	switch {
	case column&DoubtfulComma != 0 && (evidence&SureComma == 0 || evidence&SurePoint != 0):
		return DoubtfulComma
	case column&DoubtfulPoint != 0 && (evidence&SureComma != 0 || evidence&(SurePoint|Semicolons) == Semicolons):
		return DoubtfulPoint
	}
	return 0
}
