package broker

import (
	"bytes"
	"errors"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/skein-solver/skein/internal/wire"
)

var silent = slog.New(slog.DiscardHandler)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newQueue(t *testing.T, lease time.Duration) *Queue {
	t.Helper()
	server, err := Embed(Config{}, t.TempDir(), silent)
	must(t, err)
	t.Cleanup(server.Stop)
	conn, err := Dial(t.Context(), server.Config(), silent)
	must(t, err)
	t.Cleanup(func() { conn.Close(t.Context()) })
	queue := conn.Queue(wire.NewRunID())
	must(t, queue.Create(t.Context(), lease))
	return queue
}

func TestLargeParcelsGoThroughTheObjectStore(t *testing.T) {
	queue, data := newQueue(t, time.Minute), bytes.Repeat([]byte("0123456789"), 300_000)
	parcel, err := queue.Wrap(t.Context(), data)
	must(t, err)
	if got, err := queue.Unwrap(t.Context(), parcel, len(data)); err != nil || !bytes.Equal(got, data) {
		t.Fatalf("%d of %d bytes, %v", len(got), len(data), err)
	}
	if _, err := queue.Unwrap(t.Context(), parcel, len(data)-1); !errors.Is(err, wire.ErrMalformed) {
		t.Errorf("over the limit: %v", err)
	}
	queue.Discard(t.Context(), parcel)
	if _, err := queue.Unwrap(t.Context(), parcel, len(data)); !errors.Is(err, ErrGone) {
		t.Errorf("once discarded: %v", err)
	}
	stream, err := queue.conn.js.Stream(t.Context(), queue.name()+storeSuffix)
	if must(t, err); stream.CachedInfo().State.Msgs > 0 {
		t.Errorf("the store keeps %+v", stream.CachedInfo().State)
	}
}

func TestAJobComesAgainUntilItIsFinished(t *testing.T) {
	queue := newQueue(t, 100*time.Millisecond)
	_, err := queue.conn.js.Publish(t.Context(), queue.jobPrefix()+"highs.1", []byte("no job"))
	must(t, err)
	must(t, queue.Post(t.Context(), wire.WithHiGHS, wire.Posting{Ticket: 2}, func() {}))
	take := func() *Lease {
		for range 10 {
			lease, err := queue.Take(t.Context(), wire.WithHiGHS, 10*time.Second)
			if must(t, err); lease != nil && lease.Ticket == 2 {
				return lease
			}
		}
		t.Fatal("the job did not come")
		return nil
	}
	if lease, err := queue.Take(t.Context(), wire.WithoutHiGHS, 100*time.Millisecond); lease != nil || err != nil {
		t.Errorf("a job came in the other lane: %v, %v", lease, err)
	}
	take() // and stay silent
	take().Return()
	must(t, take().msg.DoubleAck(t.Context()))
	if lease, err := queue.Take(t.Context(), wire.WithHiGHS, 300*time.Millisecond); lease != nil || err != nil {
		t.Errorf("a finished job came again: %v, %v", lease, err)
	}
	must(t, queue.Remove(t.Context()))
	if _, err := queue.Posted(t.Context()); !errors.Is(err, ErrGone) {
		t.Errorf("once removed: %v", err)
	}
}

func TestValidateNamesTheFlag(t *testing.T) {
	for want, config := range map[string]Config{
		"give one of them":       {URL: "nats://127.0.0.1", Listen: "127.0.0.1:0"},
		"--listen needs a token": {Listen: "127.0.0.1:0"},
		"use HOST:PORT":          {Listen: "4222", Token: "t"},
		"go together":            {URL: "nats://127.0.0.1", Cert: "c"},
		"--replicas 6":           {URL: "nats://127.0.0.1", Replicas: 6},
		"add --nats URL":         {Replicas: 3},
		"the TLS flags need":     {CA: "a"},
		"also needs --tls-cert":  {Listen: "127.0.0.1:0", Token: "t", CA: "a"},
	} {
		if err := config.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", config, err, want)
		}
	}
}

func TestAddressHidesSecrets(t *testing.T) {
	config := Config{URL: "nats://user:p@ss@one:1,secret@two:2,tls://three:3"}
	if got, want := config.Address(), "nats://one:1,two:2,tls://three:3"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
