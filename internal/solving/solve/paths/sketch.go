package paths

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/model"
)

// sketch solves the linear program over paths roughly, by the method of multipliers (Hestenes, 1969)
// with one sweep of coordinate descent between updates. A sweep reads each path once, which on
// a crowded network costs less than a single simplex step.
type sketch struct {
	*layout
	cost      func(*column) float64
	stiffness float64 // what a row charges for each path by which it is broken
	random    *rand.Rand

	entries []entry
	known   map[string]bool
	springs []spring  // by row
	duals   []float64 // by row
}

// spring is a row's penalty. Its dual is its stiffness times the way from its level back to its bounds.
type spring struct {
	span
	stiffness float64
	sum       float64
	level     float64 // the sum, shifted by the multiplier
}

func (s *spring) dual() float64 {
	if s.level > s.High {
		return s.stiffness * (s.High - s.level)
	} else if s.level < s.Low {
		return s.stiffness * (s.Low - s.level)
	}
	return 0
}

// entry is a path with its value and its coefficients.
type entry struct {
	share
	terms                    []model.Term
	cost, reduced, curvature float64
}

func newSketch(s *shape, x *terms, cost func(*column) float64, stiffness float64) *sketch {
	k := &sketch{layout: newLayout(s), cost: cost, stiffness: stiffness, random: rand.New(rand.NewPCG(1, 1)), known: map[string]bool{}}
	for i, bounds := range k.rowBounds(x) {
		k.rows[i].span = bounds
	}
	k.addSprings()
	return k
}

func (k *sketch) addSprings() {
	for _, row := range k.rows[len(k.springs):] {
		k.springs, k.duals = append(k.springs, spring{span: row.span}), append(k.duals, 0)
	}
}

// add appends a path if it is new.
func (k *sketch) add(c *column) {
	key := c.key()
	if k.known[key] {
		return
	}
	k.known[key] = true
	for _, use := range c.uses {
		if k.resourceRow[use.Index] == 0 {
			k.addResourceRow(use.Index)
		}
	}
	k.addSprings()
	e := entry{share: share{column: c}, terms: k.termsOf(c), cost: k.cost(c)}
	for _, term := range e.terms {
		s := &k.springs[term.Index]
		if s.stiffness == 0 && term.Value > epsilon {
			s.stiffness = k.stiffness / (term.Value * term.Value) // a row's first path sets its scale
		}
		e.curvature += s.stiffness * term.Value * term.Value
	}
	k.entries = append(k.entries, e)
}

func (k *sketch) move(e *entry, value float64) {
	change := value - e.value
	e.value = value
	for _, term := range e.terms {
		s := &k.springs[term.Index]
		s.sum, s.level = s.sum+change*term.Value, s.level+change*term.Value
		k.duals[term.Index] = s.dual()
	}
}

// settle makes so many sweeps, and returns its work in steps.
func (k *sketch) settle(sweeps int) int {
	const sweepsPerOrder, termsPerStep = 8, 25
	terms := 0
	for i := range sweeps {
		if i%sweepsPerOrder == 0 { // in one fixed order the sweeps may cycle
			k.random.Shuffle(len(k.entries), func(i, j int) { k.entries[i], k.entries[j] = k.entries[j], k.entries[i] })
		}
		terms += k.sweep() + 2*len(k.springs)
		for row := range k.springs {
			if s := &k.springs[row]; s.stiffness > 0 {
				s.level = s.sum - k.duals[row]/s.stiffness
				k.duals[row] = s.dual()
			}
		}
	}
	return terms / termsPerStep
}

// sweep moves each path towards its best value given the others, and returns the terms it has touched.
func (k *sketch) sweep() (terms int) {
	for i := range k.entries {
		e := &k.entries[i]
		reduced := e.cost
		for _, term := range e.terms {
			reduced -= term.Value * k.duals[term.Index]
		}
		if e.reduced = reduced; reduced < 0 || e.value > 0 {
			k.move(e, max(0, e.value-reduced/e.curvature))
			terms += 2 * len(e.terms)
		}
		terms += len(e.terms)
	}
	return terms
}

// tidy drops the unused paths whose reduced cost is over a limit.
func (k *sketch) tidy(limit float64) {
	k.entries = slices.DeleteFunc(k.entries, func(e entry) bool {
		idle := e.value == 0 && e.reduced > limit
		if idle {
			delete(k.known, e.key())
		}
		return idle
	})
}

// solution returns the paths that have a value, their cost, and by how many paths the worst row is broken.
func (k *sketch) solution() (support []share, objective, broken float64) {
	for _, e := range k.entries {
		if objective += e.cost * e.value; e.value > epsilon {
			support = append(support, e.share)
		}
	}
	for _, s := range k.springs {
		if excess := max(s.sum-s.High, s.Low-s.sum); s.stiffness > 0 {
			broken = max(broken, excess*math.Sqrt(s.stiffness/k.stiffness))
		} else {
			broken = max(broken, excess)
		}
	}
	return support, objective, broken
}
