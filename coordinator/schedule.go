package coordinator

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"github.com/skein-solver/skein/coordinator/internal/machine"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/running/wire"
)

// posting is one try of a job, from building it until it is withdrawn.
type posting struct {
	id     machine.ID
	info   machine.Info
	ticket wire.Ticket
	cancel context.CancelFunc
	digest atomic.Pointer[[sha256.Size]byte] // set once the job is built

	queued    bool
	timeout   time.Duration // known once it is queued
	worker    string        // that has it, or ""
	startedAt time.Duration // on the run's clock

	// Counted in heartbeats while a worker has it.
	age, silence time.Duration
}

func (p *posting) String() string {
	if p.info.Region > 0 {
		return fmt.Sprintf("the %s job of region %d", p.info.Kind, p.info.Region)
	}
	return fmt.Sprintf("the %s job on the whole network", p.info.Kind)
}

// schedule is the window of jobs that are being built, queued or solved.
type schedule struct {
	postings map[wire.Ticket]*posting
	posted   map[machine.ID]bool
	troubles map[machine.ID]*trouble
	newest   wire.Ticket
	turn     chan struct{} // closed when the newest posting has had its turn at the queue

	stale     bool // there may be more to post
	withdrawn bool // a worker may have a job that is no longer wanted
	backlog   int  // ready jobs outside the window
	auditing  bool
}

func newSchedule() schedule {
	return schedule{
		postings: map[wire.Ticket]*posting{}, posted: map[machine.ID]bool{}, troubles: map[machine.ID]*trouble{},
	}
}

// dispatch fills the window, which is just wide enough to keep the workers fed.
// So the memory for jobs grows with the workers, not with the number of regions.
func (d *driver) dispatch() {
	s := &d.schedule
	if !s.stale {
		return
	}
	d.link.want(s.newest, slices.Collect(maps.Keys(s.postings)))
	if s.withdrawn && d.link.isReady() {
		d.link.announce()
	}
	slots := max(d.roster.slots(), d.options.Workers)
	window := slots + max(2, slots/4)
	s.stale, s.withdrawn, s.backlog = false, false, 0
	for _, id := range d.machine.Ready() {
		switch {
		case s.posted[id]:
		case len(s.postings) < window:
			d.post(id)
		default:
			s.backlog++
		}
	}
}

func (d *driver) post(id machine.ID) {
	s := &d.schedule
	s.newest++
	ctx, cancel := context.WithCancel(d.ctx)
	p := &posting{id: id, info: d.machine.Info(id), ticket: s.newest, cancel: cancel, startedAt: d.clock()}
	s.postings[p.ticket], s.posted[id] = p, true

	// Jobs are built side by side, and queued in the machine's order of urgency.
	after, turn := s.turn, make(chan struct{})
	if s.turn = turn; after == nil {
		after = d.link.ready
	}
	build := d.machine.Job(id)
	go func() {
		defer d.failOnPanic()
		parcel, queued := d.send(ctx, p, build, after, turn)
		if queued && parcel.Object != "" {
			context.AfterFunc(ctx, func() { d.link.queue.Discard(d.ctx, parcel) })
		}
	}()
}

// send builds a job and queues it. It runs beside the loop, so it leaves the posting's plain fields alone.
func (d *driver) send(ctx context.Context, p *posting, build func() job.Job, after, turn chan struct{}) (wire.Parcel, bool) {
	defer close(turn)
	var data []byte
	var onWhole bool
	message := wire.Posting{Ticket: p.ticket, Timeout: d.options.JobTimeout}
	if d.building <- struct{}{}; ctx.Err() == nil {
		j := build()
		var err error
		data, err = wire.PackJob(j, d.in)
		d.fail(err)
		p.digest.Store(new(sha256.Sum256(data)))
		if onWhole = j.Instance == d.in; message.Timeout == 0 {
			message.Timeout = defaultTimeout(p.info.Effort, j.Instance.Nodes+j.Instance.Arcs())
		}
	}
	<-d.building
	select {
	case <-after:
	case <-d.ctx.Done():
	}
	if d.ctx.Err() != nil {
		return wire.Parcel{}, false
	}
	parcel, queued := d.link.post(ctx, message, data, onWhole)
	if queued {
		d.onLoop(func() { p.queued, p.timeout = true, message.Timeout })
	}
	return parcel, queued
}

// defaultTimeout is far above what a job needs on a slow and busy machine, since stopping one
// that would have ended makes the run unrepeatable.
func defaultTimeout(effort, size int) time.Duration {
	const mostEffort, margin = 24, 30
	expected := 10*time.Millisecond<<min(max(effort, 0), mostEffort) + time.Duration(size)*2*time.Microsecond
	return time.Minute + margin*expected
}

// withdraw ends a posting. If the machine still wants its job, that is posted again.
func (d *driver) withdraw(p *posting) {
	p.cancel()
	delete(d.schedule.postings, p.ticket)
	delete(d.schedule.posted, p.id)
	d.schedule.stale = true
}

// withdrawUnwanted cancels the jobs of a round that is over.
func (d *driver) withdrawUnwanted() {
	clear(d.schedule.troubles)
	for _, p := range d.schedule.postings {
		d.withdraw(p)
		d.schedule.withdrawn = true
	}
}

// audit posts again the jobs that the broker has lost, unless a worker still has them.
func (d *driver) audit() {
	s := &d.schedule
	if s.auditing {
		return
	}
	var expected []*posting
	for _, p := range s.postings {
		if p.queued {
			expected = append(expected, p)
		}
	}
	s.auditing = true
	go func() {
		queued, err := d.link.queued(d.ctx)
		d.onLoop(func() {
			s.auditing = false
			for _, p := range expected {
				if err == nil && s.postings[p.ticket] == p && !queued[p.ticket] && p.worker == "" {
					d.counts.retried++
					d.withdraw(p)
				}
			}
		})
	}()
}
