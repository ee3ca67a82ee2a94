package main

import (
	"errors"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/sweep"
)

// runFlags are the flags of every command that solves: solve, sweep and resume.
type runFlags struct {
	output, report string
	timeLimit      limitValue
	gap            shareValue
	workers        int
	parallel       int
	quiet, verbose bool
	connection     connectionFlags
}

func (f *runFlags) add(cmd *cobra.Command, outputUsage, limitUsage string) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&f.output, "output", "o", "", outputUsage)
	flags.StringVar(&f.report, "report", "", "also write a report to this `FILE`")
	flags.Var(&f.timeLimit, "time-limit", limitUsage)
	flags.Var(&f.gap, "gap", "stop once the answer is within this `SHARE` of the best, such as 0.02 or 2%")
	flags.IntVar(&f.workers, "workers", runtime.GOMAXPROCS(0),
		"solve `N` jobs at once on this machine; 0 leaves all to remote workers")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "print only warnings and errors")
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "also print what happens to each job and worker")
	cmd.MarkFlagsMutuallyExclusive("quiet", "verbose")
}

// addParallel registers the flag of the commands that carry out a study.
func (f *runFlags) addParallel(cmd *cobra.Command) {
	cmd.Flags().IntVar(&f.parallel, "parallel", 0,
		"let `N` runs share the workers at once (default: enough to fill them; in a sweep with --time-limit, one)")
}

// startFlags are those that a run is started with and keeps, besides its division and seed.
type startFlags struct {
	noRepair      bool
	method, state string
}

func (f *startFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.method, "method", "auto",
		"solve by this `METHOD`: auto, or arc for the plain arc model in HiGHS")
	flags.BoolVar(&f.noRepair, "no-repair", false, "make one forward pass over the regions, and give up if it fails")
	flags.StringVar(&f.state, "state", "", "keep the checkpoint in this `DIR`, for resume and status")
	mustSucceed(cmd.RegisterFlagCompletionFunc("method",
		cobra.FixedCompletions([]string{"auto", "arc"}, cobra.ShellCompDirectiveNoFileComp)))
	mustSucceed(cmd.MarkFlagDirname("state"))
}

func (f *startFlags) apply(options *coordinator.Options) {
	options.Method, options.NoRepair, options.State = f.method, f.noRepair, f.state
}

// mustSucceed is for errors that only a misspelt flag name in this program can cause.
func mustSucceed(err error) {
	if err != nil {
		panic(err)
	}
}

// limitValue is a time above 0, where a bare number counts seconds. Its zero value is no limit.
type limitValue time.Duration

func (v *limitValue) Type() string { return "time" }

func (v *limitValue) String() string {
	if *v == 0 {
		return ""
	}
	return time.Duration(*v).String()
}

func (v *limitValue) Set(text string) error {
	limit, err := door.ParseLimit(text)
	*v = limitValue(limit)
	return err
}

// shareValue is a number from 0 to 1, or a percentage.
type shareValue float64

func (v *shareValue) Type() string   { return "share" }
func (v *shareValue) String() string { return strconv.FormatFloat(float64(*v), 'g', -1, 64) }

func (v *shareValue) Set(text string) error {
	share, err := door.ParseShare(text)
	*v = shareValue(share)
	return err
}

// listValue is a flag with one value or, if many, several with commas between.
type listValue[T comparable] struct {
	values []T
	text   string
	parse  func(string) (T, error)
	many   bool
}

func newListValue[T comparable](text string, parse func(string) (T, error), many bool) *listValue[T] {
	v := &listValue[T]{parse: parse, many: many}
	mustSucceed(v.Set(text))
	return v
}

func (v *listValue[T]) Type() string   { return "list" }
func (v *listValue[T]) String() string { return v.text }

func (v *listValue[T]) Set(text string) error {
	if !v.many && strings.Contains(text, ",") {
		return errors.New("give one value, or use `skein sweep` to try several")
	}
	v.values, v.text = nil, text
	seen := map[T]bool{}
	for item := range strings.SplitSeq(text, ",") {
		value, err := v.parse(strings.TrimSpace(item))
		if err != nil {
			return err
		}
		if !seen[value] {
			v.values, seen[value] = append(v.values, value), true
		}
	}
	return nil
}

// divisionFlags are the settings that a sweep varies.
type divisionFlags struct {
	regions, overlap *listValue[int]
	seed             *listValue[uint64]
}

func (f *divisionFlags) add(cmd *cobra.Command, many bool) {
	f.regions = newListValue("auto", door.ParseRegions, many)
	f.overlap = newListValue("auto", door.ParseOverlap, many)
	f.seed = newListValue("1", door.ParseSeed, many)
	flags := cmd.Flags()
	if many {
		flags.Var(f.regions, "regions", "try each number of regions in this `LIST`, such as 1,2,4,auto")
		flags.Var(f.overlap, "overlap", "try each overlap in this `LIST` of hops, such as 0,3,6")
		flags.Var(f.seed, "seed", "try each seed in this `LIST`")
		return
	}
	flags.Var(f.regions, "regions", "divide the network into `N` regions; 1 solves it whole")
	flags.Var(f.overlap, "overlap", "let regions reach `HOPS` into their neighbours; 0 keeps them separate")
	flags.Var(f.seed, "seed", "make random choices from seed `N`; the same seed gives the same paths")
}

func (f *divisionFlags) grid() sweep.Grid {
	return sweep.Grid{Regions: f.regions.values, Overlaps: f.overlap.values, Seeds: f.seed.values}
}
