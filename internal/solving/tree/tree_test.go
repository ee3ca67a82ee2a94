package tree

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// knapsack leaves out the least worth of some items, so that the others fit.
type knapsack struct {
	tree          *Tree
	worth, weight []float64
	room, best    float64
}

func newKnapsack(seed uint64) *knapsack {
	random := rand.New(rand.NewPCG(seed, 0))
	k := &knapsack{room: 20, best: math.Inf(1)}
	for range 10 {
		k.worth, k.weight = append(k.worth, float64(1+random.IntN(9))), append(k.weight, float64(1+random.IntN(9)))
	}
	return k
}

func (k *knapsack) Beaten(b Bound) bool { return b.Value >= k.best }

func (k *knapsack) Visit(n Node) error {
	choices, load := n.Choices(nil), 0.0
	for _, c := range choices {
		load += c.Value
	}
	item := len(choices)
	if item == len(k.worth) {
		k.best = n.Value
		return nil
	}
	without := n.Child(Choice{Who: int32(item)})
	without.Value += k.worth[item]
	k.tree.Open(without)
	if load+k.weight[item] <= k.room {
		k.tree.Plunge(n.Child(Choice{Kind: 1, Who: int32(item), Value: k.weight[item]}))
	}
	return nil
}

func (k *knapsack) exhaustive() float64 {
	least := math.Inf(1)
	for set := range 1 << len(k.worth) {
		var lost, load float64
		for i := range k.worth {
			lost += k.worth[i] * float64(1-set>>i&1)
			load += k.weight[i] * float64(set>>i&1)
		}
		if load <= k.room {
			least = min(least, lost)
		}
	}
	return least
}

// round lets each part visit a few nodes, and returns their joined cursor and the highest bound that any gave.
func (k *knapsack) round(cursor []byte, parts int) (next []byte, least float64) {
	before, best := k.best, k.best
	for part := range parts {
		k.best = before
		k.tree, _ = Resume(k, Key{1}, Bound{}, cursor, Share{part, parts})
		visits := 0
		_ = k.tree.Grow(func() bool { visits++; return visits <= 3 })
		next, least, best = append(next, k.tree.Save(Notes{{int32(part), -7}})...), max(least, min(k.tree.Least().Value, k.best)), min(best, k.best)
	}
	k.best = best
	return next, least
}

func TestASearchThatIsStoppedAndDealtFindsTheOptimumAndNeverClaimsMore(t *testing.T) {
	for seed := range uint64(100) {
		k := newKnapsack(seed)
		want := k.exhaustive()
		var cursor []byte
		for open := 1; open > 0; open, _ = Width(cursor) {
			var least float64
			cursor, least = k.round(cursor, 1+int(seed%4))
			if least > want {
				t.Fatalf("seed %d: a bound of %v, over the optimum %v", seed, least, want)
			}
		}
		k.tree, _ = Resume(k, Key{1}, Bound{}, cursor, Share{})
		if k.best != want || !k.tree.Finished() {
			t.Errorf("seed %d: found %v, want %v", seed, k.best, want)
		}
	}
}

func TestACursorWithAHoleOrOfAnotherTreeStartsTheSearchAgain(t *testing.T) {
	k := newKnapsack(1)
	first, _ := k.round(nil, 1)
	cursor, _ := k.round(first, 2)
	if tree, notes := Resume(k, Key{1}, Bound{}, cursor, Share{}); tree.Len() < 2 || !reflect.DeepEqual(notes, []Notes{{{0, -7}}, {{1, -7}}}) {
		t.Fatalf("%d nodes, with the notes %v", tree.Len(), notes)
	}
	const ofRelease2 = "\x02\x03\x02\x01\x03\x01\x00\xac\x02\x01\x06\x00\x02\x07\x02\x02\x05\x40\x01\x00\xc0\x08"
	unreadable := [][]byte{[]byte(ofRelease2), slices.Concat(cursor, []byte(ofRelease2)), New(k, Key{2}, Bound{}).Save(nil)}
	for size := range cursor {
		unreadable = append(unreadable, cursor[:size])
	}
	for _, bad := range unreadable {
		if tree, notes := Resume(k, Key{1}, Bound{Value: 0.5}, bad, Share{}); tree.Len() != 1 || tree.Least().Value != 0.5 || notes != nil {
			t.Errorf("%q was read as %d nodes", bad, tree.Len())
		}
	}
}

func TestACursorKeepsItsFormat(t *testing.T) {
	tree := New(newKnapsack(1), Key{1, 2, 3, 4}, Bound{Value: 2})
	tree.Open(Node{Bound: Bound{5, 2.5}}.Child(Choice{3, 1, 300, -1, 0.5}))
	const frozen = "\xe4\xd1\x03\x02\x04\x06\b\x00\x02\x04>\x80\x80\xf8\xff\xff\xff?\xfe\xc1\a\x02\x02\x06\x02\xd8\x04\x01\xfe\x80\a\x00\x00\x80\x01\x02\n\x80\x11\x02\x02\x0e"
	if got := string(tree.Save(Notes{{7}})); got != frozen {
		t.Errorf("saved as %q", got)
	}
}

func TestANodeThatIsGivenUpKeepsTheBoundDown(t *testing.T) {
	k := newKnapsack(1)
	tree := New(k, Key{}, None)
	tree.GiveUp(Node{Bound: Bound{Value: 3}})
	tree, _ = Resume(k, Key{}, Bound{}, tree.Save(nil), Share{})
	if !tree.Finished() || tree.Least() != (Bound{Value: 3}) {
		t.Errorf("%d nodes, and the bound %v", tree.Len(), tree.Least())
	}
}
