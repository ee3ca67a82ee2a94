package coordinator

import (
	"fmt"
	"maps"
	"strings"
	"time"

	"github.com/skein-solver/skein/internal/wire"
	"github.com/skein-solver/skein/internal/words"
)

const (
	// A job is given up after leastTries failures if every worker present has had one of them,
	// and after mostTries in any case.
	leastTries = 3
	mostTries  = 20

	// mostLost is the number of workers that may vanish while they have one job.
	// It is well above what chance does on unsteady machines.
	mostLost = 6

	// A run ends after mostFailedRounds in a row whose jobs were all given up. By then it has tried them every way.
	mostFailedRounds = 12
)

// trouble is what has gone wrong with a job, over all its postings.
type trouble struct {
	tries    int
	failedOn map[string]bool
	lost     map[string]bool // the workers that went silent with it
}

func (s *schedule) troubleOf(p *posting) *trouble {
	if s.troubles[p.id] == nil {
		s.troubles[p.id] = &trouble{failedOn: map[string]bool{}, lost: map[string]bool{}}
	}
	return s.troubles[p.id]
}

// retry posts a job again after a crash or a wrong result, or gives it up. The fault may be
// the worker's own, so a worker rests, longer with each failure, while the others try.
func (d *driver) retry(p *posting, got *delivery, what string) {
	t := d.schedule.troubleOf(p)
	t.tries++
	t.failedOn = maps.Clone(t.failedOn) // the pool may be reading it
	t.failedOn[got.Worker] = true
	earlier, others := d.pool.blame(got.Worker, d.demandOf(p.id, p.info))
	var receipt wire.Receipt
	if others || got.Worker != wire.LocalWorker {
		receipt.Rest = wire.Heartbeat(d.options.Lease)
	}
	if others {
		receipt.Rest <<= earlier
	}
	got.reply(receipt)
	if t.tries >= mostTries || t.tries >= leastTries && !others {
		d.giveUp(p, fmt.Sprintf("%s in %d tries", what, t.tries))
		return
	}
	if t.tries == 1 {
		d.log.Warn(fmt.Sprintf("%s %s on %s; trying it again", p, what, got.Worker))
	}
	d.counts.retried++
	d.withdraw(p)
}

// start notes that a worker has taken a job. If another had it, that one's lease ran out.
func (d *driver) start(p *posting, worker string) {
	if p.worker != "" && p.worker != worker && !d.lose(p) {
		return
	}
	p.worker, p.startedAt, p.age, p.silence = worker, d.clock(), 0, 0
	d.log.Info("job started", "round", p.id.Round, "job", p.id.Index, "kind", p.info.Kind, "region", p.info.Region,
		"worker", worker)
}

// confirm notes that a worker still has a job, though it may have counted as lost.
func (d *driver) confirm(p *posting, worker string, inTransit bool) {
	if t := d.schedule.troubles[p.id]; t != nil {
		delete(t.lost, worker)
	}
	if p.worker == "" || p.worker == worker {
		if p.worker, p.silence = worker, 0; inTransit {
			p.age = 0
		}
	}
}

// lose notes that a job's worker has gone silent, and reports whether the job goes on.
// The broker delivers it again by itself.
func (d *driver) lose(p *posting) bool {
	t := d.schedule.troubleOf(p)
	t.lost[p.worker] = true
	d.log.Info("job lost", "round", p.id.Round, "job", p.id.Index, "worker", p.worker)
	d.counts.retried++
	if p.worker = ""; len(t.lost) < mostLost {
		return true
	}
	d.giveUp(p, fmt.Sprintf("has lost %s that took it", words.Count(mostLost, "worker")))
	return false
}

// beat finds the jobs that have gone silent.
func (d *driver) beat() {
	passed := wire.Heartbeat(d.options.Lease)
	for _, p := range d.schedule.postings {
		if p.worker == "" || p.direct || d.machine == nil || !d.machine.Wants(p.id) {
			continue
		}
		p.age += passed
		if p.silence += passed; p.silence > d.options.Lease {
			d.lose(p)
		} else if p.age > p.built.Load().timeout+overdue(d.options.Lease) {
			// A sound worker stops a job at its deadline, so this one is at fault.
			d.retry(p, &delivery{Report: wire.Report{Worker: p.worker}, reply: func(wire.Receipt) {}},
				"was held past its deadline")
			d.pool.announce()
		}
	}
	d.schedule.stale = true // a job may have waited long enough for HiGHS
	d.changed()
}

// overdue is the time that a worker has to report a job that hung.
func overdue(lease time.Duration) time.Duration { return 3 * lease }

func firstLine(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	return words.Plain(line)
}
