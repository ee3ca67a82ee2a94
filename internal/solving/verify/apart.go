package verify

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/skein-solver/skein/internal/instance"
)

// Kind is a kind of thing that paths hold.
type Kind uint8

// The kinds of thing, and what a Thing's two numbers are for each.
const (
	ArcThing  Kind = iota // the arc
	NodeThing             // the node
	SpanThing             // its two nodes, the lower first
	RiskThing             // its column, and its number there
)

// Thing is an arc, a node, a span or a risk.
type Thing struct {
	Kind Kind
	A, B int32
}

// Describe returns the word that an apart rule has for the thing's kind, and what users call the thing.
func (t Thing) Describe(in *instance.Instance) (kind, name string) {
	between := func(u, v instance.Node) string { return in.NodeID(u) + "–" + in.NodeID(v) }
	switch t.Kind {
	case NodeThing:
		return "node", in.NodeID(instance.Node(t.A))
	case SpanThing:
		return "span", between(instance.Node(t.A), instance.Node(t.B))
	case RiskThing:
		if column := &in.Risks[t.A]; int(t.B) < column.Names.Len() {
			return column.Name, column.Names.At(int(t.B))
		}
		return in.Risks[t.A].Name, strconv.Itoa(int(t.B))
	default:
		if in.Places != nil && in.Places.ArcIDs.Len() > 0 && in.Places.ArcIDs.At(int(t.A)) != "" {
			return "arc", in.Places.ArcIDs.At(int(t.A))
		}
		return "arc", between(in.From[t.A], in.To[t.A])
	}
}

// Clash is a thing that the paths of one class share against an apart rule.
type Clash struct {
	Rule int // index in Instance.Apart
	Thing
	Paths []int // its holders, as indices in the answer
	Times int   // how often the rule's penalty is due
}

// Shared lists what well-formed paths share against the rules with a penalty.
func Shared(in *instance.Instance, paths []instance.Path) []Clash { return clashes(in, paths, true) }

func (v *verifier) checkApart() {
	if len(v.in.Apart) == 0 {
		return
	}
	paths := make([]instance.Path, len(v.paths))
	for i, path := range v.paths {
		paths[i] = path.Path
	}
	for _, clash := range clashes(v.in, paths, false) {
		kind, name := clash.Describe(v.in)
		first, last := v.paths[clash.Paths[0]], v.paths[clash.Paths[len(clash.Paths)-1]]
		holders := v.name(first) + " and " + v.name(last)
		if more := len(clash.Paths) - 2; more > 0 {
			holders = fmt.Sprintf("%s, %s and %d more", v.name(first), v.name(last), more)
		}
		v.report("apart[%d]: %s share the %s %q", clash.Rule, holders, kind, name)
	}
}

// holding says that a path holds a thing.
type holding struct {
	Thing
	path  int32
	side  uint8 // of a rule with Between
	atEnd bool
}

func clashes(in *instance.Instance, paths []instance.Path, soft bool) (found []Clash) {
	var byRequest [][]int
	var held []holding
	for index := range in.Apart {
		rule := &in.Apart[index]
		if rule.Penalty > 0 != soft {
			continue
		}
		if byRequest == nil {
			byRequest = make([][]int, len(in.Requests))
			for i, path := range paths {
				byRequest[path.Request] = append(byRequest[path.Request], i)
			}
		}
		for class, requests := range rule.Classes {
			for _, request := range requests {
				for _, i := range byRequest[request] {
					held = appendHoldings(held, in, rule, paths[i], holding{path: int32(i), side: uint8(class % 2)})
				}
			}
			if !rule.Between || class == 1 {
				found, held = appendClashes(found, index, rule.Between, held), held[:0]
			}
		}
	}
	return found
}

// appendHoldings adds what a path holds under a rule, each as a copy of holder. A risk may come several times.
func appendHoldings(held []holding, in *instance.Instance, rule *instance.Apart, path instance.Path, holder holding) []holding {
	add := func(kind Kind, a, b int32, atEnd bool) {
		holder.Thing, holder.atEnd = Thing{kind, a, b}, atEnd
		held = append(held, holder)
	}
	for i, a := range path.Arcs {
		if rule.Arcs {
			add(ArcThing, int32(a), 0, false)
		}
		if u, v := int32(path.Nodes[i]), int32(path.Nodes[i+1]); rule.Spans {
			add(SpanThing, min(u, v), max(u, v), false)
		}
		for _, column := range rule.Risks {
			for _, risk := range in.Risks[column].OfArc.Of(int(a)) {
				add(RiskThing, int32(column), risk, false)
			}
		}
	}
	for i, node := range path.Nodes {
		atEnd := i == 0 || i == len(path.Arcs)
		if rule.Nodes {
			add(NodeThing, int32(node), 0, atEnd)
		}
		for _, column := range rule.Risks {
			for _, risk := range in.Risks[column].OfNode.Of(int(node)) {
				add(RiskThing, int32(column), risk, atEnd)
			}
		}
	}
	return held
}

// appendClashes adds the clashes among the holdings of one class, or of the two sides of a rule.
func appendClashes(found []Clash, rule int, between bool, held []holding) []Clash {
	slices.SortFunc(held, func(a, b holding) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.A, b.A), cmp.Compare(a.B, b.B), cmp.Compare(a.path, b.path))
	})
	var holders []int
	for i := 0; i < len(held); {
		thing, sides, enders := held[i].Thing, 0, 0
		for holders = holders[:0]; i < len(held) && held[i].Thing == thing; {
			path, atEnd := held[i].path, false
			for ; i < len(held) && held[i].Thing == thing && held[i].path == path; i++ {
				atEnd, sides = atEnd || held[i].atEnd, sides|1<<held[i].side
			}
			holders = append(holders, int(path))
			if atEnd {
				enders++
			}
		}
		times := len(holders) - enders + min(enders, 1) - 1
		if between {
			times = min(times, 1)
		}
		if bothSides := sides == 0b11; times > 0 && (bothSides || !between) {
			found = append(found, Clash{rule, thing, slices.Clone(holders), times})
		}
	}
	return found
}
