package model

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// holder says how one path holds a thing, in sums of columns that are each 0 or 1.
type holder struct {
	slot   int
	side   int32
	steps  []int32  // by any of which it holds the thing inside
	atEnds [][]Term // it has the thing at its source, or at its terminal
}

// rowKinds names the rows of each resource.Kind.
var rowKinds = [...]string{
	resource.Node: "node", resource.Arc: "arc", resource.End: "end",
	resource.Load: "capacity", resource.Span: "span", resource.Risk: "risk",
}

// addSharing adds the rows of one sharing rule, for each thing that several paths of a class can hold.
func (m *Arc) addSharing(index int32) {
	rule := &m.table.Rules[index]
	holders := map[resource.ID][]holder{}
	for k := range m.slots {
		class := rule.Class(m.slots[k].request)
		if class < 0 {
			continue
		}
		for thing, h := range m.holdings(rule, k) {
			id := resource.ID{Rule: index, Class: class, Thing: thing}
			if rule.Between {
				id.Class, h.side = 0, class
			}
			holders[id] = append(holders[id], *h)
		}
	}
	for _, id := range slices.SortedFunc(maps.Keys(holders), func(a, b resource.ID) int {
		return cmp.Or(cmp.Compare(a.Class, b.Class), cmp.Compare(a.Thing, b.Thing))
	}) {
		switch rivals := holders[id]; {
		case len(rivals) < 2 || !slices.ContainsFunc(rivals, func(h holder) bool { return len(h.steps) > 0 }):
		case rule.Kind == resource.Load:
			m.shareLoad(instance.Arc(id.Thing), rivals)
		case !rule.Between:
			m.shareAmong(id, rivals)
		case slices.ContainsFunc(rivals, func(h holder) bool { return h.side != rivals[0].side }):
			m.shareBetween(id, rivals)
		}
	}
}

// holdings returns, by thing, how a path can hold it.
func (m *Arc) holdings(rule *resource.Rule, k int) map[int32]*holder {
	s, held := &m.slots[k], map[int32]*holder{}
	of := func(thing int32) *holder {
		if held[thing] == nil {
			held[thing] = &holder{slot: k, atEnds: make([][]Term, 2)}
		}
		return held[thing]
	}
	var things []int32
	for i, step := range s.steps {
		things = m.table.OnArc(things[:0], rule, step.arc)
		if !step.last {
			things = m.table.OnNode(things, rule, step.head, false)
		}
		slices.Sort(things)
		for _, thing := range slices.Compact(things) {
			of(thing).steps = append(of(thing).steps, int32(i))
		}
	}
	for _, v := range s.ends {
		for _, thing := range m.table.OnNode(things[:0], rule, v, true) {
			if h, end := of(thing), min(len(s.into[v]), 1); rule.Kind == resource.End {
				h.steps = s.visits(v)
			} else {
				h.atEnds[end] = append(h.atEnds[end], s.terms(s.visits(v), 1)...)
			}
		}
	}
	for _, h := range held {
		h.atEnds = slices.DeleteFunc(h.atEnds, func(terms []Term) bool { return len(terms) == 0 })
	}
	return held
}

// inside returns a sum that is 1 if a path holds a thing, and not at one of its ends.
// A risk counts once however often it is met, so it takes a column of its own.
func (m *Arc) inside(id resource.ID, h holder) []Term {
	s := &m.slots[h.slot]
	if m.table.Rules[id.Rule].Kind != resource.Risk || len(h.steps) == 0 {
		return s.terms(h.steps, 1)
	}
	stars := s.stars(h.steps)
	if len(stars) == 1 && len(h.atEnds) == 0 {
		return s.terms(h.steps, 1)
	}
	holds := m.addColumn(1, true, "holds", h.slot, int(id.Rule), int(id.Thing))
	for _, star := range stars {
		m.addFloor(holds, 0, sum(s.terms(star, 1), scaled(slices.Concat(h.atEnds...), -1)), "meets")
	}
	return []Term{{holds, 1}}
}

