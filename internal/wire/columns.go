package wire

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// How a column of floats is stored.
const (
	constantColumn byte = iota // one value, such as the 1 of hops
	wholeColumn                // a varint each
	floatColumn                // eight bytes each
)

// appendDeltas writes the difference of each number from the one before. In a file order
// with any locality that is a byte or two, in a pattern that compresses well.
func appendDeltas[T ~uint8 | ~int32 | ~uint32](out []byte, values []T) []byte {
	out = binary.AppendUvarint(out, uint64(len(values)))
	var last int64
	for _, v := range values {
		out = binary.AppendVarint(out, int64(v)-last)
		last = int64(v)
	}
	return out
}

func appendBytes(out, data []byte) []byte {
	return append(binary.AppendUvarint(out, uint64(len(data))), data...)
}

func appendFlag(out []byte, flag bool) []byte {
	if flag {
		return append(out, 1)
	}
	return append(out, 0)
}

func appendStrings(out []byte, texts []string) []byte {
	out = binary.AppendUvarint(out, uint64(len(texts)))
	for _, text := range texts {
		out = appendBytes(out, []byte(text))
	}
	return out
}

func appendNames(out []byte, names instance.Names) []byte {
	return appendDeltas(appendBytes(out, names.Text), names.Ends)
}

func appendLists(out []byte, lists instance.Lists) []byte {
	return appendDeltas(appendDeltas(out, lists.Items), lists.Ends)
}

// appendFloats writes a column in the smallest form that keeps every bit.
func appendFloats(out []byte, values []float64) []byte {
	out = binary.AppendUvarint(out, uint64(len(values)))
	switch {
	case len(values) == 0:
	case !slices.ContainsFunc(values, func(v float64) bool { return !sameBits(v, values[0]) }):
		out = binary.LittleEndian.AppendUint64(append(out, constantColumn), math.Float64bits(values[0]))
	case !slices.ContainsFunc(values, func(v float64) bool { return !isWhole(v) }):
		out = append(out, wholeColumn)
		for _, v := range values {
			out = binary.AppendVarint(out, int64(v))
		}
	default:
		out = append(slices.Grow(out, 1+8*len(values)), floatColumn)
		for _, v := range values {
			out = binary.LittleEndian.AppendUint64(out, math.Float64bits(v))
		}
	}
	return out
}

func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }

func isWhole(v float64) bool { return math.Abs(v) < 1<<53 && sameBits(float64(int64(v)), v) }

// reader takes columns apart. After the first fault it gives zeros, and finish reports the fault.
type reader struct {
	data   []byte
	floats int // how many more it may allocate, since a constant column costs its sender nothing
	broken bool
}

func newReader(data []byte) *reader { return &reader{data: data, floats: InstanceLimit / 2} }

func (r *reader) fail() { r.data, r.broken = nil, true }

func (r *reader) finish() error {
	if r.broken || len(r.data) > 0 {
		return malformed("a column is cut short or out of range")
	}
	return nil
}

func (r *reader) count(most int) int {
	n, used := binary.Uvarint(r.data)
	if used <= 0 || n > uint64(most) {
		r.fail()
		return 0
	}
	r.data = r.data[used:]
	return int(n)
}

func (r *reader) varint() int64 {
	v, used := binary.Varint(r.data)
	if used <= 0 {
		r.fail()
		return 0
	}
	r.data = r.data[used:]
	return v
}

func (r *reader) take(n int) []byte {
	if n > len(r.data) {
		r.fail()
		return make([]byte, n)
	}
	taken := r.data[:n]
	r.data = r.data[n:]
	return taken
}

func (r *reader) bytes() []byte { return append([]byte(nil), r.take(r.count(len(r.data)))...) }

func (r *reader) float() float64 { return math.Float64frombits(binary.LittleEndian.Uint64(r.take(8))) }

// readDeltas reads numbers that are at least low and under high.
func readDeltas[T ~uint8 | ~int32 | ~uint32](r *reader, low, high int64) []T {
	n := r.count(len(r.data))
	if n == 0 {
		return nil
	}
	values := make([]T, n)
	var last int64
	for i := range values {
		if last += r.varint(); last < low || last >= high || r.broken {
			r.fail()
			return nil
		}
		values[i] = T(last)
	}
	return values
}

// column reads floats, which are either none or as many as wanted.
func (r *reader) column(wanted int) []float64 {
	n := r.count(r.floats)
	if n != wanted || n == 0 {
		r.broken = r.broken || n != 0
		return nil
	}
	r.floats -= n
	values := make([]float64, n)
	switch kind := r.take(1)[0]; {
	case kind == constantColumn:
		value := r.float()
		for i := range values {
			values[i] = value
		}
	case kind == wholeColumn:
		for i := range values {
			values[i] = float64(r.varint())
		}
	case kind == floatColumn && 8*n <= len(r.data):
		for i := range values {
			values[i] = r.float()
		}
	default:
		r.fail()
	}
	return values
}

func (r *reader) strings() (texts []string) {
	for range r.count(len(r.data)) {
		texts = append(texts, string(r.bytes()))
	}
	return texts
}

// ends reads where each of at most the given number of lists ends, in an array of some length.
func (r *reader) ends(lists, length int) []uint32 {
	ends := readDeltas[uint32](r, 0, min(int64(length)+1, math.MaxUint32))
	if len(ends) > lists || !slices.IsSorted(ends) {
		r.fail()
	}
	return ends
}

// names reads names, which are either none or as many as wanted.
func (r *reader) names(wanted int) instance.Names {
	names := instance.Names{Text: r.bytes()}
	if names.Ends = r.ends(wanted, len(names.Text)); names.Len() != 0 && names.Len() != wanted {
		r.fail()
	}
	return names
}

// lists reads at most the given number of lists, of numbers under a limit.
func (r *reader) lists(most, limit int) instance.Lists {
	lists := instance.Lists{Items: readDeltas[int32](r, 0, int64(limit))}
	lists.Ends = r.ends(most, len(lists.Items))
	return lists
}
