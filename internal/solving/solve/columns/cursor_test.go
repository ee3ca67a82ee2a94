package columns

import (
	"encoding/hex"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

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

func newTestPricer(t *testing.T, in *instance.Instance, effort int) *pricer {
	t.Helper()
	return newPricer(t.Context(), in, method.Task{Effort: effort}, method.NewIncumbent(in, method.Outcome{}, "test", discard))
}

// saved returns a cursor with the solved relaxation of twoWays.
func saved(t *testing.T) []byte {
	t.Helper()
	p := newTestPricer(t, twoWays(), 0)
	r, _, err := p.relax(p.Best.Goal(level.Cost), nil)
	if err != nil {
		t.Fatal(err)
	}
	return r.Save()
}

func TestACursorGivesItsPricesAndColumnsBack(t *testing.T) {
	p := newTestPricer(t, twoWays(), 0)
	r := p.Relax(p.Best.Goal(level.Cost))
	if !r.Restore(saved(t)) || r.Rounds == 0 {
		t.Fatalf("restored %+v", r.Progress)
	}
	for _, pool := range p.Pools {
		if len(pool) != 2 || !slices.Equal(pool[1].Paths[0].Nodes, []instance.Node{0, 1, 2}) {
			t.Errorf("the pool is %+v, want both ways", pool)
		}
	}
	// One round of pricing, without a sweep, proves the optimum only under the saved prices.
	if _, err := r.Generate(0, 0); err != nil || p.Best.Bound(2) != 3 {
		t.Errorf("the bound is %v: %v", p.Best.Bound(2), err)
	}
}

func TestACursorOfVersion1IsDropped(t *testing.T) {
	data, _ := hex.DecodeString(version1)
	if p := newTestPricer(t, twoWays(), 0); p.Relax(p.Best.Goal(level.Cost)).Restore(data) {
		t.Error("it was read, though its rows have other numbers")
	}
}

func TestADamagedCursorChangesNoClaim(t *testing.T) {
	in := twoWays()
	data := saved(t)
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

// version1 is a cursor of version 1 for twoWays.
const version1 = "a66756657273696f6e016450617274026850726f6772657373a266526f756e64730863476170fb3f14d9e5cd30cee764" +
	"526f777381026b4d756c7469706c6965727381fb3ff00061edbe9b7765506f6f6c73582402d9a3120100000100e7e02a" +
	"01000002010102d6df2a0101000100eaa412010100020101"
