package runner

import (
	"cmp"
	"context"
	"errors"
	"io"
	"log/slog"
	"time"
)

// ErrNoNetwork marks an error of Call.Find that is the problem's mistake.
var ErrNoNetwork = errors.New("no network is loaded")

// Call is a task with its ties to the service. Only the Task is needed.
type Call struct {
	Task
	Problem, Result io.Reader
	Output          io.Writer // which must not fail

	Likely string // the key of the network that the problem is likely to name
	Find   func(ref string) (Network, error)

	Progress func(Progress)
	Log      *slog.Logger
	Peeks    <-chan Peek

	// Grace is how long the task has to give what it has, once its context has ended. The default is 3 s.
	Grace time.Duration
}

// Peek asks a Run for its best result so far. Done is told whether Output has all of one.
type Peek struct {
	Output io.Writer
	Done   chan<- bool
}

// Do has a runner do a task. If ctx ends, the task is asked to stop, and killed if it does not.
// The error is one of input, a *DeathError, that of ctx, or any other failure.
func (t *Team) Do(ctx context.Context, call Call) error {
	arrived := time.Now()
	if call.Network != nil {
		call.Likely = call.Network.Key
	}
	p, err := t.acquire(ctx, call.Likely)
	if err != nil {
		return err
	}
	t.mu.Lock()
	call.Rereading = t.reading[call.Likely]
	t.mu.Unlock()
	call.Waited += time.Since(arrived)
	p.begin(call.Task, call.Problem, call.Result)
	e := exchange{Call: call, team: t, process: p}
	last, err := e.follow(ctx)
	if e.peek != nil {
		e.peek.Done <- false
	}
	if err != nil {
		t.release(p, nil)
		<-p.exited // it may hold the lock of a folder
		return err
	}
	if last.Ready != nil {
		t.release(p, last.Ready)
	} else {
		t.mu.Lock()
		p.long, p.since = false, time.Now() // it is about to be free
		t.mu.Unlock()
		go t.awaitReady(p, call.Rereading)
	}
	return cmp.Or(e.failure, last.End.err())
}

func (e *end) err() error {
	var mistakes []error
	for _, m := range e.Mistakes {
		mistakes = append(mistakes, m)
	}
	if e.Failure != "" && mistakes == nil {
		return errors.New(e.Failure)
	}
	return errors.Join(mistakes...)
}

func (t *Team) awaitReady(p *process, rereading time.Duration) {
	patience := 10*time.Second + rereading
	select {
	case r := <-p.replies:
		t.release(p, r.Ready)
	case <-time.After(patience):
		t.release(p, nil)
	}
}

// exchange is a call under way.
type exchange struct {
	Call
	team    *Team
	process *process

	peek    *Peek // that is being answered
	peeked  bool
	failure error // of Find
}

func (e *exchange) follow(ctx context.Context) (*reply, error) {
	p, stopped := e.process, ctx.Done()
	var overdue <-chan time.Time
	for {
		peeks := e.Peeks
		if e.peek != nil {
			peeks = nil
		}
		select {
		case peek := <-peeks:
			e.peek, e.peeked = &peek, false
			p.order(order{Peek: true})
		case <-stopped:
			stopped, overdue = nil, time.After(cmp.Or(e.Grace, 3*time.Second))
			p.order(order{Cancel: true})
		case <-overdue:
			return nil, ctx.Err()
		case r, open := <-p.replies:
			if !open {
				<-p.exited
				return nil, &p.death
			}
			if r.End != nil {
				return &r, nil
			}
			e.hear(ctx, r)
		}
	}
}

func (e *exchange) hear(ctx context.Context, r reply) {
	switch {
	case r.Output != nil:
		_, _ = e.Output.Write(r.Output)
	case r.Long:
		e.team.notSoon(e.process)
	case r.Peeked != nil:
		_, err := e.peek.Output.Write(r.Peeked)
		e.peeked = err == nil
	case r.PeekEnd:
		e.peek.Done <- e.peeked
		e.peek = nil
	case r.Find != "":
		n, err := e.Find(r.Find)
		answer := found{Network: n}
		if err != nil {
			answer.WhyNone = err.Error()
		}
		if !errors.Is(err, ErrNoNetwork) {
			e.failure = cmp.Or(e.failure, err)
		}
		e.process.order(order{Found: &answer})
	case r.Log != nil && e.Log != nil:
		e.Log.Log(ctx, r.Log.Level, r.Log.Message, r.Log.Pairs...)
	case r.Progress != nil:
		e.team.mu.Lock()
		e.process.workers = r.Progress.Workers
		e.team.mu.Unlock()
		if e.Progress != nil {
			e.Progress(*r.Progress)
		}
	}
}
