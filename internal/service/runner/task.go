// Package runner does what a request controls in processes of their own, each with a cap on its memory, so that
// it can be killed and a fatal error costs that request alone. The service has a Team of them. A runner does one task
// at a time, keeps the network that it used last, and coordinates its runs as a guest of the service's broker.
//
// Both sides are one build, so their messages are no promise to anyone.
package runner

import (
	"encoding/json"
	"log/slog"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/telling/planner"
	"github.com/skein-solver/skein/internal/wire"
)

// Verb says what a task does.
type Verb string

// The verbs, with what each writes.
const (
	Load        Verb = "load"         // Network's Description
	Facts       Verb = "facts"        // planner.Describe of Network
	DrawNetwork Verb = "draw-network" // the drawing of Network
	Inspect     Verb = "inspect"      // planner.Inspect of File
	Pack        Verb = "pack"         // planner.Pack of the problem

	Check  Verb = "check"  // nothing, but finds the problem's mistakes
	Solve  Verb = "solve"  // the problem's result
	Run    Verb = "run"    // the same, with a checkpoint in State; or the given result, if that is better
	Recall Verb = "recall" // the better of the given result and that in State, or nothing without an answer
	Report Verb = "report" // the given result in Format; without one, its drawing

	BeginSweep    Verb = "begin-sweep"    // nothing, but makes the study in State
	BeginFailures Verb = "begin-failures" // likewise; without a given result, the problem's text holds both
	Study         Verb = "study"          // nothing, but does the runs that the study in State lacks
	Tabulate      Verb = "tabulate"       // the study in State, in Format
)

// Task is a piece of work. Each verb reads the fields that it needs.
type Task struct {
	Verb      Verb
	Settings  Settings
	Waited    time.Duration // of its time limit
	Rereading time.Duration // what another runner would need to read its network
	Renewal   Renewal
	Question  failure.Question

	Network *Network
	State   string

	File    string
	Reading planner.Reading

	Format, Title string
}

// Network is the files of a loaded network.
type Network struct {
	Key         string // tells it from every other, whatever their names
	Arcs, Nodes string
	Settings    json.RawMessage
}

// Progress is where a task stands.
type Progress struct {
	coordinator.Progress
	Runs, RunsDone int // of a study

	Workers []coordinator.WorkerStatus
}

// greeting is the first order.
type greeting struct {
	Memory     int64
	Workers    int
	Connection coordinator.Connection
	Queue      wire.RunID

	Lease, JobTimeout time.Duration

	Folder  string // the service's, which no text may name
	Verbose bool
}

// order is a message to a runner, with one field set.
type order struct {
	Greeting *greeting

	Problem, Result []byte // pieces of the inputs of the next task
	Task            *Task

	Found  *found
	Peek   bool // asks a Run for its best result so far
	Cancel bool
}

// found answers a reply's Find.
type found struct {
	Network Network
	WhyNone string
}

// reply is a message from a runner, with one field set.
type reply struct {
	Find     string // asks for the network of this name
	Long     bool   // the task has taken as much processor time as a new runner would
	Progress *Progress
	Log      *logLine
	Output   []byte

	Peeked  []byte
	PeekEnd bool

	End *end

	// Ready comes with End, or after it, once nothing of the task goes on. A runner that cannot say so exits.
	Ready *ready
}

type logLine struct {
	Level   slog.Level
	Message string
	Pairs   []any
}

type end struct {
	Mistakes []input.Mistake
	Failure  string
}

// ready says which network a runner has, and how long that took to read.
type ready struct {
	Network string
	Reading time.Duration
}

// piece is the most that one message carries of an input or an output.
const piece = 256 << 10
