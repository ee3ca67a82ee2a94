package machine

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/local"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// division is what the passes of a run carry from round to round. Its field names are a stored format.
type division struct {
	Hops  int // of a long path
	Reach int // the hops by which a corridor or a repair first grows

	// What was measured: least lengths by weight and request, and shortest routes by request.
	Least  [][]float64
	Ways   [][]instance.Node
	Unsure []int // the requests that must be measured in a wider region

	// Draft holds paths that share nothing they may not, but that are no valid answer yet.
	// At the start of a cycle it is nil, or an answer that has drifted from the best and is as good.
	Draft  []instance.Path
	Winner string // the method that found them

	Tries   int // measurements, repairs or mends that have gone before this one in a row
	Lacking int // requests that lacked a required path after the last pass

	// A cycle is an improving round and its mends. Idle counts the last ones that gained little, and Barren nothing.
	Cycle, Idle int
	Barren      int `cbor:",omitempty"`
	Mark        mark

	Overreached int `cbor:",omitempty"` // improving rounds that left the paths out of balance

	// What the bound rests on: sorted sets of requests that cannot all take a shortest route, or prices.
	Cores  [][]int          `cbor:",omitempty"`
	Prices []resource.Price `cbor:",omitempty"`
}

// daring returns the margin for balance.Tighten. Each mean that was out of reach makes the next more cautious.
func (d *division) daring() float64 {
	if d.Cycle%2 == 1 {
		return math.Inf(1)
	}
	return 0.0005 * math.Pow(2, float64(d.Overreached))
}

// mark is where the run stood when a cycle began.
type mark struct {
	Paths            int
	Objective, Bound float64
	Penalty          int `cbor:",omitempty"`
}

const (
	// mostRepairs is how many repairs in a row may route nothing more before the network is solved whole.
	mostRepairs = 5

	// strictRepairs is how many of them keep to the first pass's mean.
	strictRepairs = 2
)

// review takes in the paths that a pass has left, and chooses the next stage.
func (m *Machine) review(paths []instance.Path) {
	s, d := &m.state, m.state.Division
	first := !s.Known.Found
	d.Draft = paths
	s.Course.Passes++
	// The workers wait for this, so a draft that lacks paths is verified only if its fault is to be told.
	broken := sync.OnceValue(func() []string { return verify.Violations(m.in, paths) })
	valid := len(local.Lacking(m.in, paths)) == 0 && len(broken()) == 0
	if valid {
		if s.Known.Offer(m.in, paths, d.Winner) || s.Known.Score(m.in).Better(verify.ScoreOf(m.in, paths)) {
			d.Draft = nil
		}
		dropRefuted(m.in, &s.Known, s.Known)
	}
	repairable := !m.onePass() && !m.options().Base()
	if !valid && repairable && (s.Stage == routing || s.Stage == repairing) {
		if kept := m.withoutOutliers(paths); m.nextRepair(kept) < strictRepairs {
			d.Draft = kept
		}
	}
	lacking := len(local.Lacking(m.in, d.Draft))
	switch {
	case valid:
		m.leavePasses("", first)
	case lacking > 0:
		d.Tries = m.nextRepair(d.Draft)
		s.Stage, d.Lacking = repairing, lacking
		if !repairable || d.Tries == mostRepairs {
			m.leavePasses(broken()[0], first)
		}
	default:
		d.Tries++
		if s.Stage != mending {
			d.Tries = 0
		}
		s.Stage = mending
		if !repairable || d.Tries == balance.MostMends {
			m.leavePasses(broken()[0], first)
		}
	}
}

// nextRepair returns how many repairs in a row will have gained little, if a draft is repaired next.
func (m *Machine) nextRepair(draft []instance.Path) int {
	switch d := m.state.Division; {
	case m.state.Stage != repairing:
		return 0
	case 4*len(local.Lacking(m.in, draft)) > 3*d.Lacking:
		return d.Tries + 1
	default:
		return d.Tries
	}
}

// withoutOutliers drops the few required paths that a border has forced to be far too long.
// Routing them again costs less than padding all the others to match.
func (m *Machine) withoutOutliers(paths []instance.Path) []instance.Path {
	samples := balance.Expect(m.in, m.state.Division.Least, paths, false)
	goals := balance.PlanGoals(m.in, m.units(), samples, balance.FirstMargin)
	kept := slices.DeleteFunc(slices.Clone(paths), func(path instance.Path) bool {
		request := &m.in.Requests[path.Request]
		return request.Min == request.Max && slices.ContainsFunc(goals, func(goal balance.Goal) bool {
			return goal.Covers(path.Request) && !instance.AtMost(m.in.Length(path, goal.Weight), goal.High)
		})
	})
	if len(paths)-len(kept) > 2+len(paths)/16 {
		return paths
	}
	return kept
}

func (m *Machine) onePass() bool { return m.settings.NoRepair && m.state.Course.Regions > 1 }

// leavePasses ends the work on a draft, which is valid unless there is a fault.
// First says that no answer came before it.
func (m *Machine) leavePasses(fault string, first bool) {
	s, d := &m.state, m.state.Division
	d.Tries = 0
	if fault != "" {
		d.Draft = nil
	}
	if !s.Known.Found {
		s.Course.Failure = fmt.Sprintf("the paths of the %d regions, joined, break a rule: %s", s.Course.Regions, fault)
	}
	switch {
	case m.onePass():
		s.Stage = halted
	case !s.Known.Found || m.options().Base():
		s.Stage, s.Course.SolvedWhole = searching, !s.Known.Found && s.Course.Regions > 1
	case first:
		s.Stage, d.Mark = improving, m.mark()
	default:
		m.endCycle()
	}
}

func (m *Machine) mark() mark {
	have := m.state.Known.Score(m.in)
	return mark{have.Paths, have.Cost, m.state.Known.Least(have.Paths, have.Penalty).Cost, have.Penalty}
}

// endCycle notes whether the cycle gained what a user would wait for, and begins the next.
func (m *Machine) endCycle() {
	const gain = 5e-4
	s, d := &m.state, m.state.Division
	now, then := m.mark(), d.Mark
	d.Idle++
	if now.Paths > then.Paths || now.Penalty < then.Penalty ||
		then.Objective-now.Objective+now.Bound-then.Bound > gain*now.Objective {
		d.Idle = 0
	}
	d.Barren++
	if now != then {
		d.Barren = 0
	}
	d.Cycle, d.Mark, s.Stage = d.Cycle+1, now, improving
	if m.wantsWhole() {
		s.Stage = searching
	}
}
