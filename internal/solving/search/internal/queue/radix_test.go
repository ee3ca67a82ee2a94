package queue

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRadixGivesTheLeastKeyWhileKeysOnlyRise(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var q Radix
	for range 50 {
		q.Reset()
		held, last := map[int32]float64{}, 0.0
		for item := range int32(300) {
			held[item] = last + float64(random.IntN(4))*random.Float64()
			q.Push(held[item], item)
			for random.IntN(2) == 0 && !q.Empty() {
				key, popped := q.Pop()
				for _, other := range held {
					if other < key {
						t.Fatalf("%v came out before %v", key, other)
					}
				}
				if held[popped] != key {
					t.Fatalf("item %d has key %v, not %v", popped, key, held[popped])
				}
				delete(held, popped)
				last = key
			}
			if q.Empty() != (len(held) == 0) {
				t.Fatalf("empty is %v with %d items", q.Empty(), len(held))
			}
		}
	}
}

func TestLatestOfEqualKeysComesFirst(t *testing.T) {
	var q Radix
	var order []int32
	for item := range int32(3) {
		q.Push(0, item)
	}
	for !q.Empty() {
		_, item := q.Pop()
		order = append(order, item)
	}
	if !slices.Equal(order, []int32{2, 1, 0}) {
		t.Error(order)
	}
}
