package main

import (
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/broker"
)

// accessFlags are what a coordinator and a worker have in common: the way to the broker, and to be watched.
type accessFlags struct {
	config    broker.Config
	tokenFile string
	metrics   string
	logJSON   bool
}

func (f *accessFlags) add(cmd *cobra.Command, natsUsage string) {
	flags := cmd.Flags()
	flags.StringVar(&f.config.URL, "nats", "", natsUsage)
	flags.StringVar(&f.tokenFile, "token-file", "",
		"read the broker's token from this `FILE`, not from "+broker.TokenVariable)
	flags.StringVar(&f.config.Credentials, "creds", "", "log in to the server with this NATS credentials `FILE`")
	flags.StringVar(&f.config.CA, "tls-ca", "", "trust only certificates from the authorities in this `FILE`")
	flags.StringVar(&f.config.Cert, "tls-cert", "", "show the certificate in this `FILE`")
	flags.StringVar(&f.config.Key, "tls-key", "", "read that certificate's key from this `FILE`")
	flags.StringVar(&f.metrics, "metrics", "", "serve Prometheus metrics at `HOST:PORT`")
	flags.BoolVar(&f.logJSON, "log-json", false, "log every event to standard error as a line of JSON")
}

// connection returns the broker's settings with the token and the release filled in.
func (f *accessFlags) connection() (broker.Config, error) {
	config := f.config
	config.Release = buildVersion()
	if f.tokenFile == "" {
		config.Token = strings.TrimSpace(os.Getenv(broker.TokenVariable))
		return config, nil
	}
	var err error
	if config.Token, err = readToken(f.tokenFile); err != nil {
		return config, usageErrorf("--token-file: %w", err)
	}
	return config, nil
}

func readToken(path string) (string, error) {
	const longest = 1 << 10
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close() //nolint:errcheck // it was only read
	content, err := io.ReadAll(io.LimitReader(file, longest+1))
	token := strings.TrimSpace(string(content))
	if err == nil && (token == "" || len(content) > longest || strings.ContainsAny(token, "\r\n")) {
		err = fmt.Errorf("%s must hold the token alone, as one line of at most %d bytes", path, longest)
	}
	return token, err
}

// logger returns the JSON logger if that was asked for, and else the one for people.
func (f *accessFlags) logger(plain *slog.Logger) *slog.Logger {
	if f.logJSON {
		return slog.New(slog.NewJSONHandler(os.Stderr, nil))
	}
	return plain
}

// connectionFlags are a coordinator's.
type connectionFlags struct {
	accessFlags
	lease, jobTimeout limitValue
}

func (f *connectionFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.config.Listen, "listen", "",
		"open the embedded broker to remote workers at `HOST:PORT`; needs a token")
	f.accessFlags.add(cmd, "use the NATS server at this `URL`, or several with commas between")
	flags.IntVar(&f.config.Replicas, "replicas", 1, "keep `N` copies of the run's queue in a cluster")
	flags.Var(&f.lease, "lease", "give a worker's jobs to others once it is silent for this `TIME` (default 10s)")
	flags.Var(&f.jobTimeout, "job-timeout",
		"count a job as hung after this `TIME` (default: a minute or more, by its size)")
}

func (f *connectionFlags) apply(options *coordinator.Options) (err error) {
	options.Lease, options.JobTimeout = time.Duration(f.lease), time.Duration(f.jobTimeout)
	options.Metrics, options.Logger = f.metrics, f.logger(options.Logger)
	if options.Connection, err = f.connection(); err == nil {
		options.Child, err = childCommand()
	}
	return err
}

// childCommand returns the command line of a solver process.
func childCommand() ([]string, error) {
	program, err := os.Executable()
	if err != nil {
		return nil, fmt.Errorf("cannot find this program's file, which the solver processes run: %w", err)
	}
	return []string{program, childName}, nil
}
