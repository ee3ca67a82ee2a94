package main

import (
	"path/filepath"
	"testing"

	"github.com/skein-solver/skein"
	"github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/problem"
)

func TestGeneratedBoardsAreSolved(t *testing.T) {
	for _, c := range []struct {
		spec    board.Spec
		escape  bool
		regions int
	}{
		{board.Spec{Width: 70, Height: 70, Paths: 40, Hops: 30, Within: 0.2, Seed: 1}, false, 4},
		{board.Spec{Width: 11, Height: 11, Paths: 7, Within: 0.2, Seed: 1}, true, 1},
	} {
		folder := t.TempDir()
		if err := generate(c.spec, c.escape, folder); err != nil {
			t.Fatal(err)
		}
		p, err := problem.Load(filepath.Join(folder, "problem.json"))
		if err != nil {
			t.Fatal(err)
		}
		result, err := skein.Solve(t.Context(), p, skein.Options{Gap: 0.05, Regions: c.regions})
		if err != nil {
			t.Fatal(err)
		}
		if len(result.Paths) != c.spec.Paths || result.Bound < 0.95*result.Objective || result.Stats.Regions != c.regions {
			t.Errorf("%+v: %d paths of length %v, bound %v, in %d regions", c.spec, len(result.Paths), result.Objective, result.Bound, result.Stats.Regions)
		}
	}
}
