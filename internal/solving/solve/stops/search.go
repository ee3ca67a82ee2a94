package stops

import (
	"context"
	"math"
	"math/bits"
	"slices"
)

// solver is branch, price and cut: best first, with plunges.
type solver struct {
	master
	branch       *branch
	guided, free *negotiation
	gains        map[decision]gain
	potential    []float64 // by node; scratch for pricing

	open    []*node // by falling bound
	floor   float64 // the least bound of the nodes that were closed
	whole   bool    // the task has all open nodes
	enough  int64   // steps, once there is an answer
	plunges uint
}

// The price of a slack starts at firstFine typical steps, and rises by fineRise when the program cannot do without it.
// A low one keeps the duals from swinging (du Merle, Villeneuve, Desrosiers and Hansen, 1999).
const firstFine, fineRise = 20, 8

func newSolver(p *problem, seed uint64) *solver {
	s := &solver{master: master{problem: p}, branch: newBranch(p), gains: map[decision]gain{}}
	s.floor, s.enough = math.Inf(1), math.MaxInt64
	s.guided, s.free = newNegotiation(p, seed), newNegotiation(p, ^seed)
	s.potential = make([]float64, p.in.Nodes)
	s.scale = math.Ldexp(1, -math.Ilogb(s.free.unit))
	return s
}

// beaten reports whether no answer with at least some value is better than the best.
func (s *solver) beaten(bound float64) bool {
	const unseen = 1e-8 // far inside the tolerance of a proof
	return bound >= s.best-unseen*math.Mod(s.best, s.penaltyPrice)
}

// keep puts a node among the open ones, unless it is beaten.
func (s *solver) keep(n *node) {
	if s.beaten(n.bound) {
		s.floor = min(s.floor, max(n.bound, s.best))
		return
	}
	at, _ := slices.BinarySearchFunc(s.open, n.bound, func(other *node, bound float64) int {
		if other.bound >= bound {
			return -1
		}
		return 1
	})
	s.open = slices.Insert(s.open, at, n)
}

// least returns a bound on all answers of the nodes that this search has held.
func (s *solver) least() float64 {
	if len(s.open) == 0 {
		return s.floor
	}
	return min(s.floor, s.open[len(s.open)-1].bound)
}

func (s *solver) run(ctx context.Context) error {
	var n *node
	for n != nil || len(s.open) > 0 {
		if n == nil {
			n, s.open = s.open[len(s.open)-1], s.open[:len(s.open)-1]
			s.plunges++
		}
		if s.beaten(n.bound) {
			s.keep(n)
			n = nil
			continue
		}
		if s.solves > 0 && (s.budget.Out() || s.answered() && s.budget.Used() > s.enough) {
			s.keep(n)
			break
		}
		var err error
		if n, err = s.visit(ctx, n); err != nil {
			return err
		}
	}
	return nil
}

// visit bounds a node and splits it. It returns the child to plunge into, if any.
func (s *solver) visit(ctx context.Context, n *node) (*node, error) {
	if err := s.tidy(); err != nil {
		return nil, err
	}
	shares, solved, err := s.relax(ctx, n)
	if err != nil {
		return nil, err
	}
	if solved {
		s.learn(n)
	}
	if solved && !s.beaten(n.bound) {
		s.round(shares)
	}
	switch {
	case s.beaten(n.bound) || !solved && s.budget.Out():
		s.keep(n)
		return nil, nil
	case !solved:
		s.floor = min(s.floor, n.bound) // numerical trouble: the node is given up, and its bound stays
		return nil, nil
	}
	children := s.divide(n, shares)
	if len(children) == 0 {
		s.floor = min(s.floor, s.best)
		return nil, nil
	}
	s.keep(children[1])
	// A plunge ends a quarter of the gap above the least bound, but now and then one goes all the way, to an answer.
	least, allTheWay := min(s.least(), n.bound), bits.OnesCount(s.plunges) == 1
	if !allTheWay && n.bound-least > min(s.best-least, least/10)/4 {
		s.keep(children[0])
		return nil, nil
	}
	return children[0], nil
}

// relax raises a node's bound to that of its linear program, and returns the solution if it gets that far.
func (s *solver) relax(ctx context.Context, n *node) (shares []share, solved bool, err error) {
	s.branch.set(s.problem, n.decisions)
	s.restrict(s.branch)
	s.lp.UsePrimal(false)
	for round := 0; round == 0 || !s.budget.Out(); round++ {
		if solved, err = s.solve(ctx); !solved {
			return nil, false, err
		}
		legs, bound := s.price()
		if n.bound = max(n.bound, s.grain.Up(bound)); s.beaten(n.bound) {
			return nil, true, nil
		}
		shares, feasible := s.solution()
		rows := s.brokenRows(shares)
		if feasible && len(rows) == 0 && s.value <= n.bound {
			return shares, true, nil // further legs could not raise the bound
		}
		s.addRows(rows)
		s.lp.UsePrimal(len(rows) == 0)
		switch {
		case s.addLegs(legs) > 0 || len(rows) > 0:
		case feasible:
			return shares, true, nil
		case s.fine*s.scale > dearestColumn:
			return nil, false, nil
		default:
			s.setFine(fineRise * s.fine)
		}
	}
	return nil, false, nil
}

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
	if s.beaten(s.value) {
		return
	}
	if began := s.budget.Used(); s.guided.steps <= began/part/2 {
		s.guided.follow(linkValues(shares), s.rows)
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

// room returns how many added rows and legs the program keeps when it is tidied.
func (s *solver) room() (rows, columns int) { return 60 + 2*s.legs(), 200 + 6*s.legs() }

// tidy drops what has long been of no use, once that is most of the program.
func (s *solver) tidy() error {
	rows, columns := s.room()
	if len(s.rows) < 2*rows+2*s.legs() && len(s.columns) < 3*columns {
		return nil
	}
	return s.build(s.recent(rows, columns))
}
