package master

import (
	"context"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/highs"
)

// Shortlist lists the columns with the least reduced costs, and has HiGHS choose among them (Baldacci,
// Christofides and Mingozzi, Mathematical Programming 115, 2008). If all those under some reach are listed,
// an answer either is a solution of that program or has a value of at least the bound plus the reach.
func (r *Relaxation) Shortlist(ctx context.Context, proof *Certificate) error {
	o, incumbent, gap := r.Objective, r.Incumbent(), math.Inf(1)
	if r.Best.Found {
		gap = (o.Amount(r.Best.Have)-o.Base-float64(o.Grain)/2)*o.PerUnit + o.tie - proof.bound
	}
	steps := r.Budget.Left()
	most := 4*len(r.Pools) + int(math.Sqrt(float64(steps)))
	listed, reach := r.enumerate(proof, gap, most, r.Budget.Used()+steps/2)
	for b := range listed {
		for _, c := range r.Pools[b] {
			if incumbent != nil && c == incumbent[b] || proof.Value(c)-proof.least[b] < gap {
				listed[b].Add(c)
			}
		}
	}
	amount, err := r.choose(ctx, listed, incumbent)
	if err == nil && WellScaled(r.in, r.measure) && r.Best.Have.Penalty < widestRange {
		r.claim(o, min(amount, o.least(proof.bound+reach)))
	}
	return err
}

// enumerate returns, by block, all columns whose reduced cost is under a reach, which it lowers from
// the given one until they number at most so many. It gives up, with the reach 0, at a given step.
func (r *Relaxation) enumerate(proof *Certificate, reach float64, most int, end int64) (listed []Pool, complete float64) {
	listed, complete = make([]Pool, len(r.Pools)), math.Inf(1)
	if int64(len(listed)*(r.in.Arcs()/3+2*r.in.Nodes)) > end-r.Budget.Used() {
		return listed, 0
	}
	count := 0
	shorten := func() {
		var reduced []float64
		for b, pool := range listed {
			for _, c := range pool {
				reduced = append(reduced, c.Value-proof.least[b])
			}
		}
		slices.Sort(reduced)
		reach, count = reduced[len(reduced)*2/3], 0
		for b := range listed {
			listed[b] = slices.DeleteFunc(listed[b], func(c *Column) bool { return c.Value-proof.least[b] >= reach })
			count += len(listed[b])
		}
		complete = min(complete, reach)
		r.Budget.Spend(len(reduced))
	}
	for done, b := range r.Random.Perm(len(listed)) {
		steps := 8 * (end - r.Budget.Used()) / int64(len(listed)-done+7)
		missed := r.Lister.List(proof.Tariff, b, proof.least[b]+reach, int(steps), func(c *Column) float64 {
			before := len(listed[b])
			listed[b].Add(c)
			r.Budget.Spend(before / 16)
			count += len(listed[b]) - before
			if count > most {
				shorten()
			}
			return proof.least[b] + reach
		})
		complete = min(complete, missed*(1-Rounding)-proof.least[b])
	}
	return listed, max(complete, 0)
}

// choose solves the integer program over some columns, offers what it finds, and returns an amount of the
// objective's level that none of its solutions is under. Start, which may be nil, is a solution.
//
// Each column is stated by how it differs from its block's first, which makes the rows sparse. HiGHS is run without
// presolve, so it is shown no block with a single column, and no row that cannot be overloaded.
func (r *Relaxation) choose(ctx context.Context, listed []Pool, start []*Column) (float64, error) {
	if slices.ContainsFunc(listed, func(p Pool) bool { return len(p) == 0 }) {
		return math.Inf(1), nil
	}
	program, possible := r.newChoice(listed)
	if !possible {
		return math.Inf(1), nil
	}
	o, unit, constant := r.Objective, r.unit(), 0.0
	chosen, options := make([]*Column, len(listed)), highs.Options{Seed: r.Random.Uint64()}
	var takes []func()
	for b, pool := range listed {
		chosen[b], constant = pool[0], constant+amountOf(pool[0], o.Level)
		for i := 0; i < len(pool) && len(pool) > 1; i++ {
			uses := appendContrast([]Use{{^int32(b), 1}}, pool[0].Uses, pool[i].Uses)
			program.add((amountOf(pool[i], o.Level)-amountOf(pool[0], o.Level))/unit, 1, uses)
			takes = append(takes, func() { chosen[b] = pool[i] })
			if start != nil {
				options.Start = append(options.Start, map[bool]float64{true: 1}[pool[i].equals(start[b])])
			}
		}
	}
	if len(takes) == 0 {
		r.Offer(chosen)
		return constant, nil
	}
	options.Improved = func(values []float64) {
		for i, value := range values {
			if value > 0.5 {
				takes[i]()
			}
		}
		r.Offer(chosen)
	}
	result, err := program.solve(ctx, r.Budget, r.Budget.Left(), options)
	r.Best.Stats.Iterations += result.Iterations
	if result.Status == highs.Infeasible && start == nil {
		return math.Inf(1), err
	}
	return o.Grain.Up(max(0, constant+(result.Bound-epsilon)*unit)), err
}

// unit returns what the objective's amounts are divided by for HiGHS.
func (r *Relaxation) unit() float64 {
	o := r.Objective
	if o.Grain > 0 {
		return max(float64(o.Grain), o.Typical/1e4)
	}
	return o.Typical / 64
}

// newChoice returns a program without columns, in which row ^b has block b take one. It reports false
// if some row is overloaded whatever is taken.
func (r *Relaxation) newChoice(listed []Pool) (program *choice, possible bool) {
	room, worst, most := slices.Clone(r.Room), make([]float64, len(r.Room)), make([]float64, len(r.Room))
	varies := make([]bool, len(r.Room))
	var touched []Use
	for _, pool := range listed {
		for _, use := range pool[0].Uses {
			room[use.Row] -= use.Amount
		}
		touched = touched[:0]
		for _, c := range pool[1:] {
			touched = appendContrast(touched, pool[0].Uses, c.Uses)
			r.Budget.Spend(len(c.Uses) / 4)
		}
		for _, change := range touched {
			most[change.Row], varies[change.Row] = max(most[change.Row], change.Amount), true
		}
		for _, change := range touched {
			worst[change.Row], most[change.Row] = worst[change.Row]+most[change.Row], 0
		}
	}
	for row := range room {
		if room[row] < 0 && !varies[row] {
			return nil, false
		}
	}
	return &choice{rowOf: map[int32]int{}, describe: func(row int32) (lower, upper, unit float64, binds bool) {
		if row < 0 {
			return 1, 1, 1, true
		}
		// Whole quantities stay whole, for HiGHS's knapsack cuts.
		unit = r.Typical(row)
		if r.IsLoad(row) && r.Grain > 0 && r.Quantity < 1e4*float64(r.Grain) {
			unit = float64(r.Grain)
		}
		return math.Inf(-1), room[row], unit, worst[row] > room[row]
	}}, true
}
