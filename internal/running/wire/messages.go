package wire

import (
	"crypto/rand"
	"regexp"
	"slices"
	"strings"
	"time"
)

// RunID names one coordinator's stay on a broker. A resumed run takes a new one.
type RunID string

// NewRunID returns a random id.
func NewRunID() RunID { return RunID(strings.ToLower(rand.Text()[:16])) }

var runIDPattern = regexp.MustCompile(`^[a-z2-7]{16}$`)

// Valid reports whether the id is safe in subjects and stream names.
func (id RunID) Valid() bool { return runIDPattern.MatchString(string(id)) }

// Ticket numbers the postings of a run from 1. A job that is tried again gets a new one.
type Ticket uint64

// Announcement tells all workers of a run. It is repeated, and each holds the whole truth,
// so that losing one costs only time.
type Announcement struct {
	Run      RunID
	Replaces RunID // the run that this one resumes
	Ended    bool

	// Lease is how long either side may be silent before the other counts it as gone.
	Lease time.Duration

	// Wanted lists, in order, the tickets up to Newest whose results are still of use.
	Newest Ticket
	Wanted []Ticket
}

// Wants reports whether a ticket's result may still be of use.
func (a *Announcement) Wants(ticket Ticket) bool {
	_, listed := slices.BinarySearch(a.Wanted, ticket)
	return !a.Ended && (listed || ticket > a.Newest)
}

// Heartbeat returns the time between signs of life under a lease.
func Heartbeat(lease time.Duration) time.Duration {
	return min(max(lease/5, 10*time.Millisecond), 2*time.Second)
}

// Parcel is packed data, either in the message itself or in the run's object store.
type Parcel struct {
	Inline []byte
	Object string
}

// Posting is a job in a run's queue.
type Posting struct {
	Ticket  Ticket
	Timeout time.Duration
	Job     Parcel
	Whole   *Parcel // the run's whole instance, if the job is on it
}

// Event is what a Report tells.
type Event uint8

// The events. The coordinator answers those from Improved on with a Receipt.
const (
	Present  Event = iota + 1 // the worker's heartbeat
	Leaving                   // the worker stops
	Started                   // a job
	Returned                  // a job is back in the queue, through no fault of its own
	Improved                  // the parcel holds a partial answer
	Solved                    // the parcel holds the result
	Failed                    // the solver crashed or gave an error
	Hung                      // the job passed its timeout
	Missing                   // the broker has lost a parcel of the job
)

// Report is any message from a worker to a coordinator.
type Report struct {
	Event  Event
	Worker string
	Slots  int      // jobs that the worker can solve at once
	Holds  []Ticket // in a heartbeat, the jobs that it has

	Ticket Ticket
	Slot   int           // which of the worker's slots has the job, from 1
	Took   time.Duration // from taking the job until now
	Parcel Parcel
	Cause  string
}

// Receipt says that a report is dealt with, and a result safe in the checkpoint.
type Receipt struct {
	// Rest asks a worker whose job went wrong to take no other of this run for a while,
	// so that another worker gets to try it.
	Rest time.Duration

	// Resend says that the report's parcel is lost, so nothing is dealt with.
	Resend bool
}

// MostSlots bounds the jobs that one worker solves at once.
const MostSlots = 4096

// LocalWorker is the name of the worker in a coordinator's own process.
const LocalWorker = "local"

// Local ties a worker to the one run in its process.
type Local struct {
	Run RunID

	// Whole returns the packed instance, which spares fetching it from the broker.
	Whole func() ([]byte, error)
}
