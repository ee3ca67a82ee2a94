package stops

import (
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/solving/route"
)

// salesman orders a tour's stations by their distances. It is an iterated local search (Martin, Otto and Felten, 1991)
// whose moves swap two neighbouring stretches, which keeps their directions, or reverse one.
type salesman struct {
	distance  [][]float64 // finite; by station and station
	symmetric bool
	random    *rand.Rand
	budget    *route.Budget
}

func (s *salesman) length(order []int) (total float64) {
	for i := 1; i < len(order); i++ {
		total += s.distance[order[i-1]][order[i]]
	}
	return total
}

// improve shortens an order in place, keeping its first and last. A kick takes about O(stations²) time.
func (s *salesman) improve(order []int, kicks int) {
	s.descend(order)
	trial := slices.Clone(order)
	for ; kicks > 0 && len(order) > 4 && !s.budget.Out(); kicks-- {
		copy(trial, order)
		s.kick(trial)
		s.kick(trial)
		s.descend(trial)
		if s.length(trial) <= s.length(order) {
			copy(order, trial)
		}
	}
}

// kick swaps two random stretches.
func (s *salesman) kick(order []int) {
	if len(order) > 3 {
		cuts := s.random.Perm(len(order) - 1)[:3]
		slices.Sort(cuts)
		swap(order, cuts[0], cuts[1], cuts[2])
	}
}

// swap exchanges the stretch after place i, up to j, with that after j, up to k.
func swap(order []int, i, j, k int) {
	slices.Reverse(order[i+1 : j+1])
	slices.Reverse(order[j+1 : k+1])
	slices.Reverse(order[i+1 : k+1])
}

func (s *salesman) descend(order []int) {
	for improved := true; improved && !s.budget.Out(); {
		improved = false
		for i := range len(order) - 1 {
			improved = s.swapAt(order, i) || s.symmetric && s.reverseAt(order, i) || improved
		}
	}
}

// shorter reports whether new links are shorter than the old by more than rounding.
func shorter(added, removed float64) bool { return added < removed*(1-1e-12) }

// swapAt makes the first swap that gains and gives the station at place i a nearer successor. Every swap that gains
// does that for one of its three stations (Lin and Kernighan, 1973), if the places are counted round a circle.
func (s *salesman) swapAt(order []int, i int) bool {
	n, d := len(order)-1, s.distance
	a, afterA := order[i], order[i+1]
	s.budget.Spend(1 + n/32)
	for j := (i + 1) % n; j != i; j = (j + 1) % n {
		b, afterB := order[j], order[j+1]
		if d[a][afterB] >= d[a][afterA] {
			continue
		}
		s.budget.Spend(1 + n/32)
		for k := (j + 1) % n; k != i; k = (k + 1) % n {
			c, afterC := order[k], order[k+1]
			if shorter(d[a][afterB]+d[b][afterC]+d[c][afterA], d[a][afterA]+d[b][afterB]+d[c][afterC]) {
				first, last := min(i, j, k), max(i, j, k)
				swap(order, first, i+j+k-first-last, last)
				return true
			}
		}
	}
	return false
}

func (s *salesman) reverseAt(order []int, i int) bool {
	d := s.distance
	for j := i + 2; j < len(order)-1; j++ {
		if shorter(d[order[i]][order[j]]+d[order[i+1]][order[j+1]], d[order[i]][order[i+1]]+d[order[j]][order[j+1]]) {
			slices.Reverse(order[i+1 : j+1])
			return true
		}
	}
	return false
}
