//go:build linux

package faulttest

import (
	"context"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

var givenAddresses sync.Map

// freeAddress returns a loopback address that no other test has.
func freeAddress(t *testing.T) string {
	t.Helper()
	for {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		must(t, listener.Close())
		if _, given := givenAddresses.LoadOrStore(listener.Addr().String(), nil); !given {
			return listener.Addr().String()
		}
	}
}

// server is a nats-server process.
type server struct {
	*process
	address, url string
}

func startServer(t *testing.T) *server {
	t.Helper()
	return startServerAt(t, freeAddress(t), "--auth", token)
}

// tinyMessages returns the flags of a server on which even small jobs and results go
// through the object store, as those of a large network do on any.
func tinyMessages(t *testing.T) []string {
	t.Helper()
	return []string{"--auth", token, "--config", writeFile(t, []byte("max_payload: 1200"))}
}

// startServerAt starts one with an empty store.
func startServerAt(t *testing.T, address string, flags ...string) *server {
	t.Helper()
	host, port, err := net.SplitHostPort(address)
	must(t, err)
	command := append([]string{
		natsServer, "--jetstream", "--store_dir", t.TempDir(), "--addr", host, "--port", port,
	}, flags...)
	s := &server{process: start(t, command...), address: address, url: "nats://" + address}
	s.until(t, "the server is ready", func() bool { return strings.Contains(s.String(), "Server is ready") })
	return s
}

// streams returns what the server, or its cluster, holds.
func (s *server) streams(t *testing.T) (streams []*jetstream.StreamInfo, err error) {
	t.Helper()
	conn, err := nats.Connect(s.url, nats.Token(token), nats.Timeout(patience))
	must(t, err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	must(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
	defer cancel()
	list := js.ListStreams(ctx)
	for info := range list.Info() {
		streams = append(streams, info)
	}
	return streams, list.Err()
}

func (s *server) expectEmpty(t *testing.T) {
	t.Helper()
	eventually(t, "an empty broker", func() bool {
		streams, err := s.streams(t)
		return err == nil && len(streams) == 0
	})
}
