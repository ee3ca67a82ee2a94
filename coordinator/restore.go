package coordinator

import (
	"crypto/sha256"
	"fmt"

	"github.com/skein-solver/skein/coordinator/internal/machine"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/running/wire"
	"github.com/skein-solver/skein/internal/telling/words"
)

// restore brings the machine and the ledger to where a checkpoint left them.
func (d *driver) restore(saved savedRun) (err error) {
	if err := d.ledger.restore(saved.Best, saved.History); err != nil {
		return err
	}
	if d.machine, err = machine.Restore(d.in, d.run.Settings, saved.Snapshot); err != nil {
		return err
	}
	d.viewRound()
	misfits := 0
	for _, data := range saved.Results {
		var record resultRecord
		if err := wire.Unpack(data, wire.InstanceLimit, &record); err != nil {
			return err
		}
		switch {
		case !d.machine.Wants(record.Job): // a wider gap has ended the round sooner, or it follows a misfit
		case !d.fits(record):
			misfits++
		default:
			if err := d.replay(record); err != nil {
				return err
			}
		}
	}
	if misfits > 0 {
		d.log.Warn(fmt.Sprintf("another release of skein stored %s of this round for other jobs; solving those again",
			words.Count(misfits, "result")))
	}
	d.ledger.warned = len(d.machine.Course().Warnings)
	d.observe(true)
	d.log.Info("resumed", "round", d.round.number, "jobs_done", d.run.JobsDone, "regions_done", d.round.regionsDone)
	return nil
}

// fits reports whether a record is of the job that now has its id.
func (d *driver) fits(record resultRecord) bool {
	data, err := wire.PackJob(d.machine.Job(record.Job)(), d.in)
	return err == nil && sha256.Sum256(data) == record.Digest
}

func (d *driver) replay(record resultRecord) error {
	d.round.count(d.machine.Info(record.Job))
	if record.Result == nil {
		d.machine.GiveUp(record.Job)
		return nil
	}
	var result job.Result
	if err := wire.Unpack(record.Result, wire.ResultLimit, &result); err != nil {
		return err
	}
	_, err := d.machine.Accept(record.Job, result)
	return err
}
