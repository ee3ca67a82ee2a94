//go:build linux

package faulttest

import (
	"encoding/json"
	"os"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/skein-solver/skein/coordinator"
)

// stall freezes the solver of a run's only worker, and returns the solver's id once the worker is
// stuck with a job and all before it are stored. So what follows strikes in mid-job on any machine.
func stall(t *testing.T, r *run, worker *process) (solver int) {
	t.Helper()
	r.underWay(t)
	solver = worker.children()[0]
	must(t, syscall.Kill(solver, syscall.SIGSTOP))
	seen, since := 0, time.Now()
	r.until(t, "a job that does not end", func() bool {
		events, open := r.events("job st"), map[[3]string]bool{} // started or stored
		if len(events) != seen {
			seen, since = len(events), time.Now()
		}
		for _, e := range events {
			if open[e.job()] = true; e.get("msg") == "job stored" {
				delete(open, e.job())
			}
		}
		return len(open) == 1 && time.Since(since) > 300*time.Millisecond
	})
	return solver
}

func nameOf(t *testing.T, worker *process) field {
	t.Helper()
	return field{"worker", worker.await(t, "worker ready").get("worker")}
}

func TestKilledWorker(t *testing.T) {
	t.Parallel()
	broker := startServer(t)
	worker := startWorker(t, broker.url)
	r := usual.solve(t, remote(broker.url)...)
	solver := stall(t, r, worker)
	worker.kill()
	eventually(t, "the end of the frozen solver", func() bool { return !running(solver) })
	r.await(t, "job lost", nameOf(t, worker))
	r.await(t, "start one with: skein worker --nats "+broker.url)
	startWorker(t, broker.url)
	r.expectSamePaths(t)
	broker.expectEmpty(t)
}

func TestKilledSolver(t *testing.T) {
	t.Parallel()
	broker := startServer(t)
	worker := startWorker(t, broker.url)
	r := usual.solve(t, remote(broker.url)...)
	must(t, syscall.Kill(stall(t, r, worker), syscall.SIGKILL))
	r.expectSamePaths(t)
	if failed := r.events("job failed"); len(failed) != 1 {
		t.Errorf("a killed solver costs one try of one job, not %v", failed)
	}
}

func TestHungSolverCostsOneJob(t *testing.T) {
	t.Parallel()
	broker := startServer(t)
	worker := startWorker(t, broker.url)
	r := usual.solve(t, remote(broker.url, "--job-timeout", "3s")...)
	solver := stall(t, r, worker)
	r.await(t, "was stopped after 3s; going on without it", field{"level", "WARN"})
	if result := r.result(t); len(result.Paths) != usual.spec.Paths || running(solver) {
		t.Errorf("%d paths; the hung solver is running: %v", len(result.Paths), running(solver))
	}
}

func TestTerminatedWorkerHandsItsJobBack(t *testing.T) {
	t.Parallel()
	broker := startServer(t)
	worker := startWorker(t, broker.url)
	r := usual.solve(t, remote(broker.url, "--lease", "1h")...) // so no lease runs out
	stall(t, r, worker)
	worker.signal(t, syscall.SIGTERM)
	worker.expectExit(t, 0, "job handed back")
	r.await(t, "worker left")
	startWorker(t, broker.url)
	r.expectSamePaths(t)
}

func TestFrozenWorkerWakesUpLate(t *testing.T) {
	t.Parallel()
	broker := startServer(t)
	sleeper := startWorker(t, broker.url)
	r := usual.solve(t, remote(broker.url)...)
	solver := stall(t, r, sleeper)
	sleeper.signal(t, syscall.SIGSTOP)
	must(t, syscall.Kill(solver, syscall.SIGCONT)) // its result waits in the pipe
	lost := r.await(t, "job lost", nameOf(t, sleeper))

	second := startWorker(t, broker.url)
	r.await(t, "job stored", field{"round", lost.get("round")}, field{"job", lost.get("job")}, nameOf(t, second))
	second.kill()
	sleeper.signal(t, syscall.SIGCONT)
	r.expectSamePaths(t)
	expectNothingSolvedTwice(t, r)
}

