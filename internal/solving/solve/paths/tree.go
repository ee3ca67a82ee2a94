package paths

import (
	"context"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// tree is a branch-and-price search for one goal (Barnhart, Hane and Vance, 2000).
type tree struct {
	*solver
	goal      goal
	mostPaths int // for leastCost, also the fewest
	budget    *route.Budget
	master    *master
	pricer    *pricer
	open      []*branchNode
	elsewhere float64   // the lowest bound of the branches that other parts have
	pool      []*column // paths that the master has yet to be given

	leastQuantity, mostQuantity float64
	scale                       float64 // of costs in the master
	values                      values
	ceiling                     float64 // no answer has a higher value

	solved, nextFinish int // branches
}

func (s *solver) newTree(g goal, paths int, budget *route.Budget) *tree {
	t := &tree{
		solver: s, goal: g, mostPaths: paths, budget: budget, elsewhere: math.Inf(1), leastQuantity: math.Inf(1),
		nextFinish: firstFinish,
	}
	whole := true
	for _, r := range s.in.Requests {
		t.leastQuantity, t.mostQuantity = min(t.leastQuantity, r.Quantity), max(t.mostQuantity, r.Quantity)
		whole = whole && r.Quantity == math.Floor(r.Quantity)
	}
	if g == mostPaths {
		t.scale, t.values.Step, t.ceiling = 1, 1, -float64(s.in.Required())
		return t
	}
	cost := s.measures[s.in.Minimize]
	t.scale, t.ceiling = typicalCost/(cost.Typical*t.leastQuantity), float64(paths)*t.mostQuantity*cost.Longest
	if t.leastQuantity == t.mostQuantity {
		t.values = s.objectives(paths, t.mostQuantity)
	} else if whole {
		t.values.Step = cost.Grain
	}
	return t
}

func (t *tree) root() *branchNode {
	b := &branchNode{Bound: -float64(t.mostPaths)}
	if paths := float64(t.mostPaths); t.goal == leastCost {
		b.Bound, b.Quotas = 0, []quota{{Group: t.all, First: anyStep, Count: between(paths, paths)}}
	}
	for i := range t.bands {
		b.Bands = append(b.Bands, t.levels(&t.bands[i]))
	}
	return b
}

// grow works on the open branches until none is left or the budget is out. It takes the one with the
// lowest bound, and plunges from there, which finds answers early and changes the master little.
func (t *tree) grow(ctx context.Context) error {
	if err := t.start(); err != nil {
		return err
	}
	defer func() {
		t.Stats.Iterations += t.master.lp.Iterations
		t.pool = t.columns()
		t.master.lp.Close()
	}()
	var next *branchNode
	for !t.budget.Out() {
		if next == nil {
			if next = t.takeLowest(); next == nil {
				break
			}
		}
		children, err := t.process(ctx, next)
		if err != nil {
			return err
		}
		if t.open = append(t.open, children...); t.plunges(next, children) {
			next = children[0]
			t.open = slices.Delete(t.open, len(t.open)-len(children), len(t.open)-len(children)+1)
		} else {
			next = nil
		}
	}
	if next != nil {
		t.open = append(t.open, next)
	}
	return ctx.Err()
}

func (t *tree) start() (err error) {
	if t.master, err = newMaster(t.shape, t.cost); err != nil {
		return err
	}
	t.pricer = newPricer(t, t.master.layout)
	for _, path := range t.Paths {
		t.pool = append(t.pool, t.columnOf(path))
	}
	return nil
}

// columns returns the paths at hand.
func (t *tree) columns() []*column {
	return slices.DeleteFunc(slices.Concat(t.pool, t.master.columns), func(c *column) bool { return c == nil })
}

func (t *tree) plunges(parent *branchNode, children []*branchNode) bool {
	return len(children) > 1 && len(children[0].Bans)+len(children[0].Quotas) > len(parent.Bans)+len(parent.Quotas)
}

// takeLowest removes and returns the open branch with the lowest bound, the newest of equals.
func (t *tree) takeLowest() *branchNode {
	t.budget.Spend(len(t.open) / 4)
	lowest, least := -1, math.Inf(1)
	for i, b := range t.open {
		if bound := t.values.up(b.Bound); !b.Stuck && bound <= least {
			lowest, least = i, bound
		}
	}
	if lowest < 0 {
		return nil
	}
	b := t.open[lowest]
	t.open = slices.Delete(t.open, lowest, lowest+1)
	return b
}

// process returns the branches that take the place of one: none if it is closed, itself if it must wait.
func (t *tree) process(ctx context.Context, b *branchNode) ([]*branchNode, error) {
	if t.goal == leastCost {
		b.Bound = max(b.Bound, t.Bound(t.mostPaths))
	}
	t.budget.Spend(20 + len(t.groups))
	x, ok := t.spell(b)
	if !ok || t.beaten(b.Bound) {
		return nil, nil
	}
	if children := t.slice(x); children != nil {
		slices.Reverse(children)
		return children, nil
	}
	t.solved++
	status, complete, err := t.relax(ctx, x)
	if status == highs.Optimal && complete && t.undivided(b) {
		t.noteRelaxation(b)
	}
	if err == nil && status == highs.Optimal && !t.beaten(b.Bound) {
		t.round(t.master.support)
	}
	switch {
	case err != nil || t.beaten(b.Bound):
		return nil, err
	case status != highs.Optimal:
		b.Stuck = status != highs.Stopped
		return []*branchNode{b}, nil
	}
	return t.divide(ctx, x, complete)
}

// undivided reports whether a branch has come from the root by dividing bands alone.
func (t *tree) undivided(b *branchNode) bool { return len(b.Bans) == 0 && len(b.Quotas) <= int(t.goal) }

// noteRelaxation records the bound of the whole tree before any path is branched on.
func (t *tree) noteRelaxation(solved *branchNode) {
	value := min(solved.Bound, t.elsewhere, t.best())
	for _, b := range t.open {
		value = min(value, b.Bound)
	}
	if t.goal == leastCost && value <= t.ceiling {
		t.Stats.Add(method.Stats{Relaxed: true, Relaxation: value})
	}
}

// divide deals with a branch that its relaxation has not closed.
func (t *tree) divide(ctx context.Context, x *terms, complete bool) ([]*branchNode, error) {
	var children []*branchNode
	if !t.master.filled {
		children = t.split(x, t.master.support)
	}
	if children == nil && !complete {
		x.Tries = min(x.Tries+1, 12)
		return []*branchNode{x.branchNode}, nil
	}
	if children == nil || t.solved >= t.nextFinish && !math.IsInf(t.best(), 1) {
		if rest, ok, err := t.finish(ctx, x); ok || err != nil {
			return rest, err
		}
	}
	if children == nil {
		x.Stuck = true
		return []*branchNode{x.branchNode}, nil
	}
	return children, nil
}

// offer keeps a set of paths if it is valid and better than the best known.
func (s *solver) offer(columns []*column) {
	if s.Found && len(columns) < len(s.Paths) {
		return
	}
	paths := make([]instance.Path, len(columns))
	for i, c := range columns {
		paths[i] = c.Path
	}
	slices.SortStableFunc(paths, func(a, b instance.Path) int { return a.Request - b.Request })
	objective := s.in.Objective(paths)
	if (!s.Found || len(paths) > len(s.Paths) || objective < s.objective) && s.valid(paths) &&
		s.Offer(s.in, paths, name) {
		s.objective = objective
		s.emit(paths)
	}
}
