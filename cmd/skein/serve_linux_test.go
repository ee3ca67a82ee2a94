package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/service"
	"github.com/skein-solver/skein/problem"
)

// limitFiles lets the service and its children write files up to a size, which stands in for a full disk.
func (s *server) limitFiles(size uint64) {
	s.tb.Helper()
	limit := &unix.Rlimit{Cur: size, Max: unix.RLIM_INFINITY}
	if err := unix.Prlimit(s.Process.Pid, unix.RLIMIT_FSIZE, limit, nil); err != nil {
		s.tb.Fatal(err)
	}
	processes, _ := filepath.Glob("/proc/[0-9]*")
	for _, process := range processes {
		status, _ := os.ReadFile(process + "/status") // it may have ended
		if strings.Contains(string(status), fmt.Sprintf("\nPPid:\t%d\n", s.Process.Pid)) {
			pid, _ := strconv.Atoi(filepath.Base(process))
			_ = unix.Prlimit(pid, unix.RLIMIT_FSIZE, limit, nil)
		}
	}
}

func TestARunKeepsItsAnswerThroughAFullDiskAKillAndTheQueue(t *testing.T) {
	dir, path := endless(t)
	flags := []string{"--state", "state", "--max-running", "2", "--workers", "1"}
	s := startServer(t, dir, flags...)
	begin := func() string {
		return "/v1/runs/" + ask[service.Run](s, "POST /v1/runs?time_limit=1h", readText(t, path)).ID
	}
	paths := func(run string) int { return len(ask[problem.Result](s, "GET "+run+"/result", "").Paths) }
	first, second := begin(), begin()
	await(t, "two answers", func() bool { return paths(first) > 0 && paths(second) > 0 })

	s.limitFiles(1)
	done := ask[service.Run](s, "GET "+second, "").JobsDone
	await(t, "jobs that cannot be stored", func() bool { return ask[service.Run](s, "GET "+second, "").JobsDone > done })
	cancelled := ask[service.Run](s, "POST "+first+"/cancel", "")
	if cancelled.State != "cancelled" || paths(first) != cancelled.Paths || cancelled.Paths == 0 {
		t.Fatalf("on a full disk a run is %s with %d of %d paths", cancelled.State, paths(first), cancelled.Paths)
	}
	s.limitFiles(unix.RLIM_INFINITY)
	await(t, "both to be stored", func() bool {
		_, err := os.Stat(filepath.Join(dir, "state/runs", filepath.Base(first), "result.json"))
		stored, _ := coordinator.ReadStatus(filepath.Join(dir, "state/runs", filepath.Base(second), "state"))
		return err == nil && stored != nil && stored.JobsDone > done && stored.Paths > 0
	})
	if resumed := ask[service.Run](s, "POST "+first+"/resume", ""); resumed.State != "running" || paths(first) < cancelled.Paths {
		t.Errorf("resumed, it is %s with %d of %d paths", resumed.State, paths(first), cancelled.Paths)
	}
	signalTo(t, s.Process, syscall.SIGKILL)
	_ = s.Wait()

	s = startServer(t, dir, append(flags, "--max-running", "1")...)
	if waiting := ask[service.Run](s, "GET "+second, ""); waiting.State != "queued" || waiting.Paths == 0 || paths(second) == 0 {
		t.Errorf("after a restart the second is %s with %d paths", waiting.State, paths(second))
	}
}
