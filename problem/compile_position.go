package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/words"
)

// farMetres is how far a position may lie from its node without a warning.
const farMetres = 1000

// nearest returns the node that a position stands for, or -1, and tells the user which it is.
func (c *compiler) nearest(p Position, k *key) instance.Node {
	if c.network == nil || c.faults.Full() {
		return -1
	}
	if p.Name != "" && (c.network.Node(p.Name) >= 0 || c.in.Places.X == nil) {
		return c.node(p.Name, k)
	}
	written := words.Number(p.X) + "," + words.Number(p.Y)
	if fault := positionFault(p, c.in.Places); fault != "" {
		c.faultf(k, "the position %s %s", written, fault)
		return -1
	}
	if c.locator == nil {
		c.locator = &locator{Places: c.in.Places, closed: closedNodes(c.in.Graph)}
	}
	v, distance := c.locator.nearest(p.X, p.Y)
	if v < 0 {
		c.faultf(k, "the position %s %s", written, noPositions)
		return -1
	}
	found := fmt.Sprintf("the node nearest to %s is %s, %s away",
		written, input.Quote(c.in.NodeName(v)), c.locator.describe(distance))
	c.notef(k, "%s", found)
	if !c.locator.inMetres() || distance <= farMetres {
		return v
	}
	if other, swapped := c.locator.nearest(p.Y, p.X); other >= 0 && swapped < distance/10 {
		c.warnf(k, "%s; are the two swapped? The other way round %s is %s away. Longitude, or x, comes first",
			found, input.Quote(c.in.NodeName(other)), c.locator.describe(swapped))
	} else {
		c.warnf(k, "%s; check the position, and that the network reaches there", found)
	}
	return v
}

const noPositions = "stands for no node, as none has a position; give them one in network.nodes, or name the node"

func positionFault(p Position, places *instance.Places) string {
	switch {
	case !(math.Abs(p.X) <= input.MaxNumber && math.Abs(p.Y) <= input.MaxNumber):
		return "is out of range; use finite numbers"
	case places.X == nil:
		return noPositions
	case p.Geographic && !places.Geographic:
		return "is in lon and lat, but the nodes' positions are not; give x and y as the network has them, " +
			"or set network.geographic: true if those are degrees"
	case places.Geographic && (math.Abs(p.X) > 360 || math.Abs(p.Y) > 90):
		return "is off the globe; give longitude, then latitude, in degrees, and check that the two are not swapped"
	}
	return ""
}

// locator finds the node nearest to a position. The first few searches look at every node. Later ones
// go outwards through the nodes sorted by y, which takes about O(√n) time where they are spread evenly.
type locator struct {
	*instance.Places
	closed   []bool // by node: all its arcs are closed; nil if no arc is
	searches int
	byY      []instance.Node
}

func closedNodes(g *instance.Graph) []bool {
	if !slices.Contains(g.Ways, instance.Closed) {
		return nil
	}
	closed := make([]bool, g.Nodes)
	for a, way := range g.Ways {
		for _, v := range [2]instance.Node{g.From[a], g.To[a]} {
			closed[v] = closed[v] || way == instance.Closed && len(g.Out().Of(v))+len(g.In().Of(v)) == 0
		}
	}
	return closed
}

const metresPerDegree = 6371008.8 * math.Pi / 180 // on a sphere of the Earth's mean radius

// nearest returns the lowest of the nearest nodes and its distance, or -1 if no node has a position.
func (l *locator) nearest(x, y float64) (instance.Node, float64) {
	best, least := instance.Node(-1), math.Inf(1)
	scale := 1.0
	if l.Geographic {
		scale = metresPerDegree
	}
	inReach := func(v instance.Node) bool {
		if !(math.Abs(l.Y[v]-y)*scale <= least*(1+1e-9)) {
			return false
		}
		if l.closed != nil && l.closed[v] {
			return true
		}
		if distance := l.distance(v, x, y); distance < least || distance == least && v < best {
			best, least = v, distance
		}
		return true
	}
	const scans = 32
	l.searches++
	if l.searches <= scans {
		for v := range l.Y {
			inReach(instance.Node(v))
		}
		return best, least
	}
	if l.byY == nil {
		l.sort()
	}
	above, _ := slices.BinarySearchFunc(l.byY, y, func(v instance.Node, y float64) int {
		return cmp.Compare(l.Y[v], y)
	})
	for step, up, down := 0, true, true; up || down; step++ {
		up = up && above+step < len(l.byY) && inReach(l.byY[above+step])
		down = down && above-step > 0 && inReach(l.byY[above-step-1])
	}
	return best, least
}

func (l *locator) sort() {
	l.byY = make([]instance.Node, 0, len(l.Y))
	for v, y := range l.Y {
		if !math.IsNaN(y) {
			l.byY = append(l.byY, instance.Node(v))
		}
	}
	slices.SortFunc(l.byY, func(u, v instance.Node) int { return cmp.Compare(l.Y[u], l.Y[v]) })
}

// distance is in metres on the globe, by the haversine formula, and otherwise in the network's own units.
func (l *locator) distance(v instance.Node, x, y float64) float64 {
	if !l.Geographic {
		return math.Hypot(l.X[v]-x, l.Y[v]-y)
	}
	const radians = math.Pi / 180
	north, east := math.Sin((l.Y[v]-y)*radians/2), math.Sin((l.X[v]-x)*radians/2)
	h := north*north + math.Cos(y*radians)*math.Cos(l.Y[v]*radians)*east*east
	return 2 * math.Asin(math.Sqrt(max(0, min(1, h)))) / radians * metresPerDegree
}

// inMetres takes the units of a projection for metres, as most have.
func (l *locator) inMetres() bool { return l.Geographic || l.CRS != instance.CRS{} }

func (l *locator) describe(distance float64) string {
	switch {
	case !l.Geographic:
		return words.Number(math.Round(distance*1000)/1000) + " of the network's units"
	case distance < 1000:
		return fmt.Sprintf("%.0f m", distance)
	}
	return fmt.Sprintf("%.1f km", distance/1000)
}
