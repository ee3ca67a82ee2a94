// Package floor holds the paths of a local search: it tells which is in the way, and takes moves back.
package floor

import (
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// Path is a path that is, or was, on the floor.
type Path struct {
	instance.Path
	Cost float64 // its share of the objective

	// Price and Tag mean what the search likes.
	Price float64
	Tag   int

	place int // in Floor.Paths
}

// Floor is a set of paths that share nothing they may not. Its exported fields are only to be read.
type Floor struct {
	Paths       []*Path
	Counts      []int // by request
	Lacking     int   // required paths
	Price, Cost float64

	in      *instance.Instance
	usage   *instance.Usage
	onArc   [][]*Path
	onNode  [][]*Path // nil where paths do not compete for nodes
	changes []change
}

type change struct {
	path *Path
	laid bool
}

// New returns an empty floor.
func New(in *instance.Instance) *Floor {
	f := &Floor{
		in: in, usage: instance.NewUsage(in), onArc: make([][]*Path, in.Arcs()),
		Counts: make([]int, len(in.Requests)), Lacking: in.Required(),
	}
	if in.Disjoint == instance.NodeDisjoint || !in.SharedEnds {
		f.onNode = make([][]*Path, in.Nodes)
	}
	return f
}

// Prepare returns a path that is ready to be laid.
func (f *Floor) Prepare(p instance.Path) *Path {
	return &Path{Path: p, Cost: f.in.Requests[p.Request].Quantity * f.in.Length(p, f.in.Minimize)}
}

// Lay adds a path that has no obstacle.
func (f *Floor) Lay(p *Path) {
	f.add(p)
	f.changes = append(f.changes, change{p, true})
}

// Lift takes a path away.
func (f *Floor) Lift(p *Path) {
	f.remove(p)
	f.changes = append(f.changes, change{p, false})
}

// Changes returns how many paths were laid or lifted since the last Commit.
func (f *Floor) Changes() int { return len(f.changes) }

// Commit makes the changes final.
func (f *Floor) Commit() { f.changes = f.changes[:0] }

// Undo takes back all changes but the first few.
func (f *Floor) Undo(kept int) {
	for _, c := range slices.Backward(f.changes[kept:]) {
		if c.laid {
			f.remove(c.path)
		} else {
			f.add(c.path)
		}
	}
	f.changes = f.changes[:kept]
}

// held returns the nodes of a path that can be in another's way.
func (f *Floor) held(p *Path) []instance.Node {
	switch {
	case f.in.Disjoint == instance.NodeDisjoint:
		return p.Nodes
	case f.in.SharedEnds:
		return nil
	}
	return []instance.Node{p.Nodes[0], p.Nodes[len(p.Arcs)]}
}

func (f *Floor) add(p *Path) {
	f.usage.Add(p.Path)
	p.place, f.Paths = len(f.Paths), append(f.Paths, p)
	for _, a := range p.Arcs {
		f.onArc[a] = append(f.onArc[a], p)
	}
	for _, v := range f.held(p) {
		f.onNode[v] = append(f.onNode[v], p)
	}
	if f.Counts[p.Request]++; f.Counts[p.Request] <= f.in.Requests[p.Request].Min {
		f.Lacking--
	}
	f.Price, f.Cost = f.Price+p.Price, f.Cost+p.Cost
}

func (f *Floor) remove(p *Path) {
	f.usage.Remove(p.Path)
	last := f.Paths[len(f.Paths)-1]
	last.place, f.Paths[p.place] = p.place, last
	f.Paths = f.Paths[:len(f.Paths)-1]
	for _, a := range p.Arcs {
		f.onArc[a] = without(f.onArc[a], p)
	}
	for _, v := range f.held(p) {
		f.onNode[v] = without(f.onNode[v], p)
	}
	if f.Counts[p.Request]--; f.Counts[p.Request] < f.in.Requests[p.Request].Min {
		f.Lacking++
	}
	f.Price, f.Cost = f.Price-p.Price, f.Cost-p.Cost
}

func without(list []*Path, p *Path) []*Path {
	last := len(list) - 1
	list[slices.Index(list, p)] = list[last]
	return list[:last]
}

// AtArc returns a path that keeps a further one off an arc, or nil.
func (f *Floor) AtArc(a instance.Arc, quantity float64) *Path {
	if list := f.onArc[a]; len(list) > 0 && f.usage.ArcClashes(a, quantity) > 0 {
		return list[0]
	}
	return nil
}

// AtNode returns a path that keeps a further one from passing a node or ending there, or nil.
func (f *Floor) AtNode(v instance.Node, ending bool) *Path {
	if f.onNode == nil || len(f.onNode[v]) == 0 {
		return nil
	}
	return f.clashAt(v, ending)
}

func (f *Floor) clashAt(v instance.Node, ending bool) *Path {
	if ending && f.usage.EndClashes(v) == 0 || !ending && f.usage.PassClashes(v) == 0 {
		return nil
	}
	return f.onNode[v][0]
}

// Obstacle returns a path that is in the way of one that is not laid, or nil.
func (f *Floor) Obstacle(p *Path) *Path {
	quantity := f.in.Requests[p.Request].Quantity
	for i, a := range p.Arcs {
		if other := f.AtArc(a, quantity); other != nil {
			return other
		}
		if other := f.AtNode(p.Nodes[i], i == 0); other != nil {
			return other
		}
	}
	return f.AtNode(p.Nodes[len(p.Arcs)], true)
}

// Answer returns the paths in the order of their requests.
func (f *Floor) Answer() []instance.Path {
	paths := make([]instance.Path, len(f.Paths))
	for i, p := range f.Paths {
		paths[i] = p.Path
	}
	slices.SortStableFunc(paths, func(a, b instance.Path) int { return a.Request - b.Request })
	return paths
}
