package broker

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"io"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/skein-solver/skein/internal/running/wire"
)

const (
	mostInline   = 256 << 10
	mostRepeated = 16 << 10
	chunkSize    = 128 << 10
	// slowestLink, in bytes a second, sizes the time allowed for an object.
	slowestLink = 256 << 10
)

func transferTime(size uint64) time.Duration {
	return callTimeout + time.Duration(size/slowestLink)*time.Second
}

func (q *Queue) objectStore(ctx context.Context) (jetstream.ObjectStore, error) {
	return cached(ctx, &q.mu, &q.objects, func(ctx context.Context) (jetstream.ObjectStore, error) {
		return q.conn.js.ObjectStore(ctx, q.name())
	})
}

// Wrap makes a parcel of data, putting it in the object store if it is large.
// Two parcels always fit in one message.
func (q *Queue) Wrap(ctx context.Context, data []byte) (wire.Parcel, error) {
	return q.wrap(ctx, data, mostInline)
}

// Share is Wrap for data that many messages will carry, so that all but the smallest travels once.
func (q *Queue) Share(ctx context.Context, data []byte) (wire.Parcel, error) {
	return q.wrap(ctx, data, mostRepeated)
}

func (q *Queue) wrap(ctx context.Context, data []byte, inline int) (wire.Parcel, error) {
	room := int(q.conn.nats.MaxPayload() / 3)
	if len(data) <= min(inline, room) {
		return wire.Parcel{Inline: data}, nil
	}
	store, err := q.objectStore(ctx)
	if err != nil {
		return wire.Parcel{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, transferTime(uint64(len(data))))
	defer cancel()
	// A name is never used twice, since a second Put would purge chunks under a reader.
	parcel := wire.Parcel{Object: rand.Text()}
	options := &jetstream.ObjectMetaOptions{ChunkSize: uint32(min(chunkSize, room))}
	_, err = store.Put(ctx, jetstream.ObjectMeta{Name: parcel.Object, Opts: options}, bytes.NewReader(data))
	return parcel, err
}

// Unwrap returns the data of a parcel, unless it is over limit bytes.
func (q *Queue) Unwrap(ctx context.Context, parcel wire.Parcel, limit int) ([]byte, error) {
	if parcel.Object == "" {
		return parcel.Inline, nil
	}
	store, err := q.objectStore(ctx)
	if err != nil {
		return nil, err
	}
	lookup, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	info, err := store.GetInfo(lookup, parcel.Object)
	if err != nil {
		return nil, gone(err)
	}
	if info.Size > uint64(limit) || info.Opts != nil && info.Opts.Link != nil {
		return nil, fmt.Errorf("%w: an object that is a link or over %d bytes", wire.ErrMalformed, limit)
	}
	ctx, cancel = context.WithTimeout(ctx, transferTime(info.Size))
	defer cancel()
	object, err := store.Get(ctx, parcel.Object)
	if err != nil {
		return nil, gone(err)
	}
	defer object.Close() //nolint:errcheck // it was only read
	defer context.AfterFunc(ctx, func() { _ = object.Close() })()
	// The digest is compared only at the end, so one byte more is asked for than there should be.
	data, err := io.ReadAll(io.LimitReader(object, int64(info.Size)+1))
	if err == nil && uint64(len(data)) != info.Size {
		err = jetstream.ErrDigestMismatch
	}
	return data, gone(err)
}

// Discard frees a parcel's object. One that is missed goes with the queue.
func (q *Queue) Discard(ctx context.Context, parcel wire.Parcel) {
	if parcel.Object == "" {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	store, err := q.objectStore(ctx)
	if err != nil || store.Delete(ctx, parcel.Object) != nil {
		return
	}
	// Delete leaves a marker, and a night's worth of them would add up.
	if stream, err := q.conn.js.Stream(ctx, objectStreamPrefix+q.name()); err == nil {
		marker := "$O." + q.name() + ".M." + base64.URLEncoding.EncodeToString([]byte(parcel.Object))
		_ = stream.Purge(ctx, jetstream.WithPurgeSubject(marker))
	}
}
