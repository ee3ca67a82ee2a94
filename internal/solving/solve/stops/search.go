package stops

import (
	"context"
	"math"
	"slices"
)

// search is branch, price and cut: best first, with plunges.
type search struct {
	master
	branch    *branch
	guide     *negotiation
	potential []float64 // by node; scratch for pricing

	open    []*node // by falling bound
	floor   float64 // the least bound of the nodes that were closed
	whole   bool    // the task has all open nodes
	visited int
	guided  int64 // steps spent on negotiation
}

// fineRise is the factor by which the price of a slack rises when the program cannot do without it.
const fineRise = 8

func newSearch(p *problem, seed uint64) *search {
	s := &search{master: master{problem: p}, branch: newBranch(p), guide: newNegotiation(p, seed), floor: math.Inf(1)}
	s.potential = make([]float64, p.in.Nodes)
	s.scale = math.Ldexp(1, -math.Ilogb(s.guide.unit))
	return s
}

// beaten reports whether no answer with at least some value is better than the best.
func (s *search) beaten(bound float64) bool {
	const unseen = 1e-8 // far inside the tolerance of a proof
	return bound >= s.best-unseen*math.Mod(s.best, s.penaltyPrice)
}

// keep puts a node among the open ones, unless it is beaten.
func (s *search) keep(n *node) {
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
func (s *search) least() float64 {
	if len(s.open) == 0 {
		return s.floor
	}
	return min(s.floor, s.open[len(s.open)-1].bound)
}

func (s *search) run(ctx context.Context) error {
	var n *node
	for n != nil || len(s.open) > 0 {
		if n == nil {
			n, s.open = s.open[len(s.open)-1], s.open[:len(s.open)-1]
		}
		if s.beaten(n.bound) {
			s.keep(n)
			n = nil
			continue
		}
		if s.budget.Out() && s.solves > 0 {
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
func (s *search) visit(ctx context.Context, n *node) (*node, error) {
	if err := s.tidy(); err != nil {
		return nil, err
	}
	s.visited++
	shares, solved, err := s.relax(ctx, n)
	if err != nil {
		return nil, err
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
	chosen, divisible, err := s.choose(ctx, n, shares)
	if !divisible {
		s.floor = min(s.floor, s.best)
		return nil, err
	}
	child := func(d decision) *node { return &node{append(slices.Clip(n.decisions), d), n.bound} }
	s.keep(child(chosen.sides[1]))
	const plunge = 0.25 // of the gap
	if least := s.open[len(s.open)-1].bound; s.answered() && n.bound-least > plunge*(s.best-least) {
		s.keep(child(chosen.sides[0]))
		return nil, nil
	}
	return child(chosen.sides[0]), nil
}

func (s *search) choose(_ context.Context, n *node, shares []share) (chosen split, divisible bool, err error) {
	splits := s.splits(shares)
	if len(splits) == 0 {
		chosen, divisible = s.splitWhole(n, greatest(shares))
		return chosen, divisible, nil
	}
	return splits[0], true, nil
}

// relax raises a node's bound to that of its linear program, and returns the solution if it gets that far.
func (s *search) relax(ctx context.Context, n *node) (shares []share, solved bool, err error) {
	s.branch.set(s.problem, n.decisions)
	s.restrict(s.branch)
	s.setFine(s.firstFine())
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
		if feasible && len(rows) == 0 && s.lp.Objective/s.scale <= n.bound {
			return shares, true, nil // further legs could not raise the bound
		}
		s.addRows(rows)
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

// firstFine is low, since it also keeps the duals from swinging (du Merle, Villeneuve, Desrosiers and Hansen, 1999).
func (s *search) firstFine() float64 {
	return max(s.fine, 20*s.guide.unit)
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

// round looks for an answer near a solution of the program: its greatest legs, and a negotiation from its order and duals.
func (s *search) round(shares []share) {
	if legs := greatest(shares); len(legs) == s.legs() {
		s.offer(legs)
	}
	const part = 8 // of the work
	if s.guided > s.budget.Used()/part || len(shares) == s.legs() && s.beaten(s.lp.Objective/s.scale) {
		return
	}
	began, values, n := s.budget.Used(), linkValues(shares), s.guide
	n.fit()
	clear(n.history)
	for _, r := range s.rows {
		if r.kind == contestRow {
			n.history[r.contest] = -r.dual
		}
	}
	n.clear()
	for _, t := range s.tours {
		n.reorder(t, func(distance [][]float64) {
			for from, row := range distance {
				for to := range row {
					row[to] = (row[to] + n.unit) * (1.01 - min(values[t.link(from, to)], 1))
				}
			}
		})
	}
	n.route()
	s.guided += s.budget.Used() - began
}

// legs returns the number of legs in an answer.
func (p *problem) legs() (total int) {
	for _, t := range p.tours {
		total += t.terminal()
	}
	return total
}

// room returns how many added rows and legs the program keeps when it is tidied.
func (s *search) room() (rows, columns int) { return 60 + 2*s.legs(), 200 + 6*s.legs() }

// tidy drops what has long been of no use, once that is most of the program.
func (s *search) tidy() error {
	rows, columns := s.room()
	if len(s.rows) < 2*rows+2*s.legs() && len(s.columns) < 3*columns {
		return nil
	}
	return s.build(s.recent(rows, columns))
}
