package wire

import (
	"crypto/rand"
	"crypto/sha256"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/skein-solver/skein/internal/solving/verify"
)

// RunID names one coordinator's stay on a broker, which all runs of a sweep or a service share.
// A resumed run takes a new one.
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

	// Kept lists the shared parcels that later jobs may name, as of Newest.
	Kept []Digest `cbor:",omitempty"`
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

// Digest is a SHA-256.
type Digest [sha256.Size]byte

// Parcel is packed data, either in the message itself or as an object in the run's store.
type Parcel struct {
	Inline []byte `cbor:",omitempty"`

	// An object has Size bytes, in chunks of Chunk bytes.
	Object      string `cbor:",omitempty"`
	Size, Chunk int    `cbor:",omitempty"`

	// Digest is set for an object, and for a parcel that jobs share.
	Digest Digest `cbor:",omitzero"`
}

// Lane is the part of a queue that one kind of worker pulls from.
type Lane uint8

// The lanes.
const (
	WithHiGHS Lane = iota
	WithoutHiGHS
	Lanes
)

// Posting is a job in a run's queue.
type Posting struct {
	Ticket  Ticket
	Owner   uint64 // which of the runs that share the queue
	Timeout time.Duration
	Job     Parcel

	// Plenty says that the job is short and many more wait, so its worker may fetch the next one meanwhile.
	Plenty bool `cbor:",omitempty"`

	// These are what the job shares with others, if it does. A worker fetches each once.
	Whole, Paths, Cursor *Parcel `cbor:",omitempty"`
}

// Event is what a Report tells.
type Event uint8

// The events. The coordinator answers those from Improved on with a Receipt.
const (
	Present  Event = iota + 1 // the worker's heartbeat
	Leaving                   // the worker stops
	Started                   // a job
	Returned                  // a job is back in the queue, through no fault of its own
	Improved                  // the parcel holds a Partial
	Solved                    // the parcel holds the result
	Failed                    // the solver crashed or gave an error
	Hung                      // the job passed its timeout
	Missing                   // the broker has lost a parcel of the job
)

// Report is any message from a worker to a coordinator.
type Report struct {
	Event  Event
	Worker string
	Slots  int // jobs that the worker can solve at once
	Lane   Lane

	// In a heartbeat: the jobs that the worker has, and those of them whose parcels are still on their way.
	Holds, InTransit []Ticket `cbor:",omitempty"`

	Ticket Ticket
	Owner  uint64        // as in the posting
	Slot   int           // which of the worker's slots has the job, from 1
	Took   time.Duration // from taking the job until now
	Cost   Cost
	Parcel Parcel
	Cause  string
}

// Partial is an answer that a job passes on before it ends. Its score spares unpacking one that is no news.
type Partial struct {
	Score verify.Score
	Paths []byte // packed
}

// Cost is the processor time behind a result.
type Cost struct {
	Work    time.Duration
	Loading time.Duration // of the whole instance, which only a solver's first job on it pays
}

// Receipt says that a report is dealt with.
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

// Local ties a worker to the coordinator in its process.
type Local struct {
	Run RunID

	// Hosts reports whether another run is one of that coordinator's guests, which the worker serves too. It may be nil.
	Hosts func(RunID) bool

	// Shared returns the data of a shared parcel, which spares fetching it, or nil if no job needs it any more.
	Shared func(Digest) []byte
}
