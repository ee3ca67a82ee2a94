package machine

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fxamacker/cbor/v2"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/diagnose"
	"github.com/skein-solver/skein/internal/solving/solve"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// snapshotVersion changes whenever a stored state would be read differently. Restore reads them all.
const snapshotVersion = 2

// ErrSnapshot marks a snapshot that is damaged, or written by a later release.
var ErrSnapshot = errors.New("unreadable snapshot")

// state is all that lasts from one round to the next. Its field names are a stored format.
type state struct {
	Version int
	Round   int
	Known   method.Outcome
	Course  Course
	Search  *solve.Search // of the whole network

	Stage    stage
	Division *division         // nil in a run without passes
	Finding  *diagnose.Finding // set once an infeasible problem has been looked into
}

// Course is how a run has gone.
type Course struct {
	Regions, Overlap int // as chosen
	Passes, Repairs  int
	SolvedWhole      bool     // the division gave no answer, so the network was solved whole
	Failure          string   // why the division gave no answer, in words
	Warnings         []string // for the user; the list only grows
}

func (s *state) encode() []byte {
	data, err := cbor.Marshal(s)
	if err != nil {
		panic(fmt.Sprintf("the state is not plain data: %v", err))
	}
	return data
}

// Restore returns the machine at the start of the round in which a snapshot was taken.
func Restore(in *instance.Instance, settings Settings, snapshot []byte) (*Machine, error) {
	mode, err := cbor.DecOptions{MaxArrayElements: math.MaxInt32}.DecMode()
	if err != nil {
		return nil, err
	}
	m := newMachine(in, settings)
	if err := mode.Unmarshal(snapshot, &m.state); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrSnapshot, err)
	}
	if m.state.Version < 1 || m.state.Version > snapshotVersion {
		return nil, fmt.Errorf("%w: it has version %d, and this skein reads up to %d; use a newer skein",
			ErrSnapshot, m.state.Version, snapshotVersion)
	}
	if err := checkOutcome(in, m.state.Known); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrSnapshot, err)
	}
	if !m.state.fits(in) {
		return nil, fmt.Errorf("%w: it does not fit its problem", ErrSnapshot)
	}
	if m.state.Stage == "price" { // a stage of its own in version 1
		m.state.Stage = improving
	}
	m.state.Version = snapshotVersion
	m.state.Search.Retry()
	m.startRound()
	return m, nil
}

// fits reports whether the state has the parts that its stage needs, in the sizes of the instance.
func (s *state) fits(in *instance.Instance) bool {
	d := s.Division
	switch {
	case s.Search == nil || s.Course.Regions < 1:
		return false
	case d == nil:
		return s.Stage == searching
	case s.Stage == checking || s.Stage == measuring && d.Tries == 0:
		return true
	}
	return len(d.Least) == len(in.Weights) && len(d.Ways) == len(in.Requests) && below(d.Unsure, len(in.Requests)) &&
		!slices.ContainsFunc(d.Least, func(least []float64) bool { return len(least) != len(in.Requests) }) &&
		!slices.ContainsFunc(d.Ways, func(way []instance.Node) bool { return !below(way, in.Nodes) }) &&
		!slices.ContainsFunc(d.Cores, func(core []int) bool { return !below(core, len(in.Requests)) }) &&
		validBarCounts(in, d.Draft) == nil
}
