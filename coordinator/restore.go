package coordinator

import (
	"fmt"
	"time"

	"github.com/skein-solver/skein/coordinator/internal/machine"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/wire"
	"github.com/skein-solver/skein/internal/words"
)

// restore brings the machine and the ledger to where a checkpoint left them.
func (d *driver) restore(saved savedRun) (err error) {
	if err := d.ledger.restore(saved.Best, saved.History); err != nil {
		return err
	}
	if d.machine, err = machine.Restore(d.in, d.run.Settings, saved.Snapshot); err != nil {
		return err
	}
	if d.run.Work == 0 && d.run.JobsDone > 0 { // stored by a release that counted no work
		for _, j := range d.ledger.jobs {
			d.workAlone(time.Duration((j.End - j.Start) * float64(time.Second)))
		}
		d.run.Strayed = true
	}
	d.viewRound()
	misfits := 0
	var unused []method.Outcome
	for _, data := range saved.Results {
		var record resultRecord
		if err := wire.Unpack(data, wire.InstanceLimit, &record); err != nil {
			return err
		}
		var result job.Result
		readable := record.Result == nil || wire.Unpack(record.Result, wire.ResultLimit, &result) == nil
		switch {
		case !d.machine.Wants(record.Job): // a wider gap has ended the round sooner, or it follows one that is left out
		case d.machine.Info(record.Job).Region == 0 && (record.Result == nil || result.Report.Unable):
			// The workers of this start may be able to do it.
		case readable && d.fits(record) && d.replay(record, result):
			continue
		default:
			misfits++
		}
		unused = append(unused, result.Report.Outcome)
	}
	if misfits > 0 {
		d.run.Strayed = true
		d.log.Warn(fmt.Sprintf("another release of skein stored %s of this round for other jobs; solving those again",
			words.Count(misfits, "result")))
	}
	d.ledger.warned = len(d.machine.Course().Warnings)
	d.observe(true)
	d.learn()
	if len(saved.Results) == 0 {
		d.weighRound()
	}
	for _, outcome := range unused {
		if outcome.Found && check(d.in, outcome.Paths) == nil {
			d.offer(bestRecord{outcome.Paths, outcome.Winner})
		}
	}
	d.log.Info("resumed", "round", d.round.number, "jobs_done", d.run.JobsDone, "regions_done", d.round.regionsDone)
	return nil
}

// fits reports whether a record is of the job that now has its id.
func (d *driver) fits(record resultRecord) bool {
	packed, err := d.pack(d.machine.Job(record.Job), 0)
	return err == nil && packed.digest == record.Digest
}

// replay repeats a call of the machine, and reports whether that took the result.
func (d *driver) replay(record resultRecord, result job.Result) bool {
	info := d.machine.Info(record.Job)
	if record.Result == nil {
		d.machine.GiveUp(record.Job)
	} else if _, err := d.machine.Accept(record.Job, result); err != nil {
		return false
	}
	d.round.count(info)
	return true
}
