package coordinator

import (
	"fmt"
	"time"

	"github.com/skein-solver/skein/internal/running/wire"
)

// lonelyAfter gives workers that were waiting for the broker time to find it.
const lonelyAfter = time.Second

// member is a worker that was heard of within a lease.
type member struct {
	slots    int
	silence  time.Duration
	failures int
}

// roster is the workers present.
type roster struct {
	members map[string]*member
	lonely  time.Duration // for how long there has been none
}

func (r *roster) slots() (total int) {
	for _, m := range r.members {
		total += m.slots
	}
	return total
}

// anyBut reports whether a worker is present that is not among the given ones.
func (r *roster) anyBut(names map[string]bool) bool {
	for name := range r.members {
		if !names[name] {
			return true
		}
	}
	return false
}

// blame counts a failure of a worker, and returns how many came before it, up to a few.
func (r *roster) blame(name string) int {
	const mostCounted = 5
	m := r.members[name]
	if m == nil {
		return 0
	}
	m.failures++
	return min(m.failures-1, mostCounted)
}

// attend notes a sign of life.
func (d *driver) attend(report wire.Report) {
	members := d.roster.members
	switch m := members[report.Worker]; {
	case report.Event == wire.Leaving:
		delete(members, report.Worker)
		d.log.Info("worker left", "worker", report.Worker)
	case m != nil:
		m.silence = 0
	case report.Event == wire.Present || report.Event == wire.Started:
		members[report.Worker] = &member{slots: min(max(report.Slots, 1), wire.MostSlots)}
		d.roster.lonely, d.schedule.stale = 0, true
		d.log.Info("worker joined", "worker", report.Worker, "slots", report.Slots)
		d.record()
	}
}

// rollCall drops the workers that have been silent for a lease, and says so if none is there.
func (d *driver) rollCall(passed time.Duration) {
	r := &d.roster
	for name, m := range r.members {
		if m.silence += passed; m.silence > d.options.Lease && name != wire.LocalWorker {
			delete(r.members, name)
			d.log.Warn(fmt.Sprintf("worker %s has been silent for %v; its jobs go to the others", name, d.options.Lease))
		}
	}
	if len(r.members) > 0 || d.options.Workers > 0 {
		return
	}
	told := r.lonely >= lonelyAfter
	if r.lonely += passed; !told && r.lonely >= lonelyAfter {
		command := "skein worker --nats " + d.link.address
		if d.options.Connection.Token != "" {
			command += " (with this run's token in SKEIN_TOKEN)"
		}
		d.log.Warn("no worker is connected; start one with: " + command)
	}
}
