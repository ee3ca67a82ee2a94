package local

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Slot is a place for one path in a layout. Its Path has no arcs while it is empty.
type Slot struct {
	instance.Path
	Cost     float64 // its share of the objective
	Holdings []resource.Holding
	// Price and Tag mean what the search likes. A Pinned path is never told to give way.
	Price  float64
	Tag    int
	Pinned bool

	links []int32 // by holding
	place int     // in Layout.Slots
	seen  int     // the visit on which it was last listed
}

// Routed reports whether the slot holds a path.
func (s *Slot) Routed() bool { return s.Arcs != nil }

// Layout holds the paths of a local search, which may clash. It tells who is in whose way, and takes changes back.
// Its exported fields are only to be read.
type Layout struct {
	*resource.Occupancy
	Slots       []*Slot // those that hold a path
	Counts      []int   // by request
	Lacking     int     // required paths
	Price, Cost float64
	// Steps counts the links that have been looked at.
	Steps int64

	in       *instance.Instance
	previous *previousPaths
	offsets  []int32 // by rule: the site of its first thing. Rules about the same kind of thing share their sites.
	sites    []site
	links    []link
	free     int32
	visits   int
	changes  []change // nil until Commit is first called
	met      []resource.Holding
}

type site struct{ first, seen int32 }

// link is an entry in a site's list of holders. Link 0 stands for none.
type link struct {
	resource.Holding
	holder     *Slot
	next, back int32
}

type change struct {
	slot *Slot
	path instance.Path // that it held before
}

// NewLayout returns an empty layout, in O(nodes + arcs + requests) time.
func NewLayout(table *resource.Table) *Layout {
	in := table.Instance()
	l := &Layout{
		Occupancy: resource.NewOccupancy(table), Counts: make([]int, len(in.Requests)), Lacking: in.Required(),
		in: in, previous: newPreviousPaths(in), links: make([]link, 1),
	}
	firsts, count := map[[2]int]int32{}, int32(0)
	for i := range table.Rules {
		rule := &table.Rules[i]
		kind := [2]int{int(rule.Kind), rule.Column}
		if _, met := firsts[kind]; !met {
			firsts[kind], count = count, count+int32(rule.Things())
		}
		l.offsets = append(l.offsets, firsts[kind])
	}
	l.sites = make([]site, count)
	return l
}

func (l *Layout) site(h resource.Holding) *site { return &l.sites[l.offsets[h.Rule]+h.Thing] }

// Lay gives an empty slot a path. The zero path leaves it empty.
func (l *Layout) Lay(s *Slot, path instance.Path) {
	if path.Arcs == nil {
		return
	}
	l.note(s)
	request := &l.in.Requests[path.Request]
	s.Path, s.Cost = path, request.Quantity*l.in.Length(path, l.in.Minimize)
	s.Holdings, s.links = l.Holdings(s.Holdings[:0], path), s.links[:0]
	l.Take(s.Holdings, request.Quantity)
	for _, h := range s.Holdings {
		if l.free == 0 {
			l.free, l.links = int32(len(l.links)), append(l.links, link{})
		}
		k, at := l.free, l.site(h)
		l.free = l.links[k].next
		l.links[k], l.links[at.first].back = link{Holding: h, holder: s, next: at.first}, k
		at.first, s.links = k, append(s.links, k)
	}
	s.place, l.Slots = len(l.Slots), append(l.Slots, s)
	l.count(s, 1)
}

// Lift empties a slot, and returns the path that it had, if any.
func (l *Layout) Lift(s *Slot) instance.Path {
	path := s.Path
	if !s.Routed() {
		return path
	}
	l.note(s)
	l.Release(s.Holdings, l.in.Requests[s.Request].Quantity)
	for _, k := range s.links {
		gone := l.links[k]
		if gone.back == 0 {
			l.site(gone.Holding).first = gone.next
		}
		l.links[gone.back].next, l.links[gone.next].back = gone.next, gone.back
		l.links[k], l.free = link{next: l.free}, k
	}
	last := l.Slots[len(l.Slots)-1]
	last.place, l.Slots[s.place] = s.place, last
	l.Slots = l.Slots[:len(l.Slots)-1]
	l.count(s, -1)
	s.Nodes, s.Arcs = nil, nil
	return path
}

