package runner

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/running/child"
	"github.com/skein-solver/skein/internal/running/memory"
)

// DeathError says that a runner has ended in mid-task.
type DeathError struct {
	Cause       string
	OutOfMemory bool
}

func (e *DeathError) Error() string { return "its process ended: " + e.Cause }

// process is the service's side of a runner. Its socket has goroutines of its own, so a frozen one blocks no caller.
type process struct {
	orders  chan func(*gob.Encoder)
	replies chan reply    // closed when the socket has ended
	exited  chan struct{} // closed after that, when death is set
	death   DeathError
	kill    func()

	// The team's lock guards these.
	ready
	since   time.Time // when it became busy or idle
	long    bool      // its task has proven so
	workers []coordinator.WorkerStatus
}

// socketPair returns a connection, and its other end for a child to inherit.
func socketPair() (net.Conn, *os.File, error) {
	syscall.ForkLock.RLock()
	ends, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM, 0)
	if err == nil {
		syscall.CloseOnExec(ends[0])
		syscall.CloseOnExec(ends[1])
	}
	syscall.ForkLock.RUnlock()
	if err != nil {
		return nil, nil, err
	}
	theirs := os.NewFile(uintptr(ends[1]), "socket")
	ours, err := socketOf(os.NewFile(uintptr(ends[0]), "socket"))
	if err != nil {
		return nil, nil, errors.Join(err, theirs.Close())
	}
	return ours, theirs, nil
}

func socketOf(file *os.File) (net.Conn, error) {
	defer file.Close() //nolint:errcheck // the connection has a copy
	return net.FileConn(file)
}

func (t *Team) start() (*process, error) {
	var ours [2]net.Conn
	var theirs [2]*os.File
	var failures [2]error
	for i := range ours {
		ours[i], theirs[i], failures[i] = socketPair()
		defer theirs[i].Close() //nolint:errcheck // the runner has a copy
	}
	// At most a greeting, a task, and one of each other order are ever unsent.
	p := &process{orders: make(chan func(*gob.Encoder), 8), replies: make(chan reply), exited: make(chan struct{})}
	ended := make(chan struct{})
	stop, err := func() {}, errors.Join(failures[:]...)
	if err == nil && t.config.Command == nil {
		err = p.startHere(theirs, ended)
	} else if err == nil {
		stop, err = p.startChild(t.config.Command, theirs, ended)
	}
	if err != nil {
		for _, socket := range ours {
			if socket != nil {
				_ = socket.Close() // the first error is the one to tell
			}
		}
		return nil, fmt.Errorf("cannot start a runner: %w", err)
	}
	killed := make(chan struct{})
	p.kill = sync.OnceFunc(func() {
		close(killed)
		stop()
		_ = ours[0].Close() // nothing is buffered
	})
	g := t.greeting
	var dismiss func(context.Context)
	g.Queue, dismiss = t.config.Host.Admit(ours[1])
	p.order(order{Greeting: &g})
	go p.write(gob.NewEncoder(ours[0]), killed)
	t.alive.Go(func() {
		p.read(gob.NewDecoder(ours[0]), killed)
		p.kill()
		<-ended
		close(p.exited)
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		dismiss(ctx)
	})
	return p, nil
}

func (p *process) startChild(command []string, sockets [2]*os.File, ended chan<- struct{}) (kill func(), err error) {
	var words child.LastWords
	cmd := child.Command(command)
	cmd.ExtraFiles, cmd.Stderr, cmd.WaitDelay = sockets[:], &words, time.Second
	err = child.Start(cmd, func() {
		defer close(ended)
		err := cmd.Wait()
		line, _, _ := strings.Cut(strings.TrimSpace(string(words)), "\n")
		p.death = DeathError{strings.TrimSpace(fmt.Sprint(line, " (", err, ")")), memory.RanOut(string(words))}
	})
	return func() { _ = cmd.Process.Kill() }, err // it may have ended already
}

// startHere is for a program that has no command for runners.
func (p *process) startHere(files [2]*os.File, ended chan<- struct{}) error {
	service, err := net.FileConn(files[0])
	if err != nil {
		return err
	}
	toBroker, err := net.FileConn(files[1])
	if err != nil {
		return errors.Join(err, service.Close())
	}
	go func() {
		defer close(ended)
		defer toBroker.Close() //nolint:errcheck // its client may have closed it
		p.death.Cause = fmt.Sprint(new(runner).serve(service, toBroker))
	}()
	return nil
}

func (p *process) order(o order) {
	p.orders <- func(orders *gob.Encoder) { _ = orders.Encode(o) } // a runner that is gone shows in its replies
}

// begin sends a task after its inputs, which may be nil.
func (p *process) begin(task Task, problem, result io.Reader) {
	p.orders <- func(orders *gob.Encoder) {
		var err error
		if problem != nil {
			_, err = io.Copy(pieceWriter(func(data []byte) { _ = orders.Encode(order{Problem: data}) }), problem)
		}
		if result != nil && err == nil {
			_, err = io.Copy(pieceWriter(func(data []byte) { _ = orders.Encode(order{Result: data}) }), result)
		}
		if err != nil || orders.Encode(order{Task: &task}) != nil {
			p.kill()
		}
	}
}

func (p *process) write(orders *gob.Encoder, killed <-chan struct{}) {
	for {
		select {
		case send := <-p.orders:
			send(orders)
		case <-killed:
			return
		}
	}
}

func (p *process) read(replies *gob.Decoder, killed <-chan struct{}) {
	defer close(p.replies)
	for {
		var r reply
		if replies.Decode(&r) != nil {
			return
		}
		select {
		case p.replies <- r:
		case <-killed:
			return
		}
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
