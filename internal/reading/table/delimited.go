package table

import (
	"bufio"
	"bytes"

	"github.com/skein-solver/skein/internal/reading/input"
)

// delimited reads RFC 4180 with any delimiter. It also allows spaces around quotes, and a quote
// inside a cell that does not start with one. Apostrophes quote a cell only if they close on its line.
// A delimiter of ' ' stands for any run of spaces and tabs.
type delimited struct {
	lines     *input.Lines
	delimiter byte
	width     int    // of the headings, once they are known
	unquoted  []byte // the cells of a row that has quotes
	ends      []int
}

func newDelimited(name string, text *bufio.Reader, delimiter byte) *delimited {
	return &delimited{lines: input.NewLines(name, text), delimiter: delimiter}
}

func (d *delimited) next(cells [][]byte) ([][]byte, int, error) {
	if !d.lines.Next() {
		return nil, 0, d.lines.Err()
	}
	text, delimiter, start := d.lines.Text, d.delimiter, 0
	if delimiter == ' ' {
		return d.splitQuoted(cells)
	}
	for i, b := range text {
		if b == '"' || b == '\'' || len(cells) > input.MaxColumns {
			return d.splitQuoted(cells[:0])
		}
		if b == delimiter {
			cells = append(cells, input.Trim(text[start:i]))
			start = i + 1
		}
	}
	return append(cells, input.Trim(text[start:])), d.lines.Line, nil
}

func (d *delimited) splitQuoted(cells [][]byte) ([][]byte, int, error) {
	at, rest := d.lines.Place, d.lines.Text
	// A row that is whole as it stands has no delimiter in apostrophes: 's-Hertogenbosch,Martins',5.
	isWhole := bytes.Count(rest, []byte{d.delimiter})+1 == d.width
	d.unquoted, d.ends = d.unquoted[:0], d.ends[:0]
	for more := true; more; {
		if len(d.ends) == input.MaxColumns {
			return nil, 0, at.Errorf("the row has more than %d cells, which is the limit", input.MaxColumns)
		}
		for len(rest) > 0 && (rest[0] == ' ' || rest[0] == '\t' && d.delimiter != '\t') {
			rest = rest[1:]
		}
		if len(rest) > 0 && rest[0] == '"' {
			var err error
			if rest, err = d.readQuoted(rest[1:]); err != nil {
				return nil, 0, err
			}
		} else if len(rest) > 0 && rest[0] == '\'' {
			rest = d.readInApostrophes(rest, isWhole)
		}
		end := bytes.IndexByte(rest, d.delimiter)
		if d.delimiter == ' ' {
			end = bytes.IndexAny(rest, " \t")
		}
		if more = end >= 0; !more {
			end = len(rest)
		}
		d.unquoted = append(d.unquoted, rest[:end]...)
		d.ends = append(d.ends, len(d.unquoted))
		rest = rest[min(end+1, len(rest)):]
	}
	start := 0
	for _, end := range d.ends {
		cells, start = append(cells, input.Trim(d.unquoted[start:end])), end
	}
	return cells, at.Line, nil
}

// readQuoted keeps the text up to the closing quote, on this line or a later one, and returns what follows.
func (d *delimited) readQuoted(rest []byte) ([]byte, error) {
	opened := d.lines.Place
	for {
		part, after, closed := bytes.Cut(rest, []byte(`"`))
		d.unquoted = append(d.unquoted, part...)
		switch {
		case closed && len(after) > 0 && after[0] == '"':
			d.unquoted, rest = append(d.unquoted, '"'), after[1:]
			continue
		case closed && (d.lines.Line == opened.Line || d.endsCell(after)):
			return after, nil
		case !closed && len(d.unquoted) <= input.MaxLineBytes && d.lines.Next():
			d.unquoted, rest = append(d.unquoted, '\n'), d.lines.Text
			continue
		case d.lines.Err() != nil:
			return nil, d.lines.Err()
		}
		return nil, opened.Errorf(`a quote opens on this line and its cell never closes; ` +
			`close it, or write "" for a quote inside quotes`)
	}
}

// readInApostrophes keeps a cell that apostrophes enclose, and returns what follows. Any other is left as it is.
func (d *delimited) readInApostrophes(cell []byte, isWhole bool) []byte {
	for end := 1; end < len(cell) && (!isWhole || cell[end] != d.delimiter); end++ {
		switch after := cell[end+1:]; {
		case cell[end] != '\'':
		case len(after) > 0 && after[0] == '\'':
			end++
		case d.endsCell(after):
			d.unquoted = append(d.unquoted, bytes.ReplaceAll(cell[1:end], []byte("''"), []byte("'"))...)
			return after
		case cell[end-1] == d.delimiter: // the next cell starts with one too
			return cell
		}
	}
	return cell
}

func (d *delimited) endsCell(after []byte) bool {
	remainder, _, _ := bytes.Cut(after, []byte{d.delimiter})
	return len(input.Trim(remainder)) == 0
}
