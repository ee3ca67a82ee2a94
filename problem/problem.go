// Package problem holds what a user asks and gets back: the Problem, the Result, their files,
// and the verifier that judges one against the other. It imports no solver code.
package problem

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/network"
)

// ErrInput matches, with errors.Is, every mistake in a problem, a network or a result file.
// The error's text has a line for each mistake, with its place and its remedy.
var ErrInput = input.Err

// Problem is what a problem file says; docs/problem-file.md has the rules. A field left
// at its zero value takes the file's default. Nodes are named by id, or by a unique label.
type Problem struct {
	Network    network.Source
	Disjoint   Disjoint // by default NodeDisjoint, or NotDisjoint if Apart is not nil
	SharedEnds *bool
	Minimize   string
	Paths      []Request
	Avoid      Area
	Balance    []Balance
	Apart      []Apart
	Where      map[string]Filter // by column of the arcs; for every path
	Previous   *Previous

	origin origin
	loaded *network.Network // in place of Network, where the problem names it by ref
}

// Disjoint says what two paths may not share.
type Disjoint string

// The kinds of disjointness.
const (
	NodeDisjoint Disjoint = "node"
	ArcDisjoint  Disjoint = "arc"
	NotDisjoint  Disjoint = "none" // only capacities limit sharing
)

// Request asks for paths from any node of From to any node of To.
type Request struct {
	Name     string
	Group    string // a name by which a rule can cover several requests
	From, To []string
	Count    *Count   // nil for exactly one path
	Quantity *float64 // nil for 1
	Via      Area
	Avoid    Area
	Limits   map[string]Limit // by weight

	Where            map[string]Filter // by column of the arcs
	Route            []string          // all the nodes of each path; From and To may then be left out
	FromNear, ToNear []Position        // further ends: the node nearest to each
}

// Position stands for the node that is nearest to it.
type Position struct {
	X, Y       float64
	Geographic bool   // X is longitude and Y latitude; otherwise they are in the network's own coordinates
	Name       string // if a node has this name, it is meant instead
}

// Count asks for Min paths, and for as many more as fit up to Max.
type Count struct{ Min, Max int }

// Unlimited is the Max of a request that takes as many paths as fit.
const Unlimited = instance.Unlimited

// Area is what paths must pass, or keep out of.
type Area struct {
	Nodes []string
	Arcs  [][2]string // any arc from one node to the other
	IDs   []string    // arcs, by their id column

	Ordered   bool        // in Via only: Nodes are passed in the order given
	Turns     [][3]string // in Avoid only: no path goes from the first node through the second to the third
	TurnTable string      // in Avoid only: a file of further turns, with the columns from, via and to
}

// Filter keeps paths to the arcs whose cell in some column passes every test that is not nil.
// A blank cell fails Min, Max and Is.
type Filter struct {
	Min, Max *float64
	Is, Not  []string // of the words in a cell, one must be in Is and none in Not
}

// Apart says which paths must not hold the same things. Without a scope it covers all paths.
type Apart struct {
	By []string // arc, node, span, or a column of the arcs or nodes that names risks

	Paths      []string    // names of requests or groups; nil for all
	PerRequest bool        // only the paths of one request keep apart
	PerGroup   bool        // only the paths of one group keep apart
	Between    [2][]string // in place of the other scopes: each path of one side against each of the other

	Penalty int // above 0, the rule may be broken at this price a time
}

// Previous is an earlier answer, whose paths are kept where they can be.
type Previous struct {
	File    string // a result file, or else
	Paths   []Path // of which only Name and Nodes count
	Penalty int    // for each path that is not kept; 0 means 1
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

	PerRequest bool // the rule holds among the paths of each covered request, apart from the others
}
