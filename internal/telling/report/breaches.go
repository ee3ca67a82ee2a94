package report

import (
	"regexp"
	"slices"
	"strconv"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// This file finds what paths break that are shown though they are no answer: those of the nearest
// problem that can be met, and those of a plan that no longer fits.

// How the verifier names a path and an arc.
var (
	verifiedPath = regexp.MustCompile(`path (\d+) \("(?:[^"\\]|\\.)*"\)`)
	verifiedArc  = regexp.MustCompile(`arc (\d+) \("(?:[^"\\]|\\.)*" to "(?:[^"\\]|\\.)*"\)`)
)

// findBreaches lists the broken rules, gives each to the paths that it names, and marks their places.
func (s *scene) findBreaches() {
	names := s.pathNames()
	s.breaks = make([][]string, len(s.paths))
	for _, line := range verify.Violations(s.in, s.paths) {
		var culprits []int
		line = renamed(verifiedPath, line, len(names), func(i int) string {
			culprits = append(culprits, i)
			return names[i]
		})
		line = renamed(verifiedArc, line, s.in.Arcs(), func(a int) string { return "arc " + s.arc(instance.Arc(a)) })
		s.breaches = append(s.breaches, line)
		for _, i := range culprits {
			s.breaks[i] = append(s.breaks[i], line)
		}
	}
	s.markOverloads()
	s.markAvoided()
	s.locateClashes(verify.Shared(withOnlyHardRulesSoft(s.in), s.paths))
}

// renamed replaces each match of a pattern whose first group is a number under a limit.
func renamed(pattern *regexp.Regexp, text string, limit int, name func(int) string) string {
	return pattern.ReplaceAllStringFunc(text, func(match string) string {
		n, err := strconv.Atoi(pattern.FindStringSubmatch(match)[1])
		if err != nil || n >= limit {
			return match
		}
		return name(n)
	})
}

func (s *scene) markOverloads() {
	if s.in.Capacity == nil {
		return
	}
	for _, l := range s.links(s.paths) {
		if instance.AtMost(l.load, s.in.Capacity[l.arc]) {
			continue
		}
		s.blocked.Arcs = append(s.blocked.Arcs, l.arc)
		for _, i := range l.paths {
			s.breaks[i] = append(s.breaks[i], "arc "+s.arc(l.arc)+" is over its capacity")
		}
	}
}

// markAvoided adds to the obstacle what a path holds and must avoid.
func (s *scene) markAvoided() {
	for _, path := range s.paths {
		for _, area := range []*instance.Area{&s.in.Avoid, &s.in.Requests[path.Request].Avoid} {
			s.blocked.Nodes = appendCommon(s.blocked.Nodes, path.Nodes, area.Nodes)
			s.blocked.Arcs = appendCommon(s.blocked.Arcs, path.Arcs, area.Arcs)
		}
	}
	s.blocked.Nodes, s.blocked.Arcs = instance.SortedSet(s.blocked.Nodes), instance.SortedSet(s.blocked.Arcs)
}

func appendCommon[T ~int32](list, items, sorted []T) []T {
	for _, item := range items {
		if _, found := slices.BinarySearch(sorted, item); found {
			list = append(list, item)
		}
	}
	return list
}

// withOnlyHardRulesSoft returns a variant in which verify.Shared lists what is shared against the hard rules.
func withOnlyHardRulesSoft(in *instance.Instance) *instance.Instance {
	variant := *in
	variant.Apart = nil
	for _, rule := range in.Apart {
		if rule.Penalty == 0 {
			rule.Penalty = 1
			variant.Apart = append(variant.Apart, rule)
		}
	}
	if in.Disjoint != instance.NotDisjoint {
		all := make([]int, len(in.Requests))
		for r := range all {
			all[r] = r
		}
		variant.Apart = append(variant.Apart,
			instance.Apart{Arcs: true, Nodes: in.Disjoint == instance.NodeDisjoint, Classes: [][]int{all}, Penalty: 1})
	}
	return &variant
}
