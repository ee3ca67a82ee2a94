package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/telling/itinerary"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

// finding is a list of the ways in which an answer falls short of what was wished, of one kind.
type finding struct {
	ID    string   `json:"id"`
	Title string   `json:"title"`
	Lines []string `json:"lines"`

	brief string // all of it in a few words
}

// findings lists what is broken, shared, moved and unrouted, and the warnings, where there are any.
func (s *scene) findings() []finding {
	var things, shared, names, unrouted []string
	for _, clash := range s.clashes {
		things = append(things, s.thing(clash))
		holders := itinerary.Holders(s.holders(clash))
		shared = append(shared, fmt.Sprintf("%s, by %s (%s)", s.thing(clash), holders, ruleOf(clash)))
	}
	for _, request := range s.unrouted() {
		names = append(names, request.Name)
		line := fmt.Sprintf("%s lacks %s", request.Name, words.Count(request.Missing, "path"))
		unrouted = append(unrouted, strings.TrimSuffix(line+": "+request.Reason, ": "))
	}
	things, shared = itinerary.Tally(things), itinerary.Tally(shared)
	moved, warnings := s.moved(), s.result.Warnings
	return slices.DeleteFunc([]finding{
		{"broken", "Rules broken", s.breaches, strings.Join(s.breaches[:min(len(s.breaches), 5)], "; ")},
		{"shared", "Shared against a rule", shared, "Shared: " + words.List(things, "and")},
		{"moved", "Moved from the earlier plan", moved, "Moved: " + words.List(moved, "and")},
		{"unrouted", "Unrouted", unrouted, "Unrouted: " + words.List(names, "and")},
		{"warnings", "Warnings", warnings, words.Count(len(warnings), "warning")},
	}, func(f finding) bool { return len(f.Lines) == 0 })
}

func ruleOf(clash verify.Clash) string { return fmt.Sprintf("apart[%d]", clash.Rule) }

func (s *scene) thing(clash verify.Clash) string {
	if clash.Kind == verify.NodeThing {
		return "node " + s.in.NodeName(instance.Node(clash.A))
	}
	kind, name := clash.Describe(s.in)
	return kind + " " + name
}

func (s *scene) holders(clash verify.Clash) []string {
	names := make([]string, len(clash.Paths))
	for i, path := range clash.Paths {
		names[i] = s.in.Requests[s.paths[path].Request].Name
	}
	return names
}

// locateClashes finds the nodes and arcs at which the paths hold what they share.
func (s *scene) locateClashes(clashes []verify.Clash) {
	for _, clash := range clashes {
		for _, i := range clash.Paths {
			path := s.paths[i]
			for _, a := range path.Arcs {
				if s.onArc(clash.Thing, a) {
					s.shared.Arcs = append(s.shared.Arcs, a)
				}
			}
			for _, v := range path.Nodes {
				if s.onNode(clash.Thing, v) {
					s.shared.Nodes = append(s.shared.Nodes, v)
				}
			}
		}
	}
	slices.Sort(s.shared.Arcs)
	slices.Sort(s.shared.Nodes)
	s.shared.Arcs, s.shared.Nodes = slices.Compact(s.shared.Arcs), slices.Compact(s.shared.Nodes)
}

func (s *scene) onArc(t verify.Thing, a instance.Arc) bool {
	switch u, v := int32(s.in.From[a]), int32(s.in.To[a]); t.Kind {
	case verify.ArcThing:
		return t.A == int32(a)
	case verify.SpanThing:
		return t.A == min(u, v) && t.B == max(u, v)
	default:
		return t.Kind == verify.RiskThing && slices.Contains(s.in.Risks[t.A].OfArc.Of(int(a)), t.B)
	}
}

func (s *scene) onNode(t verify.Thing, v instance.Node) bool {
	return t.Kind == verify.NodeThing && t.A == int32(v) ||
		t.Kind == verify.RiskThing && slices.Contains(s.in.Risks[t.A].OfNode.Of(int(v)), t.B)
}

// shares lists, by path, what it shares against a rule.
func (s *scene) shares() []string {
	things := make([][]string, len(s.paths))
	for _, clash := range s.clashes {
		for _, i := range clash.Paths {
			if thing := s.thing(clash); !slices.Contains(things[i], thing) {
				things[i] = append(things[i], thing)
			}
		}
	}
	lists := make([]string, len(s.paths))
	for i := range lists {
		lists[i] = strings.Join(things[i], "; ")
	}
	return lists
}

// moved names the requests that lost an earlier path.
func (s *scene) moved() (names []string) {
	lost := make([]bool, len(s.in.Requests))
	for _, i := range s.lost {
		lost[s.in.Previous[i].Request] = true
	}
	for r := range lost {
		if lost[r] {
			names = append(names, s.in.Requests[r].Name)
		}
	}
	return names
}

// The ways in which a path relates to the earlier plan.
const (
	pathKept  = "kept"
	pathMoved = "moved" // it stands in for an earlier path of its request
	pathNew   = "new"
)

// changes says, by path, how it relates to the earlier plan. It is nil without one.
func (s *scene) changes() []string {
	if len(s.in.Previous) == 0 || !s.answered() {
		return nil
	}
	kept, lost := map[int][]instance.OldPath{}, map[int]int{}
	for i, old := range s.in.Previous {
		if _, isLost := slices.BinarySearch(s.lost, i); isLost {
			lost[old.Request]++
		} else {
			kept[old.Request] = append(kept[old.Request], old)
		}
	}
	changes := make([]string, len(s.paths))
	for i, path := range s.paths {
		r := path.Request
		at := slices.IndexFunc(kept[r], func(old instance.OldPath) bool { return old.KeptBy(path) })
		switch {
		case at >= 0:
			changes[i], kept[r] = pathKept, slices.Delete(kept[r], at, at+1)
		case lost[r] > 0:
			changes[i], lost[r] = pathMoved, lost[r]-1
		default:
			changes[i] = pathNew
		}
	}
	return changes
}

// unrouted lists the requests that fall short of their max, and those without a max that got nothing.
// A result may lack their reasons.
func (s *scene) unrouted() (short []problem.Unrouted) {
	if !s.answered() {
		return nil
	}
	reasons := map[string]string{}
	for _, request := range s.result.Unrouted {
		reasons[request.Name] = request.Reason
	}
	for i, count := range s.pathCounts() {
		request := &s.in.Requests[i]
		wanted := request.Max
		if wanted == instance.Unlimited {
			wanted = 1
		}
		if count < wanted {
			short = append(short,
				problem.Unrouted{Name: request.Name, Missing: wanted - count, Reason: reasons[request.Name]})
		}
	}
	return short
}

// link is an arc that the paths use, with the sum of their quantities.
type link struct {
	arc   instance.Arc
	paths []int
	load  float64
}

// links lists the arcs in use, in their own order.
func (s *scene) links(paths []instance.Path) []link {
	var links []link
	place := make([]int32, s.in.Arcs()) // in links, from 1
	for i, path := range paths {
		for _, a := range path.Arcs {
			if place[a] == 0 {
				links = append(links, link{arc: a})
				place[a] = int32(len(links))
			}
			l := &links[place[a]-1]
			l.paths, l.load = append(l.paths, i), l.load+s.in.Requests[path.Request].Quantity
		}
	}
	slices.SortFunc(links, func(a, b link) int { return cmp.Compare(a.arc, b.arc) })
	return links
}
