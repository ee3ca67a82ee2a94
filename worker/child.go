package worker

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/skein-solver/skein/internal/running/child"
	"github.com/skein-solver/skein/internal/running/memory"
	"github.com/skein-solver/skein/internal/wire"
)

// idleAfter is how long a child waits for a job before it gives its free memory back.
const idleAfter = 200 * time.Millisecond

// mostKeptUnpacked is the packed size up to which the whole instance stays unpacked during jobs on regions.
const mostKeptUnpacked = 512 << 10

// Child makes this process a solver for the worker that started it, over standard input and
// output. It returns when that worker is gone, and the process must then exit, even in mid-job.
func Child() error {
	child.Become()
	// A job runs on one thread. The second keeps the pipe and the collector going beside it.
	runtime.GOMAXPROCS(2)
	memory.Tighten()
	out, err := claimStdout()
	if err != nil {
		return err
	}
	return serveParent(bufio.NewReader(os.Stdin), out)
}

func serveParent(in io.Reader, out io.Writer) error {
	var shared *whole
	var next assignment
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
		case pathsFrame:
			next.paths = f.data
		case cursorFrame:
			next.cursor = f.data
		case cancelFrame:
			cancel()
		case jobFrame, wholeJobFrame:
			if next.job = f.data; f.kind == wholeJobFrame {
				next.whole = shared
			} else if shared != nil && len(shared.packed) > mostKeptUnpacked {
				shared = newWhole(shared.packed)
			}
			idle.Stop()
			ctx, stop := context.WithCancel(context.Background())
			cancel = stop
			go func(a assignment) {
				last := lastFrame(a.do(ctx, child.ProcessorTime, func(data []byte) {
					_ = frame{improvedFrame, data}.write(out)
				}))
				idle.Reset(idleAfter)
				_ = last.write(out) // a parent that is gone has closed the input too
			}(next)
			next = assignment{}
		}
	}
}

func lastFrame(o outcome, err error) frame {
	if err == nil {
		o.result, err = binary.Append(o.result, binary.BigEndian, o.cost)
	}
	if err != nil {
		return frame{failedFrame, []byte(err.Error())}
	}
	return frame{solvedFrame, o.result}
}

// outcome reads a solvedFrame.
func (f frame) outcome() (o outcome, err error) {
	end := max(len(f.data)-binary.Size(o.cost), 0)
	o.result = f.data[:end]
	_, err = binary.Decode(f.data[end:], binary.BigEndian, &o.cost)
	return o, err
}
