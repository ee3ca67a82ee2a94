package branch

import (
	"cmp"
	"container/heap"
	"slices"

	"github.com/skein-solver/skein/internal/solving/verify"
)

// kind is what a decision says of its agent and its item.
type kind uint8

const (
	hasPaths    kind = iota // the request numbered agent has item paths
	loses                   // no agent keeps the earlier path numbered item
	keeps                   // the agent does
	startsAt                // its path starts at a node
	goesAlong               // its next arc
	avoids                  // it does not take a dart
	neverHolds              // it does not hold a thing of a rule
	alwaysHolds             // it does, so its rivals do not, or pay for it
	kindsOfChoice
)

// decision is one choice, with those before it. Nodes of the tree share their common past.
type decision struct {
	parent            *decision
	kind              kind
	agent, rule, item int32
}

// node is the answers that agree with some decisions. None has less than its penalty, or costs less than its bound.
type node struct {
	last    *decision
	penalty int
	bound   float64
	serial  int
}

// decisions appends the node's decisions to a list, oldest first.
func (n node) decisions(list []*decision) []*decision {
	for d := n.last; d != nil; d = d.parent {
		list = append(list, d)
	}
	slices.Reverse(list)
	return list
}

// compare puts the lowest penalty first, then the lowest bound, and of equal ones the newest, which is nearest to an answer.
func compare(a, b node) int {
	return cmp.Or(a.penalty-b.penalty, cmp.Compare(a.bound, b.bound), b.serial-a.serial)
}

// mostQueued bounds the size of a cursor: beyond it, new nodes are finished depth first.
const mostQueued = 20_000

// frontier is the open nodes.
type frontier struct {
	queue  queue
	stack  []node
	serial int
}

func (f *frontier) len() int { return len(f.queue) + len(f.stack) }

func (f *frontier) push(n node) {
	f.serial++
	if n.serial = f.serial; len(f.queue) >= mostQueued {
		f.stack = append(f.stack, n)
		return
	}
	heap.Push(&f.queue, n)
}

func (f *frontier) pop() node {
	if last := len(f.stack) - 1; last >= 0 {
		n := f.stack[last]
		f.stack = f.stack[:last]
		return n
	}
	n := f.queue[0]
	heap.Pop(&f.queue)
	return n
}

// overtakes reports whether some node would be taken before a new one with these bounds.
func (f *frontier) overtakes(n node) bool {
	n.serial = f.serial + 1
	return len(f.queue) > 0 && len(f.queue) < mostQueued && len(f.stack) == 0 && compare(f.queue[0], n) < 0
}

// least lowers a score to the least penalty and the least bound of any node.
func (f *frontier) least(score verify.Score) verify.Score {
	for _, n := range slices.Concat(f.queue, f.stack) {
		score.Penalty, score.Cost = min(score.Penalty, n.penalty), min(score.Cost, n.bound)
	}
	return score
}

// all returns the nodes, oldest first.
func (f *frontier) all() []node {
	nodes := slices.Concat(f.queue, f.stack)
	slices.SortFunc(nodes, func(a, b node) int { return a.serial - b.serial })
	return nodes
}

// deal keeps one hand of the nodes, dealt best first.
func (f *frontier) deal(hand, hands int) {
	nodes := f.all()
	slices.SortFunc(nodes, compare)
	f.queue, f.stack = nil, nil
	for i := hand; i < len(nodes); i += hands {
		f.queue = append(f.queue, nodes[i]) // a sorted list is a heap
	}
}

// queue implements heap.Interface.
type queue []node

func (q *queue) Len() int           { return len(*q) }
func (q *queue) Less(i, j int) bool { return compare((*q)[i], (*q)[j]) < 0 }
func (q *queue) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *queue) Push(n any)         { *q = append(*q, n.(node)) }
func (q *queue) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}
