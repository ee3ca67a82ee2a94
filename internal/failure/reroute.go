package failure

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/problem"
)

// Rerouting is the problem of one failure. It asks again for the paths that were hit. Those that stay become closed
// arcs and nodes, and less capacity, so that its size follows the failure and not the plan. Only a path whose effect
// cannot be put so, as under a rule with a penalty, is a request of its own with a fixed route.
type Rerouting struct {
	In *instance.Instance

	study  *Study
	run    int
	hit    map[int]bool // by path of the plan
	pinned map[int]bool // likewise
	origin []int        // by request of In: the problem's request
	asked  int          // the requests of In that are not pinned, which come first
}

// Rerouting returns the problem of a run. It is safe for concurrent use.
func (s *Study) Rerouting(run int) *Rerouting {
	r := &Rerouting{In: s.afterFailure(run), study: s, run: run, hit: map[int]bool{}, pinned: map[int]bool{}}
	missing := map[int]int{}
	for _, path := range s.failures[run].hit {
		r.hit[path] = true
		missing[s.paths[path].Request]++
	}
	r.origin, r.asked, r.In.Requests = slices.Sorted(maps.Keys(missing)), len(missing), nil
	for _, number := range r.origin {
		request := s.In.Requests[number]
		request.Min, request.Max = 0, missing[number]
		request.Capped = true // which spares the search for why a path is lacking
		request.Avoid = joined(request.Avoid)
		r.In.Requests = append(r.In.Requests, request)
	}
	for i := range s.In.Apart {
		r.keepApart(&s.In.Apart[i])
	}
	r.makeRoom()
	for _, path := range slices.Sorted(maps.Keys(r.pinned)) {
		r.pin(s.paths[path])
	}
	for i := range r.In.Requests {
		r.In.Requests[i].Name = strconv.Itoa(i)
		r.In.Requests[i].Avoid = joined(r.In.Requests[i].Avoid)
	}
	r.narrowRules()
	if s.In.Places != nil {
		places := *s.In.Places
		places.Filters, places.Warnings, places.Notes = nil, nil, nil // they speak of the problem's own requests
		r.In.Places = &places
	}
	return r
}

// afterFailure returns the problem with a thing closed, and without the rules that a failure lifts.
func (s *Study) afterFailure(run int) *instance.Instance {
	in := *s.In
	in.Avoid = joined(in.Avoid, s.areaOf(s.failures[run].Thing))
	in.Balance, in.Previous, in.MovePenalty = nil, nil, 0
	return &in
}

// joined returns an area with the arcs and nodes of some others too, in lists of its own.
func joined(area instance.Area, others ...instance.Area) instance.Area {
	area.Arcs, area.Nodes = slices.Clone(area.Arcs), slices.Clone(area.Nodes)
	for _, other := range others {
		area.Arcs, area.Nodes = append(area.Arcs, other.Arcs...), append(area.Nodes, other.Nodes...)
	}
	area.Arcs, area.Nodes = instance.SortedSet(area.Arcs), instance.SortedSet(area.Nodes)
	return area
}

// keepApart keeps the new paths from the things that a rule leaves to the paths which stay.
func (r *Rerouting) keepApart(rule *instance.Apart) {
	s := r.study
	scope := Scope{Arcs: rule.Arcs, Spans: rule.Spans, Nodes: rule.Nodes, Risks: rule.Risks}
	for class, members := range rule.Classes {
		asked := r.requestsOf(members)
		if len(asked) == 0 {
			continue
		}
		rivals := members
		if rule.Between {
			rivals = rule.Classes[1-class]
		}
		if rule.Between && rule.Penalty > 0 { // a clash that its own side has already costs no more
			rivals = slices.Concat(rivals, members)
		}
		for _, rival := range rivals {
			for _, path := range s.byRequest[rival] {
				switch {
				case r.hit[path]:
				case rule.Penalty > 0 || !r.giveWay(asked, holdings(s.In, scope, s.paths[path])):
					r.pinned[path] = true
				}
			}
		}
	}
}

// requestsOf returns the requests of In that stand for some of the problem's, which are sorted.
func (r *Rerouting) requestsOf(members []int) (found []int) {
	for i, number := range r.origin {
		if _, member := slices.BinarySearch(members, number); member {
			found = append(found, i)
		}
	}
	return found
}

// giveWay has some requests avoid what a path holds. It returns false if that depends on the ends that they choose.
func (r *Rerouting) giveWay(requests []int, held map[verify.Thing]bool) (settled bool) {
	settled = true
	for thing, atEnd := range held {
		area := r.study.areaOf(thing)
		for _, i := range requests {
			request := &r.In.Requests[i]
			from, to := countIn(request.From, area.Nodes), countIn(request.To, area.Nodes)
			switch {
			case !atEnd || from+to == 0:
				request.Avoid.Arcs = append(request.Avoid.Arcs, area.Arcs...)
				request.Avoid.Nodes = append(request.Avoid.Nodes, area.Nodes...)
			case thing.Kind == verify.RiskThing && from < len(request.From) && to < len(request.To):
				settled = false
			}
		}
	}
	return settled
}

func countIn(nodes, sorted []instance.Node) (count int) {
	for _, v := range nodes {
		if _, found := slices.BinarySearch(sorted, v); found {
			count++
		}
	}
	return count
}

