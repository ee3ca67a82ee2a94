// Package floor holds the paths of a local search: it tells which is in the way, and takes moves back.
package floor

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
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

	in        *instance.Instance
	occupancy *resource.Occupancy
	onArc     [][]*Path
	onNode    [][]*Path // nil where paths do not compete for nodes
	changes   []change
	holdings  []resource.Holding
}

type change struct {
	path *Path
	laid bool
}

// New returns an empty floor.
func New(in *instance.Instance) *Floor {
	table := resource.NewTable(in)
	f := &Floor{
		in: in, occupancy: resource.NewOccupancy(table), onArc: make([][]*Path, in.Arcs()),
		Counts: make([]int, len(in.Requests)), Lacking: in.Required(),
	}
	if common := table.Common(); common.Nodes || common.Ends || !table.Plain() {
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
	if f.onNode == nil {
		return nil
	}
	return p.Nodes
}

func (f *Floor) add(p *Path) {
	f.occupancy.Add(p.Path)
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
	f.occupancy.Remove(p.Path)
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

// Table returns the rules that the paths share by.
func (f *Floor) Table() *resource.Table { return f.occupancy.Table }

// Penalty returns what the paths owe for what they share.
func (f *Floor) Penalty() int { return f.occupancy.Penalty() }

// At returns what a step of a further path of a request would run into.
func (f *Floor) At(request int, stage resource.Stage, step instance.Step) resource.Clashes {
	f.occupancy.Select(request)
	return f.occupancy.At(stage, step)
}

// InTheWay returns a path that keeps a further one of a request from taking a step, or nil.
func (f *Floor) InTheWay(request int, stage resource.Stage, step instance.Step) *Path {
	if f.At(request, stage, step).Hard == 0 {
		return nil
	}
	f.holdings = f.occupancy.Met(f.holdings[:0], stage, step)
	return f.rival(request)
}

// Obstacle returns a path that is in the way of one that is not laid, or nil.
func (f *Floor) Obstacle(p *Path) *Path {
	f.holdings = f.occupancy.Holdings(f.holdings[:0], p.Path)
	return f.rival(p.Request)
}

// rival returns a path that a further one of a request with these holdings may not share one of them with, or nil.
func (f *Floor) rival(request int) *Path {
	for _, h := range f.holdings {
		if f.occupancy.Against(h, f.in.Requests[request].Quantity).Hard == 0 {
			continue
		}
		var someNodes [1]instance.Node
		var someArcs [1]instance.Arc
		rule := &f.occupancy.Rules[h.Rule]
		nodes, arcs := f.occupancy.Extent(someNodes[:0], someArcs[:0], rule, h.Thing)
		clashes := func(other *Path) bool { return rule.Binds(request, other.Request) && f.excludes(other, h) }
		for _, v := range nodes {
			if i := slices.IndexFunc(f.onNode[v], clashes); i >= 0 {
				return f.onNode[v][i]
			}
		}
		for _, a := range arcs {
			if i := slices.IndexFunc(f.onArc[a], clashes); i >= 0 {
				return f.onArc[a][i]
			}
		}
	}
	return nil
}

// excludes reports whether a path that meets the thing of a holding has it in a way that the holder cannot share.
func (f *Floor) excludes(p *Path, h resource.Holding) bool {
	rule := &f.occupancy.Rules[h.Rule]
	if !h.AtEnd && rule.Kind != resource.End {
		return true
	}
	var few [8]int32
	things := f.occupancy.OnNode(f.occupancy.OnNode(few[:0], rule, p.Nodes[0], true), rule, p.Nodes[len(p.Arcs)], true)
	return slices.Contains(things, h.Thing) == (rule.Kind == resource.End)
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
