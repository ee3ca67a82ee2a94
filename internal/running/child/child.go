// Package child starts the processes whose work may have to be killed: solvers, and the service's runners.
package child

import (
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/skein-solver/skein/internal/broker"
)

// Command returns a command that ends with this process, and has no token in its environment.
func Command(line []string) *exec.Cmd {
	cmd := exec.Command(line[0], line[1:]...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, broker.TokenVariable+"=") })
	tieToParent(cmd)
	return cmd
}

// Start starts a command, and then calls wait on a goroutine of its own, which must wait for the command's end.
func Start(cmd *exec.Cmd, wait func()) error {
	started := make(chan error)
	go func() {
		// The kernel ties the child to the thread that started it, so that thread must last.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := cmd.Start()
		started <- err
		if err == nil {
			wait()
		}
	}()
	return <-started
}

// Become is called by the child.
func Become() {
	// A terminal or a service manager signals the whole group; the parent decides what follows.
	signal.Ignore(syscall.SIGINT, syscall.SIGTERM)
	markAsExpendable()
}

// ProcessorTime returns what this process has used.
func ProcessorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on wrong arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// LastWords keeps the start of what a child prints, which is where a crash gives its cause.
type LastWords []byte

func (w *LastWords) Write(data []byte) (int, error) {
	const most = 2000
	*w = append(*w, data[:min(len(data), most-len(*w))]...)
	return len(data), nil
}
