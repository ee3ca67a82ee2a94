//go:build linux

package faulttest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/problem"
)

const token, release = "token-of-the-tests", "1.2.3"

// These are set by TestMain.
var skein, natsServer, scratch string

func TestMain(m *testing.M) {
	if err := prepare(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	m.Run()
	_ = os.RemoveAll(scratch) // the system clears what is left
}

func prepare() (err error) {
	if _, err = highs.Find(); err != nil {
		return err
	}
	if scratch, err = os.MkdirTemp("", "faulttest-"); err != nil {
		return err
	}
	skein = filepath.Join(scratch, "skein")
	build := exec.Command("go", "build", "-ldflags", "-s -w -X main.version="+release, "-o", skein,
		"../../../cmd/skein")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building skein: %w\n%s", err, output)
	}
	path, err := exec.Command("go", "tool", "-n", "nats-server").Output()
	if err != nil {
		return fmt.Errorf("building nats-server: %w", err)
	}
	natsServer = strings.TrimSpace(string(path))
	return nil
}

// sample is a problem with the flags that divide it, and what an undisturbed run makes of it.
type sample struct {
	spec  board.Spec
	flags []string

	once     sync.Once
	expected *problem.Result
}

// Each takes some dozens of jobs in several rounds.
var (
	usual = &sample{
		spec:  board.Spec{Width: 44, Height: 44, Paths: 70, Hops: 10, Within: 0.2, Seed: 1},
		flags: []string{"--regions", "40", "--gap", "0.1"},
	}
	other = &sample{
		spec:  board.Spec{Width: 20, Height: 20, Paths: 12, Hops: 9, Within: 0.2, Seed: 2},
		flags: []string{"--regions", "6", "--gap", "0.01"},
	}
)

// run is a coordinator, with the folder that holds its problem, state and result.
type run struct {
	*process
	sample *sample
	folder string
}

func (r *run) state() string  { return filepath.Join(r.folder, "state") }
func (r *run) input() string  { return filepath.Join(r.folder, "input") }
func (r *run) output() string { return filepath.Join(r.folder, "result.json") }

// newRun writes the sample to a new folder, and returns the command line that solves it.
func (s *sample) newRun(t *testing.T) (*run, []string) {
	t.Helper()
	r := &run{sample: s, folder: t.TempDir()}
	in, _, err := board.Planted(s.spec)
	must(t, err)
	path, err := board.Write(r.input(), in)
	must(t, err)
	return r, append([]string{skein, "solve", path, "--state", r.state(), "-o", r.output(), "--log-json"}, s.flags...)
}

func (s *sample) solve(t *testing.T, flags ...string) *run {
	t.Helper()
	r, command := s.newRun(t)
	r.process = start(t, append(command, flags...)...)
	return r
}

func (r *run) resume(t *testing.T, flags ...string) *run {
	t.Helper()
	command := append([]string{skein, "resume", r.state(), "-o", r.output(), "--log-json"}, flags...)
	return &run{process: start(t, command...), sample: r.sample, folder: r.folder}
}

// result waits for the run to end well.
func (r *run) result(t *testing.T) *problem.Result {
	t.Helper()
	r.expectExit(t, 0)
	result, err := problem.ReadResult(r.output())
	must(t, err)
	return result
}

func (s *sample) undisturbed(t *testing.T) *problem.Result {
	t.Helper()
	s.once.Do(func() { s.expected = s.solve(t, "--workers", "1").result(t) })
	if s.expected == nil {
		t.Fatal("the undisturbed run failed")
	}
	return s.expected
}

// expectSamePaths waits for the run to end as an undisturbed one does.
func (r *run) expectSamePaths(t *testing.T) {
	t.Helper()
	got, want := r.result(t), r.sample.undisturbed(t)
	if diff := cmp.Diff(want.Paths, got.Paths); diff != "" || len(got.Paths) != r.sample.spec.Paths ||
		got.Bound != want.Bound {
		t.Errorf("bound %v and %d paths, where an undisturbed run has %v (-undisturbed +got):\n%s", got.Bound,
			len(got.Paths), want.Bound, diff)
	}
}

// underWay waits until the run has routed a region or two, and has most of its work ahead.
func (r *run) underWay(t *testing.T) {
	t.Helper()
	r.until(t, "the third region", func() bool { return len(r.events("job started", field{"kind", "route"})) >= 3 })
}

func startWorker(t *testing.T, url string, flags ...string) *process {
	t.Helper()
	return start(t, workerCommand(url, flags...)...)
}

func workerCommand(url string, flags ...string) []string {
	return append([]string{skein, "worker", "--nats", url, "--workers", "1", "--log-json"}, flags...)
}

// remote returns the flags that leave every job to the workers of a broker.
func remote(url string, flags ...string) []string {
	return append([]string{"--nats", url, "--workers", "0", "--lease", "1s"}, flags...)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
