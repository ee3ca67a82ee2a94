package osm

import (
	"iter"
	"slices"
	"sort"
	"strconv"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/words"
)

// cutter cuts the ways into arcs wherever they meet.
type cutter struct {
	*extract
	marks   []mark                  // by node
	wayOf   []int32                 // by arc
	turning map[int][]instance.Dart // by the node of a restriction: the darts that enter it, open or not
	stops   map[int]*verdict        // by node
	joints  map[int]draft.GapEnd    // by node: where ways that are left out meet the network
	rests   []piece                 // of the arcs that appended ways cut

	judge                     judge
	length, km, minutes, back *draft.Column
	shape                     []geometry.Point
	from, to                  []byte
}

// mark says what comes to a node.
type mark uint8

const (
	onRegular mark = 1 << iota
	regularJunction
	onAppended
	junction // of any ways that have arcs
	onLeftOut
	leftOutJunction
	isStop
	listed
)

// piece is some nodes of a way that become an arc.
type piece struct {
	way   int
	nodes []int64
}

// build takes time linear in the ways' nodes, times the logarithm of how far apart they are stored.
func (e *extract) build() {
	if e.nodes.unsorted {
		sort.Sort(&e.nodes)
		e.warnOfMovedNodes()
	}
	if e.repeats {
		e.dropSuperseded()
	}
	e.others = nil
	e.restrictions = slices.DeleteFunc(e.restrictions, func(r restriction) bool { return r.version < e.relations[r.id] })
	c := &cutter{
		extract: e, marks: make([]mark, e.nodes.count), judge: newJudge(e),
		turning: map[int][]instance.Dart{}, stops: map[int]*verdict{}, joints: map[int]draft.GapEnd{},
	}
	c.addWeights()
	e.SetCRS(geometry.WGS84)
	c.findNodes()
	changing := c.addWays(regular)
	for _, rest := range c.rests {
		c.addArc(rest, c.judge.way(rest.way))
	}
	changing += c.addWays(appended)
	c.addGaps()
	c.addTags()
	if directed := e.Settings.Directed; directed != nil && !*directed {
		return
	}
	c.addTurns()
	if changing > 0 {
		e.Warnf("oneway is reversible, alternating or unknown on %s, read as two-way; "+
			"to keep off them use where: {oneway: {not: [reversible]}}", words.Count(changing, "way"))
	}
}

func (e *extract) warnOfMovedNodes() {
	for i := 1; i < e.nodes.count; i++ {
		if a, b := e.nodes.at(i-1), e.nodes.at(i); a.id == b.id && a.at != b.at {
			e.Warnf("node %d is there twice, in different places, and one of them is taken; "+
				"keep the latest with: osmium time-filter FILE -o network.osm.pbf", a.id)
			return
		}
	}
}

func (c *cutter) addWeights() {
	c.length, c.km = c.Measured("length"), c.Measured("km")
	if c.profile.key == "power" {
		return
	}
	c.minutes = c.Measured("minutes")
	_, forward := c.numbers["maxspeed:forward"]
	_, backward := c.numbers["maxspeed:backward"]
	if c.profile.limited && (forward || backward) {
		c.back, c.Reversed = c.Column("reverse_"+c.minutes.Name), true
		c.back.Keep = c.back.Keep || c.minutes.Keep
	}
}

// findNodes replaces the ways' ids of nodes by their places, or by -1 outside the extract, and marks the nodes.
func (c *cutter) findNodes() {
	near := 0
	for i, id := range c.refs {
		place := c.nodes.find(id, near)
		if c.refs[i] = int64(place); place >= 0 {
			near = place
		}
	}
	for w := range c.ways {
		if c.ways[w].role == candidate {
			c.ways[w].role = c.judge.role(w)
		}
		refs, _ := c.parts(w)
		for run := range runs(refs) {
			c.visit(run, c.ways[w].role)
		}
	}
	for id, v := range c.obstacles {
		if place := c.nodes.find(id, 0); place >= 0 {
			c.stops[place] = v
			c.marks[place] |= isStop
		}
	}
	for _, r := range c.restrictions {
		if r.isHeld() {
			c.turning[c.nodes.find(r.via, 0)] = nil
		}
	}
}

