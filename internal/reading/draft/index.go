package draft

import (
	"bytes"
	"hash/maphash"
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
)

// Index numbers names in the order of their first appearance. It is a hash table with linear
// probing and no pointers. A slot holds 32 bits of hash above 1 + a number. The leading bits
// choose the slot, so growing walks both tables in order and never looks at a name.
type Index struct {
	Names instance.Names
	slots []uint64
	shift uint
	seed  maphash.Seed
	Full  bool   // a limit was reached, and numbers given since then are wrong
	touch uint64 // keeps the loads that warm the cache from being optimised away
}

// NewIndex returns an empty index.
func NewIndex() *Index {
	const bits = 8
	return &Index{slots: make([]uint64, 1<<bits), shift: 64 - bits, seed: maphash.MakeSeed()}
}

func (x *Index) hash(name []byte) uint64 { return maphash.Bytes(x.seed, name) &^ math.MaxUint32 }

// slot returns the slot that holds a name, or the empty one where it belongs.
func (x *Index) slot(name []byte, hash uint64) *uint64 {
	for at := hash >> x.shift; ; at = (at + 1) & uint64(len(x.slots)-1) {
		slot := &x.slots[at]
		if *slot == 0 || (*slot^hash)>>32 == 0 && bytes.Equal(x.Names.Bytes(int(uint32(*slot))-1), name) {
			return slot
		}
	}
}

// Find returns the number of a name, or -1.
func (x *Index) Find(name []byte) instance.Node {
	return instance.Node(uint32(*x.slot(name, x.hash(name)))) - 1
}

// Number appends the number of each name, giving new names the next ones.
// Names go in groups whose slots are loaded first, so that their cache misses overlap.
func (x *Index) Number(numbers []instance.Node, names *instance.Names) []instance.Node {
	const group = 64
	var hashes [group]uint64
	for first := 0; first < names.Len(); first += group {
		count := min(group, names.Len()-first)
		if 3*(x.Names.Len()+count) > 2*len(x.slots) {
			x.grow()
		}
		for i := range count {
			hashes[i] = x.hash(names.Bytes(first + i))
		}
		var touch uint64
		for _, hash := range hashes[:count] {
			touch += x.slots[hash>>x.shift]
		}
		x.touch = touch
		for i, hash := range hashes[:count] {
			name := names.Bytes(first + i)
			slot := x.slot(name, hash)
			if *slot == 0 {
				if x.Full = x.Full || x.Names.Len() == input.MaxNodes || !fits(&x.Names, name); x.Full {
					numbers = append(numbers, 0)
					continue
				}
				AddName(&x.Names, name)
				*slot = hash | uint64(x.Names.Len())
			}
			numbers = append(numbers, instance.Node(uint32(*slot))-1)
		}
	}
	return numbers
}

func (x *Index) grow() {
	old := x.slots
	x.slots, x.shift = make([]uint64, 2*len(old)), x.shift-1
	clear(x.slots) // writing first costs one page fault, where reading first costs two
	for _, slot := range old {
		if slot != 0 {
			at := slot >> x.shift
			for x.slots[at] != 0 {
				at = (at + 1) & uint64(len(x.slots)-1)
			}
			x.slots[at] = slot
		}
	}
}

// fits reports whether a list's 32-bit offsets have room for another name.
func fits(names *instance.Names, name []byte) bool {
	return int64(len(names.Text))+int64(len(name)) <= math.MaxUint32
}

// AddName appends a name. Doubling copies a large list far less often than append does.
func AddName(names *instance.Names, name []byte) {
	names.Text, names.Ends = RoomFor(names.Text, len(name)), RoomFor(names.Ends, 1)
	names.Add(name)
}

// RoomFor makes room for more items, by doubling.
func RoomFor[T any](items []T, more int) []T {
	if len(items)+more <= cap(items) {
		return items
	}
	return append(make([]T, 0, 2*cap(items)+more), items...)
}

// PadNames appends empty names until there are count.
func PadNames(names *instance.Names, count int) {
	for names.Len() < count {
		AddName(names, nil)
	}
}
