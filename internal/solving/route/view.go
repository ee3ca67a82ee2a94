package route

import (
	"iter"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// The flags of a node.
const (
	closed uint8 = 1 << iota
	reserved
	avoided
	source
	terminal
	banned
)

// The flags of an arc have a bit for each side: for all requests, for the selected one, and for a ban.
const (
	closedToAll uint8 = 0b0001
	closedToOne uint8 = 0b0100
	bannedArc   uint8 = 0b010000
	bothSides   uint8 = 0b11
)

// View is the network as the paths of one request at a time see it, whatever the other paths do: its ends,
// what it must avoid, its fixed route, and arcs too small for it. A search follows Out or In of the graph,
// which know the one-way arcs, and asks the view of each step.
//
// It takes O(nodes + arcs) to make and the size of a request to switch, and is not safe for concurrent use.
type View struct {
	in        *instance.Instance
	table     *resource.Table
	nodes     []uint8
	arcs      []uint8
	selected  *instance.Request
	limited   bool    // some open arc is too small for the selected request
	narrowest float64 // the least room of an open arc
	turnsAt   []bool  // by node, whether any request has a forbidden turn there; nil without turns
}

// NewView returns a view with no request selected, which shows what holds for all.
func NewView(table *resource.Table) *View {
	in := table.Instance()
	v := &View{in: in, table: table, nodes: make([]uint8, in.Nodes), arcs: make([]uint8, in.Arcs())}
	mark(v.nodes, in.Avoid.Nodes, closed, true)
	mark(v.nodes, in.EndsOnly, reserved, true)
	mark(v.nodes, table.Reserved(), reserved, true)
	v.markArcs(&in.Avoid, closedToAll, true)
	v.noteTurns(in.Avoid.Turns)
	lightest := math.Inf(1)
	for i := range in.Requests {
		v.noteTurns(in.Requests[i].Avoid.Turns)
		lightest = min(lightest, in.Requests[i].Quantity)
	}
	v.closeArcsUnder(lightest)
	return v
}

func (v *View) closeArcsUnder(quantity float64) {
	v.narrowest = math.Inf(1)
	if !v.table.Limited() {
		return
	}
	for a := range v.arcs {
		if room := v.table.Room(instance.Arc(a)); instance.AtMost(quantity, room) {
			v.narrowest = min(v.narrowest, room)
		} else {
			v.arcs[a] |= closedToAll * bothSides
		}
	}
}

func (v *View) noteTurns(turns []instance.Turn) {
	if v.turnsAt == nil && len(turns) > 0 {
		v.turnsAt = make([]bool, v.in.Nodes)
	}
	for _, turn := range turns {
		v.turnsAt[turn.At] = true
	}
}

// Select makes the other methods speak of one request.
func (v *View) Select(request int) {
	last, next := v.selected, &v.in.Requests[request]
	if last == next {
		return
	}
	arcs := last == nil || !closeSameArcs(last, next)
	if last != nil {
		v.markRequest(false, arcs)
	}
	v.selected, v.limited = next, next.Quantity > v.narrowest
	v.markRequest(true, arcs)
}

// closeSameArcs reports whether two requests close just one list of arcs, as those with the same filter do.
func closeSameArcs(a, b *instance.Request) bool {
	ours, theirs := a.Avoid.Arcs, b.Avoid.Arcs
	return len(ours) > 0 && len(ours) == len(theirs) && &ours[0] == &theirs[0] &&
		len(a.Avoid.Darts)+len(b.Avoid.Darts)+len(a.Route)+len(b.Route) == 0
}

// Request returns the selected request.
func (v *View) Request() *instance.Request { return v.selected }

func (v *View) markRequest(on, arcs bool) {
	r := v.selected
	mark(v.nodes, r.From, source, on)
	mark(v.nodes, r.To, terminal, on)
	mark(v.nodes, r.Avoid.Nodes, avoided, on)
	if !arcs {
		return
	}
	v.markArcs(&r.Avoid, closedToOne, on)
	for a, leaving := range OffRoute(v.in.Graph, r.Route) {
		set(&v.arcs[a], closedToOne<<Side(leaving, v.in.Other(a, leaving)), on)
	}
}

// OffRoute yields each arc, with the node that it leaves, by which a path would leave or join a list of nodes
// other than from one to the next. A path between its ends that takes none of them has just these nodes.
func OffRoute(g *instance.Graph, nodes []instance.Node) iter.Seq2[instance.Arc, instance.Node] {
	return func(yield func(instance.Arc, instance.Node) bool) {
		for i, u := range nodes {
			for _, step := range g.Out().Of(u) {
				if (i+1 == len(nodes) || step.Node != nodes[i+1]) && !yield(step.Arc, u) {
					return
				}
			}
			for _, step := range g.In().Of(u) {
				if (i == 0 || step.Node != nodes[i-1]) && !yield(step.Arc, step.Node) {
					return
				}
			}
		}
	}
}

// OffOld is OffRoute for an old path, with its barred arcs.
func OffOld(g *instance.Graph, old *instance.OldPath) iter.Seq2[instance.Arc, instance.Node] {
	return func(yield func(instance.Arc, instance.Node) bool) {
		for _, u := range old.Nodes {
			for _, step := range g.Out().Of(u) {
				if !old.Allows(step.Arc) && !yield(step.Arc, u) {
					return
				}
			}
		}
		OffRoute(g, old.Nodes)(yield)
	}
}

func (v *View) markArcs(area *instance.Area, flag uint8, on bool) {
	mark(v.arcs, area.Arcs, flag*bothSides, on)
	for _, d := range area.Darts {
		set(&v.arcs[d.Arc()], flag<<Side(v.in.Ends(d)), on)
	}
}

func mark[T instance.Node | instance.Arc](flags []uint8, which []T, flag uint8, on bool) {
	for _, i := range which {
		set(&flags[i], flag, on)
	}
}

func set(flags *uint8, flag uint8, on bool) {
	if on {
		*flags |= flag
	} else {
		*flags &^= flag
	}
}

// Ban closes some nodes and arcs to every request, or lifts that.
func (v *View) Ban(nodes []instance.Node, arcs []instance.Arc, on bool) {
	mark(v.nodes, nodes, banned, on)
	mark(v.arcs, arcs, bannedArc*bothSides, on)
}

// CanStart reports whether a path may start at a node.
func (v *View) CanStart(u instance.Node) bool { return v.nodes[u]&^reserved == source }

// CanEnd reports whether a path may end at a node.
func (v *View) CanEnd(u instance.Node) bool { return v.nodes[u]&^reserved == terminal }

// CanPass reports whether a node may lie inside a path. Among node-disjoint paths
// this excludes the certain ends of other requests.
func (v *View) CanPass(u instance.Node) bool { return v.nodes[u] == 0 }

// CanTake reports whether a path may take a step that the graph has: by an arc, from one node to another.
func (v *View) CanTake(a instance.Arc, from, to instance.Node) bool {
	return v.arcs[a]&((closedToAll|closedToOne|bannedArc)<<Side(from, to)) == 0 && (!v.limited || v.fits(a))
}

func (v *View) fits(a instance.Arc) bool {
	return instance.AtMost(v.selected.Quantity, v.table.Room(a))
}

// ClosedSides returns a bit for each Side on which CanTake refuses an arc.
func (v *View) ClosedSides(a instance.Arc) uint8 {
	if v.limited && !v.fits(a) {
		return bothSides
	}
	return (v.arcs[a]/closedToAll | v.arcs[a]/closedToOne | v.arcs[a]/bannedArc) & bothSides
}

// Turns is the turns that one request may not take. With any, the shortest walk may visit a node twice:
// it is then a bound, and not a path.
type Turns struct {
	at          []bool
	common, own []instance.Turn
}

// Turns returns those of the selected request.
func (v *View) Turns() Turns { return Turns{v.turnsAt, v.in.Avoid.Turns, v.selected.Avoid.Turns} }

// Any reports whether there are any.
func (t *Turns) Any() bool { return len(t.common)+len(t.own) > 0 }

// Allow reports whether a path may come to a node by one arc and leave it by another.
func (t *Turns) Allow(in instance.Arc, at instance.Node, out instance.Arc) bool {
	return t.at == nil || !t.at[at] || !t.forbid(instance.Turn{At: at, In: in, Out: out})
}

func (t *Turns) forbid(turn instance.Turn) bool {
	_, forAll := slices.BinarySearchFunc(t.common, turn, instance.Turn.Compare)
	_, forOne := slices.BinarySearchFunc(t.own, turn, instance.Turn.Compare)
	return forAll || forOne
}

// HasTurns reports whether the selected request has forbidden turns.
func (v *View) HasTurns() bool { return new(v.Turns()).Any() }

// TurnsAt reports whether a turn at a node may be forbidden, so that a search must know how it came there.
func (v *View) TurnsAt(u instance.Node) bool { return v.turnsAt != nil && v.turnsAt[u] }

// CanTurn reports whether the selected request's Turns allow one.
func (v *View) CanTurn(in instance.Arc, at instance.Node, out instance.Arc) bool {
	return !v.TurnsAt(at) || new(v.Turns()).Allow(in, at, out)
}

// Ends returns the nodes at which a path may start and end.
func (v *View) Ends() (sources, terminals []instance.Node) {
	for _, u := range v.selected.From {
		if v.CanStart(u) {
			sources = append(sources, u)
		}
	}
	for _, u := range v.selected.To {
		if v.CanEnd(u) {
			terminals = append(terminals, u)
		}
	}
	return sources, terminals
}
