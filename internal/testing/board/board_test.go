package board_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/testing/board"
)

func TestHiddenAnswerIsValid(t *testing.T) {
	for seed := range uint64(24) {
		spec := board.Spec{
			Width: 30, Height: 24, Paths: 12, Hops: 14, Seed: seed,
			Within: []float64{-1, 0, 0.1, 1}[seed%4], Weighted: seed%3 == 0,
		}
		in, hidden, err := board.Planted(spec)
		if err != nil {
			t.Fatalf("%+v: %v", spec, err)
		}
		if broken := verify.Violations(in, hidden); len(broken) > 0 || len(hidden) != spec.Paths {
			t.Errorf("%+v: %d paths that break %q", spec, len(hidden), broken)
		}
	}
}

func TestSeedDecidesTheBoard(t *testing.T) {
	spec := board.Spec{Width: 20, Height: 20, Paths: 5, Hops: 10, Within: 0.2, Seed: 1}
	_, first, _ := board.Planted(spec)
	_, again, _ := board.Planted(spec)
	spec.Seed++
	_, other, _ := board.Planted(spec)
	if !cmp.Equal(first, again) || cmp.Equal(first, other) {
		t.Errorf("seed 1 gave %v and %v, seed 2 gave %v", first, again, other)
	}
}

func TestEscapeLeadsPinsToTheRim(t *testing.T) {
	in, err := board.Escape(board.Spec{Width: 15, Height: 13, Paths: 8, Within: 0.2, Seed: 3})
	if err != nil {
		t.Fatal(err)
	}
	if len(in.Requests) != 8 || in.SharedEnds || len(in.Balance) != 1 {
		t.Fatalf("%d requests, shared ends %t, rules %v", len(in.Requests), in.SharedEnds, in.Balance)
	}
	for _, request := range in.Requests {
		if !slices.IsSorted(request.To) || len(request.To) < 8 {
			t.Errorf("%s has the pads %v", request.Name, request.To)
		}
		for _, v := range slices.Concat(request.From, request.To) {
			x, y := int(in.Places.X[v]), int(in.Places.Y[v])
			if onRim := x%14 == 0 || y%12 == 0; onRim == (v == request.From[0]) {
				t.Errorf("%s ends at %s", request.Name, in.NodeID(v))
			}
		}
	}
}

func TestImpossibleSpecsAreRefused(t *testing.T) {
	for want, spec := range map[string]board.Spec{
		"sides of 3":  {Width: 2, Height: 9, Paths: 1, Hops: 3},
		"0 paths":     {Width: 9, Height: 9, Hops: 3},
		"within 2":    {Width: 9, Height: 9, Paths: 1, Hops: 3, Within: 2},
		"use fewer":   {Width: 9, Height: 9, Paths: 500, Hops: 3},
		"cells a lay": {Width: 1 << 30, Height: 1 << 30, Paths: 1, Hops: 3},
	} {
		_, _, planted := board.Planted(spec)
		_, escape := board.Escape(spec)
		for _, err := range []error{planted, escape} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%+v: got %v, want %q", spec, err, want)
			}
		}
	}
}
