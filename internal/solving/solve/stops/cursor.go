package stops

import (
	"math"
	"slices"

	"github.com/fxamacker/cbor/v2"

	"github.com/skein-solver/skein/internal/instance"
)

// cursorVersion changes with the meaning of a cursor. One of another version is dropped.
const cursorVersion = 1

// piece is where one part of a task stopped. A cursor is such pieces, end to end.
type piece struct {
	Shape [6]int // tells the problem and the version that its numbers belong to
	Floor float64
	Fine  float64

	// Nodes hold their decisions as indices in Decisions.
	Decisions []savedDecision
	Nodes     []savedNode

	// The rest spares the next task finding the same legs and rows again.
	Legs     [][]int32 // a link, and then darts
	Contests [][2]int32
	Subtours [][]int32 // a tour, and then stations
}

type savedDecision struct {
	_            struct{} `cbor:",toarray"`
	Question     question
	Yes          bool
	Link         link
	Clique, Item int32
}

type savedNode struct {
	_         struct{} `cbor:",toarray"`
	Bound     float64
	Decisions []int32
}

func (s *solver) shape() [6]int {
	return [6]int{cursorVersion, s.in.Nodes, s.in.Arcs(), len(s.tours), s.links, len(s.cliques)}
}

func (s *solver) save() ([]byte, error) {
	p := piece{Shape: s.shape(), Floor: s.floor, Fine: s.fine}
	numbers := map[decision]int32{}
	for _, n := range s.open {
		saved := savedNode{Bound: n.bound}
		for _, d := range n.decisions {
			if _, met := numbers[d]; !met {
				numbers[d] = int32(len(p.Decisions))
				p.Decisions = append(p.Decisions, savedDecision{
					Question: d.Question, Yes: d.Yes, Link: d.Link, Clique: d.Clique, Item: d.Item,
				})
			}
			saved.Decisions = append(saved.Decisions, numbers[d])
		}
		p.Nodes = append(p.Nodes, saved)
	}
	rows, columns := s.recent(s.room())
	for _, c := range columns {
		saved := []int32{int32(c.link)}
		for _, d := range c.darts {
			saved = append(saved, int32(d))
		}
		p.Legs = append(p.Legs, saved)
	}
	for _, r := range rows {
		if r.kind == contestRow {
			p.Contests = append(p.Contests, [2]int32{s.contests[r.contest].Clique, s.contests[r.contest].Item})
			continue
		}
		saved := []int32{int32(r.tour.index)}
		for station, member := range r.stops {
			if member {
				saved = append(saved, int32(station))
			}
		}
		p.Subtours = append(p.Subtours, saved)
	}
	return cbor.Marshal(p)
}

// pieces returns those of a cursor, or none if it is not of this search.
func (s *solver) pieces(cursor []byte) (pieces []piece) {
	mode, err := cbor.DecOptions{MaxArrayElements: math.MaxInt32}.DecMode()
	for len(cursor) > 0 {
		var p piece
		if err == nil {
			cursor, err = mode.UnmarshalFirst(cursor, &p)
		}
		if err != nil || p.Shape != s.shape() {
			return nil
		}
		pieces = append(pieces, p)
	}
	return pieces
}

// resume takes up the open nodes of all pieces, and the legs and rows of one.
func (s *solver) resume(pieces []piece, own *piece) error {
	for _, p := range pieces {
		s.floor = min(s.floor, p.Floor)
		for _, saved := range p.Nodes {
			n := &node{bound: saved.Bound}
			for _, i := range saved.Decisions {
				d := p.Decisions[i]
				n.decisions = append(n.decisions, decision{d.Question, d.Yes, d.Link, thing{d.Clique, d.Item}})
			}
			s.keep(n)
		}
	}
	var columns []column
	for _, saved := range own.Legs {
		var darts []instance.Dart
		for _, d := range saved[1:] {
			darts = append(darts, instance.Dart(d))
		}
		columns = append(columns, column{leg: s.newLeg(s.tourOf(link(saved[0])), link(saved[0]), darts)})
	}
	var rows []*row
	for _, saved := range own.Contests {
		rows = append(rows, s.newContestRow(s.contestFor(thing{saved[0], saved[1]})))
	}
	for _, saved := range own.Subtours {
		t := s.tours[saved[0]]
		stops := make([]bool, len(t.stations))
		for _, station := range saved[1:] {
			stops[station] = true
		}
		rows = append(rows, newSubtourRow(t, stops))
	}
	s.fine = own.Fine
	return s.build(rows, columns)
}

// deal keeps one part's share of the open nodes. The best goes to the first part.
func (s *solver) deal(part, parts int) {
	place := len(s.open)
	s.open = slices.DeleteFunc(s.open, func(*node) bool {
		place--
		return place%parts != part
	})
}