// stars covers some steps by sets of which a path takes at most one: those into a node, those out of it,
// and those between two nodes. It leaves out a set that lies within another.
func (r *reach) stars(steps []int32) (stars [][]int32) {
	groups := map[[2]instance.Node][]int32{}
	var keys [][2]instance.Node
	keysOf := func(s step) [3][2]instance.Node {
		return [3][2]instance.Node{{s.tail, -1}, {-1, s.head}, {min(s.tail, s.head), max(s.tail, s.head)}}
	}
	for _, i := range steps {
		for _, key := range keysOf(r.steps[i]) {
			groups[key] = append(groups[key], i)
			if len(groups[key]) == 1 {
				keys = append(keys, key)
			}
		}
	}
	for _, key := range keys {
		star := groups[key]
		others := keysOf(r.steps[star[0]])
		covers := func(other [2]instance.Node) bool {
			wider := len(groups[other]) > len(star) || slices.Index(others[:], other) < slices.Index(others[:], key)
			return wider && !slices.ContainsFunc(star, func(i int32) bool { return !slices.Contains(groups[other], i) })
		}
		if !slices.ContainsFunc(others[:], covers) {
			stars = append(stars, star)
		}
	}
	return stars
}

// shareAmong leaves a thing room for one holder. All who have it at an end are one.
func (m *Arc) shareAmong(id resource.ID, holders []holder) {
	var inside []Term
	var atEnds [][]Term
	for _, h := range holders {
		inside, atEnds = append(inside, m.inside(id, h)...), append(atEnds, h.atEnds...)
	}
	if len(atEnds) == 0 {
		atEnds = [][]Term{nil}
	}
	var rows [][]Term
	for _, atEnd := range atEnds {
		rows = append(rows, slices.Concat(inside, atEnd))
	}
	m.addRoom(id, rows, len(holders)-1)
}

// shareBetween lets no path hold a thing inside while one of the other side holds it at all.
func (m *Arc) shareBetween(id resource.ID, holders []holder) {
	var inside, anywhere [2][][]Term
	for _, h := range holders {
		if terms := m.inside(id, h); len(terms) > 0 {
			inside[h.side], anywhere[h.side] = append(inside[h.side], terms), append(anywhere[h.side], terms)
		}
		anywhere[h.side] = append(anywhere[h.side], h.atEnds...)
	}
	var rows [][]Term
	for side := range 2 {
		// Without ends, the second row would be the first again.
		if len(inside[side]) > 0 && (side == 0 || len(inside[0])+len(inside[1]) < len(anywhere[0])+len(anywhere[1])) {
			rows = append(rows, slices.Concat(m.either(inside[side]), m.either(anywhere[1-side])))
		}
	}
	m.addRoom(id, rows, 1)
}

// either returns a sum that is 1 if any of some is.
func (m *Arc) either(sums [][]Term) []Term {
	if len(sums) == 1 {
		return sums[0]
	}
	side := m.addColumn(1, true, "side", len(m.Columns))
	for _, terms := range sums {
		m.addFloor(side, 0, terms, "sided")
	}
	return []Term{{side, 1}}
}

// addRoom keeps some sums at most 1, or under a soft rule charges for the most by which one is over.
func (m *Arc) addRoom(id resource.ID, sums [][]Term, mostOver int) {
	rule := &m.table.Rules[id.Rule]
	if rule.Penalty == 0 {
		for i, terms := range sums {
			m.addRow(math.Inf(-1), 1, terms, rowKinds[rule.Kind], int(id.Thing), int(id.Rule), int(id.Class), i)
		}
		return
	}
	over := m.addColumn(float64(mostOver), true, "over", int(id.Thing), int(id.Rule), int(id.Class))
	m.penalties = append(m.penalties, Term{over, float64(rule.Penalty)})
	for _, terms := range sums {
		m.addFloor(over, 1, terms, rowKinds[rule.Kind], int(id.Thing))
	}
}

func (m *Arc) shareLoad(a instance.Arc, holders []holder) {
	room := m.table.Room(a)
	scale := m.scaleFor(max(room, instance.Tolerance))
	var terms []Term
	for _, h := range holders {
		s := &m.slots[h.slot]
		terms = append(terms, s.terms(h.steps, scale*m.in.Requests[s.request].Quantity)...)
	}
	m.addRow(math.Inf(-1), scale*m.loosen(room, instance.Above, scale), terms, rowKinds[resource.Load], int(a))
}

func scaled(terms []Term, factor float64) []Term {
	terms = slices.Clone(terms)
	for i := range terms {
		terms[i].Value *= factor
	}
	return terms
}

// sum adds up two lists of terms that may have columns in common.
func sum(a, b []Term) []Term {
	for _, term := range b {
		if i := slices.IndexFunc(a, func(other Term) bool { return other.Index == term.Index }); i >= 0 {
			a[i].Value += term.Value
		} else {
			a = append(a, term)
		}
	}
	return slices.DeleteFunc(a, func(term Term) bool { return term.Value == 0 })
}
