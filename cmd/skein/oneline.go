package main

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/problem"
)

// problemFlags state a problem of one request on the command line, in place of a problem file.
type problemFlags struct {
	network              networkFlags
	rules                ruleFlags
	from, to, via, avoid []string
	count                string
	minimize, disjoint   string
	limits               map[string]*[]string // by flag
	within, spread       []string
	changes              []string

	set *pflag.FlagSet // those that go only with a network file
}

func (f *problemFlags) register(cmd *cobra.Command) {
	f.set = pflag.NewFlagSet("problem", pflag.ContinueOnError)
	f.set.SortFlags = false
	f.set.StringArrayVar(&f.from, "from", nil,
		"with a network file: start at this `NODE`, or nearest to LON,LAT; repeat it to give a choice")
	f.set.StringArrayVar(&f.to, "to", nil,
		"with a network file: end at this `NODE`, or nearest to LON,LAT; repeat it to give a choice")
	f.set.StringVar(&f.count, "count", "1", "find `N` paths, as many as fit (max), or a range (1..4)")
	f.set.StringVar(&f.minimize, "minimize", "", "minimise this `WEIGHT` (default: cost, weight, length or hops)")
	f.limits = map[string]*[]string{
		"max":   f.set.StringArray("max", nil, "keep each path at most this long: `WEIGHT=N`"),
		"min":   f.set.StringArray("min", nil, "keep each path at least this long: `WEIGHT=N`"),
		"equal": f.set.StringArray("equal", nil, "make each path exactly this long: `WEIGHT=N`"),
	}
	f.set.StringArrayVar(&f.within, "within", nil, "keep each path this near the mean: `WEIGHT=R`, as 0.1 or 10%")
	f.set.StringArrayVar(&f.spread, "spread", nil, "keep the longest path this near the shortest: `WEIGHT=N`")
	f.set.StringArrayVar(&f.via, "via", nil, "lead each path through this `NODE`")
	f.set.StringArrayVar(&f.avoid, "avoid", nil, "keep every path off this `NODE`")
	f.set.StringVar(&f.disjoint, "disjoint", "node", "let paths share no `KIND`: node, arc or none")
	cmd.Flags().AddFlagSet(f.set)
	f.rules.register(cmd.Flags())
	cmd.Flags().StringArrayVar(&f.changes, "set", nil,
		"change one key of a problem file: `KEY=VALUE`, such as 'balance[0].within=0.05'; repeat it for more")
	f.network.register(f.set)
	cmd.Flags().AddFlagSet(f.set)
}

// compile reads the problem that the operand and the flags state.
func (f *problemFlags) compile(ctx context.Context, operand string) (*instance.Instance, error) {
	p, err := f.read(ctx, operand)
	if err != nil {
		return nil, err
	}
	in, err := problem.CompileContext(ctx, p)
	return in, f.explain(err)
}

// explain has the mistakes of compiling name flags, if those stated the problem.
func (f *problemFlags) explain(err error) error {
	if len(f.from) > 0 && errors.Is(err, problem.ErrInput) {
		return input.Errorf("%s", inFlags(err.Error()))
	}
	return err
}

// read is compile without the compiling.
func (f *problemFlags) read(ctx context.Context, operand string) (*problem.Problem, error) {
	if len(f.changes) > 0 {
		source, err := f.source(ctx, operand)
		if err != nil {
			return nil, err
		}
		return source.Problem(ctx)
	}
	p, err := f.load(ctx, operand)
	if err != nil {
		return nil, err
	}
	return p, f.rules.addTo(p)
}

// source returns a problem file whose keys are to be changed.
func (f *problemFlags) source(ctx context.Context, operand string) (*door.Source, error) {
	if len(f.from) > 0 && !isProblemFile(operand) {
		return nil, usageErrorf("--set and --vary change the keys of a problem file; state the request in one")
	}
	if err := f.checkProblemFile(operand); err != nil {
		return nil, err
	}
	source, err := door.ReadSource(ctx, operand)
	if err != nil {
		return nil, err
	}
	source.Options.Set, source.Amend = f.changes, f.rules.addTo
	return source, nil
}

// load takes the operand for a network if the flags give a request's ends, and else for a problem file.
func (f *problemFlags) load(ctx context.Context, operand string) (*problem.Problem, error) {
	if len(f.from) > 0 && len(f.to) > 0 {
		if isProblemFile(operand) {
			return nil, usageErrorf("%s is a problem file, which has its own requests; leave out --from and --to, "+
				"or give a network file", operand)
		}
		return f.problem(operand)
	}
	if err := f.checkProblemFile(operand); err != nil {
		return nil, err
	}
	return problem.LoadContext(ctx, operand)
}

// checkProblemFile refuses a network file, and the flags that go with one.
func (f *problemFlags) checkProblemFile(operand string) error {
	var given []string
	f.set.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed {
			given = append(given, "--"+flag.Name)
		}
	})
	if len(given) > 0 && isProblemFile(operand) {
		return usageErrorf("%s goes with a network file; %s is a problem file, so say it there",
			strings.Join(given, ", "), operand)
	}
	if len(given) > 0 || isNetworkFile(operand) {
		return usageErrorf("a network file such as %s needs both --from and --to; or give a problem file", operand)
	}
	return nil
}

