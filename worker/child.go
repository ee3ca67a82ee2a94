package worker

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/skein-solver/skein/internal/running/memory"
	"github.com/skein-solver/skein/internal/running/wire"
)

// idleAfter is how long a child waits for a job before it gives its free memory back.
const idleAfter = 200 * time.Millisecond

// Child makes this process a solver for the worker that started it, over standard input and
// output. It returns when that worker is gone, and the process must then exit, even in mid-job.
func Child() error {
	// A terminal or a service manager signals the whole group; the worker decides what follows.
	signal.Ignore(syscall.SIGINT, syscall.SIGTERM)
	// A job runs on one thread. The second keeps the pipe and the collector going beside it.
	runtime.GOMAXPROCS(2)
	memory.Tighten()
	nameProcess()
	out, err := claimStdout()
	if err != nil {
		return err
	}
	return serveParent(bufio.NewReader(os.Stdin), out)
}

func serveParent(in io.Reader, out io.Writer) error {
	var shared *whole
	cancel := func() {}
	idle := time.AfterFunc(time.Hour, debug.FreeOSMemory)
	for {
		f, err := readFrame(in, wire.InstanceLimit)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil
		} else if err != nil {
			return err
		}
		switch f.kind {
		case wholeFrame:
			if shared = nil; len(f.data) > 0 {
				shared = newWhole(f.data)
			}
		case cancelFrame:
			cancel()
		case jobFrame:
			idle.Stop()
			ctx, stop := context.WithCancel(context.Background())
			cancel = stop
			go func(a assignment) {
				last := lastFrame(a.do(ctx, func(data []byte) { _ = frame{improvedFrame, data}.write(out) }))
				idle.Reset(idleAfter)
				_ = last.write(out) // a parent that is gone has closed the input too
			}(assignment{f.data, shared})
		}
	}
}

func lastFrame(result []byte, err error) frame {
	if err != nil {
		return frame{failedFrame, []byte(err.Error())}
	}
	return frame{solvedFrame, result}
}
