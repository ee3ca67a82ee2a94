// Package solve takes one instance to its best answer and bound with a portfolio of methods,
// each in a subpackage. Search plans rounds of tasks, and Run does one, wherever it is sent.
package solve

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Options are the choices that a user has.
type Options struct {
	Method string // "auto" or "" for the portfolio; "arc" for the check and the arc model
	Seed   uint64
}

const (
	// Round 0 is the opening. The next has firstEffort, and each after it one more, up to topEffort.
	// From steadyEffort on it takes two rounds, since a round's tasks learn nothing from each other.
	firstEffort  = 2
	steadyEffort = 5
	topEffort    = 10

	// A search is split from splitEffort on, where a job's transport no longer counts.
	splitEffort = 4

	// restRounds after a task that nobody could do, its method is offered again.
	restRounds = 3

	// patience is the least work, in tasks of effort 0, that must gain nothing before a search stalls.
	patience = 1500
)

// Search plans the tasks of one instance. It is plain data, so that it can be stored and
// taken up again, and its plans depend only on the reports recorded, in their order.
type Search struct {
	Options Options
	Round   int // rounds planned so far
	Lanes   []Lane

	// Work counts the planned tasks in tasks of effort 0. Mark is the last real progress.
	Work int64
	Mark Mark

	// Gained says that a task of the present round has added something.
	Gained bool

	// Last is where the search stood a round ago. BoundLag rises with each round in which only the answer gains.
	Last     Standing `cbor:",omitzero"`
	BoundLag int      `cbor:",omitempty"`
	// Version is 0 in a search whose lanes may be Spent only because a machine failed them.
	Version int `cbor:",omitempty"`
}

// Lane is the state of one method that handles the instance.
type Lane struct {
	Method string
	Cursor []byte
	Spent  bool
	Idle   int // tasks since the last that gained

	// Rest is the round until which the lane sits out, after tasks that nobody was able to do.
	Rest int `cbor:",omitempty"`

	// Pieces gathers the cursors of a split round, of which Awaited have yet to report.
	// If one never does, the others' are dropped, for the search would have a hole.
	Pieces  []byte
	Awaited int
}

// Mark is how far a search had come after so much work.
type Mark struct {
	Work      int64
	Found     bool
	Paths     int
	Penalty   int     `cbor:",omitempty"` // of the answer
	Doubt     int     `cbor:",omitempty"` // between that and its bound
	Spare     int     // paths that the answer might yet gain
	Objective float64 // of the answer
	Gap       float64 // between that and its bound
}

// Standing is the two sides of the gap.
type Standing struct{ Have, Least verify.Score }

// NewSearch returns a search with the methods that handle the instance.
func NewSearch(in *instance.Instance, options Options) *Search {
	s := &Search{Options: options, Version: 1}
	s.addLanes(in)
	return s
}

// addLanes adds the methods that are missing, as in a search that an earlier release stored.
func (s *Search) addLanes(in *instance.Instance) {
	for _, e := range table() {
		if s.lane(e.Name) == nil && e.Handles(in) {
			s.Lanes = append(s.Lanes, Lane{Method: e.Name})
		}
	}
}

// Retry offers again the methods that machines failed, since a run that is resumed may have others.
func (s *Search) Retry() {
	for i := range s.Lanes {
		s.Lanes[i].Rest, s.Lanes[i].Spent = 0, s.Lanes[i].Spent && s.Version > 0
	}
	s.Version = 1
}

// Next plans a round of tasks, which may run in parallel. It returns none if the instance is
// settled or nothing is left to try.
func (s *Search) Next(in *instance.Instance, known method.Outcome) []method.Task {
	if known.Settled(in, 0) {
		return nil
	}
	s.notice(in, &known)
	s.addLanes(in)
	var tasks []method.Task
	for len(tasks) == 0 {
		effort := s.effort()
		s.Round++
		tasks = s.plan(newShape(in, &known, effort))
		if len(tasks) == 0 && effort == topEffort {
			return nil
		}
	}
	for i := range tasks {
		tasks[i].Known = known
		tasks[i].Known.Stats = method.Stats{}
		tasks[i].Seed = mix(mix(s.Options.Seed) + uint64(s.Round)<<16 + uint64(i))
		s.Work += 1 << tasks[i].Effort
	}
	return tasks
}

// effort returns the usual effort of the next round's tasks.
func (s *Search) effort() int {
	if s.Round == 0 {
		return 0
	}
	effort := firstEffort + s.Round - 1
	return min(effort, (effort+steadyEffort)/2, topEffort)
}

func (s *Search) lane(name string) *Lane {
	if i := slices.IndexFunc(s.Lanes, func(l Lane) bool { return l.Method == name }); i >= 0 {
		return &s.Lanes[i]
	}
	return nil
}

// Record takes in the report of a task of the present round, and whether it added to what was
// known. Tasks are recorded in their order, at most once; one that was given up is left out.
func (s *Search) Record(task method.Task, report method.Report, gained bool) {
	s.Gained = s.Gained || gained
	lane := s.lane(task.Method)
	if lane == nil {
		for _, name := range spentInOpening(report) {
			if lane := s.lane(name); lane != nil {
				lane.Spent = true
			}
		}
		return
	}
	if report.Unable {
		lane.Rest = s.Round + restRounds
		return
	}
	lane.Rest, lane.Spent = 0, lane.Spent || report.Spent
	lane.Idle++
	if gained {
		lane.Idle = 0
	}
	if task.Parts == 0 {
		lane.Cursor = report.Cursor
		return
	}
	lane.Pieces = slices.Concat(lane.Pieces, report.Cursor)
	lane.Awaited--
	if lane.Awaited == 0 {
		lane.Cursor, lane.Pieces = lane.Pieces, nil
	}
}

// notice moves the mark if the last round made progress that a user would wait for.
func (s *Search) notice(in *instance.Instance, known *method.Outcome) {
	const betterAnswer, narrowerGap = 1 - 1e-3, 0.8
	s.Gained = false
	have := known.Score(in)
	least := known.Floor(have)
	switch {
	case least != s.Last.Least:
		s.BoundLag = 0
	case have != s.Last.Have:
		s.BoundLag++
	default:
		s.BoundLag = max(s.BoundLag-1, 0)
	}
	s.Last = Standing{have, least}
	now := Mark{
		Work: s.Work, Found: known.Found, Paths: have.Paths, Spare: known.PathsBound - have.Paths,
		Penalty: have.Penalty, Doubt: have.Penalty - least.Penalty, Objective: have.Cost, Gap: have.Cost - least.Cost,
	}
	if then := s.Mark; now.Found != then.Found || now.Paths > then.Paths || now.Spare < then.Spare ||
		now.Penalty < then.Penalty || now.Doubt < then.Doubt ||
		now.Objective < betterAnswer*then.Objective || now.Gap < narrowerGap*then.Gap {
		s.Mark = now
	}
}

// Stalled reports whether further rounds are not worth waiting for without a time limit.
func (s *Search) Stalled() bool {
	enough := max(patience, min(s.Mark.Work, 8*patience))
	if s.Gained {
		enough *= 4 // Next has yet to weigh this gain
	}
	return s.Work-s.Mark.Work >= enough
}

// mix is the finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Base reports whether the options ask for the base method alone.
func (o Options) Base() bool { return o.Method == arcOnly }
