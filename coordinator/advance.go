package coordinator

import (
	"fmt"
	"time"

	"github.com/skein-solver/skein/coordinator/internal/machine"
	"github.com/skein-solver/skein/internal/wire"
	"github.com/skein-solver/skein/problem"
)

// thinkingGrace is how long a run that must end still waits for a call of the machine.
const thinkingGrace = 500 * time.Millisecond

// briefEffort is the most that a round of a brief run may take only to lower the cost, in jobs of effort 0.
const briefEffort = 40

const (
	goingOnWithout = "; going on without it, so another run may find other paths"
	lackingHiGHS   = "no worker has HiGHS" + goingOnWithout + "; run skein setup on one, and start it again"
	allJobsFail    = "every job fails, so the run ends early; mend the workers, and go on with skein resume"
)

// roundView is what the driver shows of the machine's round.
type roundView struct {
	known                bool
	number, jobs         int
	regions, regionsDone int
	effort               int // in jobs of effort 0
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
	settings, began := d.run.Settings, time.Now()
	// A run that is stopped as it begins still gets its first state, to be resumed from, if that comes soon.
	planning, stop := outlast(d.ctx, thinkingGrace)
	defer stop()
	if d.think(func(*machine.Machine) *machine.Machine {
		m, _ := machine.New(planning, d.in, settings) // without one, the run ends
		return m
	}) {
		d.observe(true)
	}
	d.workAlone(time.Since(began))
}

// workAlone counts work of the coordinator beside which no job can run.
func (d *driver) workAlone(took time.Duration) {
	d.run.Work += took
	d.chain.barrier(took)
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
		info := d.machine.Info(machine.ID{Round: view.number, Index: i})
		view.effort += 1 << min(max(info.Effort, 0), 24)
		if info.Region > 0 {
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
		clear(d.schedule.troubles)
		if d.pool != nil {
			d.shared.turn(d.pool)
		}
	}
	d.unlearnt = d.unlearnt || turned || whole
	d.schedule.stale = true
	if d.changed(); turned {
		d.learn() // the machine may be left behind in its next call
		d.weighRound()
	}
}

// weighRound ends a brief run, if the round that is about to begin is not worth it. Runs still repeat,
// as that depends only on the rounds before.
func (d *driver) weighRound() {
	if d.options.brief && d.round.effort > briefEffort && d.ledger.proven.Found {
		f := figuresOf(d.in, d.ledger.proven)
		d.sufficed = f.paths >= f.pathsBound && f.penalty == f.penaltyBound
	}
}

// learn has the ledger take over what the machine knows.
func (d *driver) learn() {
	if !d.unlearnt || d.machine == nil {
		return
	}
	d.unlearnt = false
	d.ledger.course = d.machine.Course()
	d.ledger.learn(d.machine.Known(), d.clock())
	for _, warning := range d.ledger.newWarnings() {
		d.log.Warn(warning)
	}
}

// accept gives a job's result to the machine, and returns why if it is wrong.
func (d *driver) accept(p *posting, got *delivery) error {
	var wrong error
	began := time.Now()
	if !d.think(func(m *machine.Machine) *machine.Machine {
		_, wrong = m.Accept(p.id, got.result)
		return m
	}) {
		return nil
	}
	if wrong != nil {
		return wrong
	}
	got.reply(wire.Receipt{})
	took := max(got.Took, 0)
	d.run.JobsDone++
	d.failed = 0
	d.ledger.addJob(d.jobOf(p, got.Report, took))
	d.countWork(p, got.Cost, time.Since(began))
	d.closeJob(p, got.data)
	worker := got.Worker
	d.change.stored = append(d.change.stored, func() {
		d.log.Info("job stored", "round", p.id.Round, "job", p.id.Index, "kind", p.info.Kind, "region", p.info.Region,
			"worker", worker, "seconds", took.Seconds())
	})
	return nil
}

// countWork counts a job that the machine has just spent so long on.
func (d *driver) countWork(p *posting, cost wire.Cost, accepting time.Duration) {
	beside := p.built.Load().building + max(cost.Work, 0)
	if d.run.Work += beside; d.machine.Round() != p.id.Round {
		d.chain.addJob(p.id.Index, p.info.After, beside+max(cost.Loading, 0), 0)
		d.workAlone(accepting) // it has planned the next round too
		return
	}
	d.run.Work += accepting
	d.chain.addJob(p.id.Index, p.info.After, beside+max(cost.Loading, 0), accepting)
}

// doWithoutHiGHS notes that a job which uses HiGHS goes to a worker without it.
func (d *driver) doWithoutHiGHS() {
	if d.lacking {
		return
	}
	d.lacking, d.run.Lacked = true, true
	// On one machine every run lacks it alike, and the caller has said so.
	if d.options.Connection.Remote() {
		d.run.Strayed = true
		d.log.Warn(lackingHiGHS)
	}
}

// giveUp has the machine go on without a job.
func (d *driver) giveUp(p *posting, why string) {
	const mostKept = 3
	why = fmt.Sprintf("%s %s", p, why)
	d.log.Warn(why + goingOnWithout)
	d.counts.givenUp++
	d.run.Strayed = true
	if len(d.run.GivenUp) < mostKept {
		d.run.GivenUp = append(d.run.GivenUp, why)
	}
	if d.think(func(m *machine.Machine) *machine.Machine {
		m.GiveUp(p.id)
		return m
	}) {
		d.countFailedRound(p)
		d.closeJob(p, nil)
	}
}

// countFailedRound notes whether a job that was given up has ended its round.
func (d *driver) countFailedRound(p *posting) {
	if d.machine.Round() == p.id.Round {
		return
	}
	d.failed++
	if d.failed == mostFailedRounds {
		d.log.Warn(allJobsFail)
	}
}

func (d *driver) closeJob(p *posting, result []byte) {
	if d.recorder != nil {
		data, err := wire.Pack(resultRecord{Job: p.id, Result: result, Digest: p.built.Load().digest})
		d.fail(err)
		d.change.Results = append(d.change.Results, data)
	}
	d.round.count(p.info)
	d.withdraw(p)
	delete(d.schedule.troubles, p.id)
	d.observe(p.info.Region == 0)
}

func (d *driver) jobOf(p *posting, report wire.Report, took time.Duration) problem.Job {
	j := problem.Job{
		ID: d.run.FirstJob + p.id.Index, Round: p.id.Round, Kind: p.info.Kind, Region: p.info.Region,
		Worker: fmt.Sprintf("%s/%d", report.Worker, report.Slot), Start: seconds(p.startedAt),
		End: seconds(min(p.startedAt+took, d.clock())), Work: seconds(max(report.Cost.Work, 0)),
	}
	for _, index := range p.info.After {
		j.After = append(j.After, d.run.FirstJob+index)
	}
	return j
}
