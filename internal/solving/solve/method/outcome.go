package method

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Outcome is what is known of an instance. Every claim holds for the whole instance, never for
// one mean, one pool of paths or one part of a search. The zero value claims nothing.
type Outcome struct {
	// Found says that Paths, which may be none, are a valid answer.
	Found  bool
	Paths  []instance.Path
	Winner string // the method that found Paths

	// If Capped, no valid answer has more than PathsBound paths.
	Capped     bool
	PathsBound int

	Bounds []Bound

	// Infeasible is set once it is proven that no valid answer exists.
	Infeasible *instance.Reason

	Stats Stats
}

// Bound says that no valid answer with Fewest to Most paths has a penalty under Penalty, or an objective
// under Value, which is finite. Under a balance rule a bound for one count says nothing of another.
type Bound struct {
	Fewest, Most int
	Value        float64
	Penalty      int `cbor:",omitempty"`

	// Unless, if above 0, is the penalty from which on an answer may cost less than Value.
	Unless int `cbor:",omitempty"`
}

func (b Bound) holdsAt(penalty int) bool { return b.Unless == 0 || penalty < b.Unless }

// Stats counts the work behind an outcome.
type Stats struct {
	Iterations    int64
	SubtourSolves int // solves repeated after cutting a detached cycle

	// Relaxation is the value of the strongest LP relaxation solved, if Relaxed.
	Relaxed    bool
	Relaxation float64
}

// Score returns the score of the answer held.
func (o *Outcome) Score(in *instance.Instance) verify.Score { return verify.ScoreOf(in, o.Paths) }

// Offer keeps a valid answer if it is better than the one held.
func (o *Outcome) Offer(in *instance.Instance, paths []instance.Path, winner string) bool {
	if o.Found && !verify.ScoreOf(in, paths).Better(o.Score(in)) {
		return false
	}
	o.Found, o.Paths, o.Winner = true, paths, winner
	return true
}

// Cap records that no valid answer has more than the given number of paths.
func (o *Outcome) Cap(paths int) {
	if !o.Capped || paths < o.PathsBound {
		o.Capped, o.PathsBound = true, paths
	}
}

// Raise records a bound, unless one that is held already says as much.
func (o *Outcome) Raise(b Bound) {
	if slices.ContainsFunc(o.Bounds, func(held Bound) bool { return held.implies(b) }) {
		return
	}
	// Outcomes are copied by value, so the list is never changed in place.
	o.Bounds = append(slices.DeleteFunc(slices.Clone(o.Bounds), b.implies), b)
}

func (b Bound) implies(other Bound) bool {
	return b.Fewest <= other.Fewest && b.Most >= other.Most && b.Value >= other.Value && b.Penalty >= other.Penalty &&
		(b.Unless == 0 || other.Unless > 0 && b.Unless >= other.Unless)
}

// Bound returns the best bound on the objective of answers with exactly the given number of paths,
// whatever their penalty.
func (o *Outcome) Bound(paths int) float64 { return o.Least(paths, math.MaxInt).Cost }

// Least returns the bounds on answers with exactly the given number of paths: the least penalty of any,
// and the least objective of those whose penalty is at most the given one.
func (o *Outcome) Least(paths, penalty int) verify.Score {
	least := verify.Score{Paths: paths}
	for _, b := range o.Bounds {
		if b.Fewest <= paths && paths <= b.Most {
			least.Penalty = max(least.Penalty, b.Penalty)
			if b.holdsAt(penalty) {
				least.Cost = max(least.Cost, b.Value)
			}
		}
	}
	return least
}

// Prove records that the answer held is optimal.
func (o *Outcome) Prove(in *instance.Instance) {
	o.Cap(len(o.Paths))
	o.RaiseTo(in, o.Score(in))
}

// RaiseTo records that no answer with as many paths is better than a score.
func (o *Outcome) RaiseTo(in *instance.Instance, least verify.Score) {
	b := Bound{Fewest: least.Paths, Most: least.Paths, Value: least.Cost}
	if in.Features().Has(instance.Penalties) {
		b.Penalty, b.Unless = least.Penalty, least.Penalty+1
	}
	o.Raise(b)
}

// Merge adds what another outcome of the same instance knows. Of two equal answers the
// one held stays, so merging in a fixed order gives a fixed result.
func (o *Outcome) Merge(in *instance.Instance, other Outcome) {
	if other.Found {
		o.Offer(in, other.Paths, other.Winner)
	}
	if other.Capped {
		o.Cap(other.PathsBound)
	}
	for _, b := range other.Bounds {
		o.Raise(b)
	}
	if o.Infeasible == nil {
		o.Infeasible = other.Infeasible
	}
	o.Stats.Add(other.Stats)
}

// Add counts further work in.
func (s *Stats) Add(other Stats) {
	s.Iterations += other.Iterations
	s.SubtourSolves += other.SubtourSolves
	if other.Relaxed && (!s.Relaxed || other.Relaxation > s.Relaxation) {
		s.Relaxed, s.Relaxation = true, other.Relaxation
	}
}

// Floor returns the bounds that an answer with some score is held against, level by level.
func (o *Outcome) Floor(have verify.Score) verify.Score {
	least := o.Least(have.Paths, have.Penalty)
	least.Paths = math.MaxInt
	if o.Capped {
		least.Paths = o.PathsBound
	}
	return least
}

// Settled reports whether the instance is proven infeasible, or has an answer that meets its bound at every level.
func (o *Outcome) Settled(in *instance.Instance, gap float64) bool {
	if o.Infeasible != nil || !o.Found {
		return o.Infeasible != nil
	}
	have := o.Score(in)
	least := o.Floor(have)
	return !slices.ContainsFunc(level.All, func(l *level.Level) bool { return !l.Met(have, least, gap) })
}
