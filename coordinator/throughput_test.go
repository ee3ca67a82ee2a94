package coordinator

import (
	"context"
	"crypto/sha256"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/skein-solver/skein/internal/broker"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/attempt"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/internal/wire"
)

// standIns are workers, each with a connection of its own, that solve a job only the first time that any meets it.
// After that they wait as if they did, and replay its result.
type standIns struct {
	in       *instance.Instance
	recorded sync.Map // results, by the hash of their job
	wait     atomic.Int64
}

func (s *standIns) work(ctx context.Context, name string, pool *Pool) error {
	config := broker.Config{URL: pool.link.address, Token: pool.options.Connection.Token}
	conn, err := broker.Dial(ctx, config, slog.New(slog.DiscardHandler))
	if err != nil {
		return err
	}
	defer conn.Close(context.WithoutCancel(ctx))
	queue := conn.Queue(pool.link.run)
	queue.Tell(wire.Report{Event: wire.Present, Worker: name, Slots: 1})
	for ctx.Err() == nil {
		lease, _ := queue.Take(ctx, wire.WithHiGHS, time.Minute) // it fails once ctx has ended
		if lease == nil {
			continue
		}
		report := wire.Report{Event: wire.Started, Worker: name, Slots: 1, Ticket: lease.Ticket, Owner: lease.Owner}
		queue.Tell(report)
		result, err := s.solve(ctx, queue, lease.Posting)
		if err == nil {
			report.Parcel, err = queue.Wrap(ctx, result)
		}
		if report.Event = wire.Solved; err != nil {
			report.Event = wire.Missing // its round is over
		}
		go func() {
			_, _ = queue.Deliver(ctx, report, time.Minute) // the same
			lease.Finish()
		}()
	}
	return nil
}

func (s *standIns) solve(ctx context.Context, queue *broker.Queue, posting wire.Posting) ([]byte, error) {
	var parts [3][]byte
	hash := sha256.New()
	for i, parcel := range []*wire.Parcel{&posting.Job, posting.Paths, posting.Cursor} {
		var err error
		if parcel == nil {
			continue
		} else if parts[i], err = queue.Unwrap(ctx, *parcel, wire.InstanceLimit); err != nil {
			return nil, err
		}
		hash.Write(parts[i])
	}
	key := string(hash.Sum(nil))
	if result, known := s.recorded.Load(key); known {
		time.Sleep(time.Duration(s.wait.Load()))
		return result.([]byte), nil
	}
	result, err := attempt.Do(ctx, func() (j job.Job, err error) {
		var whole *instance.Instance
		if posting.Whole != nil {
			whole = s.in
		}
		if j, err = wire.UnpackJob(parts[0], whole); err == nil {
			err = wire.Attach(&j, parts[1], parts[2])
		}
		return j, err
	}, func([]byte) {})
	if err == nil {
		s.recorded.Store(key, result)
	}
	return result, err
}

func processorSeconds(b *testing.B) float64 {
	b.Helper()
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

// BenchmarkTwoHundredWorkers has one coordinator, with its broker and checkpoint, feed 200 stand-ins over TCP.
// Jobs that take no time show the jobs a second that it sustains. Longer ones show the share of the workers
// that is busy while there are jobs for all, which leaves out the narrow end of each round.
func BenchmarkTwoHundredWorkers(b *testing.B) {
	const workers = 200
	spec := board.Spec{Width: 400, Height: 400, Paths: 8000, Hops: 6, Within: -1, Weighted: true, Seed: 1}
	in, _, err := board.Planted(spec)
	if err != nil {
		b.Fatal(err)
	}
	pool, err := OpenPool(Options{Connection: Connection{Listen: "127.0.0.1:0", Token: "benchmark"}, Lease: time.Hour})
	if err != nil {
		b.Fatal(err)
	}
	defer pool.Close()
	crew := &standIns{in: in}
	for i := range workers {
		go func() { pool.cancel(crew.work(pool.ctx, fmt.Sprint("stand-in-", i), pool)) }()
	}
	var busy, offered int
	run := func(b *testing.B) (jobs int) {
		b.Helper()
		options := Options{Pool: pool, Regions: 3000, Overlap: 1, Gap: 0.05, Seed: 1, State: b.TempDir()}
		options.Progress = func(p Progress) {
			if jobs = p.JobsDone; p.JobsRunning+p.JobsWaiting >= 2*workers {
				busy, offered = busy+min(p.JobsRunning, workers), offered+workers
			}
		}
		if _, err := Run(b.Context(), in, options); err != nil {
			b.Fatal(err)
		}
		return jobs
	}
	run(b)
	for _, wait := range []time.Duration{0, 250 * time.Millisecond} {
		b.Run("jobs of "+wait.String(), func(b *testing.B) {
			crew.wait.Store(int64(wait))
			jobs, before := 0, processorSeconds(b)
			for busy, offered = 0, 0; b.Loop(); {
				jobs += run(b)
			}
			b.ReportMetric(float64(jobs)/b.Elapsed().Seconds(), "jobs/s")
			b.ReportMetric(float64(jobs)/float64(b.N), "jobs")
			b.ReportMetric(1e3*(processorSeconds(b)-before)/float64(jobs), "cpu-ms/job") // with the stand-ins
			if wait > 0 {
				b.ReportMetric(100*float64(busy)/float64(max(offered, 1)), "%busy")
			}
		})
	}
}
