package runner

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/broker"
)

const (
	// startTime is about what a new runner costs. A network that is read in less is not worth keeping.
	startTime = 50 * time.Millisecond

	// frozenTime is how long a runner that says nothing is taken to be about to finish.
	frozenTime = 2 * time.Second

	// A runner beyond the one for each network goes after idleTime, or if there are mostSpares.
	idleTime   = 30 * time.Second
	mostSpares = 16
)

var errClosed = errors.New("the service is stopping")

// Config sets a team up.
type Config struct {
	// Command is the command line of a process that calls Main.
	// Without it runners are goroutines, which can be neither capped nor killed.
	Command []string

	Memory int64 // the cap of each; 0 for none
	Host   *broker.Host
	Pool   coordinator.Options // of that host
	Folder string              // the service's
}

// Team gives each task a runner. It starts a new one only once waiting for a busy one has cost as much,
// so a stream of small requests shares a few, and none waits for a long one. It is safe for concurrent use.
type Team struct {
	config   Config
	greeting greeting
	alive    sync.WaitGroup

	mu       sync.Mutex
	closed   bool
	trimming bool       // a call of trim is due
	idle     []*process // the one used last comes last
	busy     []*process
	waiting  []*waiter

	// By the key of each loaded network:
	networks map[string]Network
	reading  map[string]time.Duration // the least processor time that it has taken
	warming  map[string]bool
}

type waiter struct {
	network string
	given   chan *process
}

// NewTeam starts the first runner.
func NewTeam(config Config) *Team {
	pool := config.Pool
	t := &Team{config: config, greeting: greeting{
		Memory: config.Memory, Workers: pool.Workers, Connection: pool.Connection, Lease: pool.Lease,
		JobTimeout: pool.JobTimeout, Folder: config.Folder, Verbose: pool.Logger.Enabled(context.Background(), slog.LevelInfo),
	}}
	t.networks, t.reading, t.warming = map[string]Network{}, map[string]time.Duration{}, map[string]bool{}
	t.keepSpare()
	return t
}

// Close ends every runner, and waits for that.
func (t *Team) Close() {
	t.mu.Lock()
	t.closed = true
	for _, p := range slices.Concat(t.idle, t.busy) {
		p.kill()
	}
	t.mu.Unlock()
	t.alive.Wait()
}

// Keep has a runner keep a network for as long as it is loaded.
func (t *Team) Keep(network Network) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.networks[network.Key], t.reading[network.Key] = network, 0
}

// Forget undoes Keep.
func (t *Team) Forget(network string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	delete(t.networks, network)
	delete(t.reading, network)
	t.trim()
}

// Busy returns the number of jobs that each worker has of the runners.
func (t *Team) Busy() map[string]int {
	t.mu.Lock()
	defer t.mu.Unlock()
	jobs := map[string]int{}
	for _, p := range t.busy {
		for _, worker := range p.workers {
			jobs[worker.Name] += worker.Busy
		}
	}
	return jobs
}

// Size returns the number of runners.
func (t *Team) Size() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return len(t.idle) + len(t.busy)
}

func (t *Team) costly(network string) bool { return t.reading[network] > startTime }

// suits reports whether a runner has a network, or neither it nor the runner's own is worth keeping.
func (t *Team) suits(p *process, network string) bool {
	return p.Network == network || !t.costly(p.Network) && !t.costly(network)
}

// acquire returns a runner for a task that is likely to use a network, which may be "".
func (t *Team) acquire(ctx context.Context, network string) (*process, error) {
	arrived, w := time.Now(), &waiter{network, make(chan *process, 1)}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.waiting = append(t.waiting, w)
	defer func() { t.waiting = slices.DeleteFunc(t.waiting, func(other *waiter) bool { return other == w }) }()
	for len(w.given) == 0 {
		switch {
		case t.closed:
			return nil, errClosed
		case ctx.Err() != nil:
			return nil, ctx.Err()
		}
		if p := t.takeIdle(network, func(p *process) bool { return t.suits(p, network) }); p != nil {
			return p, nil
		}
		pause := t.worthWaiting(network, arrived)
		if pause <= 0 {
			return t.takeAny(network)
		}
		t.mu.Unlock()
		select {
		case p := <-w.given:
			w.given <- p
		case <-time.After(min(pause, startTime)):
		case <-ctx.Done():
		}
		t.mu.Lock()
	}
	return <-w.given, nil
}

