package coordinator

import (
	"fmt"
	"time"

	"github.com/skein-solver/skein/coordinator/internal/machine"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/running/wire"
	"github.com/skein-solver/skein/problem"
)

// thinkingGrace is how long a run that must end still waits for a call of the machine.
const thinkingGrace = 500 * time.Millisecond

// roundView is what the driver shows of the machine's round.
type roundView struct {
	known                bool
	number, jobs         int
	regions, regionsDone int
	kind                 string
}

// think makes a call of the machine that may take long, as when it divides ten million nodes.
// If the run must end first, the machine is left behind, and the ledger speaks for it.
func (d *driver) think(call func(m *machine.Machine) *machine.Machine) bool {
	done := make(chan *machine.Machine, 1)
	go func(m *machine.Machine) {
		defer close(done)
		defer d.failOnPanic()
		done <- call(m)
	}(d.machine)
	select {
	case d.machine = <-done:
	case <-d.ctx.Done():
		select {
		case d.machine = <-done:
		case <-time.After(thinkingGrace):
			d.machine = nil
		}
	}
	return d.machine != nil
}

func (d *driver) begin() {
	settings := d.run.Settings
	if d.think(func(*machine.Machine) *machine.Machine { return machine.New(d.in, settings) }) {
		d.observe(true)
	}
}

func (v *roundView) count(done machine.Info) {
	if done.Region > 0 {
		v.regionsDone++
	}
}

func (d *driver) viewRound() {
	view := roundView{known: true, number: d.machine.Round()}
	_, view.jobs = d.machine.Progress()
	for i := range view.jobs {
		if info := d.machine.Info(machine.ID{Round: view.number, Index: i}); info.Region > 0 {
			view.regions++
			view.kind = info.Kind
		}
	}
	d.round = view
}

// observe takes over what a call of the machine changed. Within a round, only a job on
// the whole network changes what is known.
func (d *driver) observe(whole bool) {
	turned := !d.round.known || d.round.number != d.machine.Round()
	if turned {
		d.run.FirstJob += d.round.jobs
		d.viewRound()
		d.change.Snapshot, d.change.Results = d.machine.Snapshot(), nil
		d.withdrawUnwanted()
	}
	if turned || whole {
		d.ledger.course = d.machine.Course()
		d.ledger.learn(d.machine.Known(), d.clock())
		for _, warning := range d.ledger.newWarnings() {
			d.log.Warn(warning)
		}
	}
	d.schedule.stale = true
}

// accept gives a job's result to the machine, and returns why if it is wrong.
// The receipt is sent only once the result is in the checkpoint.
func (d *driver) accept(p *posting, report wire.Report, data []byte, result job.Result, receipt func()) error {
	var wrong error
	if !d.think(func(m *machine.Machine) *machine.Machine {
		_, wrong = m.Accept(p.id, result)
		return m
	}) {
		return nil
	}
	if wrong != nil {
		return wrong
	}
	took := max(report.Took, 0)
	d.run.JobsDone++
	d.ledger.addJob(d.jobOf(p, report, took))
	d.closeJob(p, data)
	d.record(receipt, func() {
		d.log.Info("job stored", "round", p.id.Round, "job", p.id.Index, "kind", p.info.Kind, "region", p.info.Region,
			"worker", report.Worker, "seconds", took.Seconds())
	})
	return nil
}

// giveUp has the machine go on without a job.
func (d *driver) giveUp(p *posting, why string) {
	const mostKept = 3
	why = fmt.Sprintf("%s %s", p, why)
	d.log.Warn(why + "; going on without it, so another run may find other paths")
	d.counts.givenUp++
	if len(d.run.GivenUp) < mostKept {
		d.run.GivenUp = append(d.run.GivenUp, why)
	}
	if d.think(func(m *machine.Machine) *machine.Machine {
		m.GiveUp(p.id)
		return m
	}) {
		d.closeJob(p, nil)
		d.record()
	}
}

func (d *driver) closeJob(p *posting, result []byte) {
	data, err := wire.Pack(resultRecord{Job: p.id, Result: result, Digest: *p.digest.Load()})
	d.fail(err)
	d.change.Results = append(d.change.Results, data)
	d.round.count(p.info)
	d.withdraw(p)
	delete(d.schedule.troubles, p.id)
	d.observe(p.info.Region == 0)
}

func (d *driver) jobOf(p *posting, report wire.Report, took time.Duration) problem.Job {
	j := problem.Job{
		ID: d.run.FirstJob + p.id.Index, Round: p.id.Round, Kind: p.info.Kind, Region: p.info.Region,
		Worker: fmt.Sprintf("%s/%d", report.Worker, report.Slot), Start: seconds(p.startedAt),
		End: seconds(min(p.startedAt+took, d.clock())),
	}
	for _, index := range p.info.After {
		j.After = append(j.After, d.run.FirstJob+index)
	}
	return j
}
