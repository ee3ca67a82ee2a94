package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/telling/words"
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
	return fmt.Sprintf("arc %d (%s %s %s)", a, s.in.NodeName(s.in.From[a]), link, s.in.NodeName(s.in.To[a]))
}

func (s *speaker) area(area instance.Area) string {
	return words.List(slices.Concat(each(area.Nodes, s.in.NodeName), each(area.Arcs, s.arc)), "and")
}

func (s *speaker) via(r int) string {
	via := instance.Area{Nodes: s.in.Requests[r].ViaNodes}
	for _, parallel := range s.in.Requests[r].ViaArcs {
		via.Arcs = append(via.Arcs, parallel[:min(1, len(parallel))]...)
	}
	return s.area(via)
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
	return words.List(each(s.Rules, s.rule), "and")
}

func (s *speaker) rule(index int) string {
	rule := &s.in.Balance[index]
	var terms []string
	if rule.HasWithin {
		centre := [...]string{
			instance.AroundGroup: "their mean", instance.AroundAll: "the mean of all paths", instance.AroundNumber: words.Number(rule.Number),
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
	return fmt.Sprintf("balance[%d] (%s %s)", index, s.in.Weights[rule.Weight].Name, strings.Join(terms, " and "))
}

func (s *speaker) clause(c Clause) string {
	switch c.Kind {
	case clauseBalance:
		return s.rule(c.Index)
	case clauseAvoidAll:
		return "every path avoids " + s.area(s.in.Avoid)
	case clauseCapacity:
		return "the arcs' capacities"
	case clauseOwnEnds:
		return "no two paths share an end"
	case clauseVia:
		return s.quoted(c.Index) + " passes " + s.via(c.Index)
	case clauseAvoid:
		return s.quoted(c.Index) + " avoids " + s.area(s.in.Requests[c.Index].Avoid)
	}
	low, high := s.in.Requests[c.Index].Window(c.Weight)
	if c.Kind == clauseMin {
		return s.quoted(c.Index) + " takes at least " + s.length(low, c.Weight)
	}
	return s.quoted(c.Index) + " takes at most " + s.length(high, c.Weight)
}