// worthWaiting returns how much longer to wait for a runner that is likely to be free soon.
func (t *Team) worthWaiting(network string, arrived time.Time) time.Duration {
	patience, young := startTime+t.reading[network], 0
	for _, p := range t.busy {
		if t.suits(p, network) && !p.long && time.Since(p.since) < frozenTime+2*patience {
			young++
		}
	}
	switch {
	case young >= max(runtime.GOMAXPROCS(0), 2): // short tasks fill the cores, so another runner would gain nothing
		return startTime
	case young > 0 && t.costly(network):
		return patience - time.Since(arrived)
	}
	return 0
}

func (t *Team) takeIdle(network string, fits func(*process) bool) *process {
	t.idle = slices.DeleteFunc(t.idle, (*process).ended)
	at := -1
	for i, p := range t.idle {
		if fits(p) && (at < 0 || p.Network == network || t.idle[at].Network != network) {
			at = i
		}
	}
	if at < 0 {
		return nil
	}
	p := t.idle[at]
	t.idle = slices.Delete(t.idle, at, at+1)
	return t.occupy(p, network)
}

func (t *Team) takeAny(network string) (*process, error) {
	if p := t.takeIdle(network, func(p *process) bool { return !t.costly(p.Network) }); p != nil {
		return p, nil
	}
	p, err := t.start()
	if err != nil {
		return nil, err
	}
	return t.occupy(p, network), nil
}

func (t *Team) occupy(p *process, network string) *process {
	p.Network, p.since, p.long, t.busy = network, time.Now(), false, append(t.busy, p)
	return p
}

// notSoon notes that a runner is not worth waiting for.
func (t *Team) notSoon(p *process) {
	t.mu.Lock()
	p.long = true
	t.keepWarm(p.Network)
	t.mu.Unlock()
	t.keepSpare()
}

// keepWarm has a runner read a costly network, unless one that has it is free or soon will be.
// Otherwise requests whose time limit is shorter than that reading would each begin it in vain.
func (t *Team) keepWarm(key string) {
	has := func(p *process) bool { return p.Network == key && !p.long && !p.ended() }
	if t.closed || !t.costly(key) || t.warming[key] || slices.ContainsFunc(slices.Concat(t.idle, t.busy), has) {
		return
	}
	t.warming[key] = true
	call := Call{Task: Task{Verb: Load, Network: new(t.networks[key])}, Output: io.Discard}
	t.alive.Go(func() {
		_ = t.Do(context.Background(), call) // a request that needs the network tries for itself
		t.mu.Lock()
		defer t.mu.Unlock()
		delete(t.warming, key)
	})
}

// keepSpare starts a runner unless one is free for any task.
func (t *Team) keepSpare() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.closed || slices.ContainsFunc(t.idle, func(p *process) bool { return !t.costly(p.Network) && !p.ended() }) {
		return
	}
	if p, err := t.start(); err == nil { // the task that needs it tries again
		t.offer(p)
	}
}

// release takes a runner back, or with nil for its state ends it.
func (t *Team) release(p *process, state *ready) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.busy = slices.DeleteFunc(t.busy, func(other *process) bool { return other == p })
	if state == nil || t.closed {
		p.kill()
		t.keepWarm(p.Network)
		return
	}
	wanted := p.Network
	defer t.keepWarm(wanted) // the task may have ended before it had read that
	p.ready, p.workers, p.long = *state, nil, false
	if least, kept := t.reading[p.Network]; kept && (least == 0 || p.Reading < least) {
		t.reading[p.Network] = p.Reading
	}
	t.offer(p)
}

func (t *Team) offer(p *process) {
	for i, w := range t.waiting {
		if t.suits(p, w.network) {
			t.waiting = slices.Delete(t.waiting, i, i+1)
			w.given <- t.occupy(p, w.network)
			return
		}
	}
	p.since, t.idle = time.Now(), append(t.idle, p)
	t.trim()
}

// trim ends the idle runners that are not needed, and sees to it that it is called again while there are spares.
func (t *Team) trim() {
	seen, spares := map[string]bool{}, 0
	for i, p := range slices.Backward(t.idle) {
		_, loaded := t.reading[p.Network]
		kind := ""
		if t.costly(p.Network) {
			kind = p.Network
		}
		spare := seen[kind]
		switch {
		case !loaded && p.Reading > startTime, spare && (spares == mostSpares || time.Since(p.since) > idleTime):
			p.kill()
			t.idle = slices.Delete(t.idle, i, i+1)
			continue
		case spare:
			spares++
		}
		seen[kind] = true
	}
	if spares > 0 && !t.trimming {
		t.trimming = true
		time.AfterFunc(idleTime/4, func() {
			t.mu.Lock()
			defer t.mu.Unlock()
			t.trimming = false
			t.trim()
		})
	}
}
