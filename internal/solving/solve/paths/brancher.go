package paths

import (
	"cmp"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/tree"
)

const (
	// epsilon is how far from a whole number the value of a variable may be.
	epsilon = 1e-6
	// firstFinish is the number of branches after which a tree first tries to finish one outright.
	firstFinish    = 60
	mostEnumerated = 3000
)

// brancher is branch and price (Barnhart, Hane and Vance, 2000) for one level.
type brancher struct {
	*solver
	level     *level.Level
	mostPaths int // for the cost, also the fewest

	tree   *tree.Tree
	lp     *master.Simplex[*column]
	pricer *pricer
	firsts [][2]int32 // the requests and first steps that have a row
	levels []span     // by band, at the root

	leastQuantity, mostQuantity float64
	scale                       float64 // of costs in the master
	values                      values
	ceiling                     float64 // no answer has a higher value

	solved, nextFinish int // branches
}

func (s *solver) newBrancher(l *level.Level, paths int) *brancher {
	t := &brancher{solver: s, level: l, mostPaths: paths, leastQuantity: math.Inf(1), nextFinish: firstFinish}
	whole := true
	for _, r := range s.in.Requests {
		t.leastQuantity, t.mostQuantity = min(t.leastQuantity, r.Quantity), max(t.mostQuantity, r.Quantity)
		whole = whole && r.Quantity == math.Floor(r.Quantity)
	}
	if t.counting() {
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

// grow works on the tree until no branch is left or the budget is out. Notes hold paths: a request, and then steps.
func (t *brancher) grow(notes tree.Notes) (_ tree.Notes, err error) {
	t.lp, err = master.NewSimplex(t, 1, t.budget)
	if err != nil {
		return nil, err
	}
	defer func() { t.Stats.Iterations += t.lp.Close() }()
	t.pricer = newPricer(t)
	var rows []int32
	for g := range t.groups {
		rows = append(rows, t.groupRow(int32(g)))
	}
	t.lp.AddRows(rows...)
	for i := range t.bands {
		t.levels = append(t.levels, t.solver.levels(&t.bands[i]))
	}
	var pool []*column
	for _, note := range notes {
		pool = append(pool, t.newColumn(int(note[0]), note[1:]))
	}
	for _, path := range t.Paths {
		pool = append(pool, t.columnOf(path))
	}
	t.lp.Add(pool)
	err = t.tree.Grow(func() bool { return !t.budget.Out() })
	_, pool = t.lp.Recent(0, 300+20*len(t.in.Requests))
	notes = nil
	for _, c := range pool {
		notes = append(notes, append([]int32{int32(c.Request)}, c.steps...))
	}
	return notes, cmp.Or(err, t.ctx.Err())
}

// Visit closes a branch or divides it. It plunges where it divides on paths, which finds answers early
// and changes the master little.
func (t *brancher) Visit(n tree.Node) error {
	if !t.counting() {
		n.Value = max(n.Value, t.Bound(t.mostPaths))
	}
	t.budget.Spend(20 + len(t.groups))
	x, ok := t.spell(n)
	if !ok || t.Beaten(x.Bound) {
		return nil
	}
	children := t.slice(x)
	slices.Reverse(children)
	var err error
	if children == nil {
		children, err = t.relax(x)
	}
	for i, choices := range children {
		child := x.Child(choices...)
		child.Value = max(child.Value, t.values.up(child.Value))
		if i == 0 && len(choices) > 0 && choices[0].Kind >= atMost {
			t.tree.Plunge(child)
		} else {
			t.tree.Open(child)
		}
	}
	return err
}

// relax solves a branch's relaxation, and returns the choices of those that take its place.
func (t *brancher) relax(x *terms) (division, error) {
	t.solved++
	t.enter(x)
	t.pricer.x = x
	ending, err := t.lp.Generate(t.ctx, t.pricer)
	if ending != master.Incomplete && ending < master.OutOfSteps && len(x.Bans) == 0 && len(x.Quotas) == 0 {
		t.noteRelaxation(x)
	}
	switch ending {
	case master.OutOfSteps:
		return division{nil}, err
	case master.Failed:
		t.tree.GiveUp(x.Node)
		return nil, err
	case master.Beaten:
		return nil, nil
	default:
	}
	t.round(t.lp.Support)
	if t.Beaten(x.Bound) {
		return nil, nil
	}
	return t.divide(x, ending == master.Solved)
}

// noteRelaxation records the bound of the whole tree before any path is branched on.
func (t *brancher) noteRelaxation(solved *terms) {
	if value := min(solved.Value, t.tree.Least().Value, t.best()); !t.counting() && value <= t.ceiling {
		t.Stats.Add(method.Stats{Relaxed: true, Relaxation: value})
	}
}

// divide deals with a branch that its relaxation has not closed.
func (t *brancher) divide(x *terms, complete bool) (children division, err error) {
	if !t.lp.Filled {
		children = t.split(x, t.lp.Support)
	}
	if children == nil && !complete {
		return division{{{Kind: retry}}}, nil
	}
	if children == nil || t.solved >= t.nextFinish && !math.IsInf(t.best(), 1) {
		if rest, ok, err := t.finish(x); ok || err != nil {
			return rest, err
		}
	}
	if children == nil {
		t.tree.GiveUp(x.Node)
	}
	return children, nil
}

// finish lists every path that could be part of a better answer in the branch, which are those whose
// reduced cost is under the gap, and has HiGHS pick among them.
// It returns what is left of the branch, or false if the paths are too many.
func (t *brancher) finish(x *terms) (rest division, ok bool, err error) {
	t.nextFinish = 2*t.solved + firstFinish
	_, least, _ := t.pricer.Price()
	gap := t.scale*(t.cutoff()-t.value(t.lp.Worth()+least)) + epsilon
	columns, ok := t.pricer.enumerate(gap, mostEnumerated)
	if !ok || len(columns) == 0 || !master.WellScaled(t.in, t.measures...) {
		return nil, ok && len(columns) == 0 && x.counts[t.all].Low > 0, nil
	}
	chosen, bound, err := t.lp.Choose(t.ctx, columns, func(c *column) float64 { return x.counts[c.Request].High })
	if err != nil {
		return nil, true, err
	}
	t.round(chosen)
	// An answer with a path that was not listed is beyond the cutoff.
	if t.pricer.Raise(bound) {
		t.nextFinish = t.solved
		return nil, true, nil
	}
	rest = t.branchOnBand(x, chosen, 0)
	return rest, rest != nil, nil
}

// round offers the paths of a solution that fit together, the largest shares first.
func (t *brancher) round(support []share) {
	routed := make([]int, len(t.in.Requests))
	var paths []instance.Path
	overloads := func(use master.Use) bool { return t.load[use.Row]+use.Amount > 1+rounding }
	for _, s := range slices.SortedStableFunc(slices.Values(support), func(a, b share) int { return cmp.Compare(b.Value, a.Value) }) {
		for range int(min(math.Ceil(s.Value-epsilon), float64(t.mostPaths))) {
			request := s.Of.Request
			if len(paths) == t.mostPaths || routed[request] == t.in.Requests[request].Max || slices.ContainsFunc(s.Of.uses, overloads) {
				break
			}
			paths = append(paths, s.Of.Path)
			routed[request]++
			for _, use := range s.Of.uses {
				t.load[use.Row] += use.Amount
			}
		}
	}
	for _, s := range support {
		for _, use := range s.Of.uses {
			t.load[use.Row] = 0
		}
	}
	if len(paths) >= max(t.in.Required(), len(t.Paths)) {
		t.Try(paths)
	}
}
