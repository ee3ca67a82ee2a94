package coordinator

import (
	"context"
	"sync"
	"time"

	"github.com/skein-solver/skein/coordinator/internal/machine"
	"github.com/skein-solver/skein/internal/running/attempt"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/wire"
)

// A pool from OpenPool solves jobs of at most directEffort in its own process, until their run has had
// directWork. They are the same jobs, and give the same results.
const (
	directEffort = 4
	directWork   = time.Second

	// directTurn is how long one of them keeps the next waiting.
	directTurn = 200 * time.Millisecond
)

// admit finds a job a place in this process or in the pool's window.
func (d *driver) admit(id machine.ID, info machine.Info) (_ admission, direct, ok bool) {
	need, s := d.demandOf(id, info), &d.schedule
	young := d.pool.direct != nil && d.run.Work < directWork && info.Effort <= directEffort && s.troubles[id] == nil
	if young {
		if lacking, suits := d.pool.suitsLocal(need); suits {
			if s.direct >= cap(d.pool.direct) {
				return admission{}, true, false
			}
			return admission{ticket: d.pool.ticketAlone(), lacking: lacking}, true, true
		}
	}
	admitted, ok := d.pool.admit(d.tenant, need)
	return admitted, false, ok
}

// suitsLocal reports whether this machine can do a job as well as any, and whether that is without HiGHS.
func (p *Pool) suitsLocal(need demand) (lacking, suits bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	lacking = need.highs && p.roster.members[wire.LocalWorker].lane == wire.WithoutHiGHS
	return lacking, !lacking || p.laneFor(need) == wire.WithoutHiGHS
}

// solveDirectly does a job beside the loop, and reports as a worker would. One that hangs is left behind.
func (d *driver) solveDirectly(ctx context.Context, p *posting, build func() job.Job) {
	defer d.failOnPanic()
	select {
	case d.pool.direct <- struct{}{}:
	case <-ctx.Done():
		return
	}
	endTurn := sync.OnceFunc(func() { <-d.pool.direct })
	defer endTurn()
	defer time.AfterFunc(directTurn, endTurn).Stop()
	packed, ok := d.build(ctx, p, build)
	if !ok {
		return
	}
	began := time.Now()
	report := func(event wire.Event, data []byte, cause string) {
		took := time.Since(began)
		d.decode(&delivery{data: data, reply: func(wire.Receipt) {}, Report: wire.Report{
			Event: event, Worker: wire.LocalWorker, Ticket: p.ticket, Took: took, Cost: wire.Cost{Work: took},
			Cause: cause,
		}})
	}
	report(wire.Started, nil, "")
	defer time.AfterFunc(packed.timeout, func() { report(wire.Hung, nil, "") }).Stop()
	result, err := attempt.Do(ctx, func() (job.Job, error) { return d.unpack(packed) },
		func(paths []byte) { report(wire.Improved, paths, "") })
	if err != nil {
		report(wire.Failed, nil, err.Error())
	} else {
		report(wire.Solved, result, "")
	}
}

// unpack returns a job as a worker would have it, sharing nothing with the machine but the instance's arrays.
func (d *driver) unpack(packed packedJob) (j job.Job, err error) {
	if packed.onWhole {
		whole := *d.in
		whole.Places = nil
		j, err = wire.UnpackJob(packed.data, &whole)
	} else {
		j, err = wire.UnpackJob(packed.data, nil)
	}
	var shared [2][]byte
	for i, c := range []*cargo{packed.paths, packed.cursor} {
		if c != nil {
			shared[i] = c.data
		}
	}
	if err == nil {
		err = wire.Attach(&j, shared[0], shared[1])
	}
	return j, err
}