// visit marks the nodes of a way, and as junctions its ends and those that a way has come to before.
func (c *cutter) visit(run []int64, r role) {
	for i, v := range run {
		m, isEnd := c.marks[v], i == 0 || i == len(run)-1
		switch {
		case !isEnd && v == run[i-1]:
		case r == regular && (isEnd || m&onRegular != 0):
			m |= onRegular | regularJunction | junction
		case r == regular && m&onAppended != 0:
			m |= onRegular | junction
		case r == regular:
			m |= onRegular
		case r == appended && (isEnd || m&(onRegular|onAppended) != 0):
			m |= onAppended | junction
		case r == appended:
			m |= onAppended
		case r == leftOut && m&onLeftOut != 0:
			m |= leftOutJunction
		case r == leftOut:
			m |= onLeftOut
		}
		c.marks[v] = m
	}
}

// runs yields the stretches of a way that lie within the extract.
func runs(refs []int64) iter.Seq[[]int64] {
	return func(yield func([]int64) bool) {
		for len(refs) > 0 {
			end := slices.Index(refs, -1)
			if end < 0 {
				end = len(refs)
			}
			if end >= 2 && !yield(refs[:end]) {
				return
			}
			refs = refs[min(end+1, len(refs)):]
		}
	}
}

// addWays adds the arcs of the ways of one role, and counts those whose direction changes. Where only an appended
// way cuts a regular one, the rest of that arc is left for later, so that no other arc gets another number.
func (c *cutter) addWays(r role) (changing int) {
	for w := range c.ways {
		if c.ways[w].role != r {
			continue
		}
		v := c.judge.way(w)
		if v.changing {
			changing++
		}
		refs, _ := c.parts(w)
		for run := range runs(refs) {
			start := 0
			for i := 1; i < len(run); i++ {
				if c.marks[run[i]]&junction == 0 || run[i] == run[i-1] {
					continue
				}
				if r == regular && c.marks[run[start]]&regularJunction == 0 {
					c.rests = append(c.rests, piece{w, run[start : i+1]})
				} else {
					c.addArc(piece{w, run[start : i+1]}, v)
				}
				start = i
			}
		}
	}
	return changing
}

func (c *cutter) addArc(p piece, v *verdict) {
	arc, run := c.Arcs, p.nodes
	km := c.measure(run)
	c.from = c.end(c.from[:0], int(run[0]), instance.Dart(2*arc+1))
	c.to = c.end(c.to[:0], int(run[len(run)-1]), instance.Dart(2*arc))
	c.AddArc(c.from, c.to)
	c.SetID(strconv.AppendInt(c.from[:0], c.ways[p.way].id, 10))
	c.SetShape(arc, c.shape[1:len(run)-1])
	c.length.Put(arc, 1000*km)
	c.km.Put(arc, km)
	if c.minutes != nil {
		c.minutes.Put(arc, 60*km/v.speeds[0])
	}
	if c.back != nil {
		c.back.Put(arc, 60*km/v.speeds[1])
	}
	c.wayOf = append(draft.RoomFor(c.wayOf, 1), int32(p.way))
	c.SetWay(c.account(arc, p, v))
}

// measure returns the km along some nodes, and leaves their positions in c.shape.
func (c *cutter) measure(run []int64) (km float64) {
	c.shape = c.shape[:0]
	for i, v := range run {
		c.shape = append(c.shape, c.nodes.at(int(v)).at)
		if i > 0 {
			km += geometry.GreatCircle(c.shape[i-1], c.shape[i])
		}
	}
	return km
}

// end appends the id of the node that a dart enters, and lists that node if it is new.
func (c *cutter) end(id []byte, v int, entering instance.Dart) []byte {
	n := c.nodes.at(v)
	id = strconv.AppendInt(id, n.id, 10)
	if c.marks[v]&listed == 0 {
		c.marks[v] |= listed
		c.Nodes.Add(id, c.Place)
		c.Nodes.Put(draft.XField, n.at.X)
		c.Nodes.Put(draft.YField, n.at.Y)
		c.accountForNode(v, entering)
	}
	if darts, ok := c.turning[v]; ok {
		c.turning[v] = append(darts, entering)
	}
	return id
}
