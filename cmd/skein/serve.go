package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/broker"
	"github.com/skein-solver/skein/internal/service"
	"github.com/skein-solver/skein/internal/service/runner"
	"github.com/skein-solver/skein/internal/telling/display"
)

const (
	runnerName  = "runner"
	leastMemory = 64 << 20
)

type serveFlags struct {
	listen, state, cert, key string
	workers                  int
	verbose                  bool
	limits                   service.Limits
	connection               connectionFlags
}

func newServeCommand() *cobra.Command {
	f := serveFlags{limits: service.Limits{
		ProblemBytes: service.DefaultProblemBytes, NetworkBytes: service.DefaultNetworkBytes,
		MemoryBytes: service.DefaultMemoryBytes(),
	}}
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Solve over HTTP, and in a web page",
		Long: `Serve a page for planners at /, and an HTTP API that /openapi.json describes.
Networks stay loaded, and all runs share one pool of workers.

With ` + broker.TokenVariable + ` set, clients must send it as a bearer token.
An address beyond loopback needs it.`,
		Example: `  skein serve
  skein serve --listen 0.0.0.0:8480 --state /var/lib/skein --tls-cert cert.pem --tls-key key.pem`,
		Args: operands(),
		RunE: func(cmd *cobra.Command, _ []string) error { return f.serve(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.listen, "listen", "127.0.0.1:8480", "answer at `HOST:PORT`")
	flags.StringVar(&f.state, "state", "", "keep networks and runs in this `DIR`, so that they outlive the service")
	flags.StringVar(&f.cert, "tls-cert", "", "serve HTTPS with the certificate in this `FILE`")
	flags.StringVar(&f.key, "tls-key", "", "read that certificate's key from this `FILE`")
	flags.IntVar(&f.workers, "workers", runtime.GOMAXPROCS(0),
		"solve `N` jobs at once on this machine; 0 leaves all to remote workers")
	flags.IntVar(&f.limits.Running, "max-running", service.DefaultRunning, "have at most `N` runs share the workers")
	flags.IntVar(&f.limits.Queued, "max-queued", service.DefaultQueued, "have at most `N` more runs wait")
	flags.IntVar(&f.limits.Kept, "max-kept", service.DefaultKept, "keep only the `N` runs that ended last")
	flags.Var((*sizeValue)(&f.limits.ProblemBytes), "max-problem", "refuse a problem above this `SIZE`")
	flags.Var((*sizeValue)(&f.limits.NetworkBytes), "max-network", "refuse a network's upload above this `SIZE`")
	flags.Var((*sizeValue)(&f.limits.MemoryBytes), "max-memory", "end a request, or one of its jobs, that needs more than this `SIZE`")
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "also print what happens to each run, job and worker")
	cmd.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	mustSucceed(cmd.MarkFlagDirname("state"))
	groupFlags(cmd, connectionGroup, f.addConnection)
	return cmd
}

func newRunnerCommand() *cobra.Command {
	return &cobra.Command{
		Use:    runnerName,
		Short:  "Do the work of the requests that skein serve sends",
		Hidden: true,
		Args:   operands(),
		RunE:   func(*cobra.Command, []string) error { return runner.Main() },
	}
}

// addConnection registers the connection flags of solve. Those whose names HTTP has taken begin with broker-.
func (f *serveFlags) addConnection(cmd *cobra.Command) {
	var solve cobra.Command
	solve.Flags().SortFlags = false
	f.connection.add(&solve)
	solve.Flags().VisitAll(func(flag *pflag.Flag) {
		switch {
		case flag.Name == "metrics": // a route of the service
			return
		case flag.Name == "token-file":
			flag.Usage = strings.Replace(flag.Usage, "the broker's token", "the token of clients and workers", 1)
		case cmd.Flags().Lookup(flag.Name) != nil:
			flag.Name = "broker-" + flag.Name
		}
		cmd.Flags().AddFlag(flag)
	})
}

var clashingFlags = strings.NewReplacer(
	"--listen", "--broker-listen", "--tls-cert", "--broker-tls-cert", "--tls-key", "--broker-tls-key")

