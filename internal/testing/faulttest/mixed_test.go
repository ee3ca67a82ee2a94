//go:build linux

package faulttest

import (
	"context"
	"log/slog"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/internal/wire"
	"github.com/skein-solver/skein/worker"
)

// endless is beyond a proof in any test's time, and its first rounds have the path model, which needs HiGHS.
var endless = &sample{
	spec:  board.Spec{Width: 24, Height: 24, Paths: 40, Hops: 16, Within: 0.002, Weighted: true, Seed: 2},
	flags: []string{"--regions", "1", "--time-limit", "1h"},
}

var highsJob = field{"kind", "paths"}

func startWorkerWithoutHiGHS(t *testing.T, url string) *process {
	t.Helper()
	return start(t, append([]string{"env", "SKEIN_HIGHS=" + t.TempDir()}, workerCommand(url)...)...)
}

func TestWorkerWithoutHiGHSChangesNoPath(t *testing.T) {
	t.Parallel()
	broker := startServer(t)
	lacking := startWorkerWithoutHiGHS(t, broker.url)
	nameOf(t, lacking)
	r := usual.solve(t, "--nats", broker.url, "--workers", "1")
	r.expectSamePaths(t)
	if len(r.events("job stored", nameOf(t, lacking))) == 0 || len(r.events("no worker has HiGHS")) > 0 {
		t.Error("the worker without HiGHS got no job, or one that needs it")
	}
}

func TestJobsThatLackedHiGHSAreOfferedAgain(t *testing.T) {
	t.Parallel()
	broker := startServer(t)
	lacking := startWorkerWithoutHiGHS(t, broker.url)
	r := endless.solve(t, remote(broker.url)...)
	r.await(t, "no worker has HiGHS", field{"level", "WARN"})
	r.await(t, "job stored", highsJob, nameOf(t, lacking))
	r.await(t, "job started", highsJob, nameOf(t, startWorker(t, broker.url)))
}

func TestJobThatWasGivenUpComesBackOnHealthyMachines(t *testing.T) {
	t.Parallel()
	broker := startServer(t)
	first := endless.solve(t, remote(broker.url, "--lease", "20s")...)
	w := joinUnruly(t, broker.url)
	first.until(t, "a round after the one that lost its job", func() bool {
		if lease := w.take(); lease != nil {
			if j, _, ok := w.fetch(lease); ok && j.Work.Task.Method == "paths" {
				w.report(lease.Ticket, wire.Failed, nil)
			} else if ok {
				w.report(lease.Ticket, wire.Solved, w.do(j))
			}
			lease.Finish()
		}
		failed, stored := first.events("job failed"), first.events("job stored")
		return len(first.events("going on without it")) > 0 && len(stored) > 0 &&
			stored[len(stored)-1]["round"].(float64) > failed[0]["round"].(float64)
	})
	first.kill()
	first.resume(t, "--workers", "1").await(t, "job started", highsJob)
}

func TestWorkerOfAnotherReleaseIsKeptOut(t *testing.T) {
	t.Parallel()
	broker := startServer(t)
	r := other.solve(t, remote(broker.url)...)
	r.await(t, "no worker is connected")

	ctx, stop := context.WithCancel(t.Context())
	newer := &process{exited: make(chan struct{})}
	go func() {
		defer close(newer.exited)
		_ = worker.Run(ctx, worker.Options{ // an early end fails the wait for its warning
			Connection: worker.Connection{URL: broker.url, Token: token, Release: "9.9.9"},
			Slots:      1, Logger: slog.New(slog.NewJSONHandler(newer, nil)),
		})
	}()
	defer func() { stop(); <-newer.exited }()
	newer.await(t, "ignoring a run of another release of skein ("+release+"); this one is 9.9.9")
	r.await(t, "ignoring a worker of another release of skein (9.9.9)")

	// This is how a worker of the first release says hello.
	conn, err := nats.Connect(broker.url, nats.Token(token), nats.Timeout(patience))
	must(t, err)
	defer conn.Close()
	must(t, conn.Publish("skein.hello", pack(t, struct{}{})))
	r.await(t, "ignoring a worker of another release of skein (an earlier one)")

	startWorker(t, broker.url)
	r.expectSamePaths(t)
	if joined := r.events("worker joined"); len(joined) != 1 || strings.Contains(newer.String(), "joined") {
		t.Errorf("these joined: %v", joined)
	}
}
