package columns

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/solving/solve/packing"
	"github.com/skein-solver/skein/model"
)

// certificate is a tariff with what a round of pricing has proven under it. The value of any answer
// is at least bound, plus what each of its columns pays over the least of its block: its reduced cost.
type certificate struct {
	*tariff
	least []float64
	bound float64
}

// closeGap lists the columns with the least reduced costs, and has HiGHS choose among them (Baldacci,
// Christofides and Mingozzi, Mathematical Programming 115, 2008). If all those under some reach are listed,
// an answer either is a solution of that program or has a value of at least the bound plus the reach.
func (s *solver) closeGap(r *relaxation, proof *certificate) error {
	g, incumbent, gap := r.goal, s.incumbent(), math.Inf(1)
	if s.Found {
		gap = g.valueOf(s.amountOf(g, s.score)-float64(g.grain)/2) - proof.bound
	}
	steps := max(s.end-s.budget.Used(), 0)
	most := 4*len(s.blocks) + int(math.Sqrt(float64(steps)))
	listed, reach := s.enumerate(proof, gap, most, s.budget.Used()+steps/2)
	for b := range listed {
		for _, c := range s.pools[b] {
			if incumbent != nil && c == incumbent[b] || proof.value(c)-proof.least[b] < gap {
				listed[b].add(c)
			}
		}
	}
	amount, err := s.choose(g, listed, incumbent, max(s.end-s.budget.Used(), 0))
	if err == nil && s.wellScaled() {
		s.claim(g, min(amount, g.amount(proof.bound+reach)))
	}
	return err
}

// enumerate returns, by block, all columns whose reduced cost is under a reach, which it lowers from
// the given one until they number at most so many. It gives up, with the reach 0, at a given step.
func (s *solver) enumerate(proof *certificate, reach float64, most int, end int64) (listed []pool, complete float64) {
	listed, complete = make([]pool, len(s.blocks)), math.Inf(1)
	if int64(len(s.blocks)*(s.in.Arcs()/3+2*s.in.Nodes)) > end-s.budget.Used() {
		return listed, 0
	}
	count := 0
	shorten := func() {
		var reduced []float64
		for b, pool := range listed {
			for _, c := range pool {
				reduced = append(reduced, c.value-proof.least[b])
			}
		}
		slices.Sort(reduced)
		reach, count = reduced[len(reduced)*2/3], 0
		for b := range listed {
			listed[b] = slices.DeleteFunc(listed[b], func(c *column) bool { return c.value-proof.least[b] >= reach })
			count += len(listed[b])
		}
		complete = min(complete, reach)
		s.budget.Spend(len(reduced))
	}
	for done, b := range s.random.Perm(len(s.blocks)) {
		s.aim(proof.tariff, &s.blocks[b])
		steps := 8 * (end - s.budget.Used()) / int64(len(s.blocks)-done+7)
		missed := s.list(proof.least[b]+reach, int(steps), func(c *column) {
			before := len(listed[b])
			listed[b].add(c)
			s.left -= before / 16
			if count += len(listed[b]) - before; count > most {
				shorten()
				s.under = proof.least[b] + reach
			}
		})
		complete = min(complete, missed*(1-rounding)-proof.least[b])
	}
	return listed, max(complete, 0)
}

// choose solves the integer program over some columns, offers what it finds, and returns an amount of the
// goal's part that none of its solutions is under. Start, which may be nil, is a solution.
func (s *solver) choose(g *goal, listed []pool, start []*column, steps int64) (float64, error) {
	m := s.newMaster(g, listed)
	switch {
	case m == nil:
		return math.Inf(1), nil
	case len(m.columns) == 0:
		s.offer(m.chosen)
		return m.constant, nil
	}
	perIteration := int64(100 + len(m.Rows) + len(m.columns)/8)
	options := highs.Options{Seed: s.random.Uint64(), Iterations: 100 + steps/perIteration}
	options.Improved = func(values []float64) {
		for i, value := range values {
			if value > 0.5 {
				m.chosen[m.owners[i]] = m.columns[i]
			}
		}
		s.offer(m.chosen)
	}
	for i := 0; i < len(m.columns) && start != nil; i++ {
		if options.Start = append(options.Start, 0); m.columns[i].equals(start[m.owners[i]]) {
			options.Start[i] = 1
		}
	}
	result, err := highs.Solve(s.ctx, &m.Program, options)
	s.budget.Spend(int(20_000 + perIteration*result.Iterations))
	if s.Stats.Iterations += result.Iterations; result.Status == highs.Infeasible && start == nil {
		return math.Inf(1), err
	}
	const tolerance = 1e-6
	return g.grain.Up(max(0, m.constant+(result.Bound-tolerance)*m.unit)), err
}

