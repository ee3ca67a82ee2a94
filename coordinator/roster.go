package coordinator

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/wire"
)

// lonelyAfter gives workers that were waiting for the broker time to find it.
const lonelyAfter = time.Second

// member is a worker that was heard of within a lease.
type member struct {
	slots    int
	lane     wire.Lane
	silence  time.Duration
	failures int
}

// roster is the workers present.
type roster struct {
	members  map[string]*member
	slots    [wire.Lanes]int
	lonely   time.Duration // for how long there has been none
	sawHiGHS time.Time     // when the last that had it went, or else when the broker was reached
}

func newRoster(options Options) roster {
	r := roster{members: map[string]*member{}}
	if options.Workers > 0 {
		local := &member{slots: options.Workers}
		if highs.Load() != nil {
			local.lane = wire.WithoutHiGHS
		}
		r.add(wire.LocalWorker, local)
	}
	return r
}

func (r *roster) add(name string, m *member) {
	r.members[name], r.lonely = m, 0
	r.slots[m.lane] += m.slots
}

func (r *roster) remove(name string) {
	m := r.members[name]
	delete(r.members, name)
	if r.slots[m.lane] -= m.slots; m.lane == wire.WithHiGHS {
		r.sawHiGHS = time.Now()
	}
}

// anyBut reports whether a lane has a worker that is not among the given ones.
func (r *roster) anyBut(lane wire.Lane, names map[string]bool) bool {
	for name, m := range r.members {
		if m.lane == lane && !names[name] {
			return true
		}
	}
	return false
}

// blame counts a failure of a worker. It returns how many came before it, up to a few,
// and whether a worker is present that could do the job and has not failed at it.
func (p *Pool) blame(name string, need demand) (earlier int, others bool) {
	const mostCounted = 5
	p.mu.Lock()
	defer p.mu.Unlock()
	if m := p.roster.members[name]; m != nil {
		earlier = min(m.failures, mostCounted)
		m.failures++
	}
	return earlier, p.roster.anyBut(p.laneFor(need), need.failedOn)
}

// attend notes a sign of life.
func (p *Pool) attend(report wire.Report) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if held := p.window.places[report.Ticket]; held != nil && report.Event == wire.Started {
		held.worker = report.Worker
	} else if held != nil && report.Event == wire.Returned {
		held.worker = ""
	}
	log := p.options.Logger
	switch m := p.roster.members[report.Worker]; {
	case m != nil && report.Event == wire.Leaving && report.Worker != wire.LocalWorker:
		p.roster.remove(report.Worker)
		log.Info("worker left", "worker", report.Worker)
		p.rosterChanged()
	case m != nil:
		m.silence = 0
	case report.Event == wire.Present || report.Event == wire.Started:
		m = &member{slots: min(max(report.Slots, 1), wire.MostSlots), lane: min(report.Lane, wire.Lanes-1)}
		p.roster.add(report.Worker, m)
		log.Info("worker joined", "worker", report.Worker, "slots", m.slots, "highs", m.lane == wire.WithHiGHS)
		p.rosterChanged()
	}
}

func (p *Pool) rosterChanged() {
	p.recallStranded()
	for _, t := range p.tenants {
		t.driver.onLoop(t.driver.changed)
	}
}

// rollCall drops the workers that have been silent for a lease, and says so if none is there.
func (p *Pool) rollCall() {
	p.mu.Lock()
	defer p.mu.Unlock()
	r, log, lease := &p.roster, p.options.Logger, p.options.Lease
	for name, m := range r.members {
		if m.silence += wire.Heartbeat(lease); m.silence > lease && name != wire.LocalWorker {
			r.remove(name)
			log.Warn(fmt.Sprintf("worker %s has been silent for %v; its jobs go to the others", name, lease))
		}
	}
	if p.recallStranded(); len(r.members) > 0 {
		return
	}
	told := r.lonely >= lonelyAfter
	if r.lonely += wire.Heartbeat(lease); !told && r.lonely >= lonelyAfter {
		command := "skein worker --nats " + p.link.address
		if p.options.Connection.Token != "" {
			command += " (with this run's token in SKEIN_TOKEN)"
		}
		log.Warn("no worker is connected; start one with: " + command)
	}
}

// slots returns the number of jobs that the workers present can solve at once.
func (p *Pool) slots() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.roster.slots[wire.WithHiGHS] + p.roster.slots[wire.WithoutHiGHS]
}

// Workers lists the workers present, by name, each with its jobs of all runs.
func (p *Pool) Workers() []WorkerStatus {
	p.mu.Lock()
	defer p.mu.Unlock()
	busy := map[string]int{}
	for _, held := range p.window.places {
		busy[held.worker]++
	}
	workers := make([]WorkerStatus, 0, len(p.roster.members))
	for _, name := range slices.Sorted(maps.Keys(p.roster.members)) {
		m := p.roster.members[name]
		workers = append(workers, WorkerStatus{
			Name: name, Slots: m.slots, Busy: min(busy[name], m.slots), LacksHiGHS: m.lane == wire.WithoutHiGHS,
		})
	}
	return workers
}
