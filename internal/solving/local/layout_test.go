package local

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

// Random paths are laid, lifted and taken back. The verifier is the judge of what the layout says of them.
func TestALayoutAgreesWithTheVerifier(t *testing.T) {
	clashing := 0
	for seed := range uint64(400) {
		in, random := oracle.Mixed(seed), rand.New(rand.NewPCG(seed, 0))
		in.Balance = nil
		for i := range in.Requests {
			in.Requests[i].Min = 0
		}
		candidates, l := oracle.Candidates(in), NewLayout(resource.NewTable(in))
		for range min(12, len(candidates)) {
			path := candidates[random.IntN(len(candidates))]
			if l.Counts[path.Request] == in.Requests[path.Request].Max {
				continue
			}
			before, obstacle, slot := l.Paths(), l.Obstacle(path), &Slot{}
			l.Commit()
			l.Lay(slot, path)
			valid, parties := verify.Valid(in, l.Paths()), l.Clashing([]*Slot{slot})
			if valid != (obstacle == nil) || valid != (len(parties) == 0) || !valid && !slices.Contains(parties, obstacle) {
				t.Fatalf("seed %d: valid is %v, with the obstacle %v and %d parties", seed, valid, obstacle, len(parties))
			}
			if !valid {
				clashing++
				l.Lift(obstacle)
				l.Undo(0)
				if len(l.Paths()) != len(before) || !verify.Valid(in, l.Paths()) {
					t.Fatalf("seed %d: %v was taken back to %v", seed, before, l.Paths())
				}
			}
			if got, want := l.Score(), verify.ScoreOf(in, l.Paths()); got.Paths != want.Paths || got.Penalty != want.Penalty {
				t.Fatalf("seed %d: the score is %+v, not %+v", seed, want, got)
			}
		}
	}
	if clashing < 100 {
		t.Errorf("only %d paths clashed", clashing)
	}
}

// seats are parties that all want seat 0, and leave it once the pressure is over their number.
type seats struct {
	seat     []int
	pressure float64
}

func (s *seats) Press(pressure float64) (parties []int) {
	s.pressure = pressure
	for party, seat := range s.seat {
		if seat == 0 {
			parties = append(parties, party)
		}
	}
	if len(parties) == 1 {
		return nil
	}
	return parties
}

func (s *seats) Yield(party, _ int) {
	if s.pressure > float64(party) {
		s.seat[party] = 1 + party
	}
}

func TestANegotiationEndsWhenNothingClashesOrItStalls(t *testing.T) {
	random, never := rand.New(rand.NewPCG(1, 2)), func() bool { return false }
	s := &seats{seat: make([]int, 4)}
	if left := Negotiate(s, Schedule{Pressure: 0.6, Growth: 2, Most: 2.5, Rounds: 100}, random, never); left != nil || s.seat[3] != 0 {
		t.Errorf("%v are left, in the seats %v", left, s.seat)
	}
	s = &seats{seat: make([]int, 4)}
	if left := Negotiate(s, Schedule{Pressure: 0.6, Growth: 2, Most: 1.5, Rounds: math.MaxInt, Stall: 3}, random, never); !slices.Equal(left, []int{2, 3}) {
		t.Errorf("%v are left under a pressure that cannot move them", left)
	}
}