// master is the integer program over listed columns. HiGHS is run without presolve, so it has no block
// with a single column, and no row that cannot be overloaded.
type master struct {
	model.Program
	columns []*column
	owners  []int     // by column: its block
	chosen  []*column // by block

	// The goal's part is constant + unit × the objective.
	constant, unit float64
}

// newMaster returns the program, or nil if it plainly has no solution.
func (s *solver) newMaster(g *goal, listed []pool) *master {
	m := &master{chosen: make([]*column, len(listed)), unit: 1}
	amount := func(c *column) float64 { return c.amountOf(g.ownRow) }
	if g.part == leastCost {
		amount, m.unit = func(c *column) float64 { return c.cost }, s.typicalCost/64
		if g.grain > 0 {
			m.unit = max(float64(g.grain), s.typicalCost/1e4)
		}
	}
	room, worst, most := slices.Clone(s.Room), make([]float64, len(s.Room)), make([]float64, len(s.Room))
	for b, pool := range listed {
		if len(pool) == 0 {
			return nil
		}
		m.chosen[b], m.constant = pool[0], m.constant+amount(pool[0])
		// Each column is stated by how it differs from the block's first, which makes the rows sparse.
		for _, use := range pool[0].uses {
			room[use.Row] -= use.Amount
		}
		if len(pool) == 1 {
			continue
		}
		one := model.Row{Lower: 1, Upper: 1}
		var touched []packing.Use
		for _, c := range pool {
			one.Terms = append(one.Terms, model.Term{Index: int32(len(m.columns)), Value: 1})
			m.Columns = append(m.Columns, model.Column{
				Cost: (amount(c) - amount(pool[0])) / m.unit, Upper: 1, Integer: true,
			})
			m.columns, m.owners, touched = append(m.columns, c), append(m.owners, b),
				appendContrast(touched, pool[0].uses, c.uses)
		}
		for _, change := range touched {
			most[change.Row] = max(most[change.Row], change.Amount)
		}
		for _, change := range touched {
			worst[change.Row], most[change.Row] = worst[change.Row]+most[change.Row], 0
		}
		m.Rows = append(m.Rows, one)
	}
	terms := make([][]model.Term, len(room))
	var contrast []packing.Use
	for i, c := range m.columns {
		contrast = appendContrast(contrast[:0], m.chosen[m.owners[i]].uses, c.uses)
		for _, change := range contrast {
			if worst[change.Row] > room[change.Row] {
				terms[change.Row] = append(terms[change.Row], model.Term{
					Index: int32(i), Value: change.Amount / s.rowUnit(change.Row),
				})
			}
		}
		s.budget.Spend(len(c.uses) / 4)
	}
	for row := range room {
		if terms[row] != nil {
			m.Rows = append(m.Rows, model.Row{
				Lower: math.Inf(-1), Upper: room[row] / s.rowUnit(int32(row)), Terms: terms[row],
			})
		} else if room[row] < 0 {
			return nil
		}
	}
	return m
}

// wellScaled reports whether the numbers of the integer program are alike enough to take HiGHS's word.
func (s *solver) wellScaled() bool {
	const widestRange = 1e6
	least, most := math.Inf(1), 0.0
	for i := range s.in.Requests {
		least, most = min(least, s.in.Requests[i].Quantity), max(most, s.in.Requests[i].Quantity)
	}
	if s.measure.Least > 0 {
		most *= s.measure.Most / s.measure.Least
	}
	return most <= widestRange*least && s.score.Penalty < widestRange
}

// rowUnit returns what a row is divided by. Whole quantities stay whole, for HiGHS's knapsack cuts.
func (s *solver) rowUnit(row int32) float64 {
	if s.IsLoad(row) && s.Grain > 0 && s.Quantity < 1e4*float64(s.Grain) {
		return float64(s.Grain)
	}
	return s.Typical(row)
}
