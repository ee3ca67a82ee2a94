// Package machine is a run as a state machine: state and a result give a new state and new jobs.
// It does no I/O and reads no clock, so tests can feed it late, repeated and reordered results.
//
// A run is a sequence of rounds, and a round is a DAG of jobs. Three invariants make it repeatable:
//
//   - A round is planned from the state at its start, the instance and the stored settings alone.
//   - A job's content depends only on that state and on the results of the jobs it comes after.
//   - The state at a round's end does not depend on the order in which its results arrived.
//
// So a snapshot of the round's start and the results accepted since are all that a resume needs.
package machine

import (
	"context"
	"fmt"
	"sync"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/region"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/partition"
)

// Auto leaves the choice of Settings.Regions or Settings.Overlap to the instance.
const Auto = -1

// Settings are what a user chose. Gap and Timed only decide where the run stops,
// so a resume may change them; it must repeat the others.
type Settings struct {
	Regions, Overlap int
	NoRepair         bool
	Method           string // "auto" or "arc"
	Seed             uint64

	Gap   float64
	Timed bool // a time limit will end the run, so it goes on when rounds gain nothing
}

// ID names a job within a run.
type ID struct {
	Round, Index int
}

// Info describes a job to people and to a scheduler.
type Info struct {
	Kind   string // a method's name, or what a pass does with a region
	Region int    // from 1; 0 for the whole network
	After  []int  // indices of the jobs of its round that it waits for
	Effort int    // the job should take about 10 ms × 2^Effort, besides reading its instance

	// NeedsHiGHS says that the result may depend on HiGHS. A worker without it does what it can.
	NeedsHiGHS bool
}

// round is one DAG of jobs. The machine hands it each result once, after those of the job's predecessors.
type round interface {
	jobs() []Info

	// prepare notes what job i depends on, and returns a function that builds it on any goroutine.
	prepare(i int) func() job.Job

	// accept verifies a result and applies it. An error leaves everything as it was.
	accept(i int, result job.Result) error

	// abandon goes on without a result for job i.
	abandon(i int)

	// over reports whether the results so far end the round early.
	over() bool

	// finish writes the round's outcome to the state.
	finish()
}

// Machine is one run. It is not safe for concurrent use.
type Machine struct {
	in       *instance.Instance
	settings Settings
	state    state
	snapshot []byte

	divider *partition.Divider
	table   *resource.Table
	cutter  func() *region.Cutter
	units   func() []float64
	lengths func() *lengths
	lows    []float64 // see lowest

	round    round // nil once the run is done
	infos    []Info
	accepted []bool
	left     int
	early    method.Outcome // verified, but waiting for earlier jobs of the round
}

// New starts a run. Each of its steps takes about linear time, and it gives up between them once ctx has ended.
func New(ctx context.Context, in *instance.Instance, settings Settings) (*Machine, error) {
	m := newMachine(in, settings)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	m.state = m.firstState()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	m.startRound()
	return m, nil
}

func newMachine(in *instance.Instance, settings Settings) *Machine {
	units := sync.OnceValue(func() []float64 { return balance.Units(in) })
	return &Machine{
		in: in, settings: settings, divider: partition.NewDivider(in), table: resource.NewTable(in), units: units,
		lengths: sync.OnceValue(func() *lengths { return newLengths(in) }),
		cutter:  sync.OnceValue(func() *region.Cutter { return region.NewCutter(in) }),
	}
}

func (m *Machine) startRound() {
	m.snapshot, m.early = m.state.encode(), method.Outcome{}
	m.infos = nil
	m.round = m.plan()
	if m.round != nil {
		m.infos = m.round.jobs()
	}
	m.accepted, m.left = make([]bool, len(m.infos)), len(m.infos)
	if m.round != nil && m.left == 0 {
		m.endRound()
	}
}

func (m *Machine) endRound() {
	m.round.finish()
	m.state.Round++
	m.startRound()
}

// seed returns that of a job of the current round.
func (m *Machine) seed(index int) uint64 {
	return m.settings.Seed + uint64(m.state.Round)<<40 + uint64(index)<<20
}

// Done reports whether the run has ended.
func (m *Machine) Done() bool { return m.round == nil }

// Round numbers the current round from 0. When it changes, the jobs of earlier rounds are no
// longer wanted, and Snapshot takes the place of their results.
func (m *Machine) Round() int { return m.state.Round }

// Snapshot returns the state at the start of the current round. To resume, Restore it,
// and repeat the calls of Accept and GiveUp that succeeded since, in their order.
func (m *Machine) Snapshot() []byte { return m.snapshot }

// Progress returns how many jobs of the current round are done, and how many it has.
func (m *Machine) Progress() (done, total int) { return len(m.infos) - m.left, len(m.infos) }

// Ready lists the jobs that have no result yet and wait for no other, most urgent first.
func (m *Machine) Ready() []ID {
	var ready []ID
	for i := range m.infos {
		if id := (ID{m.state.Round, i}); m.Wants(id) {
			ready = append(ready, id)
		}
	}
	return ready
}

// Wants reports whether a job is among the Ready ones.
func (m *Machine) Wants(id ID) bool {
	if id.Round != m.state.Round || id.Index < 0 || id.Index >= len(m.infos) || m.accepted[id.Index] {
		return false
	}
	for _, before := range m.infos[id.Index].After {
		if !m.accepted[before] {
			return false
		}
	}
	return true
}

// Info describes a job of the current round.
func (m *Machine) Info(id ID) Info { return m.infos[id.Index] }

// Job returns a function that builds a Ready job. The call itself is quick. The function takes
// time in proportion to the job, and may run on any goroutine while the machine goes on.
func (m *Machine) Job(id ID) func() job.Job { return m.round.prepare(id.Index) }

// Accept verifies a result and applies it. A late or repeated result changes nothing, and is
// not fresh. Neither does a wrong one: it gives an error, and its job stays Ready.
func (m *Machine) Accept(id ID, result job.Result) (fresh bool, err error) {
	if !m.Wants(id) {
		return false, nil
	}
	if err := m.round.accept(id.Index, result); err != nil {
		return false, fmt.Errorf("wrong result for job %d of round %d (%s): %w",
			id.Index, id.Round, m.infos[id.Index].Kind, err)
	}
	m.close(id.Index)
	return true, nil
}

// GiveUp goes on without a job that no worker can finish. Later rounds try its work another way.
func (m *Machine) GiveUp(id ID) {
	if m.Wants(id) {
		m.round.abandon(id.Index)
		m.close(id.Index)
	}
}

func (m *Machine) close(index int) {
	m.accepted[index] = true
	m.left--
	if m.left == 0 || m.round.over() {
		m.endRound()
	}
}

// Known returns the best answer and bounds of the whole problem. Once the run is Done they are
// repeatable; until then they include results that came early.
func (m *Machine) Known() method.Outcome {
	known := m.state.Known
	merge(m.in, &known, m.early)
	return known
}

// Course returns how the run has gone so far.
func (m *Machine) Course() Course { return m.state.Course }
