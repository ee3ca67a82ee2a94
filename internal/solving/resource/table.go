// Package resource knows what paths compete for, so that no method has to.
//
// Disjointness, private ends, capacities and apart rules all compile to Rules of a Table. A resource is
// one thing under one rule, for one class of paths: (arc 7, all paths), or (duct 3, service 12).
// An Occupancy tells what recorded paths leave to a further one, and Prices puts a number on each resource.
package resource

import (
	"sync"

	"github.com/skein-solver/skein/internal/instance"
)

// Kind is the kind of thing that a rule is about.
type Kind uint8

// The kinds of thing. A path holds a thing at most once, however often it meets it.
const (
	Node Kind = iota // each node of a path; its ends are held AtEnd
	Arc              // each arc
	End              // each end node, which no other path may have as an end
	Load             // each arc of limited capacity, by the path's quantity
	Span             // each pair of nodes that it steps between, numbered as the first arc that joins them
	Risk             // each risk of its arcs and nodes; those of its ends are held AtEnd
)

// Rule is one kind of thing that some paths compete for. But for Load, a resource has room for one
// holder, and all who hold it AtEnd count as one.
type Rule struct {
	Kind    Kind
	Column  int // of a Risk: its index in Instance.Risks
	Penalty int // for each holder too many; 0 if the rule is hard
	Source  int // its index in Instance.Apart, or -1

	// Between rules have the classes 0 and 1. A path competes only with those of the other class,
	// and the penalty is due once however many clash.
	Between bool

	// Guarded marks the arcs of a hard rule on nodes. Only paths of a single arc hold them, since
	// any other that shares an arc shares one of its inner nodes too.
	Guarded bool

	scope  *scope // nil if all requests are in class 0
	things int
}

// Class returns the class of a request's paths, or -1 if the rule does not cover them.
func (r *Rule) Class(request int) int32 {
	if r.scope == nil {
		return 0
	}
	return r.scope.class(request)
}

// Rival returns the class that the paths of a class compete with.
func (r *Rule) Rival(class int32) int32 {
	if r.Between {
		return 1 - class
	}
	return class
}

// Binds reports whether a path of one request competes with another path, of the same request or not.
func (r *Rule) Binds(request, other int) bool {
	class := r.Class(request)
	return class >= 0 && r.Class(other) == r.Rival(class)
}

// Universal reports whether every path competes with every other.
func (r *Rule) Universal() bool { return r.scope == nil }

// Things returns how many things of its kind there are; they are numbered from 0.
func (r *Rule) Things() int { return r.things }

// ID names a resource. Under a Between rule each side has its own, and the two exclude each other.
type ID struct{ Rule, Class, Thing int32 }

// Holding says that a path holds a resource.
type Holding struct {
	ID
	AtEnd bool
}

// Table is the sharing rules of an instance. It is safe for concurrent use.
type Table struct {
	Rules []Rule

	in       *instance.Instance
	common   Exclusion
	all      []int32   // the universal rules
	scoped   [][]int32 // by request: the others that cover it; nil if there are none
	spans    func() []int32
	exposure []func() *exposure // by column
}

// NewTable compiles the rules, in time by the requests and the rules' lists. What needs a pass over the network
// is made when first asked for.
func NewTable(in *instance.Instance) *Table {
	t := &Table{in: in, spans: sync.OnceValue(func() []int32 { return numberSpans(in.Graph) })}
	for column := range in.Risks {
		t.exposure = append(t.exposure, sync.OnceValue(func() *exposure { return newExposure(&in.Risks[column]) }))
	}
	if in.Disjoint != instance.NotDisjoint {
		t.addApart(Rule{Source: -1}, &instance.Apart{Arcs: true, Nodes: in.Disjoint == instance.NodeDisjoint})
	}
	if !in.SharedEnds {
		t.add(Rule{Source: -1}, End, in.Nodes)
	}
	for i := range in.Apart {
		apart := &in.Apart[i]
		if binds(in, apart) {
			t.addApart(Rule{Source: i, Penalty: apart.Penalty, Between: apart.Between, scope: newScope(in, apart)}, apart)
		}
	}
	if in.Capacity != nil && !t.Common().Arcs {
		t.add(Rule{Source: -1}, Load, in.Arcs())
	}
	t.index()
	return t
}

func (t *Table) addApart(rule Rule, apart *instance.Apart) {
	if apart.Nodes {
		t.add(rule, Node, t.in.Nodes)
	}
	if apart.Arcs {
		arcs := rule
		arcs.Guarded = apart.Nodes && rule.Penalty == 0
		t.add(arcs, Arc, t.in.Arcs())
	}
	if apart.Spans {
		t.add(rule, Span, t.in.Arcs())
	}
	for _, rule.Column = range apart.Risks {
		t.add(rule, Risk, t.in.Risks[rule.Column].Count)
	}
}

// add appends a rule, unless one that is hard and universal leaves it nothing to do.
func (t *Table) add(rule Rule, kind Kind, things int) {
	rule.Kind, rule.things = kind, things
	if kind == Node && t.common.Nodes || kind == Arc && t.common.Arcs {
		return
	}
	t.Rules = append(t.Rules, rule)
	if rule.Universal() {
		t.common.add(&rule)
	}
}

func (t *Table) index() {
	for i := range t.Rules {
		rule := &t.Rules[i]
		if rule.Universal() {
			t.all = append(t.all, int32(i))
			continue
		}
		if t.scoped == nil {
			t.scoped = make([][]int32, len(t.in.Requests))
		}
		for _, m := range rule.scope.members {
			t.scoped[m.request] = append(t.scoped[m.request], int32(i))
		}
	}
}

// Instance returns the instance that the table was made for.
func (t *Table) Instance() *instance.Instance { return t.in }

// Covering appends the indices of the rules that cover a request.
func (t *Table) Covering(rules []int32, request int) []int32 {
	return append(append(rules, t.all...), t.scopedOf(request)...)
}

func (t *Table) scopedOf(request int) []int32 {
	if t.scoped == nil {
		return nil
	}
	return t.scoped[request]
}
