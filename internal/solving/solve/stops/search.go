package stops

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/tree"
)

// solver is branch, price and cut.
type solver struct {
	*problem
	ctx  context.Context
	tree *tree.Tree
	node tree.Node // the one being visited

	lp          *master.Simplex[*leg]
	scale       float64 // from the problem's units to the master's
	rows        []row
	firstDegree []int // by tour: the place in rows of the legs out of its source

	branch       *branch
	guided, free *negotiation
	gains        map[tree.Choice]gain
	potential    []float64 // by node; scratch for pricing
	plunges      uint
	plunging     bool
}

// firstFine is the fine that the master starts with, in typical steps.
const firstFine = 20

func newSolver(ctx context.Context, p *problem, seed uint64) *solver {
	s := &solver{problem: p, ctx: ctx, branch: newBranch(p), gains: map[tree.Choice]gain{}, potential: make([]float64, p.in.Nodes)}
	s.guided, s.free = newNegotiation(p, seed), newNegotiation(p, ^seed)
	s.scale = math.Ldexp(1, -math.Ilogb(s.free.unit))
	return s
}

// work grows the task's share of the tree, and returns its cursor. Once there is an answer, so many steps are enough.
func (s *solver) work(task method.Task, enough int64) (cursor []byte, err error) {
	var saved []tree.Notes
	key := tree.Key{'s', len(s.tours), s.links, len(s.cliques)<<40 | s.in.Arcs()}
	s.tree, saved = tree.Resume(s, key, tree.Bound{}, task.Cursor, task.Share())
	if s.tree.Len() == 0 {
		return s.tree.Save(nil), nil
	}
	s.lp, err = master.NewSimplex(s, s.scale, s.budget)
	if err != nil {
		return nil, err
	}
	defer s.lp.Close()
	s.lp.SetFine(firstFine * s.free.unit)
	s.lp.AddRows(s.firstRows()...)
	saved = slices.DeleteFunc(saved, func(notes tree.Notes) bool { return len(notes) == 0 })
	if len(saved) > 0 {
		s.takeUp(saved[task.Part%len(saved)])
	} else {
		s.free.run(1)
		s.lp.Add(s.free.legs)
	}
	if s.answered() {
		s.lp.Add(s.split(s.Paths))
	}
	err = s.tree.Grow(func() bool { return s.plunges == 0 || !s.budget.Out() && (!s.answered() || s.budget.Used() <= enough) })
	return s.tree.Save(s.notes()), err
}

// Beaten reports whether no answer within a bound is better than the best.
func (s *solver) Beaten(b tree.Bound) bool {
	const unseen = 1e-8 // far inside the tolerance of a proof
	return b.Value >= s.best-unseen*math.Mod(s.best, s.penaltyPrice)
}

// Visit bounds a node and splits it.
func (s *solver) Visit(n tree.Node) error {
	if !s.plunging {
		s.plunges++
	}
	s.node, s.plunging = n, false
	s.enter()
	ending, err := s.lp.Generate(s.ctx, s)
	switch ending {
	case master.OutOfSteps:
		s.tree.Open(s.node)
		return err
	case master.Failed:
		s.tree.GiveUp(s.node)
		return err
	default:
	}
	s.learn()
	shares := s.solution()
	if !s.Beaten(s.node.Bound) {
		s.round(shares)
	}
	if s.Beaten(s.node.Bound) {
		return nil
	}
	children := s.divide(shares)
	if len(children) == 0 {
		return nil
	}
	s.tree.Open(children[1])
	// A plunge ends a quarter of the gap above the least bound, but now and then one goes all the way, to an answer.
	least := min(s.tree.Best().Value, s.node.Value)
	s.plunging = bits.OnesCount(s.plunges) == 1 || s.node.Value-least <= min(s.best-least, least/10)/4
	if s.plunging {
		s.tree.Plunge(children[0])
	} else {
		s.tree.Open(children[0])
	}
	return nil
}

// enter makes the master that of the node being visited.
func (s *solver) enter() {
	s.branch.set(s.problem, s.node.Choices(nil))
	for _, links := range s.branch.forced {
		s.number(row{kind: linkRow, tour: s.tourOf(links[0]), links: links})
	}
	for i, r := range s.rows {
		if r.kind == linkRow && slices.Contains(s.branch.forced, r.links) {
			s.lp.SetBounds(int32(2*i), 1, math.Inf(1))
		} else if r.kind == linkRow {
			s.lp.SetBounds(int32(2*i), math.Inf(-1), math.Inf(1))
		}
	}
	s.lp.Restrict(s.branch.allows)
}

// valueAt returns the value of an answer with some objective in the master.
func (s *solver) valueAt(objective float64) float64 {
	return objective + s.penaltyPrice*float64(s.leastPenalty)
}

// Raise records a bound on the master's objective in the node being visited.
func (s *solver) Raise(bound float64) (beaten bool) {
	s.node.Value = max(s.node.Value, s.grain.Up(s.valueAt(bound)*(1-1e-14)))
	return s.Beaten(s.node.Bound)
}

// Reaches reports whether further legs could not raise the bound of the node being visited.
func (s *solver) Reaches(objective float64) bool { return s.valueAt(objective) <= s.node.Value }

// greatest returns the leg with the greatest share of each link that has over a half.
func greatest(shares []share) (legs []*leg) {
	values := linkValues(shares)
	for i, g := range shares {
		if (i == 0 || shares[i-1].link != g.link) && values[g.link] > 0.5+violation {
			legs = append(legs, g.leg)
		}
	}
	return legs
}

// round looks for an answer near a solution of the program: its greatest legs, and within a part of the work,
// by turns, a negotiation from its order and duals or one that goes its own way.
func (s *solver) round(shares []share) {
	if legs := greatest(shares); len(legs) == s.legs() {
		s.offer(legs)
	}
	part := int64(3)
	if s.answered() {
		part = 10
	}
	if s.Beaten(tree.Bound{Value: s.valueAt(s.lp.Objective)}) {
		return
	}
	if began := s.budget.Used(); s.guided.steps <= began/part/2 {
		s.guided.follow(linkValues(shares), s.lp.Duals)
		s.guided.steps += s.budget.Used() - began
	}
	for began := s.budget.Used(); s.free.steps <= began/part/2 && !s.budget.Out(); began = s.budget.Used() {
		s.free.run(1)
		s.free.steps += s.budget.Used() - began
	}
}

// legs returns the number of legs in an answer.
func (p *problem) legs() (total int) {
	for _, t := range p.tours {
		total += t.terminal()
	}
	return total
}
