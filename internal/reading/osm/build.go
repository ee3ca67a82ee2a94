package osm

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/words"
)

// cutter cuts the ways into arcs wherever they meet.
type cutter struct {
	*extract
	visits  []uint8                 // by node: how often ways come to it, up to junction; then listed
	wayOf   []int32                 // by arc
	turning map[int][]instance.Dart // by the node of a restriction: the darts that enter it, open or not

	length, km, minutes *draft.Column
	text                tags
	shape               []geometry.Point
	from, to            []byte
}

const junction, listed = 2, 3

// build takes time linear in the ways' nodes, times the logarithm of how far apart they are stored.
func (e *extract) build() {
	if e.nodes.unsorted {
		sort.Sort(&e.nodes)
	}
	c := &cutter{extract: e, visits: make([]uint8, e.nodes.count), turning: map[int][]instance.Dart{}}
	c.length, c.km = e.Column("length"), e.Column("km")
	if e.profile.key != "power" {
		c.minutes = e.Column("minutes")
	}
	e.SetCRS(geometry.WGS84)
	c.findNodes()
	for _, r := range e.restrictions {
		c.turning[e.nodes.find(r.via, 0)] = nil
	}
	changing := 0
	for w := range e.ways {
		if !c.addWay(w) {
			changing++
		}
	}
	c.addTags()
	c.addTurns()
	if directed := e.Settings.Directed; directed != nil && !*directed {
		return
	}
	if changing > 0 {
		e.Warnf("oneway is reversible, alternating or unknown on %s, read as two-way; "+
			"to keep off them use where: {oneway: {not: [reversible]}}", words.Count(changing, "way"))
	}
	if e.throughWays > 0 {
		e.Warnf("%s through a way rather than a node cannot be held, so a path may break them",
			words.Count(e.throughWays, "turn restriction"))
	}
}

// findNodes replaces the ways' ids of nodes by their places, or by -1 outside the extract, and finds the junctions.
func (c *cutter) findNodes() {
	near := 0
	for i, id := range c.refs {
		place := c.nodes.find(id, near)
		if c.refs[i] = int64(place); place >= 0 {
			near = place
		}
	}
	for w := range c.ways {
		refs, _ := c.parts(w)
		for run := range runs(refs) {
			for i, v := range run {
				if i == 0 || v != run[i-1] {
					c.visits[v] = min(junction, c.visits[v]+1)
				}
			}
			c.visits[run[0]], c.visits[run[len(run)-1]] = junction, junction
		}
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

// addWay adds the arcs of a way. It reports false if its direction is not fixed.
func (c *cutter) addWay(w int) bool {
	refs, numbered := c.parts(w)
	c.text = c.text[:0]
	for _, t := range numbered {
		c.text = append(c.text, c.texts[t.key], c.texts[t.value])
	}
	way, fixed := c.profile.way(c.text)
	speed := c.profile.speed(c.text)
	for run := range runs(refs) {
		start := 0
		for i := 1; i < len(run); i++ {
			if c.visits[run[i]] >= junction && run[i] != run[i-1] {
				c.addArc(w, run[start:i+1], speed)
				c.SetWay(way)
				start = i
			}
		}
	}
	return fixed
}

func (c *cutter) addArc(w int, run []int64, speed float64) {
	arc, km := c.Arcs, 0.0
	c.shape = c.shape[:0]
	for i, v := range run {
		if c.shape = append(c.shape, c.nodes.at(int(v)).at); i > 0 {
			km += geometry.GreatCircle(c.shape[i-1], c.shape[i])
		}
	}
	c.from = c.end(c.from[:0], int(run[0]), instance.Dart(2*arc+1))
	c.to = c.end(c.to[:0], int(run[len(run)-1]), instance.Dart(2*arc))
	c.AddArc(c.from, c.to)
	c.SetID(strconv.AppendInt(c.from[:0], c.ways[w].id, 10))
	c.SetShape(arc, c.shape[1:len(run)-1])
	c.length.Put(arc, 1000*km)
	c.km.Put(arc, km)
	if c.minutes != nil {
		c.minutes.Put(arc, 60*km/speed)
	}
	c.wayOf = append(draft.RoomFor(c.wayOf, 1), int32(w))
}

// end appends the id of the node that a dart enters, and lists that node if it is new.
func (c *cutter) end(id []byte, v int, entering instance.Dart) []byte {
	n := c.nodes.at(v)
	id = strconv.AppendInt(id, n.id, 10)
	if c.visits[v] != listed {
		c.visits[v] = listed
		c.Nodes.Add(id, c.Place)
		c.Nodes.Put(draft.XField, n.at.X)
		c.Nodes.Put(draft.YField, n.at.Y)
	}
	if darts, ok := c.turning[v]; ok {
		c.turning[v] = append(darts, entering)
	}
	return id
}

// ownNames are the columns that have a meaning in skein. A tag of such a name is the column tag:NAME.
var ownNames = strings.Fields("length km minutes hops id cost reverse_cost weight capacity osmid")

// addTags makes a column of each key, the most used first. The rarest may not fit the limit.
func (c *cutter) addTags() {
	counts := map[int32]int{}
	for _, w := range c.wayOf {
		_, numbered := c.parts(int(w))
		for _, t := range numbered {
			counts[t.key]++
		}
	}
	keys := slices.SortedFunc(maps.Keys(counts), func(a, b int32) int { return cmp.Or(counts[b]-counts[a], int(a-b)) })
	kept := &extract{ways: c.ways, tags: c.tags, texts: c.texts} // without the nodes, which can then go
	wayOf := c.wayOf
	for _, key := range keys[:min(len(keys), input.MaxColumns-len(ownNames))] {
		name := c.texts[key]
		if slices.Contains(ownNames, input.Fold(name)) {
			name = "tag:" + name
		}
		if len(name) > input.MaxNameBytes || c.Columns.ByHeading[name] != nil {
			continue
		}
		c.AddSparse(name, min(counts[key], len(wayOf)), func(arc int) (text, number []byte) {
			value := kept.value(int(wayOf[arc]), key)
			if limit := speedLimit(value); limit > 0 && name == "maxspeed" {
				return []byte(value), strconv.AppendFloat(nil, limit, 'f', -1, 64)
			}
			return []byte(value), []byte(value)
		})
	}
}

func (e *extract) value(w int, key int32) string {
	start := 0
	if w > 0 {
		start = e.ways[w-1].tagsEnd
	}
	for _, t := range e.tags[start:e.ways[w].tagsEnd] {
		if t.key == key {
			return e.texts[t.value]
		}
	}
	return ""
}
