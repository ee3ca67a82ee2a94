package columns

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/region"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/branch"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// rescue finds a first column for each block whose own search has found none, as on a large network under a
// tight balance rule. It solves the block's requests alone by branch and bound, which is slower to start but
// much harder to lead astray. If they have no answer alone, the block's least value becomes +Inf.
func (p *pricer) rescue() error {
	var cutter *region.Cutter
	for b := range p.blocks {
		if len(p.Pools[b]) > 0 || math.IsInf(p.Least[b], 1) || p.Budget.Out() {
			continue
		}
		if cutter == nil {
			cutter = region.NewCutter(p.in)
		}
		var requests []int
		for _, demand := range p.blocks[b].demands {
			requests = append(requests, demand.request)
		}
		part := cutter.Parts([][]int{requests})[0]
		for i, demand := range p.blocks[b].demands {
			part.Requests[i].Min, part.Requests[i].Max = demand.min, demand.max
		}
		got, err := p.firstAnswer(part.Instance)
		if err != nil {
			return err
		}
		if got.Infeasible != nil {
			p.Least[b] = math.Inf(1)
		} else if got.Found {
			for i := range got.Paths {
				got.Paths[i].Request = requests[got.Paths[i].Request]
			}
			p.Pools[b].Add(p.Column(b, got.Paths))
		}
	}
	return nil
}

// firstAnswer runs ever longer searches until one finds an answer or a proof, or half the budget is used.
func (p *pricer) firstAnswer(in *instance.Instance) (method.Outcome, error) {
	task := method.Task{Seed: p.Random.Uint64()}
	for end := p.Budget.Used() + p.Budget.Left()/2; ; task.Effort++ {
		report, err := branch.Method.Do(p.ctx, in, task, func([]instance.Path) {})
		p.Budget.Spend(int(route.ForEffort(task.Effort)))
		if err != nil || report.Found || report.Infeasible != nil || report.Spent || p.Budget.Used() >= end {
			return report.Outcome, err
		}
		task.Known, task.Cursor = report.Outcome, report.Cursor
	}
}
