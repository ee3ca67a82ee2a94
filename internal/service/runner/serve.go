package runner

import (
	"bufio"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"net"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/broker"
	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/running/child"
	"github.com/skein-solver/skein/internal/running/memory"
	"github.com/skein-solver/skein/network"
)

// Main makes this process a runner of the service that started it. It returns when that is gone,
// and the process must then exit, even in mid-task.
func Main() error {
	child.Become()
	var sockets [2]net.Conn
	for i := range sockets {
		var err error
		sockets[i], err = socketOf(os.NewFile(uintptr(3+i), "socket"))
		if err != nil {
			return fmt.Errorf("only skein serve starts this command: %w", err)
		}
	}
	return (&runner{alone: true}).serve(sockets[0], sockets[1])
}

// runner is the child's side.
type runner struct {
	alone bool // it has a process to itself

	greeting
	base coordinator.Options
	stop context.CancelCauseFunc

	sending sync.Mutex
	replies *gob.Encoder
	unsent  *bufio.Writer

	// Only the task under way uses these.
	held    ready
	network *network.Network
}

func (r *runner) serve(service, toBroker net.Conn) error {
	defer service.Close() //nolint:errcheck // nothing is buffered
	ctx, stop := context.WithCancelCause(context.Background())
	defer stop(nil)
	r.stop, r.unsent = stop, bufio.NewWriterSize(service, 1<<16)
	r.replies = gob.NewEncoder(r.unsent)
	context.AfterFunc(ctx, func() { _ = service.Close() })
	orders := gob.NewDecoder(service)
	var first order
	if orders.Decode(&first) != nil {
		return nil // the service has gone
	}
	if err := r.open(*first.Greeting, toBroker); err != nil {
		return err
	}
	var working sync.WaitGroup
	if !r.alone {
		defer r.base.Pool.Close()
		defer working.Wait()
		defer stop(nil)
	}
	idle := time.AfterFunc(time.Hour, debug.FreeOSMemory)
	defer idle.Stop()
	var current *work
	for next := newWork(ctx, r); ; {
		var o order
		if orders.Decode(&o) != nil {
			return context.Cause(ctx)
		}
		next.problem, next.result = append(next.problem, o.Problem...), append(next.result, o.Result...)
		switch {
		case o.Task != nil:
			idle.Stop()
			w := next
			w.Task, current, next = *o.Task, w, newWork(ctx, r)
			working.Go(func() {
				if r.carryOut(w) && r.alone {
					w.problem, w.result = nil, nil
					idle.Reset(time.Second)
				}
			})
		case o.Found != nil:
			current.found <- *o.Found
		case o.Peek:
			go current.peek()
		case o.Cancel:
			current.cancel()
		}
	}
}

func (r *runner) open(g greeting, toBroker net.Conn) (err error) {
	r.greeting = g
	if r.alone && g.Memory > 0 {
		if err := memory.Limit(g.Memory); err != nil {
			return err
		}
	}
	lost := func() { r.stop(errors.New("the broker has dropped the runner")) }
	r.base = coordinator.Options{JobTimeout: g.JobTimeout}
	r.base.Pool, err = coordinator.OpenPool(coordinator.Options{
		Workers: g.Workers, Lease: g.Lease, Connection: broker.AsGuest(g.Connection, g.Queue, toBroker, lost),
	})
	return err
}

// send holds a piece of output back for the message that follows it, which spares the service a wake-up.
func (r *runner) send(message reply) {
	r.sending.Lock()
	defer r.sending.Unlock()
	_ = r.replies.Encode(message) // if the service has gone, the orders end too
	if message.Output == nil {
		_ = r.unsent.Flush()
	}
}

// carryOut does a task, and reports whether the runner can take another.
func (r *runner) carryOut(w *work) bool {
	before := runtime.NumGoroutine()
	w.timeItself()
	var err error
	pprof.Do(w.ctx, pprof.Labels(taskLabel, ""), func(context.Context) { err = w.do() })
	w.finish()
	last := &end{}
	if err != nil {
		last.Mistakes, last.Failure = door.Mistakes(err, ""), err.Error()
	}
	failed := err != nil && last.Mistakes == nil && !errors.Is(err, context.Canceled)
	runtime.Gosched() // for the goroutines that are just ending
	if !failed && (!r.alone || runtime.NumGoroutine() <= before) {
		r.send(reply{End: last, Ready: w.holding()})
		return true
	}
	r.send(reply{End: last})
	if failed || !comesToRest(before, w.Rereading) {
		r.stop(errors.New("its task has failed, or does not stop"))
		return false
	}
	r.send(reply{Ready: w.holding()})
	return true
}

const taskLabel = "skein-task"

// comesToRest reports whether the goroutines that a task has started end soon. Some are left behind
// when it is cut short, and only the end of the process is sure to stop them. That costs reading the network again.
func comesToRest(before int, rereading time.Duration) bool {
	mostWork, patience := 200*time.Millisecond+rereading, time.Second+rereading
	began, worked := time.Now(), child.ProcessorTime()
	for pause := 100 * time.Microsecond; runtime.NumGoroutine() > before; pause = min(2*pause, 20*time.Millisecond) {
		switch {
		case pause > time.Millisecond && !anyOfTask():
			return true
		case time.Since(began) > patience, child.ProcessorTime()-worked > mostWork:
			return false
		}
		time.Sleep(pause)
	}
	return true
}

// anyOfTask reports whether a goroutine that stems from a task is in skein's code. Those of NATS may last.
func anyOfTask() bool {
	var profile strings.Builder
	_ = pprof.Lookup("goroutine").WriteTo(&profile, 1) // a Builder cannot fail
	return slices.ContainsFunc(strings.Split(profile.String(), "\n\n"), func(stack string) bool {
		return strings.Contains(stack, `"`+taskLabel+`"`) && strings.Contains(stack, "skein-solver/skein")
	})
}
