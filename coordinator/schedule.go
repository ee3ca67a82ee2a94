package coordinator

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/skein-solver/skein/coordinator/internal/machine"
	"github.com/skein-solver/skein/internal/wire"
)

// shortEffort is the most of a job for which the wait between two jobs counts.
const shortEffort = 6

// posting is one try of a job, from building it until it is withdrawn.
type posting struct {
	admission
	id     machine.ID
	info   machine.Info
	direct bool // solved in this process
	plenty bool // as in wire.Posting
	cancel context.CancelFunc
	built  atomic.Pointer[jobFacts]
	epoch  atomic.Int64 // of the broker's store, when the job was sent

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

// schedule is a run's jobs that are being built, queued or solved.
type schedule struct {
	postings map[wire.Ticket]*posting
	posted   map[machine.ID]bool
	troubles map[machine.ID]*trouble
	turn     chan struct{} // closed when the newest posting has had its turn at the queue
	direct   int           // postings that are

	stale   bool // the machine may have other jobs to offer
	backlog int  // ready jobs that found no place
}

func newSchedule() schedule {
	return schedule{
		postings: map[wire.Ticket]*posting{}, posted: map[machine.ID]bool{}, troubles: map[machine.ID]*trouble{},
	}
}

// dispatch cancels the jobs that the machine no longer wants, and posts as many others as the pool admits.
func (d *driver) dispatch() {
	s := &d.schedule
	if !s.stale && s.backlog == 0 {
		return
	}
	for _, p := range s.postings {
		if !d.machine.Wants(p.id) {
			d.cancelPosting(p)
		}
	}
	s.stale, s.backlog = false, 0
	before := len(s.postings)
	refused := map[bool]bool{} // by the need for HiGHS
	ready, slots := d.machine.Ready(), d.pool.slots()
	for i, id := range ready {
		if s.posted[id] {
			continue
		}
		info := d.machine.Info(id)
		plenty := len(ready)-i > 2*slots && info.Effort <= shortEffort
		if refused[info.NeedsHiGHS] || !d.post(id, info, plenty) {
			refused[info.NeedsHiGHS] = true
			s.backlog++
		}
	}
	d.pool.fed(d.tenant, len(s.postings) > before, s.backlog > 0)
}

func (d *driver) demandOf(id machine.ID, info machine.Info) demand {
	need := demand{highs: info.NeedsHiGHS}
	if t := d.schedule.troubles[id]; t != nil {
		need.failedOn = t.failedOn
	}
	return need
}

// post starts a job on its way, and reports whether there was a place for it.
func (d *driver) post(id machine.ID, info machine.Info, plenty bool) bool {
	s := &d.schedule
	admitted, direct, ok := d.admit(id, info)
	if !ok {
		return false
	}
	ctx, cancel := context.WithCancel(d.ctx)
	p := &posting{
		admission: admitted, id: id, info: info, direct: direct, plenty: plenty, cancel: cancel, startedAt: d.clock(),
	}
	s.postings[p.ticket], s.posted[id] = p, true
	if p.lacking {
		d.doWithoutHiGHS()
	}
	build := d.machine.Job(id)
	if direct {
		s.direct++
		go d.solveDirectly(ctx, p, build)
		return true
	}
	// Jobs are built side by side, and queued in the machine's order of urgency.
	after, turn := s.turn, make(chan struct{})
	s.turn = turn
	go d.send(ctx, p, build, after, turn)
	return true
}

// withdraw ends a posting. If the machine still wants its job, that is posted again.
func (d *driver) withdraw(p *posting) {
	s := &d.schedule
	if s.postings[p.ticket] != p {
		return
	}
	p.cancel()
	delete(s.postings, p.ticket)
	delete(s.posted, p.id)
	if s.stale = true; p.direct {
		s.direct--
	} else {
		d.pool.vacate(p.ticket)
	}
}

// cancelPosting withdraws a posting that a worker may have, or may yet take.
func (d *driver) cancelPosting(p *posting) {
	if d.withdraw(p); !p.direct {
		d.pool.announce()
	}
}

// recall has a job posted again unless a worker has it, and reports whether it did.
func (d *driver) recall(ticket wire.Ticket) bool {
	p := d.schedule.postings[ticket]
	if p == nil || p.worker != "" {
		return false
	}
	d.cancelPosting(p)
	return true
}