var (
	problemKey = regexp.MustCompile(`(?m)^network\s*:|\A(\s|//.*\n|#.*\n)*\{(\s|//.*\n)*` +
		`"?(network|paths|minimize|disjoint|shared_ends|avoid|balance|apart|where|previous|\$schema)"?\s*:`)
	networkName = regexp.MustCompile(`^\.(csv|tsv|xls[xm]?|graphmlz?|gml|gr|tntp|geojson\w*|edges|edgelist|xml|` +
		`osm|pbf|bz2|gpkg|shp|zip|km[lz]|(geo)?parquet|gexf|dot|gv)$`)
	networkKey = regexp.MustCompile(`\A\s*\{\s*"(directed|multigraph|nodes|links|edges|type)"\s*:`)
)

func isProblemFile(path string) bool {
	return input.Extension(path) == ".yaml" || input.Extension(path) == ".yml" || problemKey.Match(start(path))
}

func isNetworkFile(path string) bool {
	text := start(path)
	return text != nil && (networkName.MatchString(input.Extension(path)) || networkKey.Match(text))
}

// start returns the first text of a file. It leaves a pipe and standard input alone,
// and failures to whoever reads next.
func start(path string) []byte {
	if info, err := os.Stat(path); path == "-" || err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := input.Open(context.Background(), path)
	if err != nil {
		return nil
	}
	defer file.Close()
	text, err := file.Text("")
	if err != nil {
		return nil
	}
	sample := input.Sample(text)
	return append([]byte{}, sample[:min(len(sample), 4096)]...)
}

func (f *problemFlags) problem(operand string) (*problem.Problem, error) {
	source, err := f.network.source(operand)
	faults := []error{err}
	request := problem.Request{Via: problem.Area{Nodes: f.via}, Limits: map[string]problem.Limit{}}
	request.From, request.FromNear = parseEnds(f.from)
	request.To, request.ToNear = parseEnds(f.to)
	request.Count, err = parseCount(f.count)
	faults = append(faults, err)
	for _, kind := range slices.Sorted(maps.Keys(f.limits)) {
		values, err := parseWeights(kind, *f.limits[kind])
		faults = append(faults, err)
		for weight, value := range values {
			limit := request.Limits[weight]
			*map[string]**float64{"min": &limit.Min, "max": &limit.Max, "equal": &limit.Equal}[kind] = &value
			request.Limits[weight] = limit
		}
	}
	p := &problem.Problem{
		Network: source, Disjoint: problem.Disjoint(f.disjoint), Minimize: f.minimize,
		Paths: []problem.Request{request}, Avoid: problem.Area{Nodes: f.avoid},
	}
	if slices.Contains(f.rules.apart, "arc") && !f.set.Changed("disjoint") {
		p.Disjoint = problem.NotDisjoint // or the default would hide that rule
	}
	within, withinErr := parseWeights("within", f.within)
	for _, weight := range slices.Sorted(maps.Keys(within)) {
		p.Balance = append(p.Balance, problem.Balance{Weight: weight, Within: new(within[weight])})
	}
	spread, spreadErr := parseWeights("spread", f.spread)
	for _, weight := range slices.Sorted(maps.Keys(spread)) {
		p.Balance = append(p.Balance, problem.Balance{Weight: weight, Spread: new(spread[weight])})
	}
	return p, errors.Join(append(faults, withinErr, spreadErr)...)
}

func parseCount(text string) (*problem.Count, error) {
	low, high, isRange := strings.Cut(text, "..")
	if text == "max" {
		low, high = "0", ""
	} else if !isRange {
		high = low
	}
	least, err := strconv.ParseUint(low, 10, 31)
	most := uint64(problem.Unlimited)
	if err == nil && high != "" && high != "max" {
		most, err = strconv.ParseUint(high, 10, 31)
	}
	if err != nil {
		return nil, usageErrorf("--count is %q; use a whole number, max, or a range such as 1..4", text)
	}
	return &problem.Count{Min: int(least), Max: int(most)}, nil
}

// parseWeights reads the values of a flag, each WEIGHT=NUMBER.
func parseWeights(flag string, pairs []string) (map[string]float64, error) {
	values := map[string]float64{}
	for _, pair := range pairs {
		at := strings.LastIndexByte(pair, '=')
		number, isPercent := bytes.CutSuffix([]byte(pair[at+1:]), []byte("%"))
		value, marks, ok := input.Number(input.Trim(number), input.Guess)
		if at < 1 || !ok || marks == input.DoubtfulComma || !(value >= 0) || math.IsInf(value, 0) ||
			isPercent && flag != "within" {
			return nil, usageErrorf("--%s is %q; give a weight and a number that is 0 or more, "+
				"as in --%[1]s minutes=0.5", flag, pair)
		}
		if _, twice := values[pair[:at]]; twice {
			return nil, usageErrorf("--%s names %q twice; keep one", flag, pair[:at])
		}
		if isPercent {
			value /= 100
		}
		values[pair[:at]] = value
	}
	return values, nil
}

var placeInProblem = regexp.MustCompile(
	`(?m)^(?:paths\[0\]\.)?(from|to|count|via|avoid|minimize|disjoint|limits|balance|apart|where|previous)\b[^:\n]*: `)

// inFlags makes messages name the flag, where they would name the key of a problem file.
func inFlags(message string) string {
	return placeInProblem.ReplaceAllStringFunc(message, func(place string) string {
		switch name := placeInProblem.FindStringSubmatch(place)[1]; name {
		case "limits":
			return "--max, --min or --equal: "
		case "balance":
			return "--within or --spread: "
		default:
			return "--" + name + ": "
		}
	})
}
