package verify

import (
	"cmp"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Score is how good an answer is: first more paths, then less penalty, then less cost.
// A bound has the same three parts.
type Score struct {
	Paths, Penalty int
	Cost           float64
}

// Better reports whether s is better than t by more than rounding.
func (s Score) Better(t Score) bool {
	order := cmp.Or(cmp.Compare(t.Paths, s.Paths), cmp.Compare(s.Penalty, t.Penalty))
	return order < 0 || order == 0 && s.Cost < t.Cost*(1-1e-12)
}

// ScoreOf returns the score of well-formed paths.
func ScoreOf(in *instance.Instance, paths []instance.Path) Score {
	score := Score{Paths: len(paths), Penalty: in.MovePenalty * len(Lost(in, paths)), Cost: in.Objective(paths)}
	for _, clash := range Shared(in, paths) {
		score.Penalty += clash.Times * in.Apart[clash.Rule].Penalty
	}
	return score
}

// Lost returns the indices of the paths of in.Previous that an answer does not keep.
func Lost(in *instance.Instance, paths []instance.Path) (lost []int) {
	if len(in.Previous) == 0 {
		return nil
	}
	unmatched := make([][]instance.Path, len(in.Requests))
	for _, path := range paths {
		unmatched[path.Request] = append(unmatched[path.Request], path)
	}
	for i, old := range in.Previous {
		own := unmatched[old.Request]
		if at := slices.IndexFunc(own, old.KeptBy); at >= 0 {
			unmatched[old.Request] = slices.Delete(own, at, at+1)
		} else {
			lost = append(lost, i)
		}
	}
	return lost
}
