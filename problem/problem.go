// Package problem holds what a user asks and gets back: the Problem, the Result, their files,
// and the verifier that judges one against the other. It imports no solver code.
package problem

import (
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/network"
)

// ErrInput matches, with errors.Is, every mistake in a problem, a network or a result file.
// The error's text has a line for each mistake, with its place and its remedy.
var ErrInput = input.Err

// Problem is what a problem file says; docs/problem-file.md has the rules. A field left
// at its zero value takes the file's default. Nodes are named by id, or by a unique label.
type Problem struct {
	Network    network.Source
	Disjoint   Disjoint
	SharedEnds *bool
	Minimize   string
	Paths      []Request
	Avoid      Area
	Balance    []Balance

	origin origin
}

// Disjoint says what two paths may not share.
type Disjoint string

// The kinds of disjointness.
const (
	NodeDisjoint Disjoint = "node" // the default
	ArcDisjoint  Disjoint = "arc"
	NotDisjoint  Disjoint = "none" // only capacities limit sharing
)

// Request asks for paths from any node of From to any node of To.
type Request struct {
	Name     string
	Group    string // a name by which a balance rule can cover several requests
	From, To []string
	Count    *Count   // nil for exactly one path
	Quantity *float64 // nil for 1
	Via      Area
	Avoid    Area
	Limits   map[string]Limit // by weight
}

// Count asks for Min paths, and for as many more as fit up to Max.
type Count struct{ Min, Max int }

// Unlimited is the Max of a request that takes as many paths as fit.
const Unlimited = instance.Unlimited

// Area is some nodes, and the arcs between some pairs of nodes.
type Area struct {
	Nodes []string
	Arcs  [][2]string
}

// Limit bounds a path's length in one weight.
type Limit struct{ Min, Max, Equal *float64 }

// Balance keeps the lengths of some paths close together. It needs Within, Spread or both.
type Balance struct {
	Weight    string
	Paths     []string // names of requests or groups; nil for all
	PerGroup  bool     // the rule holds within each group of the covered requests, apart from the others
	Within    *float64 // a fraction of the centre, which by default is the mean of the covered paths
	Around    *float64 // the centre, as a number
	AroundAll bool     // the centre is the mean of every routed path
	Spread    *float64 // the most that the longest may exceed the shortest
}
