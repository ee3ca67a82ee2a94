package tree

import (
	"cmp"
	"math"
	"slices"
)

// Choice is what one step down a tree decides. Its fields mean what the brancher likes.
type Choice struct {
	Kind             uint8
	Who, What, Which int32
	Value            float64
}

// Decision is a choice with those before it. Nodes share their common past.
type Decision struct {
	Parent *Decision
	Choice
}

// Then returns the decisions followed by some choices. The receiver may be nil.
func (d *Decision) Then(choices ...Choice) *Decision {
	for _, choice := range choices {
		d = &Decision{d, choice}
	}
	return d
}

// Bound says that no answer of a node has less than some penalty, or a lower value.
type Bound struct {
	Penalty int
	Value   float64
}

// None is the bound of no answers.
var None = Bound{math.MaxInt32 << 16, math.Inf(1)}

// Lower returns a bound that holds for the answers of both.
func (b Bound) Lower(other Bound) Bound {
	return Bound{min(b.Penalty, other.Penalty), min(b.Value, other.Value)}
}

// Node is the answers that agree with some decisions.
type Node struct {
	Last *Decision
	Bound
	// Hint is for the brancher, and is lost when the tree is saved.
	Hint float64

	serial int
}

// Child returns the node with further choices.
func (n Node) Child(choices ...Choice) Node {
	return Node{Last: n.Last.Then(choices...), Bound: n.Bound}
}

// Choices appends those of the node to an empty list, oldest first.
func (n Node) Choices(list []Choice) []Choice {
	for d := n.Last; d != nil; d = d.Parent {
		list = append(list, d.Choice)
	}
	slices.Reverse(list)
	return list
}

// compare puts the lowest bound first, and of equal ones the newest, which is nearest to an answer.
func compare(a, b Node) int {
	return cmp.Or(cmp.Compare(a.Penalty, b.Penalty), cmp.Compare(a.Value, b.Value), b.serial-a.serial)
}

// queue implements heap.Interface.
type queue []Node

func (q *queue) Len() int           { return len(*q) }
func (q *queue) Less(i, j int) bool { return compare((*q)[i], (*q)[j]) < 0 }
func (q *queue) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *queue) Push(n any)         { *q = append(*q, n.(Node)) }

func (q *queue) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}