// makeRoom takes away what the paths that stay, and are not pinned, have by disjoint, shared_ends and capacity.
func (r *Rerouting) makeRoom() {
	in := r.In
	var taken instance.Area
	var ends []instance.Node
	in.Capacity = slices.Clone(in.Capacity)
	for i, path := range r.study.paths {
		if r.hit[i] || r.pinned[i] {
			continue
		}
		ends = append(ends, path.Nodes[0], path.Nodes[len(path.Arcs)])
		if in.Disjoint != instance.NotDisjoint {
			taken.Arcs = append(taken.Arcs, path.Arcs...)
		}
		if in.Disjoint == instance.NodeDisjoint {
			taken.Nodes = append(taken.Nodes, path.Nodes[1:len(path.Arcs)]...)
		}
		for j := 0; j < len(path.Arcs) && in.Capacity != nil; j++ {
			a := path.Arcs[j]
			in.Capacity[a] = max(0, in.Capacity[a]-r.study.In.Requests[path.Request].Quantity)
		}
	}
	in.Avoid, ends = joined(in.Avoid, taken), instance.SortedSet(ends)
	if in.Disjoint == instance.NodeDisjoint {
		in.EndsOnly = instance.SortedSet(slices.Concat(in.EndsOnly, ends))
	}
	for i := 0; i < r.asked && !in.SharedEnds; i++ {
		request := &in.Requests[i]
		for _, end := range slices.Concat(request.From, request.To) {
			if _, used := slices.BinarySearch(ends, end); used {
				request.Avoid.Nodes = append(request.Avoid.Nodes, end)
			}
		}
	}
}

// pin adds a request that only the given path meets.
func (r *Rerouting) pin(path instance.Path) {
	last := len(path.Arcs)
	request := instance.Request{
		From: path.Nodes[:1], To: path.Nodes[last:], Route: path.Nodes, Min: 1, Max: 1,
		Quantity: r.study.In.Requests[path.Request].Quantity,
	}
	for i, a := range path.Arcs {
		parallel := r.study.arcsBetween(path.Nodes[i], path.Nodes[i+1])
		request.Avoid.Arcs = append(request.Avoid.Arcs,
			slices.DeleteFunc(parallel, func(other instance.Arc) bool { return other == a })...)
	}
	r.In.Requests, r.origin = append(r.In.Requests, request), append(r.origin, path.Request)
}

// narrowRules states the apart rules for the requests of In, and leaves out those that hold no new path to anything.
func (r *Rerouting) narrowRules() {
	r.In.Apart = nil
	for _, rule := range r.study.In.Apart {
		classes := rule.Classes
		rule.Classes = nil
		for _, members := range classes {
			class := r.requestsOf(members)
			if len(class) == 0 {
				continue
			}
			if rule.Between || class[0] < r.asked && (len(class) > 1 || r.In.Requests[class[0]].Max > 1) {
				rule.Classes = append(rule.Classes, class)
			}
		}
		if len(rule.Classes) > 1 || len(rule.Classes) == 1 && !rule.Between {
			r.In.Apart = append(r.In.Apart, rule)
		}
	}
}

// Outcome is how a run ended. It is a stored format.
type Outcome struct {
	Run    int            `json:"run"` // from 0
	Status problem.Status `json:"status"`
	Paths  []NewPath      `json:"paths"`
}

// NewPath is a path that stands in for one that was hit.
type NewPath struct {
	Request int             `json:"request"`
	Nodes   []instance.Node `json:"nodes"`
	Arcs    []instance.Arc  `json:"arcs"`
}

// Outcome puts the result of In in the terms of the whole problem.
func (r *Rerouting) Outcome(result *problem.Result) (Outcome, error) {
	outcome := Outcome{Run: r.run, Status: result.Status, Paths: []NewPath{}}
	paths, broken := problem.NumberPaths(r.In, result.Paths)
	if len(broken) > 0 {
		return outcome, errors.New(broken[0])
	}
	for _, path := range paths {
		if path.Request < r.asked {
			outcome.Paths = append(outcome.Paths, NewPath{r.origin[path.Request], path.Nodes, path.Arcs})
		}
	}
	return outcome, nil
}

// Record takes in an outcome, unless the verifier refuses it beside the paths that stay.
func (s *Study) Record(outcome Outcome) error {
	if outcome.Run < 0 || outcome.Run >= s.Runs() {
		return fmt.Errorf("the study has no run %d", outcome.Run+1)
	}
	if outcome.Status == problem.Infeasible {
		return errors.New("it was called infeasible, though it may leave out every new path")
	}
	f, in := &s.failures[outcome.Run], s.afterFailure(outcome.Run)
	in.Requests = slices.Clone(in.Requests)
	for i := range in.Requests {
		in.Requests[i].Min, in.Requests[i].Max = 0, len(s.byRequest[i])
	}
	paths := outcome.paths()
	for i, path := range s.paths {
		if _, hit := slices.BinarySearch(f.hit, i); !hit {
			paths = append(paths, path)
		}
	}
	if broken := verify.Violations(in, paths); len(broken) > 0 {
		return errors.New("its answer is not valid: " + broken[0])
	}
	f.outcome = &outcome
	return nil
}

func (o *Outcome) paths() []instance.Path {
	paths := make([]instance.Path, len(o.Paths))
	for i, path := range o.Paths {
		paths[i] = instance.Path{Request: path.Request, Nodes: path.Nodes, Arcs: path.Arcs}
	}
	return paths
}
