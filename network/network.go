package network

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/use"
)

// Network is a network as read. It never changes, and is safe for concurrent use.
// The caller must not change the arrays that its methods return.
type Network struct {
	source   Source
	file     string
	format   string
	warnings []string
	known    *sync.Map // what has been worked out so far; all views of a network share it

	graph      *instance.Graph
	reversible bool           // the arcs have cost and reverse_cost
	reversed   bool           // a column reverse_W holds the weight W against the arcs
	marked     []instance.Way // by arc: the file's one-way marks, lifted or not
	wholeLinks bool           // the format lists no link twice
	turns      []instance.Turn
	unjoined   string
	noKM       string

	decisions []Decision
	doubts    []*draft.Doubt // in a view, those that concern its problem
	leftOut   instance.LeftOut
	isView    bool
	heeded    []*draft.Column // the columns that gave the direction

	columns       draft.Columns
	marks         input.Marks // of all columns, where they speak for each other
	shares        []float64
	unusable      []bool // by arc, in the view of Without
	defaultWeight string

	places   *instance.Places
	ids      *draft.Index
	aliases  map[string]string
	lists    []*draft.NodeList // those that have columns; a later one overrules
	regions  instance.Names
	endsOnly []instance.Node
}

// remember returns what work gives for a question, which is worked out once.
func remember[T any](n *Network, question string, work func() (T, error)) (T, error) {
	stored, ok := n.known.Load(question)
	if !ok {
		stored, _ = n.known.LoadOrStore(question, sync.OnceValues(work))
	}
	return stored.(func() (T, error))()
}

// For returns the network as a problem sees it that reads some of its columns: twins are merged,
// and the warnings are those that concern it. It serves skein's own packages.
func (n *Network) For(used use.Columns) *Network {
	view := *n
	view.warnings, view.decisions, view.isView = slices.Clone(n.warnings), slices.Clone(n.decisions), true
	used.Numbers = slices.DeleteFunc(slices.Clone(used.Numbers), func(name string) bool {
		return name == "capacity" && len(n.columns.Named(name)) == 0
	})
	if view.defaultWeight = n.firstOf(used.FirstOf); view.defaultWeight != "" {
		used.Numbers = append(used.Numbers, view.defaultWeight)
	}
	view.warnOfColumns(used)
	view.mergeTwins(used)
	view.accountFor(used)
	return &view
}

// Without returns a view in which the weights of some arcs, which no path may use, may be blank or infinite.
// It serves skein's own packages.
func (n *Network) Without(unusable []bool) *Network {
	view := *n
	view.unusable, view.known = unusable, &sync.Map{}
	return &view
}

func (n *Network) warnf(format string, args ...any) {
	n.warnings = append(n.warnings, input.Place{File: n.file}.Errorf(format, args...).Error())
}

// WhyApart names the settings that would join pieces of the network, or is "" if none would.
func (n *Network) WhyApart() string { return n.unjoined }

// WhyNoKM says what a network without the weight km would need. It serves skein's own packages.
func (n *Network) WhyNoKM() string {
	return cmp.Or(n.noKM,
		"it needs nodes with lon and lat, or with x and y in degrees and network.geographic: true (--geographic)")
}

// Instance returns the network as the start of a compiled problem. It serves skein's own packages.
func (n *Network) Instance() *instance.Instance {
	return &instance.Instance{Graph: n.graph, Places: n.places, EndsOnly: n.endsOnly, Avoid: instance.Area{Turns: n.turns}}
}

// Directed reports whether a pair of nodes names arcs in one direction only. That holds for
// a directed network, and for one with cost and reverse_cost, whose arcs may lead both ways.
func (n *Network) Directed() bool { return n.graph.Directed || n.reversible }

// Warnings returns what a user should know of how the files were read, a line for each matter.
func (n *Network) Warnings() []string { return slices.Clone(n.warnings) }

func (n *Network) arcName(a int) string {
	ids := &n.ids.Names
	return fmt.Sprintf("arc %d (%s to %s)", a, input.Quote(ids.Bytes(int(n.graph.From[a]))),
		input.Quote(ids.Bytes(int(n.graph.To[a]))))
}
