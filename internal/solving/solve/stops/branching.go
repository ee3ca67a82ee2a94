package stops

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/tree"
)

// split is a way to divide a branch node, with the likelier side first.
type split struct {
	sides [2]decision
	doubt float64 // how much of the solution the likelier side rules out: at most a half
}

// ask returns the split on a question to which the solution says yes by one amount, and no by another.
func ask(d decision, yes, no float64) split {
	other := d
	d.Yes, other.Yes = yes >= no, yes < no
	return split{[2]decision{d, other}, min(yes, no)}
}

// splits returns ways to divide a node so that neither side keeps its solution.
func (s *solver) splits(shares []share) []split {
	found := slices.Concat(s.linkSplits(shares), s.thingSplits(shares))
	if len(found) == 0 {
		found = s.forkSplits(shares)
	}
	return found
}

func linkValues(shares []share) map[link]float64 {
	values := map[link]float64{}
	for _, s := range shares {
		values[s.link] += s.value
	}
	return values
}

func (s *solver) linkSplits(shares []share) (found []split) {
	values := linkValues(shares)
	for i, g := range shares {
		if i > 0 && shares[i-1].link == g.link {
			continue
		}
		d, value := decision{Question: takesLink, Link: g.link}, values[g.link]
		back := g.tour.reverse(g.link)
		if either := value + values[back]; back < g.link && values[back] > 0 && either < 1-violation {
			found = append(found, ask(decision{Question: takesEither, Link: back}, either, 1-either))
		}
		if value > violation && value < 1-violation {
			found = append(found, ask(d, value, 1-value))
		}
	}
	return found
}

// thingSplits asks who gets a thing that has room for one, and is held by several links or tours.
func (s *solver) thingSplits(shares []share) (found []split) {
	values, holders := linkValues(shares), map[int32][]share{}
	var order []int32
	for _, g := range shares {
		for _, id := range g.holds {
			if rule := s.resources[id].rule; rule.Penalty == 0 && rule.Kind != resource.Load {
				holders[id] = append(holders[id], g)
				if len(holders[id]) == 2 {
					order = append(order, id)
				}
			}
		}
	}
	for _, id := range order {
		// Without a row, no legs have competed for the thing yet.
		if c := &s.resources[id]; !c.additive() || s.lp.Has(thingRow(id)) {
			if best := ownerSplit(c, holders[id], values); best.doubt > violation {
				found = append(found, best)
			}
		}
	}
	s.budget.Spend(2 * len(holders))
	return found
}

// ownerSplit asks about the tour or link that parts the holders of a thing most evenly.
func ownerSplit(c *held, holders []share, values map[link]float64) (best split) {
	for _, g := range holders {
		var byLink, byTour, total float64
		for _, other := range holders {
			total += other.value
			if other.tour == g.tour {
				byTour += other.value
			}
			if other.link == g.link {
				byLink += other.value
			}
		}
		d := decision{Question: tourOwns, Link: g.tour.firstLink, thing: c.thing}
		if next := ask(d, min(byTour, 1), total-byTour); next.doubt > best.doubt {
			best = next
		}
		// A link that is not certain can dodge the decision by giving way to another.
		certain := c.additive() && values[g.link] > 1-violation
		d.Question, d.Link = linkOwns, g.link
		if next := ask(d, byLink, total-byLink); certain && next.doubt > best.doubt {
			best = next
		}
	}
	return best
}

// forkSplits asks which way a link goes where two of its legs part (Barnhart, Hane and Vance, 2000).
func (s *solver) forkSplits(shares []share) (found []split) {
	for i := 1; i < len(shares); i++ {
		if a, b := shares[i-1], shares[i]; a.link == b.link {
			fork := 0
			for a.darts[fork] == b.darts[fork] {
				fork++
			}
			found = append(found, ask(stepOf(a.link, a.darts[fork]), a.value, b.value))
		}
	}
	return found
}

func stepOf(l link, d instance.Dart) decision {
	return decision{Question: linkSteps, Link: l, thing: thing{Item: int32(d)}}
}

// splitWhole divides a node whose solution is whole legs, but breaks a rule that the program does not know. Unless that
// is a turn, it asks about the first link or dart that is not yet decided. It fails if the node has no other answer.
func (s *solver) splitWhole(made []tree.Choice, legs []*leg) (split, bool) {
	for k, path := range s.join(legs) {
		s.view.Select(path.Request)
		skip := func(i int) decision {
			dart := s.in.Dart(path.Arcs[i], path.Nodes[i])
			return decision{Question: tourSkips, Link: s.tours[k].firstLink, thing: thing{Item: int32(dart)}}
		}
		for i := 1; i < len(path.Arcs); i++ {
			if !s.view.CanTurn(path.Arcs[i-1], path.Nodes[i], path.Arcs[i]) {
				return split{sides: [2]decision{skip(i - 1), skip(i)}}, true
			}
		}
	}
	for _, g := range legs {
		d := decision{Question: takesLink, Yes: true, Link: g.link}
		if !g.tour.fixed && !slices.Contains(made, d.choice()) {
			return ask(d, 1, 0), true
		}
	}
	for _, g := range legs {
		for _, dart := range g.darts {
			if next := ask(stepOf(g.link, dart), 1, 0); !slices.Contains(made, next.sides[0].choice()) {
				return next, true
			}
		}
	}
	return split{}, false
}
