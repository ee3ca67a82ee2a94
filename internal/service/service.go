// Package service is skein over HTTP: networks that stay loaded, and runs that share one pool of
// workers. Its process reads no problem or network: package runner does all that. docs/service.md describes its routes and its folder.
package service

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/broker"
	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/running/memory"
	"github.com/skein-solver/skein/internal/service/runner"
)

// The defaults of Limits.
const (
	DefaultProblemBytes = 64 << 20
	DefaultNetworkBytes = 2 << 30
	DefaultRunning      = 64
	DefaultQueued       = 256
	DefaultKept         = 1000
)

// DefaultMemoryBytes leaves a quarter of the machine to the service itself.
func DefaultMemoryBytes() int64 { return memory.Total() / 4 * 3 >> 20 << 20 }

// Limits bound what clients can make the service hold. A field left 0 takes its default.
type Limits struct {
	ProblemBytes, NetworkBytes int64
	MemoryBytes                int64 // of each request

	// Running and Queued count the runs, and apart from them the calls of /v1/solve, so that
	// neither kind can shut the other out. A Queued below 0 allows none.
	Running, Queued int

	Kept int // runs that have ended; the oldest are forgotten
}

// Config sets a service up. The zero value solves in this process and keeps nothing.
type Config struct {
	State   string // the folder in which networks and runs outlive the service
	Token   string // without it, only programs and pages on this machine are answered
	Version string
	Limits  Limits

	// Pool gives the workers, the broker and the logger.
	Pool coordinator.Options

	// Runner is the command line of a process that calls runner.Main. Without it requests are worked on in this process.
	Runner []string
}

// Service answers the routes. It must be closed.
type Service struct {
	http.Handler

	config Config
	log    *slog.Logger
	folder *checkpoint.Folder
	base   coordinator.Options // what every run starts from

	ctx     context.Context // ends when the service stops
	stop    context.CancelCauseFunc
	working sync.WaitGroup // counts the goroutines of runs

	networks *networkStore
	runs     *runStore
	studies  *runStore
	team     *runner.Team
	solving  *gate
	running  *gate
	helping  *gate // for the tasks that solve nothing
}

// Open starts the workers, loads the networks of the state folder, and goes on with its runs.
// The context bounds only the start.
func Open(ctx context.Context, config Config) (_ *Service, err error) {
	config.fillDefaults()
	s := &Service{
		config: config, log: config.Pool.Logger,
		solving: newGate(config.Limits), running: newGate(config.Limits), helping: newGate(config.Limits),
	}
	if err := s.lockFolder(); err != nil {
		return nil, err
	}
	s.ctx, s.stop = context.WithCancelCause(context.WithoutCancel(ctx))
	defer func() {
		if err != nil {
			s.Close()
		}
	}()
	door.WarnWithoutHiGHS(config.Pool)
	s.base = config.Pool
	host := &broker.Host{}
	config.Pool.State, config.Pool.Connection = s.folder.Path, host.Config(config.Pool.Connection)
	if s.base.Pool, err = coordinator.OpenPool(config.Pool); err != nil {
		return nil, err
	}
	go func() { s.stop(s.base.Pool.Wait()) }()
	s.team = runner.NewTeam(runner.Config{
		Command: config.Runner, Memory: config.Limits.MemoryBytes, Host: host, Pool: config.Pool, Folder: s.folder.Path,
	})
	if err := s.openStores(ctx); err != nil {
		return nil, err
	}
	s.takeUp(s.runs)
	s.takeUp(s.studies)
	s.Handler = s.routes()
	return s, nil
}

func (s *Service) openStores(ctx context.Context) (err error) {
	under := func(name string) string { return filepath.Join(s.folder.Path, name) }
	if err := eachFolder(under(uploadsFolder), s.log, os.RemoveAll); err != nil {
		return err
	}
	s.networks, err = s.openNetworks(ctx, under("networks"))
	if err != nil {
		return err
	}
	s.runs, err = openRuns(under("runs"), "run", s.config.Limits.Kept, s.log)
	if err != nil {
		return err
	}
	s.studies, err = openRuns(under("studies"), "study", s.config.Limits.Kept, s.log)
	return err
}

func (c *Config) fillDefaults() {
	l := &c.Limits
	l.ProblemBytes = cmp.Or(l.ProblemBytes, DefaultProblemBytes)
	l.NetworkBytes = cmp.Or(l.NetworkBytes, DefaultNetworkBytes)
	l.Running, l.Queued = cmp.Or(l.Running, DefaultRunning), max(0, cmp.Or(l.Queued, DefaultQueued))
	l.MemoryBytes = cmp.Or(l.MemoryBytes, DefaultMemoryBytes())
	l.Kept = cmp.Or(l.Kept, DefaultKept)
	c.Version = cmp.Or(c.Version, "devel")
	c.Pool.Logger = cmp.Or(c.Pool.Logger, slog.New(slog.DiscardHandler))
	if c.Pool.Workers == 0 && !c.Pool.Connection.Remote() {
		c.Pool.Workers = runtime.GOMAXPROCS(0)
	}
}

func (s *Service) lockFolder() (err error) {
	path := s.config.State
	if path == "" {
		if path, err = os.MkdirTemp("", "skein-serve-"); err != nil {
			return fmt.Errorf("cannot make a temporary folder: %w; set TMPDIR or give --state", err)
		}
	}
	if path, err = filepath.Abs(path); err != nil {
		return err
	}
	if s.folder, err = checkpoint.Lock(path); err != nil {
		return fmt.Errorf("%w: %w", coordinator.ErrOptions, err)
	}
	return nil
}

// Stop has every run and stream of events end, and returns at once. Calls of /v1/solve give their
// best answer so far, and the runs of a state folder go on at the next start.
func (s *Service) Stop() { s.stop(nil) }

// Wait returns nil once the service is stopped, or else why it has had to stop by itself.
func (s *Service) Wait() error {
	<-s.ctx.Done()
	if err := context.Cause(s.ctx); !errors.Is(err, context.Canceled) {
		return err
	}
	return nil
}

// stopsSoon reports whether the service stops within a moment. A run may be the first to learn that
// the pool has failed, and is then not to blame.
func (s *Service) stopsSoon() bool {
	select {
	case <-s.ctx.Done():
		return true
	case <-time.After(time.Second):
		return false
	}
}

// Close stops the service and waits for its runs. No request may be under way.
func (s *Service) Close() {
	s.stop(nil)
	s.working.Wait()
	if s.base.Pool != nil {
		s.team.Close()
		s.base.Pool.Close()
	}
	s.folder.Unlock()
	if s.config.State == "" {
		_ = os.RemoveAll(s.folder.Path) // the system clears what is left
	}
}

// untilStop returns a context that also ends when the service stops.
func (s *Service) untilStop(ctx context.Context) (context.Context, func()) {
	ctx, cancel := context.WithCancel(ctx)
	forget := context.AfterFunc(s.ctx, cancel)
	return ctx, func() {
		forget()
		cancel()
	}
}
