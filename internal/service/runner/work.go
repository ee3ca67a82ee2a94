package runner

import (
	"bufio"
	"context"
	"io"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/skein-solver/skein/internal/running/child"
)

// work is a task under way.
type work struct {
	*runner
	Task
	ctx             context.Context
	cancel          context.CancelFunc
	problem, result []byte
	found           chan found
	long            atomic.Bool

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

// timeItself tells the service once the task is not a short one. That goes by processor time,
// since on a machine that is overloaded more runners would only make all slower.
func (w *work) timeItself() {
	began := child.ProcessorTime()
	waitsForOthers := w.Verb == Run || w.Verb == Study || w.Workers == 0
	var look func()
	look = func() {
		switch {
		case w.ctx.Err() != nil, w.Verb == Load && w.Rereading > 0: // another runner would be no sooner
		case waitsForOthers || child.ProcessorTime()-began > startTime+w.Rereading:
			w.long.Store(true)
			w.say(reply{Long: true})
		default:
			time.AfterFunc(startTime/2, look)
		}
	}
	time.AfterFunc(startTime+w.Rereading, look)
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
	return new(w.held)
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
	buffer := bufio.NewWriter(send)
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
