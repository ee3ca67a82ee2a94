package worker

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"time"

	"github.com/skein-solver/skein/internal/running/child"
	"github.com/skein-solver/skein/internal/wire"
)

// subprocess solves in a child that lasts from job to job, and is replaced if it dies or hangs.
type subprocess struct {
	command  []string
	stopping <-chan struct{} // closed when the worker stops
	child    *process
	whole    *whole // the one that the child holds
}

func (s *subprocess) warm() { _ = s.ensure() } // solve tries again, and reports a failure

func (s *subprocess) ensure() (err error) {
	if s.child != nil && s.child.ended() {
		s.stop()
	}
	if s.child == nil {
		if s.child, err = startProcess(s.command); err != nil {
			return fmt.Errorf("%w: %w", errCannotStart, err)
		}
	}
	return nil
}

func (s *subprocess) stop() {
	if s.child != nil {
		s.child.kill()
	}
	s.child, s.whole = nil, nil
}

func (s *subprocess) forget(w *whole) {
	if s.whole == w {
		s.whole = nil
		s.child.input <- []frame{{kind: wholeFrame}}
	}
}

// framesOf returns what the child needs to start a job.
func (s *subprocess) framesOf(a assignment) (frames []frame) {
	start := frame{jobFrame, a.job}
	if a.whole != nil {
		if start.kind = wholeJobFrame; a.whole != s.whole {
			frames, s.whole = append(frames, frame{wholeFrame, a.whole.packed}), a.whole
		}
	}
	for _, part := range []frame{{pathsFrame, a.paths}, {cursorFrame, a.cursor}} {
		if len(part.data) > 0 {
			frames = append(frames, part)
		}
	}
	return append(frames, start)
}

func (s *subprocess) solve(ctx context.Context, a assignment, improved func([]byte)) (outcome, error) {
	if err := s.ensure(); err != nil {
		return outcome{}, err
	}
	child := s.child
	child.input <- s.framesOf(a)

	var overdue <-chan time.Time
	var stopping <-chan struct{}
	for cancelled := ctx.Done(); ; {
		select {
		case <-cancelled:
			if errors.Is(context.Cause(ctx), errStopping) {
				s.stop()
				return outcome{}, ctx.Err()
			}
			child.input <- []frame{{kind: cancelFrame}}
			if cancelled, overdue = nil, time.After(stopGrace); errors.Is(context.Cause(ctx), errUnwanted) {
				overdue, stopping = time.After(cancelGrace), s.stopping
			}
		case <-stopping:
			s.stop()
			return outcome{}, ctx.Err()
		case <-overdue:
			s.stop()
			return outcome{}, ctx.Err()
		case f, open := <-child.output:
			switch {
			case !open:
				s.stop()
				return outcome{}, child.obituary()
			case f.kind == improvedFrame:
				improved(f.data)
			case f.kind == solvedFrame:
				return f.outcome()
			default:
				return outcome{}, errors.New(string(f.data))
			}
		}
	}
}

// process is a running child. Its pipes have goroutines of their own, so a frozen child blocks no caller.
type process struct {
	cmd    *exec.Cmd
	input  chan []frame
	output chan frame // closed once the process has ended
	exited chan struct{}
	stderr child.LastWords
	fault  error
}

func startProcess(command []string) (*process, error) {
	// At most four inputs are ever unread: a late cancel, the end of an instance, a job and its cancel.
	p := &process{input: make(chan []frame, 4), output: make(chan frame), exited: make(chan struct{})}
	p.cmd = child.Command(command)
	p.cmd.Stderr, p.cmd.WaitDelay = &p.stderr, stopGrace
	stdin, err := p.cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	stdout, err := p.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	drained := make(chan struct{})
	err = child.Start(p.cmd, func() {
		<-drained
		p.fault = errors.Join(p.fault, p.cmd.Wait())
		close(p.exited)
		close(p.output)
	})
	if err != nil {
		return nil, err
	}
	go func() {
		for frames := range p.input {
			for _, f := range frames {
				_ = f.write(stdin) // a child that is gone shows in its output
			}
		}
	}()
	go func() {
		defer close(drained)
		p.read(bufio.NewReader(stdout))
	}()
	return p, nil
}

func (p *process) read(stdout io.Reader) {
	for {
		f, err := readFrame(stdout, wire.ResultLimit)
		if err != nil {
			if errors.Is(err, wire.ErrMalformed) {
				p.fault = err
				_ = p.cmd.Process.Kill() // it may have ended already
			}
			return
		}
		p.output <- f
	}
}

func (p *process) ended() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill() // it may have ended already
	close(p.input)
	for range p.output { // the frames of a killed child are of no use
	}
}

// obituary says how an ended process ended.
func (p *process) obituary() error {
	text := "the solver process ended"
	if p.fault != nil {
		text += fmt.Sprintf(" (%v)", p.fault)
	}
	if words := strings.TrimSpace(string(p.stderr)); words != "" {
		text += ": " + words
	}
	return errors.New(text)
}
