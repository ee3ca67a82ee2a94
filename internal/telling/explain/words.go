// Package explain tells a planner why a problem has no answer, and what would give it one.
//
// It has only the words: what they say is found by solving/diagnose.
package explain

import (
	"fmt"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/diagnose"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

// speaker words one reason.
type speaker struct {
	in *instance.Instance
	diagnose.Obstacle
	bothWays bool // the network seems meant to be undirected
}

func newSpeaker(in *instance.Instance, reason *instance.Reason) *speaker {
	return &speaker{in: in, Obstacle: *diagnose.NewObstacle(in, reason)}
}

func each[T any](items []T, name func(T) string) (names []string) {
	for _, item := range items {
		names = append(names, name(item))
	}
	return names
}

// distinct drops empty texts and repeats, which the classes of one rule give.
func distinct(texts []string) []string {
	seen := map[string]bool{"": true}
	return slices.DeleteFunc(texts, func(text string) bool {
		repeat := seen[text]
		seen[text] = true
		return repeat
	})
}

func (s *speaker) sentence() string {
	text := s.cause()
	if v, loops := diagnose.LoopAt(s.in, &s.Reason); loops {
		text += " Only a loop round a forbidden turn would do: it passes " + s.in.NodeName(v) + " twice, which no path does."
	}
	if s.bothWays {
		text += " The network was read as one-way, and hardly any arc has a reverse:" +
			" if its links are two-way, set `directed: false` or pass --undirected."
	}
	return text
}

func (s *speaker) cause() string {
	switch s.Cause {
	case instance.NoRoute:
		return s.noRoute()
	case instance.Cut:
		return s.cut()
	case instance.TooFar:
		return s.tooFar()
	case instance.Imbalance:
		return s.imbalance()
	case instance.Residue:
		return s.residue()
	default:
		return s.conflict()
	}
}

func (s *speaker) obstacle() *problem.Obstacle {
	o := &problem.Obstacle{
		Kind:     string(s.Cause),
		Requests: each(s.Requests, func(r int) string { return s.in.Requests[r].Name }),
		Rules:    each(s.Rules, s.in.BalanceKey),
		Nodes:    each(s.Nodes, s.in.NodeID),
		Risks:    each(s.Risks, s.riskName),
	}
	for _, rule := range s.Apart {
		o.Rules = append(o.Rules, clauseKey(s.in, diagnose.Clause{Kind: diagnose.ClauseApart, Index: rule}))
	}
	for _, a := range s.Arcs {
		o.Arcs = append(o.Arcs, int(a))
	}
	for _, clause := range s.Core {
		if clause.Kind != diagnose.ClauseRequest {
			o.Rules = append(o.Rules, clauseKey(s.in, clause))
		}
	}
	if s.cutsAtOwnEnd() {
		o.Rules = append(o.Rules, diagnose.ClauseOwnEnds)
	}
	o.Rules = distinct(o.Rules)
	if s.OfLengths() {
		o.Weight = s.in.Weights[s.Weight].Name
	}
	if s.Cause == instance.Residue {
		o.Have = finite(s.Have)
	} else if s.Cause != instance.NoRoute && s.Cause != instance.Conflict {
		o.Have, o.Need = finite(s.Have), finite(s.Need)
	}
	return o
}

// finite returns nil for a number that JSON cannot hold.
func finite(x float64) *float64 {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	return &x
}

func (s *speaker) cut() string {
	things := slices.Concat(each(s.Risks, s.risk), each(s.Nodes, s.in.NodeName), each(s.Arcs, s.arc))
	places, under := words.List(things, "and"), ""
	if len(s.Apart) > 0 {
		under = " under " + words.List(each(s.Apart, s.apartRule), "and")
	}
	if r := s.Requests[0]; len(s.Requests) == 1 && len(things) == 1 && s.Have == 1 && s.Need == s.required() &&
		under != "" {
		return fmt.Sprintf("Every %s %s passes %s, but %s needs %s paths%s.",
			s.way(r), s.ends(r), places, s.request(r), words.Number(s.Need), under)
	}
	need := fmt.Sprintf("%s %s %s", s.requests(), agree(len(s.Requests), "needs", "need"), words.Number(s.Need))
	if len(s.Requests) == 1 {
		need += " " + s.ends(s.Requests[0])
	}
	passing := "Only " + words.Count(int(s.Have), "path")
	switch {
	case s.Need != s.required():
		passing = "A quantity of only " + words.Number(s.Have)
	case s.Have == 0:
		passing = "No path"
	}
	if places == "" {
		return fmt.Sprintf("%s can get through%s, but %s.", passing, under, need)
	}
	text := fmt.Sprintf("%s can pass %s%s, but %s.", passing, places, under, need)
	if s.cutsAtOwnEnd() {
		text += " With `shared_ends: false`, no two paths share an end."
	}
	return text
}

// way allows for the ways that the network has, but other rules close to a request.
func (s *speaker) way(r int) string {
	request := &s.in.Requests[r]
	if len(s.in.Requests) == 1 && s.in.Capacity == nil && len(s.in.EndsOnly) == 0 && !s.in.Avoid.HasPlaces() &&
		!request.Avoid.HasPlaces() && len(s.in.Avoid.Turns) == 0 && request.Features() == 0 {
		return "way"
	}
	return "permitted way"
}

// cutsAtOwnEnd reports whether a cut holds an end that only one path may have.
func (s *speaker) cutsAtOwnEnd() bool {
	if s.Cause != instance.Cut || s.in.SharedEnds {
		return false
	}
	cut := instance.SortedSet(slices.Clone(s.Nodes))
	inCut := func(v instance.Node) bool { return has(cut, v) }
	return slices.ContainsFunc(s.Requests, func(r int) bool {
		return slices.ContainsFunc(s.in.Requests[r].From, inCut) || slices.ContainsFunc(s.in.Requests[r].To, inCut)
	})
}

func (s *speaker) required() (paths float64) {
	for _, r := range s.Requests {
		paths += float64(s.in.Requests[r].Min)
	}
	return paths
}

func (s *speaker) tooFar() string {
	r := s.Requests[0]
	way := "The shortest way " + s.ends(r)
	if s.in.Requests[r].HasVia() {
		way += " by " + s.via(r)
	}
	limit := "its limit is " + words.Number(s.Need)
	if len(s.Rules) > 0 {
		limit = fmt.Sprintf("%s %s at most %s", s.rules(), agree(len(s.Rules), "allows", "allow"), words.Number(s.Need))
	}
	return fmt.Sprintf("%s that is open to %s takes at least %s; %s.",
		way, s.request(r), s.length(s.Have, s.Weight), limit)
}

func (s *speaker) imbalance() string {
	return fmt.Sprintf("The lengths of %s cannot meet %s: one path takes at least %s, and another at most %s.",
		s.requests(), s.rules(), s.length(s.Have, s.Weight), words.Number(s.Need))
}

func (s *speaker) residue() string {
	weight := s.in.Weights[s.Weight].Name
	steps := "can have only certain lengths in " + weight
	if s.Have > 0 {
		steps = "can change in length only by steps of " + s.length(s.Have, s.Weight)
	}
	if len(s.Rules) > 0 {
		return fmt.Sprintf("The paths of %s %s, and no choice of those lengths meets %s.",
			s.requests(), steps, s.rules())
	}
	low, high := s.in.Requests[s.Requests[0]].Window(s.Weight)
	window := "lies between " + words.Number(low) + " and " + words.Number(high)
	if low == high {
		window = "is " + words.Number(low)
	} else if math.IsInf(high, 1) {
		window = "is at least " + words.Number(low)
	}
	return fmt.Sprintf("The paths of %s %s, and none of those lengths %s.", s.requests(), steps, window)
}

func (s *speaker) conflict() string {
	subject := s.requests()
	if len(s.Requests) <= 3 {
		subject = words.List(each(s.Requests, func(r int) string {
			count := "optional paths"
			if least := s.in.Requests[r].Min; least > 0 {
				count = words.Count(least, "path")
			}
			return fmt.Sprintf("%s (%s %s)", s.request(r), count, s.ends(r))
		}), "and")
	}
	text := "There is no way to route " + subject
	if s.required() > 1 {
		text += [...]string{
			instance.NodeDisjoint: " on node-disjoint paths", instance.ArcDisjoint: " on arc-disjoint paths",
			instance.NotDisjoint: "",
		}[s.in.Disjoint]
	}
	var rules []string
	for _, clause := range s.Core {
		if clause.Kind != diagnose.ClauseRequest {
			rules = append(rules, s.clause(clause))
		}
	}
	rules = distinct(rules)
	if len(rules) > 0 {
		text += " under " + agree(len(rules), "this rule: ", "these rules together: ") + series(rules)
	}
	return text + "."
}
