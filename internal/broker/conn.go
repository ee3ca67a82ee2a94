package broker

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// retryWait is the pause before another try at a broker that did not answer.
	retryWait = 250 * time.Millisecond
	// pingInterval makes a silent link count as cut within seconds, where the default takes minutes.
	pingInterval = 5 * time.Second
	// callTimeout bounds one exchange of small messages.
	callTimeout = 5 * time.Second
)

// ErrRefused means that the broker was reached and trying again cannot help,
// as with a wrong token or a certificate that is not trusted.
var ErrRefused = errors.New("cannot connect to the broker")

// Conn is a connection that mends itself for as long as the broker will have it.
type Conn struct {
	nats     *nats.Conn
	js       jetstream.JetStream
	config   Config
	log      *slog.Logger
	finished chan struct{}
	pace     *pace
	shunned  sync.Map // the warnings of other releases so far
}

// Dial connects to a broker. It waits for one that is not there yet until ctx ends.
func Dial(ctx context.Context, config Config, log *slog.Logger) (*Conn, error) {
	config.Release = cmp.Or(config.Release, moduleVersion())
	c := &Conn{config: config, log: log, finished: make(chan struct{}), pace: newPace()}
	for waited := false; ; waited = true {
		err := c.connect(ctx)
		if err == nil {
			config.host.connected(c)
			return c, nil
		}
		if !unreachable(err) && ctx.Err() == nil {
			return nil, c.refusal(err)
		}
		if !waited && ctx.Err() == nil {
			log.Warn(fmt.Sprintf("waiting for the broker at %s: %v", config.Address(), err))
		}
		if !Pause(ctx) {
			return nil, fmt.Errorf("no broker answers at %s: %w", config.Address(), err)
		}
	}
}

// connect makes one try. The client's handshake takes no context, so it is left behind if ctx ends.
func (c *Conn) connect(ctx context.Context) error {
	var conn *nats.Conn
	done := make(chan error)
	go func() {
		var err error
		conn, err = nats.Connect(c.config.URL, c.options()...)
		select {
		case done <- err:
		case <-ctx.Done():
			conn.Close()
		}
	}()
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case err := <-done:
		if err != nil {
			return err
		}
	}
	conn.SetClosedHandler(func(*nats.Conn) { close(c.finished) })
	js, err := jetstream.New(conn, jetstream.WithPublishAsyncTimeout(mostPatience))
	c.nats, c.js = conn, js
	return err
}

func (c *Conn) options() []nats.Option {
	options := []nats.Option{
		nats.Name("skein"), nats.MaxReconnects(-1), nats.ReconnectWait(retryWait),
		// Whatever matters is sent again, and a stale message is worse than none.
		nats.ReconnectBufSize(-1),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil && c.config.embedded == nil {
				c.log.Warn(fmt.Sprintf("lost the broker (%v); reconnecting", err))
			}
		}),
		nats.ReconnectHandler(func(conn *nats.Conn) {
			c.log.Info("reconnected", "broker", Config{URL: conn.ConnectedUrl()}.Address())
		}),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			c.log.Warn(fmt.Sprintf("the broker reports: %v", err))
		}),
	}
	if c.config.embedded != nil {
		options = append(options, nats.InProcessServer(c.config.embedded), nats.Timeout(startTimeout))
	} else {
		options = append(options, nats.PingInterval(pingInterval), nats.Timeout(callTimeout),
			nats.FlusherTimeout(callTimeout))
	}
	if c.config.Token != "" {
		options = append(options, nats.Token(c.config.Token))
	}
	if c.config.Credentials != "" {
		options = append(options, nats.UserCredentials(c.config.Credentials))
	}
	if c.config.CA != "" {
		options = append(options, nats.RootCAs(c.config.CA))
	}
	if c.config.Cert != "" {
		options = append(options, nats.ClientCert(c.config.Cert, c.config.Key))
	}
	return options
}

// unreachable tells a broker that is away from one that says no, and from a file that cannot be read.
func unreachable(err error) bool {
	var untrusted *tls.CertificateVerificationError
	var network *net.OpError
	var lookup *net.DNSError
	switch {
	case errors.As(err, &untrusted):
		return false
	case errors.As(err, &network):
		return network.Op != "remote error" // a TLS alert
	}
	return errors.As(err, &lookup) || errors.Is(err, nats.ErrNoServers) || errors.Is(err, nats.ErrTimeout) ||
		errors.Is(err, io.EOF)
}

func (c *Conn) refusal(err error) error {
	advice := ""
	var badURL *url.Error
	switch {
	case errors.As(err, &badURL):
		err = errors.New("this is no address; use nats://HOST:PORT") // the cause would quote any secret in it
	case strings.Contains(strings.ToLower(err.Error()), "connections exceeded"):
		advice = "; the server or the account is at its max_connections: raise that, or run fewer worker processes " +
			"with more --workers each. A worker takes one connection, and a coordinator two, or one with --workers 0"
	case errors.Is(err, nats.ErrAuthorization) || strings.Contains(strings.ToLower(err.Error()), "authorization"):
		advice = "; the token or credentials are wrong or missing: check SKEIN_TOKEN, --token-file or --creds"
	case strings.Contains(err.Error(), "tls"):
		advice = "; check --tls-ca, --tls-cert and --tls-key"
	}
	return fmt.Errorf("%w at %s: %w%s", ErrRefused, c.config.Address(), err, advice)
}

// Address returns the URL without any user, password or token in it.
func (c Config) Address() string {
	servers := strings.Split(c.URL, ",")
	for i, address := range servers {
		if at := strings.LastIndex(address, "@"); at >= 0 {
			scheme, _, found := strings.Cut(address[:at], "://")
			if servers[i] = address[at+1:]; found {
				servers[i] = scheme + "://" + servers[i]
			}
		}
	}
	return strings.Join(servers, ",")
}

// Connected reports whether the broker is there at this moment.
func (c *Conn) Connected() bool { return c.nats.IsConnected() }

// Finished is closed when the connection has ended for good. Err then says why.
func (c *Conn) Finished() <-chan struct{} { return c.finished }

// Err returns why the broker ended the connection.
func (c *Conn) Err() error {
	err := c.nats.LastError()
	if err == nil {
		err = nats.ErrConnectionClosed
	}
	return c.refusal(err)
}

// Close sends what is buffered, if that can be done before ctx ends, and disconnects.
func (c *Conn) Close(ctx context.Context) {
	closed := make(chan struct{})
	go func() {
		defer close(closed)
		if c.nats.IsConnected() {
			_ = c.nats.FlushTimeout(callTimeout) // leases cover whatever does not arrive
		}
		c.nats.Close()
	}()
	select {
	case <-closed:
	case <-ctx.Done():
	}
}

// Pause waits before another try, and reports whether ctx allows one.
func Pause(ctx context.Context) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(retryWait):
		return true
	}
}
