package negotiate

import "github.com/skein-solver/skein/internal/solving/instance"

// board holds the paths that are laid, and knows which of them visit each node.
type board struct {
	usage  *instance.Usage
	first  []int32 // by node: its first pin; 0 for none
	pins   []pin
	free   int32
	visits int
}

// pin is a link in a node's list of slots.
type pin struct {
	slot *slot
	next int32
}

func newBoard(in *instance.Instance) *board {
	return &board{usage: instance.NewUsage(in), first: make([]int32, in.Nodes), pins: make([]pin, 1)}
}

// lay gives an empty slot a path. The zero path leaves it empty.
func (b *board) lay(s *slot, path instance.Path) {
	if s.path = path; !s.routed() {
		return
	}
	b.usage.Add(path)
	for _, v := range path.Nodes {
		if b.free == 0 {
			b.free, b.pins = int32(len(b.pins)), append(b.pins, pin{})
		}
		p := b.free
		b.free = b.pins[p].next
		b.pins[p], b.first[v] = pin{s, b.first[v]}, p
	}
}

// lift empties a slot and returns the path it had, if any.
func (b *board) lift(s *slot) instance.Path {
	path := s.path
	if !s.routed() {
		return path
	}
	b.usage.Remove(path)
	for _, v := range path.Nodes {
		link := &b.first[v]
		for b.pins[*link].slot != s {
			link = &b.pins[*link].next
		}
		p := *link
		*link = b.pins[p].next
		b.pins[p], b.free = pin{next: b.free}, p
	}
	s.path = instance.Path{}
	return path
}

// clashes reports whether a slot's path competes with another for a resource.
func (b *board) clashes(s *slot) bool {
	if !s.routed() {
		return false
	}
	b.usage.Remove(s.path)
	defer b.usage.Add(s.path)
	return !b.usage.Fits(s.path)
}

// clashing returns those that clash among the given slots and the slots that meet them.
func (b *board) clashing(slots []*slot) (found []*slot) {
	b.visits++
	for _, s := range slots {
		for _, v := range s.path.Nodes {
			for p := b.first[v]; p != 0; p = b.pins[p].next {
				if other := b.pins[p].slot; other.seen != b.visits {
					if other.seen = b.visits; b.clashes(other) {
						found = append(found, other)
					}
				}
			}
		}
	}
	return found
}
