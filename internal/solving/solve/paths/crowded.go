package paths

import "math"

// crowdedRows is the number of contested resources from which a box is sketched before it is solved.
const crowdedRows = 200

// isCrowded reports whether the simplex method should give way to a sketch. Once the number of
// paths is settled it never does, for its solutions are then close to whole and lead to answers.
func (t *tree) isCrowded(b *box) bool {
	return t.counting && b.Needs == 0 && t.undivided(b) && len(t.master.rows)-len(t.groups) > t.crowdedRows
}

// undivided reports whether a box has come from the root by dividing bands alone.
func (t *tree) undivided(b *box) bool {
	return len(b.Bans) == 0 && len(b.Quotas) <= int(t.goal)
}

// sketch generates columns for a crowded box on a sketch of its relaxation. The bounds are Lagrangian,
// so they hold however rough the duals are. Once they have met the sketch's objective, the box is
// told what its exact solution needs: branching pays only in a task that can solve it many times.
func (t *tree) sketch(x *terms) {
	const (
		mostRounds, sweeps = 80, 20
		nearlyFeasible     = 0.02
	)
	stiffness := 0.05 // about the toll on a contested arc
	if t.goal == leastCost {
		stiffness = typicalCost / 4
	}
	k := newSketch(t.shape, x, t.cost, stiffness)
	pricer := newPricer(t, k.layout)
	for _, c := range t.columns() {
		if t.admits(x, c) {
			k.add(c)
		}
	}
	var support []share
	for round := 0; x.Needs == 0 && !t.beaten(x.Bound) && !t.budget.Out(); round++ {
		t.budget.Spend(k.settle(sweeps))
		t.Stats.Iterations += sweeps
		bound := pricer.setDuals(x, k.duals)
		columns, sum, _ := pricer.improve()
		x.Bound = max(x.Bound, t.value(bound+sum))
		var objective, broken float64
		support, objective, broken = k.solution()
		if round == mostRounds || broken < nearlyFeasible && t.meets(x.Bound, t.value(objective)) {
			x.Needs = simplexWork(support)
		}
		k.tidy(5 * stiffness)
		for _, c := range columns {
			k.add(c)
		}
	}
	t.round(support)
	t.pool = t.pool[:0]
	for _, e := range k.entries {
		e.used = t.master.solves - int(min(e.reduced/stiffness, 1e3))
		t.pool = append(t.pool, e.column)
	}
}

// meets reports whether a bound is as good as the rough value of a relaxation can make it.
func (t *tree) meets(bound, rough float64) bool {
	return rough-bound <= 2e-4*math.Abs(rough) || t.values.Up(bound) >= t.values.Up(rough+2e-3*math.Abs(rough))
}

// simplexWork guesses the steps in which a search gets anywhere from a solution with these paths.
func simplexWork(support []share) int64 {
	var fractional int64
	for _, s := range support {
		if fraction(s.value) > 0.02 {
			fractional++
		}
	}
	return 1 + 4*fractional*fractional*fractional
}
