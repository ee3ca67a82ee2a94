package broker

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/skein-solver/skein/internal/wire"
)

const (
	queuePrefix = "skein-"
	storeSuffix = "-store"
	// formerStorePrefix starts the name of a store that an earlier release may have left.
	formerStorePrefix = "OBJ_"
)

var laneNames = [wire.Lanes]string{wire.WithHiGHS: "highs", wire.WithoutHiGHS: "plain"}

// Queue is one run's place on a broker: a work queue, a store for large parcels and a subject for reports.
// Runs share nothing, so removing a queue leaves no trace of its run. It is safe for concurrent use.
type Queue struct {
	conn *Conn
	run  wire.RunID

	mu        sync.Mutex // guards the handles, which hold only names and so survive an emptied broker
	consumers [wire.Lanes]jetstream.Consumer
	store     jetstream.Stream

	slack atomic.Int64 // the time added to a pull, on a link too slow to bring a job within it
}

// Queue returns a handle on a run's queue, which may not exist yet.
func (c *Conn) Queue(run wire.RunID) *Queue { return &Queue{conn: c, run: run} }

func (q *Queue) name() string { return queuePrefix + string(q.run) }

func (q *Queue) jobPrefix() string { return "skein." + string(q.run) + ".jobs." }

func (q *Queue) chunkPrefix() string { return "skein." + string(q.run) + ".chunks." }

// Remove deletes the queue with all its jobs and objects.
func (q *Queue) Remove(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	var faults []error
	for _, stream := range []string{q.name(), q.name() + storeSuffix, formerStorePrefix + q.name()} {
		if err := q.conn.js.DeleteStream(ctx, stream); !errors.Is(gone(err), ErrGone) {
			faults = append(faults, err)
		}
	}
	return errors.Join(faults...)
}

// ErrGone means that the broker no longer has a queue, or an object in it.
var ErrGone = errors.New("the broker has lost it")

func gone(err error) error {
	for _, lost := range []error{jetstream.ErrStreamNotFound, jetstream.ErrConsumerNotFound, jetstream.ErrMsgNotFound} {
		if errors.Is(err, lost) {
			return fmt.Errorf("%w: %w", ErrGone, err)
		}
	}
	return err
}

// Post sends a job to a lane. Sent is called once later jobs cannot overtake it, which is well before
// the broker has confirmed it and Post returns.
func (q *Queue) Post(ctx context.Context, lane wire.Lane, posting wire.Posting, sent func()) error {
	data, err := wire.Pack(posting)
	if err != nil {
		return err
	}
	answer, err := q.conn.js.PublishAsync(fmt.Sprintf("%s%s.%d", q.jobPrefix(), laneNames[lane], posting.Ticket), data)
	if err != nil {
		return err
	}
	sent()
	select {
	case <-answer.Ok():
		return nil
	case err := <-answer.Err():
		return explainLimit(err)
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Posted returns the tickets that are waiting or being solved, or ErrGone if a part of the queue is.
func (q *Queue) Posted(ctx context.Context) (map[wire.Ticket]bool, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	stream, err := q.conn.js.Stream(ctx, q.name())
	if err != nil {
		return nil, gone(err)
	}
	for _, lane := range laneNames {
		if _, err := stream.Consumer(ctx, lane); err != nil {
			return nil, gone(err)
		}
	}
	if _, err := q.conn.js.Stream(ctx, q.name()+storeSuffix); err != nil {
		return nil, gone(err)
	}
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(q.jobPrefix()+">"))
	if err != nil {
		return nil, gone(err)
	}
	tickets := map[wire.Ticket]bool{}
	for subject := range info.State.Subjects {
		if ticket, err := strconv.ParseUint(subject[strings.LastIndex(subject, ".")+1:], 10, 64); err == nil {
			tickets[wire.Ticket(ticket)] = true
		}
	}
	return tickets, nil
}

// Lease is a worker's hold on a job. None of its calls waits for the broker: if one is lost,
// the job is delivered again, and a repeated result changes nothing.
type Lease struct {
	wire.Posting
	msg jetstream.Msg
}

// Take waits about the given time for one job of a lane, and returns nil if none came.
func (q *Queue) Take(ctx context.Context, lane wire.Lane, wait time.Duration) (*Lease, error) {
	consumer, err := cached(ctx, &q.mu, &q.consumers[lane], func(ctx context.Context) (jetstream.Consumer, error) {
		return q.conn.js.Consumer(ctx, q.name(), laneNames[lane])
	})
	if err != nil {
		return nil, err
	}
	// The client gives up a second after the server, and then drops a job that is still on its way.
	const late, mostSlack = 900 * time.Millisecond, 7 * time.Second
	slack := time.Duration(q.slack.Load())
	deadline := time.Now().Add(wait + slack)
	msg, err := consumer.Next(jetstream.FetchContext(serverDeadline{ctx, deadline}))
	if errors.Is(err, nats.ErrTimeout) {
		if time.Since(deadline) > late && q.conn.Connected() {
			q.slack.Store(int64(min(2*slack+time.Second, mostSlack)))
		} else {
			q.slack.Store(int64(slack / 2))
		}
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	lease := &Lease{msg: msg}
	if err := wire.Unpack(msg.Data(), wire.MessageLimit, &lease.Posting); err != nil {
		q.conn.log.Info("dropped a job", "run", q.run, "cause", err)
		lease.Finish() // if it was a real one, its coordinator posts it again
		return nil, nil
	}
	return lease, nil
}

// serverDeadline is a context whose deadline only the server heeds. If the client gave up at that
// time too, a job sent in the last moment would reach nobody, and wait for its lease to run out.
type serverDeadline struct {
	context.Context
	at time.Time
}

func (d serverDeadline) Deadline() (time.Time, bool) { return d.at, true }

// Renew restarts the lease.
func (l *Lease) Renew() { _ = l.msg.InProgress() }

// Return puts the job back for any worker.
func (l *Lease) Return() { _ = l.msg.Nak() }

// Finish takes the job out of the queue.
func (l *Lease) Finish() { _ = l.msg.Ack() }

// cached returns a handle, looking it up on first use.
func cached[T comparable](
	ctx context.Context, mu *sync.Mutex, held *T, find func(context.Context) (T, error),
) (T, error) {
	mu.Lock()
	defer mu.Unlock()
	var none T
	if *held == none {
		ctx, cancel := context.WithTimeout(ctx, callTimeout)
		defer cancel()
		found, err := find(ctx)
		if err != nil {
			return none, gone(err)
		}
		*held = found
	}
	return *held, nil
}
