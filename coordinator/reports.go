package coordinator

import (
	"errors"
	"fmt"
	"slices"

	"github.com/skein-solver/skein/internal/broker"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/wire"
	"github.com/skein-solver/skein/internal/words"
)

// The most that is kept of a worker's texts.
const (
	mostName  = 100
	mostCause = 2000
)

// delivery is a worker's report with its parcel opened.
type delivery struct {
	wire.Report
	reply func(wire.Receipt)

	data   []byte
	result job.Result      // of Solved
	paths  []instance.Path // of Improved, verified
	wrong  error
}

// receive takes a report from the broker to its run. Parcels are fetched and decoded here, side by side.
func (p *Pool) receive(report wire.Report, reply func(wire.Receipt)) {
	report.Worker = words.Plain(report.Worker[:min(len(report.Worker), mostName)])
	report.Cause = report.Cause[:min(len(report.Cause), mostCause)]
	if report.Worker == "" {
		reply(wire.Receipt{}) // another coordinator asks whether this one is there
		return
	}
	if p.attend(report); report.Event == wire.Present {
		if len(report.Holds) > 0 {
			p.tellAll(func(d *driver) { d.heartbeat(report) })
		}
		return
	}
	p.mu.Lock()
	t := p.tenants[report.Owner]
	p.mu.Unlock()
	got := &delivery{Report: report, reply: reply, data: report.Parcel.Inline}
	switch {
	case t == nil:
		reply(wire.Receipt{})
		go p.link.queue.Discard(p.ctx, report.Parcel)
	case report.Parcel.Object != "":
		go p.fetch(t.driver, got)
	case len(got.data) > 0:
		go t.driver.decode(got)
	default:
		t.driver.decode(got)
	}
}

func (p *Pool) fetch(d *driver, got *delivery) {
	// A worker repeats its report while a large parcel is still on its way.
	if _, fetching := p.receiving.LoadOrStore(got.Parcel.Object, nil); fetching {
		return
	}
	defer p.receiving.Delete(got.Parcel.Object)
	got.data, got.wrong = p.link.queue.Unwrap(p.ctx, got.Parcel, wire.ResultLimit)
	switch {
	case got.wrong == nil || errors.Is(got.wrong, wire.ErrMalformed):
		d.decode(got)
		p.link.queue.Discard(p.ctx, got.Parcel)
	case errors.Is(got.wrong, broker.ErrGone):
		got.reply(wire.Receipt{Resend: true})
	}
}

func (d *driver) decode(got *delivery) {
	defer d.failOnPanic()
	switch {
	case got.wrong != nil:
	case got.Event == wire.Solved:
		got.wrong = wire.Unpack(got.data, wire.ResultLimit, &got.result)
	case got.Event == wire.Improved:
		var partial wire.Partial
		if got.wrong = wire.Unpack(got.data, wire.ResultLimit, &partial); got.wrong != nil {
			break
		}
		if best := d.bestScore.Load(); best != nil && !partial.Score.Better(*best) {
			got.reply(wire.Receipt{})
			return
		}
		if got.wrong = wire.Unpack(partial.Paths, wire.ResultLimit, &got.paths); got.wrong == nil {
			got.wrong = check(d.in, got.paths)
		}
	}
	d.onLoop(func() { d.handle(got) })
}

func check(in *instance.Instance, paths []instance.Path) error {
	if broken := verify.Violations(in, paths); len(broken) > 0 {
		return errors.New(broken[0])
	}
	return nil
}

func (d *driver) heartbeat(report wire.Report) {
	for _, ticket := range report.Holds {
		if held := d.schedule.postings[ticket]; held != nil && held.built.Load() != nil {
			d.confirm(held, report.Worker, slices.Contains(report.InTransit, ticket))
		}
	}
}

func (d *driver) handle(got *delivery) {
	p := d.schedule.postings[got.Ticket]
	receipt := func() { got.reply(wire.Receipt{}) }
	switch {
	case got.Event == wire.Improved:
		d.improve(p, got)
		receipt()
	case p == nil || !d.machine.Wants(p.id), p.built.Load() == nil: // late, repeated or made up
		receipt()
	case got.Event == wire.Started:
		d.start(p, got.Worker)
	case got.Event == wire.Returned && p.worker == got.Worker:
		p.worker = ""
	case got.Event == wire.Solved:
		if got.wrong == nil {
			got.wrong = d.accept(p, got)
		}
		if got.wrong != nil {
			d.counts.rejected++
			d.retry(p, got, fmt.Sprintf("had a wrong result (%v)", got.wrong))
		}
	case got.Event == wire.Failed:
		d.log.Info("job failed", "round", p.id.Round, "job", p.id.Index, "worker", got.Worker, "cause", got.Cause)
		d.retry(p, got, fmt.Sprintf("failed (%s)", firstLine(got.Cause)))
	case got.Event == wire.Hung:
		receipt()
		d.giveUp(p, fmt.Sprintf("hung on %s and was stopped after %v", got.Worker, p.built.Load().timeout))
	case got.Event == wire.Missing:
		receipt()
		d.counts.retried++
		d.pool.link.epoch.CompareAndSwap(p.epoch.Load(), p.epoch.Load()+1)
		d.withdraw(p)
	}
}

// improve keeps a partial answer if it is the best so far. It is only ever output.
func (d *driver) improve(p *posting, got *delivery) {
	if got.wrong != nil {
		d.counts.rejected++
		d.log.Info("rejected a partial answer", "worker", got.Worker, "cause", got.wrong)
		return
	}
	best := bestRecord{Paths: got.paths}
	if p != nil {
		best.Method = p.info.Kind
	}
	d.offer(best)
}

func (d *driver) offer(best bestRecord) {
	if d.learn(); d.ledger.offer(best, d.clock()) {
		var err error
		d.change.Best, err = wire.Pack(best)
		d.fail(err)
		d.changed()
	}
}
