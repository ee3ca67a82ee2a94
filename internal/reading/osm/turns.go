package osm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/words"
)

// restriction is a turn restriction.
type restriction struct {
	id                int64
	version           int32
	kind              string  // such as no_left_turn
	from, through, to []int64 // ways
	via               int64   // a node, unless it leads through ways
	only              bool    // all other turns are forbidden
}

// isHeld reports whether paths keep to the restriction. An answer that breaks another is warned of.
func (r *restriction) isHeld() bool {
	return r.through == nil && (r.only || strings.HasPrefix(r.kind, "no_"))
}

// member is a member of a relation.
type member struct {
	id    int64
	isWay bool
	role  string
}

// noteRelation notes a version of any relation, which may replace one that is a restriction.
func (e *extract) noteRelation(id int64, version int32) {
	if version > max(1, e.relations[id]) {
		e.relations[id] = version
	}
}

// addRestriction keeps a relation of a kind such as no_left_turn.
func (e *extract) addRestriction(id int64, version int32, kind string, members []member) {
	r, vias := restriction{id: id, version: version, kind: strings.Clone(kind), only: strings.HasPrefix(kind, "only_")}, 0
	for _, m := range members {
		switch {
		case m.role == "via" && m.isWay:
			r.through = append(r.through, m.id)
		case m.role == "via":
			r.via, vias = m.id, vias+1
		case m.role == "from" && m.isWay:
			r.from = append(r.from, m.id)
		case m.role == "to" && m.isWay:
			r.to = append(r.to, m.id)
		}
	}
	if r.through == nil && vias != 1 {
		r.kind, r.only = "a "+r.kind+" without one via", false
	}
	if len(r.from) > 0 && len(r.to) > 0 {
		e.restrictions = append(e.restrictions, r)
	}
}

// doubtTurns lets an answer be held against the restrictions that cannot be.
func (c *cutter) doubtTurns(unheld []restriction) {
	arcsOf, through := map[int64][]instance.Arc{}, 0
	for _, r := range unheld {
		for _, id := range slices.Concat(r.from, r.through, r.to) {
			arcsOf[id] = nil
		}
	}
	for a, w := range c.wayOf {
		if arcs, isNamed := arcsOf[c.ways[w].id]; isNamed {
			arcsOf[c.ways[w].id] = append(arcs, instance.Arc(a))
		}
	}
	room := 1e6 + 10*c.Arcs // so that many relations on one long way cannot take all memory
	arcs := func(ways []int64) (all []instance.Arc) {
		for _, id := range ways {
			room -= len(arcsOf[id])
			if room > 0 {
				all = append(all, arcsOf[id]...)
			}
		}
		return all
	}
	for _, r := range unheld {
		if r.through != nil {
			through++
		}
		if before := arcs(r.from); before != nil {
			d := c.Doubt("way", fmt.Sprintf("against relation %d (%s), which cannot be held", r.id, input.Quote(r.kind)))
			d.Before, d.Arcs, d.After, d.Unless = before, arcs(r.through), arcs(r.to), r.only
			d.Remedy = "to keep off it, list one of its ways under avoid: {ids: [WAY]}"
		}
	}
	if through > 0 {
		c.Warnf("%s through a way rather than a node cannot be held, so a path may break them",
			words.Count(through, "turn restriction"))
	}
}

// addTurns forbids the turns of each restriction. One whose way out is closed to this traffic,
// or lies outside the extract, allows no turn within the network if it is the only one allowed.
func (c *cutter) addTurns() {
	const mostArcs = 100 // at a node; no real junction has that many, and the turns grow with their square
	unheld := slices.DeleteFunc(slices.Clone(c.restrictions), func(r restriction) bool { return r.isHeld() })
	if len(unheld) > 0 {
		c.doubtTurns(unheld)
	}
	for _, r := range c.restrictions {
		if !r.isHeld() {
			continue
		}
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