func (f *serveFlags) config(log *slog.Logger) (service.Config, error) {
	pool := coordinator.Options{Workers: f.workers, Logger: log}
	if err := f.connection.apply(&pool); err != nil {
		return service.Config{}, err
	}
	if err := pool.Validate(); err != nil {
		return service.Config{}, usageError{errors.New(clashingFlags.Replace(err.Error()))}
	}
	limits := f.limits
	if limits.Running < 1 || limits.Kept < 1 || limits.Queued < 0 {
		return service.Config{}, usageErrorf("--max-running and --max-kept take 1 or more, --max-queued 0 or more")
	}
	if limits.MemoryBytes < leastMemory {
		return service.Config{}, usageErrorf("--max-memory takes %dMB or more", leastMemory>>20)
	}
	if limits.Queued == 0 {
		limits.Queued = -1
	}
	runnerCommand := []string{pool.Child[0], runnerName}
	pool.Child = append(pool.Child, "--max-memory", strconv.FormatInt(limits.MemoryBytes>>20, 10)+"MB")
	return service.Config{
		Runner: runnerCommand,
		State:  f.state, Token: pool.Connection.Token, Version: buildVersion(), Limits: limits, Pool: pool,
	}, nil
}

// open returns the listener, and the address at which a browser finds it.
func (f *serveFlags) open(config service.Config) (listener net.Listener, address string, err error) {
	host, _, err := net.SplitHostPort(f.listen)
	if err != nil {
		return nil, "", usageErrorf("--listen %q: use HOST:PORT, such as 127.0.0.1:8480", f.listen)
	}
	exposed := !service.IsLoopback(host)
	if exposed && config.Token == "" {
		return nil, "", usageErrorf("--listen %s opens the service beyond this machine, which needs a token; "+
			"set %s or give --token-file", f.listen, broker.TokenVariable)
	}
	var certificate tls.Certificate
	if f.cert != "" {
		if certificate, err = tls.LoadX509KeyPair(f.cert, f.key); err != nil {
			return nil, "", usageErrorf("--tls-cert and --tls-key: %w", err)
		}
	}
	if listener, err = net.Listen("tcp", f.listen); err != nil {
		return nil, "", usageErrorf("--listen: %w; use a free HOST:PORT", err)
	}
	if f.cert != "" {
		secure := &tls.Config{Certificates: []tls.Certificate{certificate}, NextProtos: []string{"h2", "http/1.1"}}
		return tls.NewListener(listener, secure), "https://" + listener.Addr().String(), nil
	}
	if exposed {
		config.Pool.Logger.Warn(f.listen + " is open beyond this machine without TLS, so the token and the networks " +
			"travel in the clear; add --tls-cert and --tls-key, or a proxy that has them")
	}
	return listener, "http://" + listener.Addr().String(), nil
}

func (f *serveFlags) serve(cmd *cobra.Command) error {
	const lastWords = 5 * time.Second // for the answers that are under way at a stop
	ctx := cmd.Context()
	console := display.NewConsole(cmd.ErrOrStderr(), true)
	defer console.Close()
	config, err := f.config(console.Logger(f.verbose))
	if err != nil {
		return err
	}
	listener, address, err := f.open(config)
	if err != nil {
		return err
	}
	defer listener.Close() //nolint:errcheck // the server has closed it, if it came so far
	s, err := service.Open(ctx, config)
	if err != nil {
		return err
	}
	defer s.Close()
	server := &http.Server{
		Handler: s, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute,
		ErrorLog: slog.NewLogLogger(config.Pool.Logger.Handler(), slog.LevelInfo),
	}
	failed := make(chan error, 2)
	go func() { failed <- s.Wait() }()
	go func() { failed <- server.Serve(listener) }()
	fmt.Fprintf(cmd.OutOrStdout(), "Serving at %s\n", address)
	select {
	case err = <-failed:
	case <-ctx.Done():
	}
	s.Stop()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), lastWords)
	defer cancel()
	if server.Shutdown(ctx) != nil {
		err = errors.Join(err, server.Close())
	}
	return err
}

// sizeValue is a number of bytes above 0.
type sizeValue int64

var sizeUnits = []string{"B", "KB", "MB", "GB"}

func (v *sizeValue) Type() string { return "size" }

func (v *sizeValue) String() string {
	size, unit := int64(*v), 0
	for ; size%1024 == 0 && unit < len(sizeUnits)-1; unit++ {
		size /= 1024
	}
	return strconv.FormatInt(size, 10) + sizeUnits[unit]
}

func (v *sizeValue) Set(text string) error {
	digits := strings.TrimRight(text, "KMGIBkmgib")
	size, err := strconv.ParseUint(digits, 10, 32)
	for power, unit := range sizeUnits {
		given := strings.TrimRight(strings.ToUpper(text[len(digits):]), "IB")
		if err == nil && size > 0 && given == strings.TrimSuffix(unit, "B") {
			*v = sizeValue(size << (10 * power))
			return nil
		}
	}
	return errors.New("use a size above 0, such as 500KB, 64MB or 2GB")
}
