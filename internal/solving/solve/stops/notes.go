package stops

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/tree"
)

// What a note holds after its first number, which is one of these.
const (
	legNote     = iota // a link, and then darts
	thingNote          // a clique and an item
	subtourNote        // a tour, and then stations
	fineNote           // the power of two of the master's fine
)

// notes returns the legs and rows that were last of use.
func (s *solver) notes() tree.Notes {
	notes := tree.Notes{{fineNote, int32(math.Ilogb(s.lp.Fine()))}}
	rows, legs := s.lp.Recent(60+2*s.legs(), 200+6*s.legs())
	for _, g := range legs {
		note := []int32{legNote, int32(g.link)}
		for _, d := range g.darts {
			note = append(note, int32(d))
		}
		notes = append(notes, note)
	}
	for _, id := range rows {
		if id%2 == 1 {
			notes = append(notes, []int32{thingNote, s.resources[id/2].Clique, s.resources[id/2].Item})
			continue
		}
		note := []int32{subtourNote, int32(s.rows[id/2].tour.index)}
		for station, member := range s.rows[id/2].stops {
			if member {
				note = append(note, int32(station))
			}
		}
		notes = append(notes, note)
	}
	return notes
}

// takeUp gives the master the legs and rows of some notes.
func (s *solver) takeUp(notes tree.Notes) {
	var rows []int32
	var legs []*leg
	for _, note := range notes {
		switch note[0] {
		case legNote:
			darts := make([]instance.Dart, len(note)-2)
			for i := range darts {
				darts[i] = instance.Dart(note[2+i])
			}
			legs = append(legs, s.newLeg(s.tourOf(link(note[1])), link(note[1]), darts))
		case thingNote:
			rows = append(rows, thingRow(s.resourceFor(thing{note[1], note[2]})))
		case subtourNote:
			t := s.tours[note[1]]
			stops := make([]bool, len(t.stations))
			for _, station := range note[2:] {
				stops[station] = true
			}
			rows = append(rows, s.number(newSubtourRow(t, stops)))
		default:
			s.lp.SetFine(math.Ldexp(1, int(note[1])))
		}
	}
	s.lp.AddRows(rows...)
	s.lp.Add(legs)
}
