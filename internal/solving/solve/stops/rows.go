package stops

import (
	"cmp"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/master"
)

// positive is the least value of a column that counts, and violation the least by which a row counts as broken.
const positive, violation = 1e-6, 1e-4

// The master has a column for each leg. Each station has one leg in and one out, no stops form a loop of their own
// (Dantzig, Fulkerson and Johnson, 1954), and no thing is overloaded. The rows of things have the odd numbers.
type rowKind uint8

const (
	degreeRow  rowKind = iota // the legs out of a station, into it, or both
	limitRow                  // a tour's length, as a share of its maximum
	subtourRow                // the legs among some stops
	linkRow                   // the legs of a link that may be forced, and perhaps those of its reverse
)

// row is one of a single tour.
type row struct {
	kind   rowKind
	tour   *tour
	amount float64 // of legs: the degree, or the most among the stops
	limit  *limit
	stops  []bool // by station
	links  [2]link
}

func thingRow(id int32) int32 { return 2*id + 1 }

// number returns that of a row, which it adds if it is new.
func (s *solver) number(r row) int32 {
	i := slices.IndexFunc(s.rows, func(other row) bool {
		return r.kind > limitRow && other.kind == r.kind && other.tour == r.tour && other.links == r.links && slices.Equal(other.stops, r.stops)
	})
	if i < 0 {
		i, s.rows = len(s.rows), append(s.rows, r)
	}
	return int32(2 * i)
}

// firstRows returns those that every program has.
func (s *solver) firstRows() (ids []int32) {
	for _, t := range s.tours {
		s.firstDegree = append(s.firstDegree, len(s.rows))
		for i := 0; int32(2*len(s.rows)) <= s.degreeRow(t, t.terminal(), true); i++ {
			r := row{kind: degreeRow, tour: t, amount: 1}
			if t.symmetric && i != source && i != t.terminal() {
				r.amount = 2
			}
			ids = append(ids, s.number(r))
		}
		for i := range t.limits {
			ids = append(ids, s.number(row{kind: limitRow, tour: t, limit: &t.limits[i]}))
		}
	}
	return ids
}

// degreeRow returns the row that counts the legs into or out of a station.
func (s *solver) degreeRow(t *tour, station int, into bool) int32 {
	switch first := s.firstDegree[t.index]; {
	case t.symmetric:
		return int32(2 * (first + station))
	case into:
		return int32(2 * (first + 2*station - 1))
	default:
		return int32(2 * (first + 2*station))
	}
}

func newSubtourRow(t *tour, stops []bool) row {
	r := row{kind: subtourRow, tour: t, stops: stops, amount: -1}
	for _, member := range stops {
		if member {
			r.amount++
		}
	}
	return r
}

// counts reports whether a subtour or link row counts the legs of a link of its tour.
func (r *row) counts(l link) bool {
	from, to := r.tour.ends(l)
	return r.kind == subtourRow && r.stops[from] && r.stops[to] || r.kind == linkRow && slices.Contains(r.links[:], l)
}

// Row describes a row to the master.
func (s *solver) Row(id int32) master.Row[*leg] {
	if id%2 == 1 {
		c := &s.resources[id/2]
		return master.Row[*leg]{Lower: math.Inf(-1), Upper: c.room, Excess: s.penaltyPrice * float64(c.rule.Penalty), Lazy: c.additive()}
	}
	r := s.rows[id/2]
	if r.kind == degreeRow {
		return master.Row[*leg]{Lower: r.amount, Upper: r.amount, Filled: true}
	}
	described := master.Row[*leg]{Lower: math.Inf(-1), Upper: 1, Cut: func(g *leg) float64 { return s.coefficient(&r, g) }}
	switch r.kind {
	case subtourRow:
		described.Upper, described.Lazy = r.amount, true
	case linkRow:
		described.Upper, described.Filled = math.Inf(1), true
	default:
	}
	return described
}

func (s *solver) coefficient(r *row, g *leg) (value float64) {
	switch {
	case g.tour != r.tour:
	case r.kind == limitRow:
		for _, d := range g.darts {
			value += g.tour.length(s.in, &r.limit.metric, d) / r.limit.most
		}
	case r.counts(g.link):
		value = 1
	}
	return value
}

// Column describes a leg to the master.
func (s *solver) Column(g *leg) master.Column {
	from, to := g.tour.ends(g.link)
	uses := append(make([]master.Use, 0, 2+len(g.holds)),
		master.Use{Row: s.degreeRow(g.tour, from, false), Amount: 1}, master.Use{Row: s.degreeRow(g.tour, to, true), Amount: 1})
	for _, id := range g.holds {
		uses = append(uses, master.Use{Row: thingRow(id), Amount: s.resources[id].load(g.tour)})
	}
	return master.Column{Key: master.Hash(int(g.link), g.darts), Cost: g.cost, Uses: uses}
}

// share is a leg of the master's solution.
type share struct {
	*leg
	value float64
}

// solution returns the legs with a value, by link and the greatest first.
func (s *solver) solution() (shares []share) {
	for _, part := range s.lp.Support {
		shares = append(shares, share{part.Of, part.Value})
	}
	slices.SortStableFunc(shares, func(a, b share) int {
		return cmp.Or(cmp.Compare(a.link, b.link), cmp.Compare(b.value, a.value))
	})
	return shares
}
