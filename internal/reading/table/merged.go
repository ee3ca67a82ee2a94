package table

import (
	"bytes"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
)

// merge is cells that a sheet shows as one, down one column. The sheet stores only the first.
type merge struct{ column, top, bottom int }

// readMerges finds the merged cells, which a sheet lists after its rows. It looks for their
// list as plain bytes, since parsing all rows twice would double the time.
func (b *Workbook) readMerges(part string) ([]merge, error) {
	file, err := b.part(part)
	if err != nil {
		return nil, err
	}
	marker := []byte("mergeCells")
	for {
		block, err := file.Peek(input.SampleBytes)
		if at := bytes.Index(block, marker); at >= 0 {
			if start := bytes.LastIndexByte(block[:at], '<'); start >= 0 && isPrefix(block[start+1:at]) {
				_, _ = file.Discard(start) // it is in the buffer
				return parseMerges(input.NewXML(file.Name, file.Reader))
			}
			_, _ = file.Discard(at + len(marker))
			continue
		}
		if err != nil {
			return nil, nil //nolint:nilerr // reading the rows meets the same failure
		}
		_, _ = file.Discard(len(block) - 100) // the overlap holds a tag that the block cuts in two
	}
}

// isPrefix reports whether a text is empty or a namespace's prefix, such as "x:".
func isPrefix(text []byte) bool {
	return len(text) == 0 || text[len(text)-1] == ':' && !bytes.ContainsAny(text, `>/" `)
}

func parseMerges(x *input.XML) (merges []merge, err error) {
	for range x.Children {
		for e := range x.Children {
			first, last, _ := bytes.Cut(e.Bytes("ref"), []byte(":"))
			column, top := cellAddress(first)
			if _, bottom := cellAddress(last); column > 0 && column <= input.MaxColumns && bottom > top {
				merges = append(merges, merge{column - 1, top, bottom})
			}
		}
		break
	}
	slices.SortFunc(merges, func(a, b merge) int { return a.top - b.top })
	return merges, x.Err()
}

// cellAddress reads an address such as B7. Both numbers count from 1, and are 0 if missing.
func cellAddress(address []byte) (column, row int) {
	for _, b := range address {
		if b-'A' < 26 && column <= input.MaxColumns {
			column = 26*column + int(b-'A') + 1
		} else if b-'0' <= 9 && row < 1<<27 {
			row = 10*row + int(b-'0')
		}
	}
	return column, row
}

// fillMerged gives the blank cells of the current row the value above, where they are merged with it.
// A row that has nothing of its own is the lower half of a tall one, and stays empty.
func (s *sheet) fillMerged() {
	row, above := &s.cells, &s.above
	if len(row.spans) >= len(above.spans) && !slices.ContainsFunc(row.spans, func(span [2]int) bool {
		return span[0] == span[1]
	}) {
		return
	}
	if s.bottoms == nil {
		var err error
		s.merges, err = s.book.readMerges(s.part)
		s.x.Fail(err)
		s.bottoms = map[int]int{}
	}
	for ; len(s.merges) > 0 && s.merges[0].top < s.row; s.merges = s.merges[1:] {
		s.bottoms[s.merges[0].column] = s.merges[0].bottom
		if s.merges[0].top > s.aboveRow { // its first cell is blank
			delete(s.bottoms, s.merges[0].column)
		}
	}
	for column := 0; column < len(above.spans) && len(s.bottoms) > 0; column++ {
		row.widen(column + 1)
		if span := row.spans[column]; s.bottoms[column] >= s.row && span[0] == span[1] &&
			len(row.text) <= input.MaxLineBytes {
			start := len(row.text)
			row.text = append(row.text, above.text[above.spans[column][0]:above.spans[column][1]]...)
			row.spans[column], row.numeric[column] = [2]int{start, len(row.text)}, above.numeric[column]
		}
	}
}
