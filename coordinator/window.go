package coordinator

import (
	"time"

	"github.com/skein-solver/skein/internal/wire"
)

// highsPatience is how long a job that uses HiGHS waits for a worker that has it to join, or to come back.
const highsPatience = 2 * time.Second

// window is the jobs of a pool that are being built, queued or solved. It is just wide enough to keep the
// workers fed, so the memory for jobs grows with the workers, and a new run has few jobs ahead of it.
type window struct {
	places map[wire.Ticket]*place
	used   [wire.Lanes]int
	newest wire.Ticket
}

// place is one job in the window.
type place struct {
	tenant *tenant
	demand demand
	lane   wire.Lane
	queued bool
	worker string // that took it last
}

// demand is what a job asks of its worker.
type demand struct {
	highs    bool
	failedOn map[string]bool // better not one of these; never changed
}

// admission is a job's right to be posted.
type admission struct {
	ticket  wire.Ticket
	lane    wire.Lane
	lacking bool // the job uses HiGHS, and must do without
}

// laneFor returns the kind of worker that a job should go to.
func (p *Pool) laneFor(need demand) wire.Lane {
	const with, without = wire.WithHiGHS, wire.WithoutHiGHS
	r, used := &p.roster, p.window.used
	switch {
	case r.slots[without] == 0, need.highs && (r.slots[with] > 0 || p.expectsHiGHS()):
		return with
	case r.slots[with] == 0:
		return without
	case len(need.failedOn) > 0 && !r.anyBut(without, need.failedOn):
		return with
	case len(need.failedOn) > 0 && !r.anyBut(with, need.failedOn):
		return without
	case used[without]*r.slots[with] <= used[with]*r.slots[without]:
		return without
	}
	return with
}

func (p *Pool) expectsHiGHS() bool {
	seen := p.roster.sawHiGHS
	return p.options.Connection.Remote() && (seen.IsZero() || time.Since(seen) < highsPatience)
}

// admit gives a job a place if its run may have one. Every run may have one place, and an equal part of the
// window as that comes free. It gets more only while no run that holds fewer is waiting.
func (p *Pool) admit(t *tenant, need demand) (admission, bool) {
	p.needBroker()
	p.mu.Lock()
	defer p.mu.Unlock()
	w, lane := &p.window, p.laneFor(need)
	slots := p.roster.slots[lane]
	width := slots + max(2, slots)
	if t.held > 0 && (w.used[lane] >= width || t.held >= width/len(p.tenants) && p.anyPoorer(t)) {
		t.hungry = true
		return admission{}, false
	}
	w.newest++
	w.places[w.newest] = &place{tenant: t, demand: need, lane: lane}
	w.used[lane]++
	t.held++
	return admission{w.newest, lane, need.highs && lane == wire.WithoutHiGHS}, true
}

func (p *Pool) anyPoorer(t *tenant) bool {
	for _, other := range p.tenants {
		if other.hungry && other.held < t.held {
			return true
		}
	}
	return false
}

// fed ends a run's asking. The runs that were refused in its favour then ask again.
func (p *Pool) fed(t *tenant, admitted, hungry bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if admitted || t.hungry && !hungry {
		p.wakeHungry(t)
	}
	t.hungry = hungry
}

func (p *Pool) wakeHungry(but *tenant) {
	for _, t := range p.tenants {
		if t.hungry && t != but {
			t.driver.inbox.ring()
		}
	}
}

// ticketAlone numbers a job that takes no place.
func (p *Pool) ticketAlone() wire.Ticket {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.window.newest++
	return p.window.newest
}

// vacate frees a ticket's place, if it has one.
func (p *Pool) vacate(ticket wire.Ticket) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if held := p.window.places[ticket]; held != nil {
		delete(p.window.places, ticket)
		p.window.used[held.lane]--
		held.tenant.held--
		p.wakeHungry(held.tenant)
	}
}

func (p *Pool) markQueued(ticket wire.Ticket) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if held := p.window.places[ticket]; held != nil {
		held.queued = true
	}
}

// recallStranded has the jobs posted again that wait in a lane without workers, while the other lane would do.
func (p *Pool) recallStranded() {
	for ticket, held := range p.window.places {
		if d := held.tenant.driver; p.roster.slots[held.lane] == 0 && p.laneFor(held.demand) != held.lane {
			d.onLoop(func() { d.recall(ticket) })
		}
	}
}

// audit has the jobs posted again that the broker has lost.
func (p *Pool) audit() {
	expected := map[wire.Ticket]*driver{}
	p.mu.Lock()
	for ticket, held := range p.window.places {
		if held.queued {
			expected[ticket] = held.tenant.driver
		}
	}
	p.mu.Unlock()
	queued, err := p.link.queued(p.ctx)
	for ticket, d := range expected {
		if err == nil && !queued[ticket] {
			d.onLoop(func() {
				if d.recall(ticket) {
					d.counts.retried++
				}
			})
		}
	}
}
