package broker

import (
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

const startTimeout = 10 * time.Second

// Server is a NATS server inside this process. It keeps its streams in memory.
type Server struct {
	server *server.Server
	config Config
}

// Embed starts a server, which opens a port only if config has a Listen address.
// JetStream insists on a folder, though it stores nothing there.
func Embed(config Config, folder string, log *slog.Logger) (*Server, error) {
	options := &server.Options{
		ServerName: "skein", JetStream: true, StoreDir: folder, NoSigs: true,
		DontListen: config.Listen == "", NoSystemAccount: true,
	}
	if config.Listen != "" {
		if err := config.listenWith(options); err != nil {
			return nil, err
		}
	}
	s, err := server.NewServer(options)
	if err != nil {
		return nil, fmt.Errorf("starting the broker: %w", err)
	}
	logger := &serverLog{log: log}
	s.SetLogger(logger, false, false)
	s.Start()
	// Start only logs a failure, and ReadyForConnections would wait out its time after one.
	for deadline := time.Now().Add(startTimeout); logger.cause() == nil; time.Sleep(time.Millisecond) {
		if s.ReadyForConnections(time.Millisecond) {
			config.embedded = s
			return &Server{s, config}, nil
		}
		if time.Now().After(deadline) {
			logger.Fatalf("not ready after %v", startTimeout)
		}
	}
	s.Shutdown()
	return nil, fmt.Errorf("starting the broker: %w", logger.cause())
}

func (c Config) listenWith(options *server.Options) (err error) {
	if options.Host, options.Port, err = c.listenAddress(); err != nil {
		return err
	}
	if options.Port == 0 {
		options.Port = server.RANDOM_PORT
	}
	options.Authorization = c.Token
	if c.Cert == "" {
		return nil
	}
	options.TLSConfig, err = server.GenTLSConfig(&server.TLSConfigOpts{
		CertFile: c.Cert, KeyFile: c.Key, CaFile: c.CA, Verify: c.CA != "", MinVersion: tls.VersionTLS12,
	})
	if err != nil {
		return fmt.Errorf("reading the TLS files: %w", err)
	}
	options.TLSTimeout = startTimeout.Seconds()
	return nil
}

// Config returns the settings with which this process reaches the server.
func (s *Server) Config() Config {
	return Config{Token: s.config.Token, Release: s.config.Release, embedded: s.server, host: s.config.host}
}

// URL returns the address at which other machines reach the server, or "" if it has no port.
// Hostname stands in for an address that means every interface.
func (s *Server) URL(hostname string) string {
	address, ok := s.server.Addr().(*net.TCPAddr)
	if !ok {
		return ""
	}
	host, _, _ := net.SplitHostPort(s.config.Listen)
	if address.IP.IsUnspecified() {
		host = hostname
	}
	scheme := "nats://"
	if s.config.Cert != "" {
		scheme = "tls://"
	}
	return scheme + net.JoinHostPort(host, strconv.Itoa(address.Port))
}

// Exposed reports whether the server takes unencrypted connections from beyond this machine.
func (s *Server) Exposed() bool {
	address, ok := s.server.Addr().(*net.TCPAddr)
	return ok && !address.IP.IsLoopback() && s.config.Cert == ""
}

// Stop shuts the server down.
func (s *Server) Stop() { s.server.Shutdown() }

// serverLog keeps the cause of a failure to start, which the server gives only to its logger.
type serverLog struct {
	log   *slog.Logger
	mu    sync.Mutex
	fatal error
}

func (l *serverLog) cause() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.fatal
}

func (l *serverLog) Fatalf(format string, args ...any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.fatal == nil {
		l.fatal = fmt.Errorf(format, args...)
	}
}

func (l *serverLog) Errorf(format string, args ...any) {
	l.log.Info("broker error", "detail", fmt.Sprintf(format, args...))
}

func (*serverLog) Warnf(string, ...any)   {}
func (*serverLog) Noticef(string, ...any) {}
func (*serverLog) Debugf(string, ...any)  {}
func (*serverLog) Tracef(string, ...any)  {}
