package branch

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// A cursor is pieces joined end to end, one from each part of a task. A piece is unsigned varints:
//
//	version, paths, decisions, {parent, kind, agent, rule, item}..., nodes, {last decision, penalty, bound}...
//
// Decisions are numbered from 1, and a parent is given by how far back it lies.
const cursorVersion = 2

func encode(count int, nodes []node) []byte {
	numbers := map[*decision]int{nil: 0}
	var decisions, leaves []byte
	var fresh []*decision
	for _, n := range nodes {
		fresh = fresh[:0]
		for d := n.last; d != nil && numbers[d] == 0; d = d.parent {
			fresh = append(fresh, d)
		}
		for _, d := range slices.Backward(fresh) {
			number := len(numbers)
			numbers[d] = number
			decisions = appendAll(decisions, number-numbers[d.parent], int(d.kind), int(d.agent), int(d.rule), int(d.item))
		}
		// A round number ends in zero bytes, which reversing makes short.
		leaves = binary.AppendUvarint(appendAll(leaves, numbers[n.last], n.penalty), bits.ReverseBytes64(math.Float64bits(n.bound)))
	}
	piece := append(appendAll(nil, cursorVersion, count, len(numbers)-1), decisions...)
	return append(appendAll(piece, len(nodes)), leaves...)
}

func appendAll(data []byte, values ...int) []byte {
	for _, value := range values {
		data = binary.AppendUvarint(data, uint64(value))
	}
	return data
}

// decode returns the number of paths that the search has come down to, and its open nodes.
// For a cursor that is empty, damaged or of another version the number is above any other, so the search starts again.
func decode(cursor []byte) (count int, nodes []node) {
	count = math.MaxInt
	for r := (reader{data: cursor}); len(r.data) > 0; {
		version, paths := r.next(), r.below(math.MaxInt32+1)
		piece := r.piece()
		if r.failed || version != cursorVersion {
			return math.MaxInt, nil
		}
		if paths < count {
			count, nodes = paths, nil
		}
		if paths == count {
			nodes = append(nodes, piece...)
		}
	}
	return count, nodes
}

type reader struct {
	data   []byte
	failed bool
}

func (r *reader) next() uint64 {
	value, size := binary.Uvarint(r.data)
	r.failed = r.failed || size <= 0
	r.data = r.data[max(size, 0):]
	return value
}

func (r *reader) below(limit int) int {
	value := r.next()
	if value >= uint64(limit) {
		r.failed = true
		return 0
	}
	return int(value)
}

func (r *reader) piece() []node {
	decisions := make([]*decision, 1+r.below(len(r.data)))
	for i := 1; i < len(decisions); i++ {
		decisions[i] = &decision{
			parent: decisions[i-r.below(i+1)], kind: kind(r.below(int(kindsOfChoice))),
			agent: int32(r.below(math.MaxInt32)), rule: int32(r.below(math.MaxInt32)), item: int32(r.below(math.MaxInt32)),
		}
	}
	nodes := make([]node, r.below(len(r.data)))
	for i := range nodes {
		nodes[i] = node{last: decisions[r.below(len(decisions))], penalty: r.below(math.MaxInt)}
		nodes[i].bound = math.Float64frombits(bits.ReverseBytes64(r.next()))
	}
	return nodes
}
