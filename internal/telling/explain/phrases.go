package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/diagnose"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/words"
)

// This file names the parts of a problem as its author would.

func agree(n int, one, many string) string {
	if n == 1 {
		return one
	}
	return many
}

// series joins phrases that hold commas and lists themselves.
func series(phrases []string) string {
	const longest = 8
	if len(phrases) > longest {
		phrases = append(phrases[:longest-1:longest-1], "and "+words.Count(len(phrases)-longest+1, "other"))
	}
	return strings.Join(phrases, "; ")
}

// firstFew is words.List that names only the items which it shows.
func firstFew[T any](items []T, name func(T) string, conjunction string) string {
	return firstFewOf(len(items), func(i int) string { return name(items[i]) }, conjunction)
}

// firstFewOf is firstFew for items that are known by their numbers.
func firstFewOf(count int, name func(int) string, conjunction string) string {
	const shown = 6
	names := make([]string, count)
	for i := range min(count, shown) {
		names[i] = name(i)
	}
	return words.List(names, conjunction)
}

func (s *speaker) quoted(r int) string { return fmt.Sprintf("%q", s.in.Requests[r].Name) }

func (s *speaker) request(r int) string { return "request " + s.quoted(r) }

func (s *speaker) requests() string {
	return agree(len(s.Requests), "request ", "requests ") + words.List(each(s.Requests, s.quoted), "and")
}

func (s *speaker) ends(r int) string {
	request := &s.in.Requests[r]
	return fmt.Sprintf("from %s to %s",
		words.List(each(request.From, s.in.NodeName), "or"), words.List(each(request.To, s.in.NodeName), "or"))
}

func (s *speaker) arc(a instance.Arc) string {
	link := "–"
	if s.in.Directed {
		link = "→"
	}
	id := ""
	if places := s.in.Places; places != nil && places.ArcIDs.Len() > 0 && len(places.ArcIDs.Bytes(int(a))) > 0 {
		id = "id " + places.ArcIDs.At(int(a)) + ", "
	}
	return fmt.Sprintf("arc %d (%s%s %s %s)", a, id, s.in.NodeName(s.in.From[a]), link, s.in.NodeName(s.in.To[a]))
}

func (s *speaker) dart(d instance.Dart) string {
	tail, head := s.in.Ends(d)
	return fmt.Sprintf("the step from %s to %s", s.in.NodeName(tail), s.in.NodeName(head))
}

func (s *speaker) span(u, v instance.Node) string {
	return fmt.Sprintf("the span %s – %s", s.in.NodeName(u), s.in.NodeName(v))
}

func (s *speaker) turn(t instance.Turn) string {
	return fmt.Sprintf("%s → %s → %s", s.in.NodeName(s.in.Other(t.In, t.At)), s.in.NodeName(t.At),
		s.in.NodeName(s.in.Other(t.Out, t.At)))
}

func (s *speaker) turns(turns []instance.Turn) string {
	return agree(len(turns), "the turn ", "the turns ") + firstFew(turns, s.turn, "and")
}

func (s *speaker) riskName(r instance.Risk) string {
	_, name := verify.Thing{Kind: verify.RiskThing, A: r.Column, B: r.Number}.Describe(s.in)
	return name
}

func (s *speaker) risk(r instance.Risk) string {
	return fmt.Sprintf("%s (%s)", s.riskName(r), s.in.Risks[r.Column].Name)
}

// area names the nodes and arcs of an area. Its turns are a clause of their own.
func (s *speaker) area(area instance.Area) string {
	nodes, arcs := len(area.Nodes), len(area.Arcs)
	return firstFewOf(nodes+arcs+len(area.Darts), func(i int) string {
		switch {
		case i < nodes:
			return s.in.NodeName(area.Nodes[i])
		case i < nodes+arcs:
			return s.arc(area.Arcs[i-nodes])
		}
		return s.dart(area.Darts[i-nodes-arcs])
	}, "and")
}

// avoided names what a request, or everyRequest, avoids, with the where that is behind it.
func (s *speaker) avoided(area instance.Area, r int) string {
	if filter := s.filter(r); filter != "" {
		return s.area(area) + ", with `where` asking for " + filter
	}
	return s.area(area)
}

// filter returns the where of a request, or of diagnose.EveryRequest, in words.
func (s *speaker) filter(r int) string { return filterOf(s.in, r) }

