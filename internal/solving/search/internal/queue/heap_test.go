package queue

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestHeapPopsInOrderOfKeys(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var heap Heap
	var held []float64
	for range 5000 {
		if key := float64(random.IntN(200)); len(held) == 0 || random.IntN(5) < 3 {
			heap.Push(key, int32(key))
			held = append(held, key)
			continue
		}
		want := slices.Min(held)
		held = slices.Delete(held, slices.Index(held, want), slices.Index(held, want)+1)
		if key, item := heap.Pop(); key != want || item != int32(want) || heap.Len() != len(held) {
			t.Fatalf("popped %v, %v with %d left; want %v with %d", key, item, heap.Len(), want, len(held))
		}
	}
}