func (l *Layout) count(s *Slot, change int) {
	required, before := l.in.Requests[s.Request].Min, l.Counts[s.Request]
	l.Counts[s.Request] += change
	l.Lacking += min(before, required) - min(before+change, required)
	l.Price, l.Cost = l.Price+float64(change)*s.Price, l.Cost+float64(change)*s.Cost
	l.previous.count(s.Path, change)
}

// Score returns that of the paths as they lie. Its cost has drifted a little by rounding.
func (l *Layout) Score() verify.Score {
	return verify.Score{Paths: len(l.Slots), Penalty: l.Penalty() + l.previous.penalty(), Cost: l.Cost}
}

// Paths returns the paths in the order of their requests.
func (l *Layout) Paths() []instance.Path {
	paths := make([]instance.Path, len(l.Slots))
	for i, s := range l.Slots {
		paths[i] = s.Path
	}
	slices.SortStableFunc(paths, func(a, b instance.Path) int { return a.Request - b.Request })
	return paths
}

func (l *Layout) note(s *Slot) {
	if l.changes != nil {
		l.changes = append(l.changes, change{s, s.Path})
	}
}

// Commit makes the changes so far final, and records those that follow.
func (l *Layout) Commit() { l.changes = slices.Grow(l.changes[:0], 1) }

// Changes returns how many paths were laid or lifted since the last Commit.
func (l *Layout) Changes() int { return len(l.changes) }

// Undo takes back all changes but the first few.
func (l *Layout) Undo(kept int) {
	changes := l.changes
	l.changes = nil
	for _, c := range slices.Backward(changes[kept:]) {
		l.Lift(c.slot)
		l.Lay(c.slot, c.path)
	}
	l.changes = changes[:kept]
}

// Clashes reports whether a slot's path breaks a hard rule with another.
func (l *Layout) Clashes(s *Slot) bool {
	return s.Routed() && slices.ContainsFunc(s.Holdings, l.Overfull)
}

// Clashing returns those that clash and can move, among some slots and those in their way.
func (l *Layout) Clashing(slots []*Slot) (found []*Slot) {
	l.visits++
	for _, s := range slots {
		for i := 0; i < len(s.Holdings) && s.Routed(); i++ {
			if at := l.site(s.Holdings[i]); l.Overfull(s.Holdings[i]) && at.seen != int32(l.visits) {
				at.seen, found = int32(l.visits), l.appendClashing(found, at)
			}
		}
		l.Steps += int64(len(s.Holdings))
	}
	return found
}

func (l *Layout) appendClashing(found []*Slot, at *site) []*Slot {
	for k := at.first; k != 0; k = l.links[k].next {
		l.Steps++
		if other := l.links[k].holder; other.seen != l.visits && !other.Pinned && l.Overfull(l.links[k].Holding) {
			other.seen, found = l.visits, append(found, other)
		}
	}
	return found
}

// InTheWay returns a path that keeps a further one of a request from taking a step, or nil.
func (l *Layout) InTheWay(request int, stage resource.Stage, step instance.Step) *Slot {
	l.Select(request)
	if l.At(stage, step).Hard == 0 {
		return nil
	}
	l.met = l.Met(l.met[:0], stage, step)
	return l.rival(request)
}

// Obstacle returns a path that is in the way of one that is not laid, or nil.
func (l *Layout) Obstacle(path instance.Path) *Slot {
	l.met = l.Holdings(l.met[:0], path)
	return l.rival(path.Request)
}

// rival returns a path that a further one of a request may not share one of the holdings met with, or nil.
func (l *Layout) rival(request int) *Slot {
	for _, h := range l.met {
		if l.Against(h, l.in.Requests[request].Quantity).Hard == 0 {
			continue
		}
		rivals := resource.ID{Rule: h.Rule, Class: l.Rules[h.Rule].Rival(h.Class), Thing: h.Thing}
		for k := l.site(h).first; k != 0; k = l.links[k].next {
			if other := &l.links[k]; other.ID == rivals && (!other.AtEnd || !h.AtEnd) {
				return other.holder
			}
		}
	}
	return nil
}

// Lacking lists the requests that have fewer paths than they require.
func Lacking(in *instance.Instance, paths []instance.Path) (requests []int) {
	counts := make([]int, len(in.Requests))
	for _, path := range paths {
		counts[path.Request]++
	}
	for i, count := range counts {
		if count < in.Requests[i].Min {
			requests = append(requests, i)
		}
	}
	return requests
}