func TestKilledBrokerComesBackEmpty(t *testing.T) {
	t.Parallel()
	flags := tinyMessages(t)
	broker := startServerAt(t, freeAddress(t), flags...)
	worker := startWorker(t, broker.url)
	r := usual.solve(t, remote(broker.url)...)
	solver := stall(t, r, worker)
	broker.kill()
	r.await(t, "lost the broker")
	must(t, syscall.Kill(solver, syscall.SIGCONT))
	broker = startServerAt(t, broker.address, flags...)
	r.await(t, "the broker has lost the run's queue")
	r.expectSamePaths(t)
	expectNothingSolvedTwice(t, r)
	broker.expectEmpty(t)
}

func TestKilledCoordinator(t *testing.T) {
	t.Parallel()
	broker := startServer(t)
	worker := startWorker(t, broker.url)
	first := usual.solve(t, remote(broker.url)...)
	solver := stall(t, first, worker)
	first.until(t, "a status that shows the busy worker", func() bool {
		live := statusOf(t, first)
		return live.Stage == coordinator.Running && live.RegionsDone > 0 &&
			slices.Equal(live.Present, []coordinator.WorkerStatus{{Name: nameOf(t, worker).value, Slots: 1, Busy: 1}})
	})
	first.resume(t).expectExit(t, 2, "is in use by a running skein")
	first.kill()
	if status := statusOf(t, first); status.Stage != coordinator.Stopped ||
		status.JobsDone < len(first.events("job stored")) {
		t.Errorf("after the kill: %+v", status)
	}

	must(t, os.RemoveAll(first.input()))
	must(t, syscall.Kill(solver, syscall.SIGCONT))
	second := first.resume(t, remote(broker.url)...)
	second.expectSamePaths(t)
	expectNothingSolvedTwice(t, first, second)
	broker.expectEmpty(t)
}

func TestKilledCoordinatorWithLocalWorkers(t *testing.T) {
	t.Parallel()
	first := usual.solve(t, "--workers", "1")
	solver := stall(t, first, first.process)
	first.kill()
	eventually(t, "the end of the frozen solver", func() bool { return !running(solver) })
	second := first.resume(t, "--workers", "3")
	second.expectSamePaths(t)
	expectNothingSolvedTwice(t, first, second)
}

func TestQueueOfAKilledRunGoesWithTheNextRun(t *testing.T) {
	t.Parallel()
	broker := startServer(t)
	killed, alive := other.solve(t, remote(broker.url)...), usual.solve(t, remote(broker.url)...)
	killed.await(t, "no worker is connected")
	alive.await(t, "no worker is connected")
	killed.kill()

	next := other.solve(t, remote(broker.url)...)
	next.await(t, "removed an abandoned queue")
	// One worker serves both runs, and must not mix them.
	startWorker(t, broker.url, "--workers", "2")
	alive.expectSamePaths(t)
	next.expectSamePaths(t)
	if lost := alive.events("lost the run's queue"); len(lost) > 0 {
		t.Errorf("the queue of a live run was removed: %v", lost)
	}
	broker.expectEmpty(t)
}

func TestFullDisk(t *testing.T) {
	t.Parallel()
	r, command := usual.newRun(t)
	// The limit, in blocks of 512 bytes, lets the checkpoint begin and then stops its growth.
	r.process = start(t, append([]string{"sh", "-c", `ulimit -f 100 && exec "$@"`, "sh"}, command...)...)
	r.expectExit(t, 1, "cannot write the checkpoint", "make room on the disk")
	resumed := r.resume(t)
	resumed.expectSamePaths(t)
	expectNothingSolvedTwice(t, r, resumed)
}

func statusOf(t *testing.T, r *run) (status coordinator.Status) {
	t.Helper()
	p := start(t, skein, "status", r.state(), "--json")
	p.expectExit(t, 0)
	must(t, json.Unmarshal([]byte(p.String()), &status))
	return status
}

// expectNothingSolvedTwice checks that no job went out or was stored again once it was stored,
// over the successive coordinators of a run.
func expectNothingSolvedTwice(t *testing.T, coordinators ...*run) {
	t.Helper()
	stored := map[[3]string]bool{}
	for _, r := range coordinators {
		for _, e := range r.events("job st") { // started or stored
			if stored[e.job()] {
				t.Errorf("after the job was stored: %v", e)
			}
			stored[e.job()] = e.get("msg") == "job stored"
		}
	}
}
