package broker

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/skein-solver/skein/internal/wire"
)

// Large parcels are chunks in a stream, which the reader asks for one by one. JetStream's object store
// would push them as fast as the server can, which drowns a slow link, and cannot go on after a break.
const (
	mostInline   = 64 << 10
	mostRepeated = 24 << 10
	chunkSize    = 32 << 10
	leastChunk   = 64
)

// ErrTooLarge means that a parcel can never fit in the room that the broker gives a run.
var ErrTooLarge = errors.New("too large for the broker")

var objectPattern = regexp.MustCompile(`^[A-Z2-7]{1,64}$`)

func (q *Queue) chunks(ctx context.Context) (jetstream.Stream, error) {
	return cached(ctx, &q.mu, &q.store, func(ctx context.Context) (jetstream.Stream, error) {
		return q.conn.js.Stream(ctx, q.name()+storeSuffix)
	})
}

func (q *Queue) chunkSubject(parcel wire.Parcel, chunk int) string {
	return q.chunkPrefix() + parcel.Object + "." + strconv.Itoa(chunk)
}

func chunksOf(parcel wire.Parcel) int { return (parcel.Size + parcel.Chunk - 1) / parcel.Chunk }

func chunkOf(data []byte, parcel wire.Parcel, chunk int) []byte {
	return data[chunk*parcel.Chunk : min((chunk+1)*parcel.Chunk, len(data))]
}

// Wrap makes a parcel of data, putting it in the store if it is large. All parcels of a job fit in one message.
func (q *Queue) Wrap(ctx context.Context, data []byte) (wire.Parcel, error) {
	return q.wrap(ctx, data, mostInline)
}

// Share is Wrap for data that many messages will carry, so that all but the smallest travels once.
func (q *Queue) Share(ctx context.Context, data []byte) (wire.Parcel, error) {
	return q.wrap(ctx, data, mostRepeated)
}

func (q *Queue) wrap(ctx context.Context, data []byte, inline int) (wire.Parcel, error) {
	payload := int(q.conn.nats.MaxPayload())
	if len(data) <= min(inline, payload/8) {
		return wire.Parcel{Inline: data}, nil
	}
	store, err := q.chunks(ctx)
	if err != nil {
		return wire.Parcel{}, err
	}
	if room := store.CachedInfo().Config.MaxBytes; room > 0 && int64(len(data)) > room {
		return wire.Parcel{}, fmt.Errorf("%d bytes are %w, whose account gives the run %d; give it more storage "+
			"(max_file, disk_max_stream_bytes), or use --listen", len(data), ErrTooLarge, room)
	}
	parcel := wire.Parcel{
		Object: rand.Text(), Size: len(data), Chunk: max(min(chunkSize, payload/2), leastChunk),
		Digest: sha256.Sum256(data),
	}
	err = q.conn.pace.transfer(ctx, chunksOf(parcel), func(ctx context.Context, chunk int) error {
		_, err := q.conn.js.Publish(ctx, q.chunkSubject(parcel, chunk), chunkOf(data, parcel, chunk))
		return err
	})
	if err != nil {
		go q.Discard(context.WithoutCancel(ctx), parcel)
		return wire.Parcel{}, explainLimit(err)
	}
	return parcel, nil
}

// Unwrap returns the data of a parcel, unless it is over limit bytes.
func (q *Queue) Unwrap(ctx context.Context, parcel wire.Parcel, limit int) ([]byte, error) {
	if parcel.Object == "" {
		return parcel.Inline, nil
	}
	if parcel.Size < 0 || parcel.Size > limit || parcel.Chunk < leastChunk || parcel.Chunk > chunkSize ||
		!objectPattern.MatchString(parcel.Object) {
		return nil, fmt.Errorf("%w: an object that is ill-formed or over %d bytes", wire.ErrMalformed, limit)
	}
	store, err := q.chunks(ctx)
	if err != nil {
		return nil, err
	}
	data := make([]byte, parcel.Size)
	err = q.conn.pace.transfer(ctx, chunksOf(parcel), func(ctx context.Context, chunk int) error {
		msg, err := store.GetLastMsgForSubject(ctx, q.chunkSubject(parcel, chunk))
		// The answer may have come from a copy that lags.
		if errors.Is(err, jetstream.ErrMsgNotFound) && store.CachedInfo().Config.Replicas > 1 && Pause(ctx) {
			msg, err = store.GetLastMsgForSubject(ctx, q.chunkSubject(parcel, chunk))
		}
		if err == nil {
			copy(chunkOf(data, parcel, chunk), msg.Data)
		}
		return err
	})
	if errors.Is(err, nats.ErrNoResponders) || err == nil && sha256.Sum256(data) != parcel.Digest {
		return nil, ErrGone
	}
	return data, gone(err)
}

// Discard frees a parcel's object. One that is missed goes with the queue.
func (q *Queue) Discard(ctx context.Context, parcel wire.Parcel) {
	if !objectPattern.MatchString(parcel.Object) {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	if store, err := q.chunks(ctx); err == nil {
		_ = store.Purge(ctx, jetstream.WithPurgeSubject(q.chunkPrefix()+parcel.Object+".*"))
	}
}
