package tree

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// A cursor is pieces joined end to end, one for each tree of each part of a task. A piece is varints:
//
//	mark, key, part, parts, open nodes, the length of the rest,
//	the bound given up, decisions, {parent, choice}..., {last decision, bound}..., notes, {length, numbers}...
//
// Decisions are numbered from 1, and a parent is given by how far back it lies. The mark changes with the format.
const mark = 0x7472

// Notes are what a part leaves to spare the next task some work, such as its columns. No claim may rest on them.
type Notes [][]int32

type writer []byte

func (w *writer) put(numbers ...int) {
	for _, n := range numbers {
		*w = binary.AppendVarint(*w, int64(n))
	}
}

// floatBits makes a round number short: it ends in zero bytes, which reversing puts first.
func floatBits(x float64) int { return int(bits.ReverseBytes64(math.Float64bits(x))) }

// Save returns the piece of this share.
func (t *Tree) Save(notes Notes) []byte {
	nodes, numbers := t.open(), map[*Decision]int{nil: 0}
	var decisions, rest writer
	var fresh []*Decision
	for _, n := range nodes {
		fresh = fresh[:0]
		for d := n.Last; d != nil && numbers[d] == 0; d = d.Parent {
			fresh = append(fresh, d)
		}
		for _, d := range slices.Backward(fresh) {
			number := len(numbers)
			numbers[d] = number
			decisions.put(number-numbers[d.Parent], int(d.Kind), int(d.Who), int(d.What), int(d.Which), floatBits(d.Value))
		}
		rest.put(numbers[n.Last], n.Penalty, floatBits(n.Value))
	}
	rest.put(len(notes))
	for _, note := range notes {
		rest.put(len(note))
		for _, number := range note {
			rest.put(int(number))
		}
	}
	var start, head writer
	start.put(t.givenUp.Penalty, floatBits(t.givenUp.Value), len(numbers)-1)
	head.put(mark)
	head.put(t.key[:]...)
	head.put(t.share.Part, max(t.share.Parts, 1), len(nodes), len(start)+len(decisions)+len(rest))
	return slices.Concat(head, start, decisions, rest)
}

// reader reads numbers. Once one is missing or out of range, all are 0.
type reader struct {
	data   []byte
	failed bool
}

func (r *reader) next() int {
	value, size := binary.Varint(r.data)
	r.failed = r.failed || size <= 0
	if r.failed {
		return 0
	}
	r.data = r.data[size:]
	return int(value)
}

func (r *reader) upTo(most int) int {
	value := r.next()
	if value < 0 || value > most {
		r.failed = true
		return 0
	}
	return value
}

func (r *reader) float() float64 { return math.Float64frombits(bits.ReverseBytes64(uint64(r.next()))) }

func (r *reader) bound() Bound { return Bound{r.next(), r.float()} }

type piece struct {
	key Key
	Share
	open int
	body reader
}

// pieces splits a cursor. It returns none if that is damaged, or of another format.
func pieces(cursor []byte) (list []piece) {
	for r := (reader{data: cursor}); len(r.data) > 0; {
		marked := r.next() == mark
		p := piece{key: Key{r.next(), r.next(), r.next(), r.next()}, Share: Share{r.next(), r.next()}, open: r.upTo(len(cursor))}
		size := r.upTo(len(cursor))
		if r.failed || !marked || size > len(r.data) {
			return nil
		}
		p.body.data, r.data = r.data[:size], r.data[size:]
		list = append(list, p)
	}
	return list
}

// Width returns how many open nodes a cursor holds, without reading them, and whether it holds a tree at all.
func Width(cursor []byte) (open int, ok bool) {
	list := pieces(cursor)
	for _, p := range list {
		open += p.open
	}
	return open, len(list) > 0
}

// contents is what the pieces of one tree hold together.
type contents struct {
	nodes   []Node
	givenUp Bound
	notes   []Notes
}

// read joins the pieces with a key. It fails unless it can read one of every part, for the search would have a hole.
func read(cursor []byte, key Key) (whole contents, ok bool) {
	own := slices.DeleteFunc(pieces(cursor), func(p piece) bool { return p.key != key })
	if i := slices.IndexFunc(own, func(p piece) bool { return p.Parts == 1 }); i >= 0 {
		own = own[i : i+1]
	}
	whole.givenUp = None
	for i, p := range own {
		whole.add(&p.body, p.open)
		if p.body.failed || p.Share != (Share{i, len(own)}) {
			return contents{}, false
		}
	}
	return whole, len(own) > 0
}

func (c *contents) add(r *reader, open int) {
	c.givenUp = c.givenUp.Lower(r.bound())
	decisions := make([]*Decision, 1+r.upTo(len(r.data)))
	for i := 1; i < len(decisions); i++ {
		parent := decisions[i-r.upTo(i)]
		decisions[i] = parent.Then(Choice{uint8(r.next()), int32(r.next()), int32(r.next()), int32(r.next()), r.float()})
	}
	for range open {
		c.nodes = append(c.nodes, Node{Last: decisions[r.upTo(len(decisions)-1)], Bound: r.bound(), serial: len(c.nodes)})
	}
	notes := make(Notes, r.upTo(len(r.data)))
	for i := range notes {
		notes[i] = make([]int32, r.upTo(len(r.data)))
		for k := range notes[i] {
			notes[i][k] = int32(r.next())
		}
	}
	c.notes = append(c.notes, notes)
}