func filterOf(in *instance.Instance, r int) string {
	if in.Places == nil {
		return ""
	}
	filters := in.Places.Filters // in the order of their requests
	if i, found := slices.BinarySearchFunc(filters, r,
		func(f instance.Filter, r int) int { return f.Request - r }); found {
		return filters[i].Words
	}
	return ""
}

// stopsOf returns a request's via, with one arc for each set of parallel ones.
func stopsOf(request *instance.Request) instance.Area {
	via := instance.Area{Nodes: request.ViaNodes}
	for _, parallel := range request.ViaArcs {
		via.Arcs = append(via.Arcs, parallel[:min(1, len(parallel))]...)
	}
	for _, parallel := range request.ViaDarts {
		via.Darts = append(via.Darts, parallel[:min(1, len(parallel))]...)
	}
	return via
}

func (s *speaker) via(r int) string {
	request := &s.in.Requests[r]
	via := stopsOf(request)
	if request.Order == nil {
		return s.area(via)
	}
	ordered := s.area(instance.Area{Nodes: request.Order}) + " in that order"
	via.Nodes = nil
	if via.HasPlaces() {
		return ordered + ", and " + s.area(via)
	}
	return ordered
}

func (s *speaker) length(x float64, weight int) string {
	if weight == instance.Hops && x == 1 {
		return "1 hop"
	}
	return words.Number(x) + " " + s.in.Weights[weight].Name
}

func (s *speaker) rules() string {
	if len(s.Rules) == 0 {
		return "their limits"
	}
	return words.List(distinct(each(s.Rules, s.rule)), "and")
}

func (s *speaker) rule(index int) string {
	rule := &s.in.Balance[index]
	var terms []string
	if rule.HasWithin {
		centre := [...]string{
			instance.AroundGroup: "their mean", instance.AroundAll: "the mean of all paths",
			instance.AroundNumber: words.Number(rule.Number),
		}[rule.Around]
		if rule.Within == 0 && rule.Around == instance.AroundGroup {
			terms = append(terms, "equal")
		} else {
			terms = append(terms, fmt.Sprintf("within %s%% of %s", words.Number(100*rule.Within), centre))
		}
	}
	if rule.HasSpread {
		terms = append(terms, fmt.Sprintf("at most %s apart", words.Number(rule.Spread)))
	}
	return fmt.Sprintf("%s (%s %s)", s.in.BalanceKey(index), s.in.Weights[rule.Weight].Name,
		strings.Join(terms, " and "))
}

func (s *speaker) clause(c diagnose.Clause) string {
	switch c.Kind {
	case diagnose.ClauseBalance:
		return s.rule(c.Index)
	case diagnose.ClauseAvoidAll:
		return "every path avoids " + s.avoided(s.in.Avoid, diagnose.EveryRequest)
	case diagnose.ClauseTurnsAll:
		return "every path avoids " + s.turns(s.in.Avoid.Turns)
	case diagnose.ClauseApart:
		return s.apartRule(c.Index)
	case diagnose.ClauseCapacity:
		return "the arcs' capacities"
	case diagnose.ClauseOwnEnds:
		return "no two paths share an end"
	case diagnose.ClauseVia:
		if s.in.Requests[c.Index].Order != nil && !slices.Contains(s.Core, diagnose.Clause{Kind: diagnose.ClauseOrder, Index: c.Index}) {
			return s.quoted(c.Index) + " passes " + s.area(stopsOf(&s.in.Requests[c.Index]))
		}
		return s.quoted(c.Index) + " passes " + s.via(c.Index)
	case diagnose.ClauseOrder:
		return "" // its via says so
	case diagnose.ClauseRoute:
		return s.quoted(c.Index) + " keeps to its route"
	case diagnose.ClauseTurns:
		return s.quoted(c.Index) + " avoids " + s.turns(s.in.Requests[c.Index].Avoid.Turns)
	case diagnose.ClauseAvoid:
		return s.quoted(c.Index) + " avoids " + s.avoided(s.in.Requests[c.Index].Avoid, c.Index)
	}
	low, high := s.in.Requests[c.Index].Window(c.Weight)
	if c.Kind == diagnose.ClauseMin {
		return s.quoted(c.Index) + " takes at least " + s.length(low, c.Weight)
	}
	return s.quoted(c.Index) + " takes at most " + s.length(high, c.Weight)
}
