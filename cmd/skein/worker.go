package main

import (
	"runtime"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/internal/running/memory"
	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/telling/display"
	"github.com/skein-solver/skein/worker"
)

const childName = "child"

type workerFlags struct {
	access accessFlags
	slots  int
	quiet  bool
}

func newWorkerCommand() *cobra.Command {
	var f workerFlags
	cmd := &cobra.Command{
		Use:   "worker --nats URL",
		Short: "Solve jobs for the runs on a broker",
		Long: `Solve jobs for every run on a broker. No file of any problem is needed.

A worker may start before or after a run, and waits for a broker that is away.
It goes on until SIGINT or SIGTERM, and then hands its jobs back.
The token comes from SKEIN_TOKEN or --token-file.`,
		Example: `  skein worker --nats nats://coordinator:4222 --token-file token
  skein worker --nats tls://nats1:4222,tls://nats2:4222 --creds skein.creds --workers 8`,
		Args: operands(),
		RunE: func(cmd *cobra.Command, _ []string) error { return f.work(cmd) },
	}
	cmd.Flags().SortFlags = false
	f.access.add(cmd, "the broker's `URL`, or several with commas between")
	cmd.Flags().IntVar(&f.slots, "workers", runtime.GOMAXPROCS(0), "solve `N` jobs at once")
	cmd.Flags().BoolVarP(&f.quiet, "quiet", "q", false, "print only warnings and errors")
	return cmd
}

func (f *workerFlags) work(cmd *cobra.Command) (err error) {
	console := display.NewConsole(cmd.ErrOrStderr(), true)
	defer console.Close()
	options := worker.Options{
		Slots: f.slots, Metrics: f.access.metrics, Logger: f.access.logger(console.Logger(!f.quiet)),
	}
	if options.Connection, err = f.access.connection(); err != nil {
		return err
	}
	if err := options.Validate(); err != nil {
		return usageError{err}
	}
	if options.Child, err = childCommand(); err != nil {
		return err
	}
	if err := highs.Load(); err != nil {
		options.Logger.Warn(err.Error() + "; going on with the methods that need no HiGHS")
	}
	return worker.Run(cmd.Context(), options)
}

func newChildCommand() *cobra.Command {
	var most sizeValue
	cmd := &cobra.Command{
		Use:    childName,
		Short:  "Solve the jobs that a worker sends to standard input",
		Hidden: true,
		Args:   operands(),
		RunE: func(*cobra.Command, []string) error {
			if most > 0 {
				if err := memory.Limit(int64(most)); err != nil {
					return err
				}
			}
			return worker.Child()
		},
	}
	cmd.Flags().Var(&most, "max-memory", "end at this `SIZE`")
	return cmd
}
