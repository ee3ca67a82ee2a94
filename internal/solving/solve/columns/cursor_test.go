package columns

import (
	"encoding/hex"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// frozen is a cursor of version 1 for twoWays.
const frozen = "a66756657273696f6e016450617274026850726f6772657373a266526f756e64730863476170fb3f14d9e5cd30cee764" +
	"526f777381026b4d756c7469706c6965727381fb3ff00061edbe9b7765506f6f6c73582402d9a3120100000100e7e02a" +
	"01000002010102d6df2a0101000100eaa412010100020101"

// twoWays has two demands, of which one fits the short way: 0 → 2, or else 0 → 1 → 2.
func twoWays() *instance.Instance {
	request := instance.Request{From: []instance.Node{0}, To: []instance.Node{2}, Min: 1, Max: 1, Quantity: 1}
	return &instance.Instance{
		Graph:    &instance.Graph{Nodes: 3, From: []instance.Node{0, 0, 1}, To: []instance.Node{2, 1, 2}},
		Weights:  []instance.Weight{{Name: "hops", Values: []float64{1, 1, 1}}},
		Capacity: []float64{1, 2, 2}, Disjoint: instance.NotDisjoint, SharedEnds: true,
		Requests: []instance.Request{request, request},
	}
}

func TestAFrozenCursorStillGivesItsPricesAndColumns(t *testing.T) {
	data, _ := hex.DecodeString(frozen)
	s := newSolver(t.Context(), twoWays(), method.Task{}, discard)
	r := newRelaxation(s.pricer, s.newGoal(leastCost), s.random)
	state := r.restore(readCursor(data)[leastCost])
	if price := r.rows[firstResourceRow].multiplier; state.Rounds == 0 || price < 0.9 || price > 1.1 {
		t.Errorf("the short way has the price %v after %d rounds, want about 1", price, state.Rounds)
	}
	for _, pool := range s.pools {
		if len(pool) != 2 || !slices.Equal(pool[1].paths[0].Nodes, []instance.Node{0, 1, 2}) {
			t.Errorf("the pool is %+v, want both ways", pool)
		}
	}
}

func TestADamagedCursorChangesNoClaim(t *testing.T) {
	in := twoWays()
	data, _ := hex.DecodeString(frozen)
	for i := range data {
		flipped := slices.Clone(data)
		flipped[i] ^= 1 << (i % 8)
		for _, damaged := range [][]byte{data[:i], flipped} {
			got, err := Method.Do(t.Context(), in, method.Task{Cursor: damaged}, discard)
			if err != nil || got.Infeasible != nil || got.Bound(2) > 3 {
				t.Fatalf("%x: %+v, %v", damaged, got.Outcome, err)
			}
		}
	}
}
