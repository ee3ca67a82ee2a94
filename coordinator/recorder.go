package coordinator

import (
	"cmp"
	"errors"
	"sync"
	"time"

	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/wire"
)

// The least times between two writes. What comes meanwhile is gathered, so quick jobs share
// one wait for the disk. A temporary state also waits before its first, which a small run never reaches.
const (
	durablePace = 20 * time.Millisecond
	scratchPace = 500 * time.Millisecond
	retryPace   = time.Second
)

// scratchPatience is how long a temporary state does without its problem, unless it is kept sooner.
// Most runs end before that, and are spared the packing of a large network.
const scratchPatience = 20 * time.Second

// entry is a change to the checkpoint, and how the run stands after it.
type entry struct {
	checkpoint.Contents
	run    runRecord
	status Status
	stored []func() // called once the change is on disk
}

func (e *entry) tellStored() {
	for _, stored := range e.stored {
		stored()
	}
}

// recorder writes the state folder in the background, in the order of the changes.
type recorder struct {
	folder  *checkpoint.Folder
	problem packedProblem
	failed  func(error) // called at most once, unless it is patient
	patient bool        // a change that cannot be written is kept, and tried again

	problemDue time.Time // when to store the problem at the latest

	mu      sync.Mutex
	pending entry

	wake    chan struct{}
	closing chan bool // whether to write what is pending
	closed  chan error

	// These belong to the writing goroutine.
	store  *checkpoint.Store
	digest checkpoint.Digest // zero until the problem is stored
	err    error
}

func startRecorder(
	folder *checkpoint.Folder, p packedProblem, saved savedRun, options Options, failed func(error),
) *recorder {
	r := &recorder{
		folder: folder, problem: p, failed: failed, patient: options.isGuest(),
		pending: entry{Contents: saved.Contents}, digest: saved.run.Problem,
		wake: make(chan struct{}, 1), closing: make(chan bool), closed: make(chan error),
	}
	if folder.Scratch && options.shared == nil {
		// Half of a time limit leaves the other half for the writing.
		r.problemDue = options.Started.Add(min(scratchPatience, cmp.Or(options.TimeLimit/2, scratchPatience)))
	}
	go r.loop()
	return r
}

func (r *recorder) add(e entry) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.pending.Apply(e.Contents)
	r.pending.run, r.pending.status = e.run, e.status
	r.pending.stored = append(r.pending.stored, e.stored...)
	r.ring()
}

// putBack has a change that could not be written go before those that have come since.
func (r *recorder) putBack(e entry) {
	r.mu.Lock()
	defer r.mu.Unlock()
	e.Apply(r.pending.Contents)
	r.pending.Contents, r.pending.stored = e.Contents, append(e.stored, r.pending.stored...)
	r.ring()
}

func (r *recorder) ring() {
	select {
	case r.wake <- struct{}{}:
	default:
	}
}

// close ends the writing, and returns its first error.
func (r *recorder) close(flush bool) error {
	r.closing <- flush
	return <-r.closed
}

func (r *recorder) loop() {
	pace, rested := durablePace, time.After(0)
	if r.folder.Scratch {
		pace, rested = scratchPace, time.After(scratchPace)
	}
	var wake chan struct{}
	for {
		select {
		case <-rested:
			wake = r.wake
		case <-wake:
			r.flush()
			wake, rested = nil, time.After(pace)
			if r.err != nil {
				rested = time.After(retryPace)
			}
		case flush := <-r.closing:
			if flush {
				r.problemDue = time.Time{}
				r.flush()
			}
			if r.store != nil {
				r.err = errors.Join(r.err, r.store.Close())
			}
			r.closed <- r.err
			return
		}
	}
}

func (r *recorder) flush() {
	r.mu.Lock()
	e := r.pending
	r.pending = entry{run: e.run, status: e.status}
	r.mu.Unlock()
	if sound := r.err == nil; sound || r.patient {
		r.err = r.write(e)
		if r.err != nil && sound {
			r.failed(r.err)
		}
	}
	if r.err != nil && r.patient {
		r.putBack(e)
		return
	}
	// A run can do without a temporary state.
	if r.err == nil || r.folder.Scratch {
		e.tellStored()
	}
}

func (r *recorder) write(e entry) error {
	if r.digest == (checkpoint.Digest{}) && time.Now().After(r.problemDue) {
		if err := r.storeProblem(e.run.SharedInstance); err != nil {
			return err
		}
	}
	e.run.Problem = r.digest
	var err error
	if e.Run, err = wire.Pack(e.run); err != nil {
		return err
	}
	if r.store == nil {
		r.store, err = r.folder.Create(e.Contents)
	} else {
		err = r.store.Write(e.Contents)
	}
	if err != nil {
		return err
	}
	if err := writeStatus(r.folder, e.status); !r.patient {
		return err
	}
	return nil // the change is stored and must not be again; the next writes the status
}

func (r *recorder) storeProblem(shared bool) error {
	if shared {
		r.digest = r.problem.digest
		return nil
	}
	stored, err := r.problem.stored()
	if err != nil {
		return err
	}
	if err := checkpoint.WriteProblem(r.folder.Path, stored, !r.folder.Scratch); err != nil {
		return err
	}
	r.digest = stored.Digest()
	return nil
}
