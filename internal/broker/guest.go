package broker

import (
	"context"
	"errors"
	"io"
	"net"
	"sync"
	"sync/atomic"

	"github.com/skein-solver/skein/internal/wire"
)

// Host lends a coordinator's broker and local workers to guests: coordinators in its child processes.
// They reach an embedded broker through a socket that the host relays, so no port is opened. Its zero value is ready.
type Host struct {
	conn   atomic.Pointer[Conn]
	guests sync.Map // by wire.RunID
}

// Config returns the settings of the coordinator that is the host.
func (h *Host) Config(config Config) Config {
	config.host = h
	return config
}

func (h *Host) connected(c *Conn) {
	if h != nil {
		h.conn.CompareAndSwap(nil, c)
	}
}

// Admit takes in a guest, and returns the name of its queue and the function to call once it has gone.
// That ends its jobs on every worker.
func (h *Host) Admit(socket net.Conn) (queue wire.RunID, dismiss func(context.Context)) {
	queue = wire.NewRunID()
	h.guests.Store(queue, nil)
	var knocked atomic.Bool
	go func() {
		if _, err := socket.Read(make([]byte, 1)); err == nil {
			knocked.Store(true)
			h.relay(socket)
		}
	}()
	return queue, func(ctx context.Context) {
		h.guests.Delete(queue)
		_ = socket.Close() // nothing is buffered
		if c := h.conn.Load(); c != nil && (knocked.Load() || c.config.embedded == nil) {
			c.Announce(wire.Announcement{Run: queue, Ended: true})
			_ = c.Queue(queue).Remove(ctx) // else the next guest finds it abandoned
		}
	}
}

func (h *Host) relay(socket net.Conn) {
	defer socket.Close() //nolint:errcheck // the guest sees the end either way
	server, err := h.conn.Load().config.embedded.InProcessConn()
	if err != nil {
		return
	}
	go func() {
		_, _ = io.Copy(server, socket) // either side's failure ends both
		_ = server.Close()
	}()
	_, _ = io.Copy(socket, server)
}

// Hosts reports whether a queue is that of a guest.
func Hosts(config Config, queue wire.RunID) bool {
	if config.host == nil {
		return false
	}
	_, admitted := config.host.guests.Load(queue)
	return admitted
}

// AsGuest returns the settings of a guest, given those of its host, and the queue and socket of Admit.
// The socket cannot be made again, so lost is called if the broker drops it.
func AsGuest(config Config, queue wire.RunID, socket net.Conn, lost func()) Config {
	config.guest = queue
	if config.URL == "" {
		config.embedded = &relayed{socket: socket, lost: lost}
	}
	return config
}

// Guest returns the queue of a guest, or "" for any other coordinator.
func Guest(config Config) wire.RunID { return config.guest }

// Reach returns the settings with which a guest dials.
func Reach(config Config) Config {
	if config.URL != "" {
		return config
	}
	return Config{Token: config.Token, Release: config.Release, embedded: config.embedded}
}

type relayed struct {
	socket net.Conn
	lost   func()
	used   atomic.Bool
}

// InProcessConn knocks, since a server drops a client that does not speak soon.
func (r *relayed) InProcessConn() (net.Conn, error) {
	if r.used.Swap(true) {
		r.lost()
		return nil, errors.New("the broker has dropped the connection")
	}
	_, err := r.socket.Write([]byte{0})
	return r.socket, err
}
