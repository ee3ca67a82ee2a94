package machine

import (
	"fmt"

	"github.com/skein-solver/skein/internal/solving/solve"
	"github.com/skein-solver/skein/partition"
)

// stage says what the next round is for. Its values are a stored format.
type stage string

// A divided run goes through these in order, and then round and round from improving.
const (
	checking  stage = "check"
	measuring stage = "survey" // as stored
	routing   stage = "route"
	repairing stage = "repair"
	mending   stage = "mend"
	improving stage = "improve"
	searching stage = "search" // the portfolio on the whole network
	halted    stage = "halt"   // the one pass of NoRepair is over
)

const (
	// Up to smallArcs the portfolio can hope to prove the whole. From hugeArcs on,
	// it runs only if there is time to fill or the regions have failed.
	smallArcs = 10_000
	hugeArcs  = 300_000

	// With this many requests, a network that is not small is routed in passes even as one region.
	manyRequests = 16

	// The cycles have stalled once mostIdle in a row have gained little, and are stuck once mostBarren gained nothing.
	mostIdle, mostBarren = 2, 8

	// Under this many requests, the portfolio may hope to prove what the cycles have left open.
	provableRequests = 64
)

func (m *Machine) small() bool { return m.in.Arcs() <= smallArcs }

func (m *Machine) options() solve.Options {
	return solve.Options{Method: m.settings.Method, Seed: m.settings.Seed}
}

func (m *Machine) firstState() state {
	s := state{
		Version: snapshotVersion, Stage: searching, Course: Course{Regions: 1}, Search: solve.NewSearch(m.in, m.options()),
	}
	if !solve.Divisible(m.in) {
		return s
	}
	many := !m.small() && len(m.in.Requests) >= manyRequests && !solve.BetterWhole(m.table, m.in.Arcs() >= hugeArcs)
	if !many && m.settings.Regions <= 1 && (m.settings.Regions == 1 || partition.Given(m.in) < 2) {
		return s
	}
	scale := partition.Measure(m.in)
	s.Course = m.chooseDivision(scale)
	if s.Course.Regions == 1 && (!many || m.options().Base()) {
		return s
	}
	s.Stage, s.Division = measuring, &division{Hops: scale.Hops, Reach: max(s.Course.Overlap, scale.Overlap)}
	if len(m.checks()) > 0 {
		s.Stage = checking
	}
	return s
}

func (m *Machine) chooseDivision(scale partition.Scale) Course {
	course := Course{Regions: m.settings.Regions, Overlap: m.settings.Overlap}
	given, most := partition.Given(m.in), max(m.in.Nodes/2, 1)
	switch {
	case course.Regions < 1 && given > 1:
		course.Regions = given
	case course.Regions < 1:
		course.Regions = scale.Regions
	case course.Regions > most && course.Regions != given:
		course.Warnings = append(course.Warnings,
			fmt.Sprintf("%d nodes cannot hold %d regions; using %d", m.in.Nodes, course.Regions, most))
		course.Regions = most
	case course.Regions > 1 && given > 1 && course.Regions != given:
		course.Warnings = append(course.Warnings,
			fmt.Sprintf("the node table names %d regions, but %d were asked for; its region column is not used",
				given, course.Regions))
	}
	if course.Overlap == Auto {
		course.Overlap = scale.Overlap
	}
	if course.Regions == 1 {
		course.Overlap = 0
	}
	return course
}

func (m *Machine) settled() bool { return m.state.Known.Settled(m.in, m.settings.Gap) }

// stalled reports whether further rounds are not worth waiting for without a time limit.
func (m *Machine) stalled() bool {
	s := &m.state
	if !m.cycling() {
		return s.Stage == searching && s.Search.Stalled()
	}
	return s.Division.Idle >= mostIdle && (s.Stage != searching || s.Search.Round > 0 || m.in.Arcs() >= hugeArcs)
}

// wantsWhole reports whether the portfolio should have a round before the next cycle. Cycles
// can prove nothing of the number of paths or of the penalty.
func (m *Machine) wantsWhole() bool {
	d, known := m.state.Division, &m.state.Known
	onlyCost := known.Settled(m.in, 1) && len(m.in.Requests) >= provableRequests
	return d.Idle > 0 && m.small() || d.Idle >= mostIdle && !onlyCost || d.Barren >= mostBarren && m.in.Arcs() < hugeArcs
}

// cycling reports whether passes take turns with the portfolio once they have stalled.
func (m *Machine) cycling() bool {
	return m.state.Division != nil && m.state.Known.Found && !m.small() && !m.options().Base()
}

// plan returns the next round, or nil if the run is done.
func (m *Machine) plan() round {
	s := &m.state
	if s.Known.Infeasible != nil && s.Finding == nil {
		return m.planExplaining()
	}
	if m.settled() || s.Known.Found && !m.settings.Timed && m.stalled() {
		return nil
	}
	switch s.Stage {
	case checking:
		return m.newWholeRound(m.checks())
	case measuring:
		return m.planMeasuring()
	case routing:
		if m.options().Base() {
			return m.planForward()
		}
		return m.planRouting()
	case repairing:
		return m.planRepair()
	case mending:
		return m.planMend()
	case improving:
		return m.planImprovement()
	case searching:
		if r := m.planWhole(); r != nil || !m.cycling() {
			return r
		}
		return m.planImprovement()
	case halted:
	}
	return nil
}
