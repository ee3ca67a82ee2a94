package paths

import (
	"context"
	"math"

	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/model"
)

const (
	// firstFinish is the number of branches after which a tree first tries to finish one outright.
	firstFinish = 60

	mostEnumerated = 3000
)

// finish lists every path that could be part of a better answer in the branch, which are those whose
// reduced cost is under the gap (Baldacci, Christofides and Mingozzi, 2008), and has HiGHS pick
// among them. It returns what is left of the branch, or false if the paths are too many.
func (t *tree) finish(ctx context.Context, x *terms) (rest []*branchNode, ok bool, err error) {
	t.nextFinish = 2*t.solved + firstFinish
	bound := t.pricer.setDuals(x, t.master.lp.Duals)
	_, sum, _ := t.pricer.improve()
	gap := t.scale*(t.cutoff()-t.value(bound+sum)) + epsilon
	columns, ok := t.pricer.enumerate(gap, mostEnumerated)
	if !ok || len(columns) == 0 || !t.wellScaled() {
		return nil, ok && len(columns) == 0 && x.counts[t.all].Low > 0, nil
	}
	program := t.master.program(columns)
	perIteration := 100 + len(program.Rows) + len(columns)/4
	result, err := highs.Solve(ctx, program, highs.Options{Iterations: 200 + t.budget.Left()/int64(2*perIteration)})
	t.budget.Spend(50_000 + perIteration*int(result.Iterations))
	if t.Stats.Iterations += result.Iterations; err != nil || result.Status == highs.Infeasible {
		return nil, true, err
	}
	var support []share
	for i, value := range result.Values {
		if value > 0.5 {
			support = append(support, share{columns[i], math.Round(value)})
		}
	}
	t.round(support)
	// An answer with a path that was not listed is beyond the cutoff.
	if x.Bound = max(x.Bound, t.value(result.Bound)); t.beaten(x.Bound) {
		t.nextFinish = t.solved
		return nil, true, nil
	}
	rest = t.branchOnBand(x, support, 0)
	return rest, rest != nil, nil
}

// wellScaled reports whether the numbers in a row are alike enough to take HiGHS's word.
func (t *tree) wellScaled() bool {
	const widestRange = 1e6
	for _, m := range t.measures {
		if m.Most*t.mostQuantity > widestRange*m.Least*t.leastQuantity {
			return false
		}
	}
	return true
}

// program returns the integer program of the present branch over the given paths, with every resource's row.
func (m *master) program(columns []*column) *model.Program {
	p := &model.Program{}
	for _, row := range m.rows {
		p.Rows = append(p.Rows, model.Row{Lower: row.Low, Upper: row.High})
	}
	added := map[int32]int{}
	for i, c := range columns {
		p.Columns = append(p.Columns, model.Column{Cost: m.cost(c), Upper: m.rows[c.Request].High, Integer: true})
		for _, term := range m.termsOf(c) {
			p.Rows[term.Index].Terms = append(p.Rows[term.Index].Terms, model.Term{Index: int32(i), Value: term.Value})
		}
		for _, use := range c.uses {
			if m.resourceRow[use.Index] > 0 {
				continue
			}
			if added[use.Index] == 0 {
				added[use.Index], p.Rows = len(p.Rows), append(p.Rows, model.Row{Lower: math.Inf(-1), Upper: 1})
			}
			row := &p.Rows[added[use.Index]]
			row.Terms = append(row.Terms, model.Term{Index: int32(i), Value: use.Value})
		}
	}
	return p
}
