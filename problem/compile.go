package problem

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/network"
)

// Compile reads a problem's network, checks the problem against it, and replaces every name by
// a number. It leaves the problem unchanged. To other programs the result is only a handle for Verify.
func Compile(p *Problem) (*instance.Instance, error) { return CompileContext(context.Background(), p) }

// CompileContext is Compile that returns the context's error as soon as the context ends.
func CompileContext(ctx context.Context, p *Problem) (*instance.Instance, error) {
	return input.Until(ctx, func() (*instance.Instance, error) { return compile(ctx, p) })
}

// compiler notes each mistake and goes on. Where the network could not be read it has none,
// and checks what needs no network.
type compiler struct {
	*Problem
	network *network.Network
	in      *instance.Instance
	weights map[string]int // by any spelling: the index in in.Weights
	faults  input.Faults
	unknown input.Faults // those of the faults that a mistake elsewhere in the file cannot have caused

	warnings, notes []string

	// These are filled when first needed.
	everyone   []int                           // the numbers of all requests
	members    map[string][]int                // the requests of each request's or group's name
	arcsByID   map[string][]instance.Arc       // for the ids that the problem names
	cells      map[string]*instance.RiskColumn // by column
	failing    map[string][]instance.Arc       // by filter
	turnTables map[string][]instance.Turn      // by file
	unclosed   *instance.Graph                 // the network with no direction closed
	locator    *locator
	unmeasured []measureLater

	coverage, classCount, avoided, turnCount int // totals that have a limit
}

func compile(ctx context.Context, p *Problem) (*instance.Instance, error) {
	if p == nil {
		return nil, input.Errorf("there is no problem to compile")
	}
	if len(p.Paths) > input.MaxRequests {
		return nil, input.Place{File: p.origin.file}.Errorf("there are more than %d requests, which is the limit",
			input.MaxRequests)
	}
	c := runCompiler(ctx, p)
	if c.faults.Err() == nil {
		c.boundCounts(ctx)
	}
	if err := cmp.Or(ctx.Err(), c.faults.Err()); err != nil {
		return nil, err
	}
	c.annotate()
	return c.in, nil
}

func runCompiler(ctx context.Context, p *Problem) *compiler {
	c := &compiler{
		Problem: p, in: &instance.Instance{}, weights: map[string]int{},
		cells: map[string]*instance.RiskColumn{}, failing: map[string][]instance.Arc{},
		turnTables: map[string][]instance.Turn{},
	}
	var err error
	if p.loaded != nil {
		c.network = p.loaded.For(p.columns())
	} else {
		c.network, err = network.ReadFor(ctx, p.Network, p.columns())
	}
	c.unknown.Add(err)
	c.faults.Add(err)
	if err == nil {
		c.in = c.network.Instance()
		c.in.Capacity, err = c.network.Capacity()
		c.faults.Add(err)
	}
	c.weight("hops", nil)
	c.in.Minimize = c.minimize()
	c.in.Disjoint = c.disjoint()
	c.in.SharedEnds = p.SharedEnds == nil || *p.SharedEnds
	c.settleTable()
	c.avoidForAll(ctx)
	c.requests(ctx)
	c.balance(ctx)
	c.apart(ctx)
	c.measureUsable()
	c.previous(ctx)
	return c
}

func (c *compiler) faultf(k *key, format string, args ...any) {
	if !c.faults.Full() {
		c.faultAbout("", k, fmt.Sprintf(format, args...))
	}
}

// faultAbout notes a mistake in a value that is a name.
func (c *compiler) faultAbout(name string, k *key, message string) {
	c.faults.Add(c.origin.mistake(k, name, message))
}

// unknownName notes a name that the network lacks. An empty one stands for a value that Load could not read.
func (c *compiler) unknownName(name string, k *key, message string) {
	err := c.origin.mistake(k, name, message)
	c.faults.Add(err)
	if name != "" {
		c.unknown.Add(err)
	}
}

// weight returns a weight's index in the instance, which gets the weight if it is new there.
func (c *compiler) weight(name string, k *key) int {
	if index, ok := c.weights[name]; ok || c.network == nil || c.faults.Full() {
		return index
	}
	own := c.network.WeightName(name)
	if own == "" {
		advice := input.Suggest(name, c.network.Weights())
		if input.Fold(name) == "km" {
			advice = c.network.WhyNoKM()
		}
		c.unknownName(name, k, "unknown weight "+input.Quote(name)+"; "+advice)
		c.weights[name] = -1 - len(c.weights) // reported once, and like no other weight
		return c.weights[name]
	}
	measure, err := c.network.Measure(name)
	index, ok := c.weights[own]
	if !ok {
		index = len(c.in.Weights)
		c.in.Weights = append(c.in.Weights, measure)
	}
	if err != nil && c.avoidsAnything() {
		c.unmeasured = append(c.unmeasured, measureLater{index, name})
	} else {
		c.faults.Add(err)
	}
	c.weights[name], c.weights[own] = index, index
	return index
}

func (c *compiler) minimize() int {
	name := c.Minimize
	if name == "" && c.network != nil {
		name = c.network.DefaultWeight()
	}
	return c.weight(name, top("minimize"))
}

func (c *compiler) disjoint() instance.Disjoint {
	switch kind := input.Fold(string(c.Disjoint)); Disjoint(kind) {
	case "":
		if c.Apart != nil {
			return instance.NotDisjoint
		}
	case NodeDisjoint:
	case ArcDisjoint:
		return instance.ArcDisjoint
	case NotDisjoint:
		return instance.NotDisjoint
	default:
		c.faultf(top("disjoint"), "unknown kind %s; use node, arc or none", input.Quote(string(c.Disjoint)))
	}
	return instance.NodeDisjoint
}

// node returns -1 for a name that stands for no node.
func (c *compiler) node(name string, k *key) instance.Node {
	if c.network == nil || c.faults.Full() {
		return -1
	}
	v := c.network.Node(name)
	if v < 0 {
		c.unknownName(name, k, c.network.WhyNoNode(name))
	}
	return instance.Node(v)
}

// nodeList returns, in their order, the nodes of the names that stand for one.
func (c *compiler) nodeList(names []string, k *key) []instance.Node {
	nodes := slices.Grow([]instance.Node(nil), len(names))
	for i, name := range names {
		item := k
		if len(names) > 1 {
			item = k.at(i)
		}
		if v := c.node(name, item); v >= 0 {
			nodes = append(nodes, v)
		}
	}
	return nodes
}

// size returns a number that must be finite and not negative, or otherwise if it is not given.
func (c *compiler) size(value *float64, otherwise float64, k *key) float64 {
	if value == nil {
		return otherwise
	}
	if *value >= 0 && *value <= input.MaxNumber || math.IsInf(otherwise, 1) && *value == otherwise {
		return *value
	}
	c.faultf(k, "%v is out of range; use a number that is 0 or more, and at most 1e100", *value)
	return otherwise
}
