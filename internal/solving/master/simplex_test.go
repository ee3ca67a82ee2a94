package master

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
)

// way is a column of twoDemands: that of a demand, with or without the short arc.
type way struct {
	demand int32
	cost   float64
	short  bool
}

// twoDemands is the example of docs/methods/columns.md. Rows 0 and 1 are the demands, and row 2 the arc that holds one.
type twoDemands struct {
	*Simplex[way]
	bound float64
}

var ways = []way{{0, 3, true}, {0, 7, false}, {1, 3, true}, {1, 4, false}}

func (*twoDemands) Row(id int32) Row[way] {
	if id == 2 {
		return Row[way]{Lower: math.Inf(-1), Upper: 1, Lazy: true}
	}
	return Row[way]{Lower: 1, Upper: 1, Filled: true}
}

func (*twoDemands) Column(w way) Column {
	c := Column{Key: uint64(slices.Index(ways, w)), Cost: w.cost, Uses: []Use{{w.demand, 1}}}
	if w.short {
		c.Uses = append(c.Uses, Use{2, 1})
	}
	return c
}

func (d *twoDemands) Price() (columns []way, least float64, complete bool) {
	reduced := func(w way) float64 {
		value := w.cost
		for _, use := range d.Column(w).Uses {
			value -= d.Dual(use.Row)
		}
		return value
	}
	for own := range slices.Chunk(ways, 2) {
		if best := slices.MinFunc(own, func(a, b way) int { return cmp.Compare(reduced(a), reduced(b)) }); reduced(best) < -epsilon {
			columns, least = append(columns, best), least+reduced(best)
		}
	}
	return columns, least, true
}

func (d *twoDemands) Raise(bound float64) bool {
	d.bound = max(d.bound, bound)
	return false
}

func (*twoDemands) Reaches(float64) bool { return false }
func (*twoDemands) Separate() []int32    { return nil }

func TestASimplexGeneratesItsColumnsAndItsLazyRowsFromNothing(t *testing.T) {
	d := &twoDemands{}
	var err error
	d.Simplex, err = NewSimplex(d, 4, route.NewBudget(t.Context(), math.MaxInt64))
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	d.SetFine(0.5) // too low for any column to enter
	d.AddRows(0, 1)
	ending, err := d.Generate(t.Context(), d)
	if ending != Solved || err != nil || d.Filled || !d.Has(2) || !instance.Close(d.bound, 7) || d.bound > 7 {
		t.Fatalf("ended as %v with the bound %v: %v", ending, d.bound, err)
	}
	d.dropRows(func(r *activeRow[way]) bool { return r.Lazy })
	chosen, bound, err := d.Choose(t.Context(), ways, func(way) float64 { return 1 })
	if want := []Share[way]{{ways[0], 1}, {ways[3], 1}}; err != nil || !instance.Close(bound, 7) || !slices.Equal(chosen, want) {
		t.Errorf("chose %v for at least %v: %v", chosen, bound, err)
	}
	if _, bound, _ := d.Choose(t.Context(), []way{ways[0], ways[2]}, func(way) float64 { return 1 }); !math.IsInf(bound, 1) {
		t.Errorf("both demands take the short arc for %v", bound)
	}
	if ending, _ := d.Generate(t.Context(), d); ending != Solved || !instance.Close(d.Objective, 7) {
		t.Errorf("without its dropped row it ended as %v at %v", ending, d.Objective)
	}
}
