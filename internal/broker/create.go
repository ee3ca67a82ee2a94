package broker

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// mostPulls is the number of worker processes that may wait for a job of one lane.
const mostPulls = 1 << 16

// JetStream's error codes.
const (
	accountFull         jetstream.ErrorCode = 10002
	noSuitablePeers     jetstream.ErrorCode = 10005
	clusterNotAvailable jetstream.ErrorCode = 10008
	tooManyConsumers    jetstream.ErrorCode = 10026
	tooManyStreams      jetstream.ErrorCode = 10027
	storageFull         jetstream.ErrorCode = 10047
	storeFailed         jetstream.ErrorCode = 10077
	maxBytesRequired    jetstream.ErrorCode = 10113
	noTier              jetstream.ErrorCode = 10120
	streamTooLarge      jetstream.ErrorCode = 10122
)

func codeOf(err error) jetstream.ErrorCode {
	if api, ok := errors.AsType[*jetstream.APIError](err); ok {
		return api.ErrorCode
	}
	return 0
}

// Create makes whichever parts of the queue are missing. A job is delivered again when its worker
// has been silent for the lease, with no limit, since the coordinator decides when to give up.
func (q *Queue) Create(ctx context.Context, lease time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	const storeShare, jobsShare = 2, 4
	store := jetstream.StreamConfig{
		Name: q.name() + storeSuffix, Subjects: []string{q.chunkPrefix() + ">"}, AllowDirect: true,
	}
	jobs := jetstream.StreamConfig{
		Name: q.name(), Subjects: []string{q.jobPrefix() + ">"}, Retention: jetstream.WorkQueuePolicy,
	}
	err := q.conn.createStream(ctx, store, storeShare)
	if err == nil {
		err = q.conn.createStream(ctx, jobs, jobsShare)
	}
	for _, lane := range laneNames {
		if err == nil {
			_, err = q.conn.js.CreateOrUpdateConsumer(ctx, q.name(), jetstream.ConsumerConfig{
				Durable: lane, FilterSubject: q.jobPrefix() + lane + ".*", AckPolicy: jetstream.AckExplicitPolicy,
				AckWait: lease, MaxAckPending: -1, MaxWaiting: mostPulls,
			})
		}
	}
	return explainLimit(err)
}

// createStream makes a stream unless it is there. Where the account insists on a size, which is then
// reserved, the stream takes one in so many parts of what is free.
func (c *Conn) createStream(ctx context.Context, config jetstream.StreamConfig, share int64) error {
	const leastBytes = 256 << 10
	config.Discard, config.Replicas = jetstream.DiscardNew, c.config.Replicas
	if c.config.embedded != nil {
		config.Storage = jetstream.MemoryStorage
	}
	_, err := c.js.CreateStream(ctx, config)
	if codeOf(err) == maxBytesRequired {
		// The server may have less room than the account is allowed.
		for config.MaxBytes = max(c.roomFor(ctx, share), leastBytes); ; config.MaxBytes /= 2 {
			_, err = c.js.CreateStream(ctx, config)
			code := codeOf(err)
			if config.MaxBytes < 2*leastBytes || code != accountFull && code != storageFull && code != streamTooLarge {
				break
			}
		}
	}
	if errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
		return nil // with another size
	}
	return err
}

// roomFor returns one in so many parts of the account's free storage, as far as one stream may have it.
func (c *Conn) roomFor(ctx context.Context, share int64) int64 {
	room := 4 << 30 / share
	info, err := c.js.AccountInfo(ctx)
	if err != nil {
		return room
	}
	replicas := max(c.config.Replicas, 1)
	tier, tiered := info.Tiers[fmt.Sprint("R", replicas)]
	if !tiered {
		tier, share = info.Tier, share*int64(replicas)
	}
	if most := tier.Limits.MaxStore; most > 0 {
		room = min(room, (most-int64(tier.ReservedStore))/share)
	}
	if most := tier.Limits.StoreMaxStreamBytes; most > 0 {
		room = min(room, most)
	}
	return room
}

// explainLimit adds what to do about a refusal by JetStream.
func explainLimit(err error) error {
	var advice string
	switch code := codeOf(err); {
	case code == tooManyStreams:
		advice = "a run needs two streams, so raise the account's max_streams, or delete some"
	case code == tooManyConsumers:
		advice = "a run needs two consumers, so raise the account's max_consumers"
	case code == accountFull || code == storageFull || code == streamTooLarge || code == storeFailed:
		advice = "give the account or the server more storage (max_file, disk_max_stream_bytes), or delete some streams"
	case code == noTier || code == noSuitablePeers:
		advice = "the cluster and the account must allow as many copies as --replicas"
	case errors.Is(err, nats.ErrNoResponders), errors.Is(err, jetstream.ErrJetStreamNotEnabled),
		errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
		advice = "the server needs JetStream (nats-server -js), and so does the account"
	case code != 0:
		advice = "check the account's JetStream limits, and that the cluster has as many members as --replicas"
	default:
		return err
	}
	return fmt.Errorf("%w; %s", err, advice)
}

// Passing reports whether an error of Create may go away, as while a cluster elects a leader.
func Passing(err error) bool {
	if code := codeOf(err); code != 0 {
		return code == clusterNotAvailable || code == noSuitablePeers
	}
	return errors.Is(err, context.DeadlineExceeded) || errors.Is(err, nats.ErrReconnectBufExceeded)
}
