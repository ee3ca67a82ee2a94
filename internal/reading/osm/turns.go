package osm

import (
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
)

// restriction is a turn restriction at a node.
type restriction struct {
	from, to []int64 // ways
	via      int64
	only     bool // all other turns are forbidden
}

// member is a member of a relation.
type member struct {
	id    int64
	isWay bool
	role  string
}

// addRestriction keeps a relation of a kind such as no_left_turn.
func (e *extract) addRestriction(kind string, members []member) {
	r, vias := restriction{only: strings.HasPrefix(kind, "only_")}, 0
	for _, m := range members {
		switch {
		case m.role == "via" && m.isWay:
			e.throughWays++
			return
		case m.role == "via":
			r.via, vias = m.id, vias+1
		case m.role == "from" && m.isWay:
			r.from = append(r.from, m.id)
		case m.role == "to" && m.isWay:
			r.to = append(r.to, m.id)
		}
	}
	if vias == 1 && len(r.from) > 0 && len(r.to) > 0 {
		e.restrictions = append(e.restrictions, r)
	}
}

// addTurns forbids the turns of each restriction. One whose way out is closed to this traffic,
// or lies outside the extract, allows no turn within the network if it is the only one allowed.
func (c *cutter) addTurns() {
	const mostArcs = 100 // at a node; no real junction has that many, and the turns grow with their square
	for _, r := range c.restrictions {
		darts := c.turning[c.nodes.find(r.via, 0)]
		if len(darts) > mostArcs || len(c.Turns) > input.MaxNodes {
			c.Faultf("more than %d ways meet at node %d, which has a turn restriction; that is the limit", mostArcs, r.via)
			return
		}
		for _, in := range darts {
			from := c.ways[c.wayOf[in.Arc()]].id
			if !slices.Contains(r.from, from) {
				continue
			}
			for _, other := range darts {
				to := c.ways[c.wayOf[other.Arc()]].id
				// A ban from a way to itself is on turning round, which no path does.
				if named := slices.Contains(r.to, to); other.Arc() != in.Arc() &&
					(r.only && !named || !r.only && named && to != from) {
					c.Turns = append(c.Turns, draft.Turn{In: in, Out: other.Arc()})
				}
			}
		}
	}
}
