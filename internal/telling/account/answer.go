package account

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/words"
)

// mostClauses bounds the length of a warning.
const mostClauses = 12

// touch is how an answer meets one doubt.
type touch struct {
	doubt    *instance.Doubt
	paths    int
	lastPath int             // 1 + the last one counted
	things   map[string]bool // by name, as a way may be many arcs
	first    string
}

// ofAnswer returns one warning on what some paths touch that was not understood, or "".
// It takes time linear in the paths and the doubts.
func ofAnswer(in *instance.Instance, paths []instance.Path) string {
	doubts := in.Account().Doubts
	if len(doubts) == 0 {
		return ""
	}
	onArc, onNode := index(doubts, paths)
	touches := make([]touch, len(doubts))
	for p, path := range paths {
		for i, a := range path.Arcs {
			for _, d := range onArc[a] {
				if doubts[d].Before == nil || makes(&doubts[d], path.Arcs[i+1:]) {
					touches[d].add(&doubts[d], p, arcName(in, doubts[d].Noun, a))
				}
			}
			for _, d := range onNode[path.Nodes[i]] {
				if i > 0 {
					touches[d].add(&doubts[d], p, fmt.Sprintf("node %q", in.NodeID(path.Nodes[i])))
				}
			}
		}
	}
	touches = slices.DeleteFunc(touches, func(t touch) bool { return t.paths == 0 })
	slices.SortStableFunc(touches, func(a, b touch) int { return cmp.Compare(len(a.things), len(b.things)) })
	var clauses []string
	for _, t := range touches[:min(len(touches), mostClauses)] {
		clauses = append(clauses, t.clause(len(paths)))
	}
	if more := len(touches) - mostClauses; more > 0 {
		clauses = append(clauses, "And "+words.Int(more)+" more of this kind, which skein inspect lists")
	}
	return strings.Join(clauses, ". ")
}

// index lists the doubts of each arc and node of the paths. A manoeuvre is listed where it starts.
func index(doubts []instance.Doubt, paths []instance.Path) (map[instance.Arc][]int, map[instance.Node][]int) {
	onArc, onNode := map[instance.Arc][]int{}, map[instance.Node][]int{}
	for _, path := range paths {
		for i, a := range path.Arcs {
			onArc[a], onNode[path.Nodes[i]] = nil, nil
		}
	}
	for d, doubt := range doubts {
		if doubt.Before != nil {
			enter(onArc, doubt.Before, d)
		} else {
			enter(onArc, doubt.Arcs, d)
		}
		enter(onNode, doubt.Nodes, d)
	}
	return onArc, onNode
}

func enter[T comparable](lists map[T][]int, things []T, doubt int) {
	for _, thing := range things {
		if list, used := lists[thing]; used {
			lists[thing] = append(list, doubt)
		}
	}
}

// makes reports whether a path that goes on with some arcs after one of Before makes a doubt's manoeuvre.
func makes(d *instance.Doubt, rest []instance.Arc) bool {
	next := slices.IndexFunc(rest, func(a instance.Arc) bool { return !slices.Contains(d.Arcs, a) })
	if next < 0 || d.Unless && next == 0 { // it may have left Before elsewhere, or at its other end
		return false
	}
	follows := slices.Contains(d.After, rest[next]) && (next > 0 || len(d.Arcs) == 0)
	return follows != d.Unless
}

func (t *touch) add(d *instance.Doubt, path int, name string) {
	if t.doubt == nil {
		t.doubt, t.first, t.things = d, name, map[string]bool{}
	}
	t.things[name] = true
	if t.lastPath != path+1 {
		t.paths, t.lastPath = t.paths+1, path+1
	}
}

func (t *touch) clause(paths int) string {
	d := t.doubt
	subject := fmt.Sprintf("%s of %s paths use", words.Int(t.paths), words.Int(paths))
	if paths == 1 {
		subject = "the path uses"
	} else if t.paths == 1 {
		subject += "s"
	}
	text := fmt.Sprintf("%s %s %s; first: %s", subject, words.Count(len(t.things), d.Noun), d.What, t.first)
	if d.Before != nil {
		text = fmt.Sprintf("%s a turn from %s %s", subject, t.first, d.What)
	}
	if d.Remedy != "" {
		text += "; " + d.Remedy
	}
	return text
}

// arcName calls a way by its id, and any other arc by its number and its ends.
func arcName(in *instance.Instance, noun string, a instance.Arc) string {
	if ids := &in.Places.ArcIDs; noun != "arc" && ids.Len() > 0 {
		return noun + " " + ids.At(int(a))
	}
	return fmt.Sprintf("arc %d (%q to %q)", a, in.NodeID(in.From[a]), in.NodeID(in.To[a]))
}
