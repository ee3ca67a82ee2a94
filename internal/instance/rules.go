package instance

import (
	"cmp"
	"slices"
)

// Turn is a way through a node: in by one arc and out by another.
type Turn struct {
	At      Node
	In, Out Arc
}

// Compare orders turns by node, then by the arc in, then by the arc out.
func (t Turn) Compare(u Turn) int {
	return cmp.Or(cmp.Compare(t.At, u.At), cmp.Compare(t.In, u.In), cmp.Compare(t.Out, u.Out))
}

// Apart says which paths must not hold the same things. Two paths clash on a thing that both
// hold, unless both have it at one of their own end nodes.
type Apart struct {
	Arcs  bool
	Nodes bool // only with Arcs
	Spans bool
	Risks []int // indices in Instance.Risks

	// Classes are sorted lists of requests, with no request in two. The paths of each class keep
	// apart among themselves. With Between there are two, and only the sides keep apart.
	Classes [][]int
	Between bool

	Penalty int // for each breach; 0 if the rule is hard
}

// RiskColumn names the risks, such as ducts or sites, that arcs and nodes are exposed to.
// Its risks are numbered from 0 to Count-1.
type RiskColumn struct {
	Name          string
	Count         int
	OfArc, OfNode Lists // each list sorted and without repeats
	Names         Names // by risk; like Places, they never travel in a job
}

// Risk is one risk: an index in Instance.Risks, and its number in that column.
type Risk struct{ Column, Number int32 }

// Lists holds many short lists of numbers in two flat arrays. Its zero value holds
// any number of empty lists.
type Lists struct {
	Items []int32
	Ends  []uint32
}

// Of returns list i. The caller must not change it.
func (l *Lists) Of(i int) []int32 {
	switch {
	case i >= len(l.Ends):
		return nil
	case i == 0:
		return l.Items[:l.Ends[0]]
	}
	return l.Items[l.Ends[i-1]:l.Ends[i]]
}

// Add appends a list.
func (l *Lists) Add(list ...int32) {
	l.Items = append(l.Items, list...)
	l.Ends = append(l.Ends, uint32(len(l.Items)))
}

// OldPath is a path of an earlier answer.
type OldPath struct {
	Request int
	Nodes   []Node // nil if one of them no longer exists, so that no path can keep it
	// Barred lists, sorted, the arcs that run beside its own under another id.
	// Two old paths are kept by the same paths, or by none in common.
	Barred []Arc `cbor:",omitempty"`
}

// Allows reports whether a path that keeps the old one may take an arc between two of its nodes.
func (o *OldPath) Allows(a Arc) bool {
	_, barred := slices.BinarySearch(o.Barred, a)
	return !barred
}

// KeptBy reports whether a new path is of the same request, and has the same nodes and no barred arc.
func (o *OldPath) KeptBy(path Path) bool {
	return o.Request == path.Request && slices.Equal(o.Nodes, path.Nodes) &&
		!slices.ContainsFunc(path.Arcs, func(a Arc) bool { return !o.Allows(a) })
}
