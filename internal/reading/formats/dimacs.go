package formats

import (
	"bufio"
	"regexp"
	"strconv"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/words"
)

// This file reads the .gr and .co files of the 9th DIMACS Implementation Challenge.

var dimacsCoordinates = regexp.MustCompile(`\A(\s|c.*\n)*p[ \t]+aux[ \t]+sp[ \t]+co[ \t]`)

// wholeNumber returns -1 for a text that is not a whole number of at most ten digits.
func wholeNumber(text []byte) int {
	if len(text) == 0 || len(text) > 10 {
		return -1
	}
	number := 0
	for _, b := range text {
		if b-'0' > 9 {
			return -1
		}
		number = 10*number + int(b-'0')
	}
	return number
}

// withoutZeros returns the one spelling of a node that the format knows by number.
func withoutZeros(number []byte) []byte {
	for len(number) > 1 && number[0] == '0' {
		number = number[1:]
	}
	return number
}

func readDIMACS(b *draft.Draft, text *bufio.Reader) error {
	lines := input.NewLines(b.File, text)
	length := b.Column("length")
	nodes, arcs := -1, -1
	var fields [][]byte
	var header input.Place
	for !b.Faults.Full() && lines.Next() {
		b.Line = lines.Line
		switch fields = input.AppendFields(fields[:0], input.Trim(lines.Text)); {
		case len(fields) == 0 || fields[0][0] == 'c':
		case len(fields) == 4 && string(fields[0]) == "a" && nodes >= 0:
			for _, end := range fields[1:3] {
				if v := wholeNumber(end); v < 1 || v > nodes {
					b.Faultf("node %s is not a number from 1 to %d; mend it, or the p line", input.Quote(end), nodes)
				}
			}
			b.AddArc(withoutZeros(fields[1]), withoutZeros(fields[2]))
			b.Set(length, fields[3], input.Plain)
		case len(fields) == 4 && string(fields[0]) == "p" && string(fields[1]) == "sp" && nodes < 0 &&
			min(wholeNumber(fields[2]), wholeNumber(fields[3])) >= 0:
			nodes, arcs, header = wholeNumber(fields[2]), wholeNumber(fields[3]), b.Place
		default:
			b.Faultf(`%s is not a DIMACS line that fits here; `+
				`give "p sp NODES ARCS" once, then "a FROM TO LENGTH" for each arc`, input.Quote(lines.Text))
		}
	}
	if lines.Err() != nil || b.Faults.Err() != nil || nodes < 0 {
		return lines.Err()
	}
	if b.Arcs != arcs {
		return header.Errorf("the p line announces %s, but the file has %d; if it is not cut short, mend that line",
			words.Count(arcs, "arc"), b.Arcs)
	}
	// The bound keeps one short line from taking all memory.
	if most := 2*arcs + 100_000; nodes > most {
		return header.Errorf("the p line announces %d nodes, but with %s the limit is %d; mend that line",
			nodes, words.Count(arcs, "arc"), most)
	}
	var id []byte
	for v := range nodes {
		id = strconv.AppendInt(id[:0], int64(v+1), 10)
		b.Nodes.Add(id, header)
	}
	return nil
}

func readCoordinates(l *draft.NodeList, lines *input.Lines) error {
	announced := -1
	var fields [][]byte
	var header input.Place
	for !l.Faults.Full() && lines.Next() {
		switch fields = input.AppendFields(fields[:0], input.Trim(lines.Text)); {
		case len(fields) == 0 || fields[0][0] == 'c':
		case len(fields) == 4 && string(fields[0]) == "v":
			l.Add(withoutZeros(fields[1]), lines.Place)
			l.Set(draft.XField, fields[2], input.Plain)
			l.Set(draft.YField, fields[3], input.Plain)
		case len(fields) == 5 && string(fields[0]) == "p" && announced < 0:
			announced, header = wholeNumber(fields[4]), lines.Place
		default:
			l.Faults.Addf(lines.Place, `%s is not a DIMACS line that fits here; give "v NODE X Y" for each node`,
				input.Quote(lines.Text))
		}
	}
	if l.Faults.Add(lines.Err()); l.Faults.Err() == nil && announced != l.IDs.Len() {
		l.Faults.Addf(header, "the p line does not announce the %s that the file has; "+
			"if it is not cut short, mend that line", words.Count(l.IDs.Len(), "node"))
	}
	// The challenge's road networks give millionths of a degree; its grids give small numbers.
	const million = 1e6
	if l.Geographic = l.Within(million) && !l.Within(million/180); l.Geographic {
		l.Scale(million)
	}
	return l.Faults.Err()
}
