package coordinator

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"sync"
	"time"

	"github.com/skein-solver/skein/internal/broker"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/wire"
)

// All of this file runs beside the loop, so it leaves the plain fields of the driver and the postings alone.

// packedJob is a job as it travels.
type packedJob struct {
	jobFacts
	data          []byte
	onWhole       bool
	paths, cursor *cargo
}

// jobFacts are what the loop needs to know of a packed job.
type jobFacts struct {
	digest   wire.Digest
	timeout  time.Duration
	building time.Duration
}

func (d *driver) pack(build func() job.Job, effort int) (packed packedJob, err error) {
	began := time.Now()
	j := build()
	paths, cursor := wire.Detach(&j)
	packed = packedJob{
		onWhole: j.Instance == d.in, paths: cargoOf(&d.shared, paths), cursor: cargoOf(&d.shared, cursor),
	}
	if packed.data, err = wire.PackJob(j, d.in); err != nil {
		return packed, err
	}
	hash := sha256.New()
	hash.Write(packed.data)
	for _, c := range []*cargo{packed.paths, packed.cursor} {
		if c != nil {
			if _, err := c.pack(); err != nil {
				return packed, err
			}
			hash.Write(c.digest[:])
		}
	}
	packed.jobFacts = jobFacts{
		digest: wire.Digest(hash.Sum(nil)), building: time.Since(began),
		timeout: cmp.Or(d.options.JobTimeout, defaultTimeout(effort, j.Instance.Nodes+j.Instance.Arcs())),
	}
	return packed, nil
}

// defaultTimeout is far above what a job needs on a slow and busy machine, since stopping one
// that would have ended makes the run unrepeatable.
func defaultTimeout(effort, size int) time.Duration {
	const mostEffort, margin = 24, 30
	expected := 10*time.Millisecond<<min(max(effort, 0), mostEffort) + time.Duration(size)*2*time.Microsecond
	return time.Minute + margin*expected
}

// build packs a posting's job, and reports whether it could and should.
func (d *driver) build(ctx context.Context, p *posting, build func() job.Job) (packedJob, bool) {
	if ctx.Err() != nil {
		return packedJob{}, false
	}
	packed, err := d.pack(build, p.info.Effort)
	if err == nil && packed.onWhole && !p.direct {
		began := time.Now()
		_, err = d.problem.whole.pack()
		packed.building += time.Since(began)
	}
	d.fail(err)
	p.built.Store(new(packed.jobFacts))
	return packed, err == nil
}

// send builds a job and queues it, once the one before it has been. It tries until ctx ends.
func (d *driver) send(ctx context.Context, p *posting, build func() job.Job, after, turn chan struct{}) {
	defer d.failOnPanic()
	endTurn := sync.OnceFunc(func() { close(turn) })
	defer endTurn()
	d.building <- struct{}{}
	packed, ok := d.build(ctx, p, build)
	<-d.building
	link := d.pool.link
	if !ok || !closes(ctx, link.ready) {
		return
	}
	for ; ctx.Err() == nil; broker.Pause(ctx) {
		message, err := d.wrap(ctx, p, packed)
		if err == nil && (after == nil || closes(ctx, after)) {
			err = link.queue.Post(ctx, p.lane, message, endTurn)
		}
		if errors.Is(err, broker.ErrTooLarge) {
			d.fail(err)
			return
		}
		discard := func() { link.queue.Discard(d.pool.ctx, message.Job) }
		if link.note(err); err != nil {
			discard()
			continue
		}
		if d.pool.markQueued(p.ticket); message.Job.Object != "" {
			context.AfterFunc(ctx, discard)
		}
		return
	}
}

// wrap puts in the broker whatever of a job does not fit in its message.
func (d *driver) wrap(ctx context.Context, p *posting, packed packedJob) (message wire.Posting, err error) {
	message = wire.Posting{Ticket: p.ticket, Owner: d.tenant.owner, Timeout: packed.timeout, Plenty: p.plenty}
	p.epoch.Store(d.pool.link.epoch.Load())
	if packed.onWhole {
		message.Whole, err = d.pool.ship(d.problem.whole)
	}
	if err == nil {
		message.Paths, err = d.pool.ship(packed.paths)
	}
	if err == nil {
		message.Cursor, err = d.pool.ship(packed.cursor)
	}
	if err == nil {
		message.Job, err = d.pool.link.queue.Wrap(ctx, packed.data)
	}
	return message, err
}

// closes waits for a channel to be closed or rung, and returns false if ctx ends first.
func closes(ctx context.Context, channel <-chan struct{}) bool {
	select {
	case <-channel:
		return true
	case <-ctx.Done():
		return false
	}
}
