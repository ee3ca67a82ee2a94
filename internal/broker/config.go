// Package broker reaches NATS: it embeds a server or connects to one, and gives each run a
// work queue and a store of its own. The broker is only transport and may lose everything.
package broker

import (
	"errors"
	"fmt"
	"net"

	"github.com/skein-solver/skein/internal/wire"
)

// mostReplicas is JetStream's limit.
const mostReplicas = 5

// Config says where the broker is. The zero value is an embedded one with no open port.
type Config struct {
	URL    string // of an existing server, or several with commas between
	Listen string // HOST:PORT at which the embedded broker takes remote workers

	Token       string
	Credentials string // a NATS credentials file

	// CA is the file of authorities that the other side's certificate must come from.
	// Cert and Key are the files of this side's own certificate.
	CA, Cert, Key string

	Replicas int // copies of a run's queue in a cluster; 0 means 1

	// Release keeps apart coordinators and workers that would solve a job differently.
	// The default is the version of this module that the program was built with.
	Release string

	embedded inProcess // how to reach an embedded server
	host     *Host
	guest    wire.RunID
}

type inProcess interface{ InProcessConn() (net.Conn, error) }

// Remote reports whether workers on other machines can reach the broker.
func (c Config) Remote() bool { return c.URL != "" || c.Listen != "" }

// Validate reports the first setting that is wrong, by the name of its flag.
func (c Config) Validate() error {
	switch {
	case c.URL != "" && c.Listen != "":
		return errors.New("--listen opens the embedded broker and --nats uses another; give one of them")
	case (c.Cert == "") != (c.Key == ""):
		return errors.New("--tls-cert and --tls-key go together; give both")
	case c.Replicas < 0 || c.Replicas > mostReplicas:
		return fmt.Errorf("--replicas %d: use a number from 1 to %d", c.Replicas, mostReplicas)
	case c.URL == "" && (c.Replicas > 1 || c.Credentials != ""):
		return errors.New("--replicas and --creds are for an existing server; add --nats URL")
	case !c.Remote() && c.CA+c.Cert != "":
		return errors.New("the TLS flags need --listen or --nats")
	case c.Listen == "":
		return nil
	case c.Token == "":
		return errors.New("--listen needs a token; set SKEIN_TOKEN or give --token-file")
	case c.CA != "" && c.Cert == "":
		return errors.New("--listen with --tls-ca also needs --tls-cert and --tls-key")
	}
	_, _, err := c.listenAddress()
	return err
}

func (c Config) listenAddress() (host string, port int, err error) {
	host, digits, err := net.SplitHostPort(c.Listen)
	if err == nil {
		port, err = net.LookupPort("tcp", digits)
	}
	if err != nil || digits == "" {
		return "", 0, fmt.Errorf("--listen %q: use HOST:PORT, such as 0.0.0.0:4222", c.Listen)
	}
	return host, port, nil
}

// TokenVariable names the environment variable that holds the token.
const TokenVariable = "SKEIN_TOKEN"
