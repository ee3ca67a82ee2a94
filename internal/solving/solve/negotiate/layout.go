package negotiate

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// layout holds the paths that are laid, and knows which of them visit each site.
type layout struct {
	*resource.Occupancy
	previous *previousPaths
	first    []int32 // by site: its first link; 0 for none
	links    []link
	free     int32
	visits   int
	steps    int64 // along the lists, which are long where many paths share an arc
}

// link is an entry in a site's list of connections.
type link struct {
	holder *connection
	next   int32
}

func newLayout(table *resource.Table) *layout {
	return &layout{
		Occupancy: resource.NewOccupancy(table), previous: newPreviousPaths(table.Instance()),
		first: make([]int32, table.Sites()), links: make([]link, 1),
	}
}

// penalty returns that of the paths laid, under soft rules and for the earlier paths that they do not keep.
func (l *layout) penalty() int { return l.Penalty() + l.previous.penalty() }

// lay gives an empty connection a path. The zero path leaves it empty.
func (l *layout) lay(c *connection, path instance.Path) {
	if c.path = path; !c.routed() {
		return
	}
	c.holdings, c.sites = l.Holdings(c.holdings[:0], path), l.SitesOf(path)
	l.Take(c.holdings, c.quantity)
	l.previous.count(path, 1)
	for _, site := range c.sites {
		if l.free == 0 {
			l.free, l.links = int32(len(l.links)), append(l.links, link{})
		}
		k := l.free
		l.free = l.links[k].next
		l.links[k], l.first[site] = link{c, l.first[site]}, k
	}
}

// lift empties a connection and returns the path it had, if any. Its holdings stay listed.
func (l *layout) lift(c *connection) instance.Path {
	path := c.path
	if !c.routed() {
		return path
	}
	l.Release(c.holdings, c.quantity)
	l.previous.count(path, -1)
	for _, site := range c.sites {
		at := &l.first[site]
		for l.links[*at].holder != c {
			at = &l.links[*at].next
			l.steps++
		}
		k := *at
		*at = l.links[k].next
		l.links[k], l.free = link{next: l.free}, k
	}
	c.path = instance.Path{}
	return path
}

// clashes reports whether a connection's path breaks a hard rule with another.
func (l *layout) clashes(c *connection) bool {
	return c.routed() && slices.ContainsFunc(c.holdings, l.Overfull)
}

// clashing returns those that clash and can move, among the given connections and those that they clash near.
func (l *layout) clashing(connections []*connection) (found []*connection) {
	l.visits++
	for _, c := range connections {
		if !l.clashes(c) {
			continue
		}
		for _, site := range c.sites {
			for k := l.first[site]; k != 0; k = l.links[k].next {
				l.steps++
				if other := l.links[k].holder; other.seen != l.visits {
					l.steps += int64(len(other.holdings))
					if other.seen = l.visits; !other.pinned && l.clashes(other) {
						found = append(found, other)
					}
				}
			}
		}
	}
	return found
}
