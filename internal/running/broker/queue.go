package broker

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/skein-solver/skein/internal/running/wire"
)

const (
	queuePrefix        = "skein-"
	objectStreamPrefix = "OBJ_" // JetStream's own
	consumerName       = "workers"
	// mostPulls is the number of worker processes that may wait for a job of one run.
	mostPulls = 1 << 16
)

// Queue is one run's place on a broker: a work queue, an object store and a subject for reports.
// Runs share nothing, so removing a queue leaves no trace of its run. It is safe for concurrent use.
type Queue struct {
	conn *Conn
	run  wire.RunID

	mu       sync.Mutex // guards the handles, which hold only names and so survive an emptied broker
	consumer jetstream.Consumer
	objects  jetstream.ObjectStore
}

// Queue returns a handle on a run's queue, which may not exist yet.
func (c *Conn) Queue(run wire.RunID) *Queue { return &Queue{conn: c, run: run} }

func (q *Queue) name() string { return queuePrefix + string(q.run) }

func (q *Queue) jobPrefix() string { return "skein." + string(q.run) + ".jobs." }

// Create makes whichever parts of the queue are missing. A job is delivered again when its worker
// has been silent for the lease, with no limit, since the coordinator decides when to give up.
func (q *Queue) Create(ctx context.Context, lease time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	storage := jetstream.FileStorage
	if q.conn.config.embedded != nil {
		storage = jetstream.MemoryStorage
	}
	js, replicas := q.conn.js, q.conn.config.Replicas
	_, err := js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: q.name(), Storage: storage, Replicas: replicas})
	if err != nil {
		return err
	}
	stream, err := js.CreateStream(ctx, jetstream.StreamConfig{
		Name: q.name(), Subjects: []string{q.jobPrefix() + "*"}, Retention: jetstream.WorkQueuePolicy,
		Discard: jetstream.DiscardNew, Storage: storage, Replicas: replicas,
	})
	if err != nil {
		return err
	}
	_, err = stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: consumerName, AckPolicy: jetstream.AckExplicitPolicy, AckWait: lease,
		MaxAckPending: -1, MaxWaiting: mostPulls,
	})
	return err
}

// Passing reports whether an error of Create may go away, as while a cluster elects a leader.
func Passing(err error) bool {
	if api, ok := errors.AsType[*jetstream.APIError](err); ok {
		const clusterNotAvailable, noSuitablePeers = 10008, 10005
		return api.ErrorCode == clusterNotAvailable || api.ErrorCode == noSuitablePeers
	}
	return errors.Is(err, context.DeadlineExceeded) || errors.Is(err, nats.ErrReconnectBufExceeded)
}

// Remove deletes the queue with all its jobs and objects.
func (q *Queue) Remove(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	var faults []error
	for _, err := range []error{q.conn.js.DeleteStream(ctx, q.name()), q.conn.js.DeleteObjectStore(ctx, q.name())} {
		if !errors.Is(gone(err), ErrGone) {
			faults = append(faults, err)
		}
	}
	return errors.Join(faults...)
}

// ErrGone means that the broker no longer has a queue, or an object in it.
var ErrGone = errors.New("the broker has lost it")

func gone(err error) error {
	for _, lost := range []error{
		jetstream.ErrStreamNotFound, jetstream.ErrConsumerNotFound, jetstream.ErrBucketNotFound,
		jetstream.ErrObjectNotFound, jetstream.ErrDigestMismatch,
	} {
		if errors.Is(err, lost) {
			return fmt.Errorf("%w: %w", ErrGone, err)
		}
	}
	return err
}

// Post adds a job to the queue.
func (q *Queue) Post(ctx context.Context, posting wire.Posting) error {
	data, err := wire.Pack(posting)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	_, err = q.conn.js.Publish(ctx, q.jobPrefix()+strconv.FormatUint(uint64(posting.Ticket), 10), data)
	return err
}

// Posted returns the tickets that are waiting or being solved, or ErrGone if a part of the queue is.
func (q *Queue) Posted(ctx context.Context) (map[wire.Ticket]bool, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	stream, err := q.conn.js.Stream(ctx, q.name())
	if err != nil {
		return nil, gone(err)
	}
	if _, err := stream.Consumer(ctx, consumerName); err != nil {
		return nil, gone(err)
	}
	if _, err := q.conn.js.ObjectStore(ctx, q.name()); err != nil {
		return nil, gone(err)
	}
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(q.jobPrefix()+"*"))
	if err != nil {
		return nil, gone(err)
	}
	tickets := map[wire.Ticket]bool{}
	for subject := range info.State.Subjects {
		if ticket, err := strconv.ParseUint(strings.TrimPrefix(subject, q.jobPrefix()), 10, 64); err == nil {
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

// Take waits up to the given time for one job, and returns nil if none came.
// It never fetches ahead, since a job's lease runs from its delivery.
func (q *Queue) Take(ctx context.Context, wait time.Duration) (*Lease, error) {
	consumer, err := cached(ctx, &q.mu, &q.consumer, func(ctx context.Context) (jetstream.Consumer, error) {
		return q.conn.js.Consumer(ctx, q.name(), consumerName)
	})
	if err != nil {
		return nil, err
	}
	msg, err := consumer.Next(jetstream.FetchContext(serverDeadline{ctx, time.Now().Add(wait)}))
	if errors.Is(err, nats.ErrTimeout) {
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
func cached[T comparable](ctx context.Context, mu *sync.Mutex, held *T, find func(context.Context) (T, error)) (T, error) {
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
