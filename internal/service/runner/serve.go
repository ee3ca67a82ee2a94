package runner

import (
	"bufio"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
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

	// Only the task under way uses these.
	ready
	network *network.Network
}

func (r *runner) serve(service, toBroker net.Conn) error {
	defer service.Close() //nolint:errcheck // nothing is buffered
	ctx, stop := context.WithCancelCause(context.Background())
	defer stop(nil)
	r.stop, r.replies = stop, gob.NewEncoder(service)
	context.AfterFunc(ctx, func() { _ = service.Close() })
	orders := gob.NewDecoder(service)
	var first order
	if orders.Decode(&first) != nil {
		return nil //nolint:nilerr // the service has gone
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

func (r *runner) send(message reply) {
	r.sending.Lock()
	defer r.sending.Unlock()
	_ = r.replies.Encode(message) // if the service has gone, the orders end too
}

// carryOut does a task, and reports whether the runner can take another.
func (r *runner) carryOut(w *work) bool {
	before := runtime.NumGoroutine()
	var err error
	pprof.Do(w.ctx, pprof.Labels(taskLabel, ""), func(context.Context) { err = w.do() })
	w.finish()
	last := &end{}
	if err != nil {
		last.Mistakes, last.Failure = door.Mistakes(err, ""), err.Error()
	}
	r.send(reply{End: last})
	failed := err != nil && last.Mistakes == nil && !errors.Is(err, context.Canceled)
	if failed || !r.comesToRest(before) {
		r.stop(errors.New("its task has failed, or does not stop"))
		return false
	}
	r.send(reply{Ready: w.holding()})
	return true
}

const taskLabel = "skein-task"

// comesToRest reports whether the goroutines that a task has started end soon. Some are left behind
// when it is cut short, and only the end of the process is sure to stop them.
func (r *runner) comesToRest(before int) bool {
	const patience = 300 * time.Millisecond
	began := time.Now()
	for pause := 50 * time.Microsecond; r.alone && runtime.NumGoroutine() > before; pause *= 2 {
		switch waited := time.Since(began); {
		case waited > time.Millisecond && !anyOfTask():
			return true
		case waited > patience:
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

// work is a task under way.
type work struct {
	*runner
	Task
	ctx             context.Context
	cancel          context.CancelFunc
	problem, result []byte
	found           chan found

	// unread is why a stored network could not be read again, which the problem's reader would blame on the problem.
	unread atomic.Pointer[error]

	mu       sync.Mutex // held to send, so that a goroutine left behind cannot speak for the next task
	finished bool
	last     *Progress

	watching chan struct{} // closed once a peek need not wait for a checkpoint to be read
	watched  sync.Once
	best     atomic.Pointer[func(io.Writer) error]
}

func newWork(ctx context.Context, r *runner) *work {
	w := &work{runner: r, found: make(chan found, 1), watching: make(chan struct{})}
	w.ctx, w.cancel = context.WithCancel(ctx)
	return w
}

// watch has peeks answered by a function, or with nil by nothing.
func (w *work) watch(best func(io.Writer) error) {
	w.best.Store(&best)
	w.watched.Do(func() { close(w.watching) })
}

func (w *work) say(message reply) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if message.Progress != nil {
		w.last = message.Progress
	}
	if !w.finished {
		w.send(message)
	}
}

func (w *work) finish() {
	w.cancel()
	w.mu.Lock()
	defer w.mu.Unlock()
	w.finished = true
	w.watch(nil)
}

func (w *work) holding() *ready {
	w.mu.Lock()
	defer w.mu.Unlock()
	return new(w.ready)
}

func (w *work) peek() {
	<-w.watching
	if best := *w.best.Load(); best != nil {
		_ = inPieces(func(data []byte) { w.say(reply{Peeked: data}) }, best) // nothing is then the answer
	}
	w.say(reply{PeekEnd: true})
}

// output sends what a function writes.
func (w *work) output(write func(io.Writer) error) error {
	return inPieces(func(data []byte) { w.say(reply{Output: data}) }, write)
}

type pieceWriter func([]byte)

func (send pieceWriter) Write(data []byte) (int, error) {
	for part := range slices.Chunk(data, piece) {
		send(part)
	}
	return len(data), nil
}

func inPieces(send pieceWriter, write func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(send, 1<<16)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

// logRelay passes a task's log to the service.
type logRelay struct {
	work  *work
	pairs []any
}

func (l logRelay) Enabled(_ context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn || l.work.Verbose
}

func (l logRelay) WithGroup(string) slog.Handler { return l }

func (l logRelay) WithAttrs(attrs []slog.Attr) slog.Handler { return l.with(attrs...) }

func (l logRelay) with(attrs ...slog.Attr) logRelay {
	for _, attr := range attrs {
		l.pairs = append(slices.Clip(l.pairs), attr.Key, plain(attr.Value))
	}
	return l
}

func (l logRelay) Handle(_ context.Context, record slog.Record) error {
	for attr := range record.Attrs {
		l = l.with(attr)
	}
	l.work.say(reply{Log: &logLine{record.Level, record.Message, l.pairs}})
	return nil
}

// plain returns a value as a type that a message can carry.
func plain(value slog.Value) any {
	switch value.Kind() {
	case slog.KindInt64, slog.KindFloat64, slog.KindBool:
		return value.Any()
	}
	return value.String()
}
