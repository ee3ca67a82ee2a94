package draft

import (
	"bytes"
	"hash/maphash"

	"github.com/skein-solver/skein/internal/instance"
)

// texts is the cells of a column. A long one that many rows have is held once.
type texts struct {
	names   instance.Names // shorter than the rows where the last are blank
	seed    maphash.Seed
	firstOf map[uint64]int // by the hash of a long cell: the row that holds it
	sameAs  map[int]int    // by row
}

// put gives a row its cell. The rows must come in their order.
func (t *texts) put(row int, cell []byte) {
	const long = 256
	if len(cell) >= long && t.share(row, cell) || !fits(&t.names, cell) {
		return
	}
	PadNames(&t.names, row)
	AddName(&t.names, cell)
}

// share reports whether an earlier row holds the cell for this one.
func (t *texts) share(row int, cell []byte) bool {
	if t.firstOf == nil {
		t.seed, t.firstOf, t.sameAs = maphash.MakeSeed(), map[uint64]int{}, map[int]int{}
	}
	hash := maphash.Bytes(t.seed, cell)
	if first, known := t.firstOf[hash]; known && bytes.Equal(t.at(first), cell) {
		t.sameAs[row] = first
		return true
	}
	t.firstOf[hash] = row
	return false
}

func (t *texts) at(row int) []byte {
	if len(t.sameAs) > 0 {
		if first, shared := t.sameAs[row]; shared {
			row = first
		}
	}
	if row >= t.names.Len() {
		return nil
	}
	return t.names.Bytes(row)
}
