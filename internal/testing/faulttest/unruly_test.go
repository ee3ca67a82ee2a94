//go:build linux

package faulttest

import (
	"encoding/binary"
	"log/slog"
	"slices"
	"testing"
	"time"

	"github.com/skein-solver/skein/internal/broker"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/wire"
)

// unruly is a worker that does jobs properly, and leaves it to a test what it reports of them.
type unruly struct {
	t     *testing.T
	queue *broker.Queue
	whole *instance.Instance
}

func joinUnruly(t *testing.T, url string) *unruly {
	t.Helper()
	config := broker.Config{URL: url, Token: token, Release: release}
	conn, err := broker.Dial(t.Context(), config, slog.New(slog.DiscardHandler))
	must(t, err)
	t.Cleanup(func() { conn.Close(t.Context()) })
	runs := make(chan wire.RunID, 1)
	must(t, conn.OnAnnouncement(func(a wire.Announcement) {
		select {
		case runs <- a.Run:
		default:
		}
	}))
	eventually(t, "a run", func() bool { return len(runs) > 0 })
	w := &unruly{t: t, queue: conn.Queue(<-runs)}
	w.queue.Tell(wire.Report{Event: wire.Present, Worker: "unruly", Slots: 8})
	return w
}

// take returns nil if no job is waiting.
func (w *unruly) take() *broker.Lease {
	lease, _ := w.queue.Take(w.t.Context(), wire.WithHiGHS, 100*time.Millisecond) // the queue goes when the run ends
	return lease
}

// fetch returns false if the run has gone on meanwhile.
func (w *unruly) fetch(lease *broker.Lease) (job.Job, []byte, bool) {
	var parts [3][]byte
	for i, parcel := range []*wire.Parcel{&lease.Job, lease.Paths, lease.Cursor} {
		var err error
		if parcel == nil {
			continue
		} else if parts[i], err = w.queue.Unwrap(w.t.Context(), *parcel, wire.InstanceLimit); err != nil {
			return job.Job{}, nil, false
		}
	}
	var whole *instance.Instance
	if lease.Whole != nil {
		if w.whole == nil {
			packed, err := w.queue.Unwrap(w.t.Context(), *lease.Whole, wire.InstanceLimit)
			must(w.t, err)
			w.whole, err = wire.UnpackInstance(packed)
			must(w.t, err)
		}
		whole = w.whole
	}
	j, err := wire.UnpackJob(parts[0], whole)
	must(w.t, err)
	must(w.t, wire.Attach(&j, parts[1], parts[2]))
	return j, slices.Concat(parts[:]...), true
}

func (w *unruly) do(j job.Job) []byte {
	result, err := job.Do(w.t.Context(), j, func([]instance.Path) {})
	must(w.t, err)
	return pack(w.t, result)
}

func (w *unruly) report(ticket wire.Ticket, event wire.Event, data []byte) {
	w.queue.Tell(wire.Report{
		Event: event, Worker: "unruly", Ticket: ticket, Owner: 1, Parcel: wire.Parcel{Inline: data},
	})
}

func pack(t *testing.T, value any) []byte {
	t.Helper()
	data, err := wire.Pack(value)
	must(t, err)
	return data
}

func TestRepeatedAndReorderedResults(t *testing.T) {
	t.Parallel()
	server := startServer(t)
	r := usual.solve(t, remote(server.url, "--lease", "20s")...)
	w := joinUnruly(t, server.url)
	type solved struct {
		ticket wire.Ticket
		result []byte
	}
	var all []solved
	widest := 0
	eventually(t, "the end of the run", func() bool {
		before := len(all)
		for lease := w.take(); lease != nil; lease = w.take() {
			if j, _, ok := w.fetch(lease); ok {
				all = append(all, solved{lease.Ticket, w.do(j)})
			}
			lease.Finish()
		}
		widest = max(widest, len(all)-before)
		// The newest goes first, and then every result since the start of the run once more.
		for _, s := range slices.Backward(all) {
			w.report(s.ticket, wire.Solved, s.result)
			w.report(s.ticket, wire.Solved, s.result)
		}
		return r.ended()
	})
	r.expectSamePaths(t)
	expectNothingSolvedTwice(t, r)
	if widest < 3 {
		t.Errorf("at most %d results were reordered", widest)
	}
}

// lies turn a right result into a wrong one, or return nil if they do not apply to it.
func lies(t *testing.T) []func(right []byte) []byte {
	t.Helper()
	onPaths := func(change func(paths []instance.Path) []instance.Path) func([]byte) []byte {
		return func(right []byte) []byte {
			var result job.Result
			must(t, wire.Unpack(right, wire.ResultLimit, &result))
			if len(result.Report.Paths) == 0 {
				return nil
			}
			result.Report.Paths = change(result.Report.Paths)
			return pack(t, result)
		}
	}
	return []func([]byte) []byte{
		func(right []byte) []byte { return right[:len(right)/2] },
		func(right []byte) []byte { return append([]byte{wire.Version + 1}, right[1:]...) },
		func([]byte) []byte { return binary.AppendUvarint([]byte{wire.Version, 1}, 1<<40) }, // a terabyte, decompressed
		func([]byte) []byte { return pack(t, "no result") },
		onPaths(func(p []instance.Path) []instance.Path { return append(p, p[0]) }),
		onPaths(func(p []instance.Path) []instance.Path { p[0].Nodes[1] = 1 << 30; return p }),
		onPaths(func(p []instance.Path) []instance.Path { p[0].Arcs[0] = -1; return p }),
		onPaths(func(p []instance.Path) []instance.Path { p[0].Request = 1 << 20; return p }),
		onPaths(func(p []instance.Path) []instance.Path {
			p[0].Nodes, p[0].Arcs = p[0].Nodes[1:], p[0].Arcs[1:]
			return p
		}),
		onPaths(func(p []instance.Path) []instance.Path { p[0].Arcs = nil; return p }),
	}
}

func TestWrongAnswers(t *testing.T) {
	t.Parallel()
	server := startServer(t)
	r := usual.solve(t, remote(server.url, "--lease", "20s")...)
	w := joinUnruly(t, server.url)
	kinds, told := lies(t), 0
	known := map[string][]byte{}
	eventually(t, "the end of the run", func() bool {
		lease := w.take()
		if lease == nil {
			return r.ended()
		}
		defer lease.Finish()
		j, data, ok := w.fetch(lease)
		if !ok {
			return false
		}
		// The first answer to a job is a lie if it can be, and the second is the truth.
		answer := known[string(data)]
		if answer == nil {
			answer = w.do(j)
			known[string(data)] = answer
			if lie := kinds[told%len(kinds)](answer); lie != nil {
				answer, told = lie, told+1
			}
			broken := pack(t, []instance.Path{{Nodes: []instance.Node{0, -1}, Arcs: []instance.Arc{1 << 30}}})
			w.report(lease.Ticket, wire.Improved, pack(t, wire.Partial{
				Score: verify.Score{Paths: 1 << 20}, Paths: broken,
			}))
		}
		w.report(lease.Ticket, wire.Solved, answer)
		return false
	})
	r.expectSamePaths(t)
	if rejected := len(r.events("had a wrong result")); rejected < len(kinds) ||
		len(r.events("rejected a partial answer")) == 0 {
		t.Errorf("%d of %d lies were rejected", rejected, told)
	}
}
