package columns

import (
	"context"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/local"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// relax takes the relaxation of a goal on from a cursor. The certificate is nil if there is nothing to search for.
func (p *pricer) relax(goal method.Goal, cursor []byte) (*master.Relaxation, *master.Certificate, error) {
	// Rounding needs no exact prices. Later attempts sharpen them, for the sake of the bound, on less of their time.
	const rough, fair, exact = 5e-3, 1e-4, 1e-7
	r := p.Relax(goal)
	within, steps := fair, p.Budget.Left()*2/3
	if r.Restore(cursor) && r.Gap < rough {
		within, steps = min(max(r.Gap/8, exact), fair), p.Budget.Left()/4
	}
	p.Incumbent()
	proof, err := r.Generate(within, steps)
	p.blame()
	if !p.Best.Pursued(goal) {
		proof = nil
	}
	return r, proof, err
}

// round dives from the relaxation and repairs what that gives, again and again.
func (p *pricer) round(goal method.Goal, cursor []byte) ([]byte, error) {
	for !p.Budget.Out() && p.Best.Open(goal.Level) {
		r, proof, err := p.relax(p.Best.Goal(goal.Level), cursor)
		cursor = r.Save()
		if proof == nil {
			return cursor, err
		}
		// A long dive gains little over one that takes a fifth as long as the relaxation.
		chosen := r.Dive(min(p.Budget.Left()/2, max(p.Budget.Used()/5, 16*route.StepsAtEffortZero)))
		local.NewCongestion(p.Program, r.Objective, proof.Price, chosen).Improve()
	}
	return cursor, nil
}

func (p *pricer) shortlist(goal method.Goal, cursor []byte) ([]byte, error) {
	r, proof, err := p.relax(goal, cursor)
	cursor = r.Save()
	if proof == nil {
		return cursor, err
	}
	return cursor, r.Shortlist(p.ctx, proof)
}

func (p *pricer) negotiate(goal method.Goal, _ []byte) ([]byte, error) {
	r := p.Relax(goal)
	proof, err := r.Generate(0, 0)
	p.blame()
	if proof != nil && !p.Best.Found {
		local.NewCongestion(p.Program, r.Objective, nil, r.Dive(0)).Settle()
	}
	return nil, err
}

// blame records that the instance is infeasible if some block has no column at all.
func (p *pricer) blame() {
	b := slices.Index(p.Least, math.Inf(1))
	if b < 0 || p.Budget.Cancelled() {
		return
	}
	reason := method.Conflict(p.in)
	reason.Requests, reason.Rules = nil, nil
	for _, demand := range p.blocks[b].demands {
		reason.Requests = append(reason.Requests, demand.request)
		reason.Rules = append(reason.Rules, p.balanceOf[demand.request]...)
	}
	slices.Sort(reason.Rules)
	reason.Rules = slices.Compact(reason.Rules)
	p.Best.Infeasible = reason
}

// Price is what a unit of a resource is worth, in paths that it keeps out.
type Price struct {
	resource.ID
	Value float64
}

// Bottlenecks goes on with the relaxation of the number of paths, on an instance that the method handles.
// It returns the dual prices, and a report with the bound that they prove and a cursor for the next call.
// It may overrun the task's effort by one round of pricing.
func Bottlenecks(ctx context.Context, in *instance.Instance, task method.Task) ([]Price, method.Report, error) {
	const within = 5e-3
	p := newPricer(ctx, in, task, method.NewIncumbent(in, task.Known, "", nil))
	r := p.Relax(p.Best.Goal(level.Paths))
	r.Restore(task.Cursor)
	proof, err := r.Generate(within, p.Budget.Left())
	p.blame()
	var prices []Price
	for id, price := range r.Prices {
		prices = append(prices, Price{id, price})
	}
	report, err := master.Report(p.Best, r.Save(), proof != nil && r.Gap < within, err)
	return prices, report, err
}
