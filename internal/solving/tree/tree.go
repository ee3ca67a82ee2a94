// Package tree is branch and bound (Land and Doig, Econometrica 28, 1960): best first, with plunges.
//
// A method supplies a Brancher. The tree keeps the open nodes, saves them in a cursor, deals them out among
// the parts of a split task, and tells what bound all of them leave.
package tree

import (
	"container/heap"
	"slices"
)

// Brancher bounds and splits nodes.
type Brancher interface {
	// Beaten reports whether no answer within a bound is better than the best known.
	Beaten(Bound) bool
	// Visit closes a node, or gives the tree those that take its place.
	Visit(Node) error
}

// Key tells what a tree is about, such as its method, its level and its number of paths.
// The nodes that a cursor holds under another key are dropped.
type Key [4]int

// Share is the part of a tree that one task works on. Parts is at most 1 if that is all of it.
type Share struct{ Part, Parts int }

// mostQueued bounds the size of a cursor: beyond its share of it, a part finishes new nodes depth first.
const mostQueued, fewestShares = 160_000, 8

// Tree is one task's share of a search.
type Tree struct {
	brancher Brancher
	key      Key
	share    Share

	queue  queue
	stack  []Node // visited before the queue, the last first
	serial int

	givenUp   Bound // of the nodes that could be neither closed nor split
	elsewhere Bound // of the nodes of the other parts
}

// New returns a whole tree with only a root.
func New(brancher Brancher, key Key, root Bound) *Tree {
	t := &Tree{brancher: brancher, key: key, givenUp: None, elsewhere: None}
	t.Open(Node{Bound: root})
	return t
}

// Resume returns a share of the tree that a cursor holds under a key, or else of a new one. It returns too the
// notes of each part that saved it. The open nodes are dealt best first, so the first part gets a lone one.
func Resume(brancher Brancher, key Key, root Bound, cursor []byte, share Share) (*Tree, []Notes) {
	t := &Tree{brancher: brancher, key: key, share: share, givenUp: None, elsewhere: None}
	saved, ok := read(cursor, key)
	if !ok {
		saved = contents{nodes: []Node{{Bound: root}}, givenUp: None}
	}
	t.givenUp, t.serial = saved.givenUp, len(saved.nodes)
	nodes := slices.DeleteFunc(saved.nodes, func(n Node) bool { return brancher.Beaten(n.Bound) })
	slices.SortFunc(nodes, compare)
	for i, n := range nodes {
		if i%max(share.Parts, 1) == share.Part {
			t.queue = append(t.queue, n) // a sorted list is a heap
		} else {
			t.elsewhere = t.elsewhere.Lower(n.Bound)
		}
	}
	return t, saved.notes
}

// Open adds a node, unless it is beaten.
func (t *Tree) Open(n Node) {
	if t.crowded() {
		t.Plunge(n)
	} else if !t.brancher.Beaten(n.Bound) {
		heap.Push(&t.queue, t.number(n))
	}
}

// Plunge adds a node that is to be visited next, unless it is beaten.
func (t *Tree) Plunge(n Node) {
	if !t.brancher.Beaten(n.Bound) {
		t.stack = append(t.stack, t.number(n))
	}
}

func (t *Tree) number(n Node) Node {
	t.serial++
	n.serial = t.serial
	return n
}

func (t *Tree) crowded() bool { return len(t.queue) >= mostQueued/max(t.share.Parts, fewestShares) }

// GiveUp leaves a node that can be neither closed nor split. Its bound stays.
func (t *Tree) GiveUp(n Node) { t.givenUp = t.givenUp.Lower(n.Bound) }

// Best returns the bound of the best node in the queue, or None.
func (t *Tree) Best() Bound {
	if len(t.queue) == 0 {
		return None
	}
	return t.queue[0].Bound
}

// Overtakes reports whether another node would be visited first, were one opened now.
func (t *Tree) Overtakes(n Node) bool {
	n.serial = t.serial + 1
	return len(t.queue) > 0 && len(t.stack) == 0 && !t.crowded() && compare(t.queue[0], n) < 0
}

// Grow visits nodes while there are any, and more says so.
func (t *Tree) Grow(more func() bool) error {
	for t.Len() > 0 && more() {
		if n := t.take(); !t.brancher.Beaten(n.Bound) {
			if err := t.brancher.Visit(n); err != nil {
				t.Open(n)
				return err
			}
		}
	}
	return nil
}

func (t *Tree) take() Node {
	if last := len(t.stack) - 1; last >= 0 {
		n := t.stack[last]
		t.stack = t.stack[:last]
		return n
	}
	n := t.queue[0]
	heap.Pop(&t.queue)
	return n
}

// Len returns the number of open nodes in this share.
func (t *Tree) Len() int { return len(t.queue) + len(t.stack) }

// open returns the nodes of this share that are not beaten, oldest first.
func (t *Tree) open() []Node {
	nodes := slices.DeleteFunc(slices.Concat(t.queue, t.stack), func(n Node) bool { return t.brancher.Beaten(n.Bound) })
	slices.SortFunc(nodes, func(a, b Node) int { return a.serial - b.serial })
	return nodes
}

// Least returns a bound on all answers that are better than the best known, in every part, or None.
func (t *Tree) Least() Bound { return t.leastOf(t.givenUp) }

// Finished reports whether no part has a node left to visit.
func (t *Tree) Finished() bool { return t.leastOf(None) == None }

func (t *Tree) leastOf(also Bound) Bound {
	least := None
	for _, n := range slices.Concat(t.queue, t.stack, []Node{{Bound: t.elsewhere}, {Bound: also}}) {
		if n.Bound != None && !t.brancher.Beaten(n.Bound) {
			least = least.Lower(n.Bound)
		}
	}
	return least
}
