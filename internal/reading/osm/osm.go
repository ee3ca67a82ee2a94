// Package osm reads OpenStreetMap data, in XML and in PBF, as a network of roads, paths, rails or power lines.
//
// It decodes PBF itself. The usual library decodes on goroutines of its own, where a damaged
// file's panic cannot be caught, and it links C code unless cgo is switched off.
package osm

import (
	"cmp"
	"math"
	"sort"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
)

// extract is what a file says of the ways that a profile picks. Every node is kept, as the ways come last.
type extract struct {
	*draft.Draft
	profile      *profile
	nodes        nodes
	ways         []way
	refs         []int64 // the nodes of all ways
	tags         []tag   // of all ways
	texts        []string
	numbers      map[string]int32 // of the texts
	restrictions []restriction
	others       []edition // the ways that are ignored, as one may be a later version of one that is not
	lastWay      int64
	repeats      bool               // the ways' ids do not always rise
	relations    map[int64]int32    // by id: the highest version, of those past the first
	obstacles    map[int64]*verdict // by the id of a node
}

// way is a way that is not ignored. Its nodes and tags end where the next one's start.
type way struct {
	id               int64
	refsEnd, tagsEnd uint32
	version          int32
	role             role
}

// edition is one version of a way.
type edition struct {
	id      int64
	version int32
}

// tag is the numbers of a key and its value.
type tag struct{ key, value int32 }

// tags is the keys and values of one element, in turn.
type tags []string

func (t tags) get(key string) string {
	for i := 0; i < len(t) && key != ""; i += 2 {
		if t[i] == key {
			return t[i+1]
		}
	}
	return ""
}

// firstKey returns the first of some keys that has a value, or "".
func (t tags) firstKey(keys ...string) string {
	for _, key := range keys {
		if t.get(key) != "" {
			return key
		}
	}
	return ""
}

// first returns the value of that key.
func (t tags) first(keys ...string) string { return t.get(t.firstKey(keys...)) }

func read(d *draft.Draft, decode func(*extract) error) error {
	d.Directed, d.Direction = false, draft.Physical
	e := &extract{
		Draft: d, profile: profiles[cmp.Or(d.Settings.OSM, "drive")],
		numbers: map[string]int32{}, obstacles: map[int64]*verdict{}, relations: map[int64]int32{},
	}
	d.Decide("ways", "network.osm", "those for %s, cut where they meet; length is in metres", cmp.Or(d.Settings.OSM, "drive"))
	if err := decode(e); err != nil {
		return err
	}
	d.Line = 0
	e.build()
	if d.Arcs == 0 {
		return d.Errorf("the extract has no ways for network.osm: %s, or lacks their nodes; "+
			"set network.osm (--osm) to drive, bike, walk, rail or power", cmp.Or(d.Settings.OSM, "drive"))
	}
	return nil
}

func (e *extract) number(text string) int32 {
	number, ok := e.numbers[text]
	if !ok {
		text = string(input.Valid([]byte(text))) // a copy, so that its block can go
		if number, ok = e.numbers[text]; !ok {
			number = int32(len(e.texts))
			e.numbers[text], e.texts = number, append(e.texts, text)
		}
	}
	return number
}

// addWay keeps what is needed of a way.
func (e *extract) addWay(id int64, version int32, r role, t tags, refs []int64) error {
	e.repeats = e.repeats || id <= e.lastWay && len(e.ways)+len(e.others) > 0
	e.lastWay = id
	if r == ignored {
		e.others = append(draft.RoomFor(e.others, 1), edition{id, version})
		return nil
	}
	if len(e.refs)+len(refs) > math.MaxInt32 || len(e.tags)+len(t) > math.MaxInt32 {
		return e.Errorf("its ways have more than 2 billion nodes or tags, which is the limit; take a smaller extract")
	}
	e.refs = append(draft.RoomFor(e.refs, len(refs)), refs...)
	e.tags = draft.RoomFor(e.tags, len(t)/2)
	for i := 0; i < len(t); i += 2 {
		e.tags = append(e.tags, tag{e.number(t[i]), e.number(t[i+1])})
	}
	e.ways = append(draft.RoomFor(e.ways, 1), way{id, uint32(len(e.refs)), uint32(len(e.tags)), version, r})
	return nil
}

// dropSuperseded keeps, of a way that is there more than once, the first of its highest version.
func (e *extract) dropSuperseded() {
	highest := make(map[int64]int32, len(e.ways))
	for _, w := range e.ways {
		highest[w.id] = max(highest[w.id], w.version)
	}
	for _, other := range e.others {
		if version, kept := highest[other.id]; kept && other.version > version {
			highest[other.id] = other.version
		}
	}
	for i, w := range e.ways {
		if version, first := highest[w.id]; first && w.version == version {
			delete(highest, w.id)
		} else {
			e.ways[i].role = ignored
		}
	}
}

// addNodeTags keeps the verdict on a node that may stop the traffic.
func (e *extract) addNodeTags(id int64, t tags) {
	if v := e.profile.judgeNode(t); v != nil {
		e.obstacles[id] = v
	}
}

// parts returns the nodes and tags of a way.
func (e *extract) parts(w int) (refs []int64, tags []tag) {
	var before way
	if w > 0 {
		before = e.ways[w-1]
	}
	return e.refs[before.refsEnd:e.ways[w].refsEnd], e.tags[before.tagsEnd:e.ways[w].tagsEnd]
}

type node struct {
	id int64
	at geometry.Point
}

// nodes is a list in pages, so that growing never copies it.
type nodes struct {
	pages    []*[pageSize]node
	count    int
	unsorted bool
}

const pageSize = 1 << 12

func (n *nodes) at(i int) *node     { return &n.pages[i/pageSize][i%pageSize] }
func (n *nodes) Len() int           { return n.count }
func (n *nodes) Less(i, j int) bool { return n.at(i).id < n.at(j).id }
func (n *nodes) Swap(i, j int)      { *n.at(i), *n.at(j) = *n.at(j), *n.at(i) }

func (e *extract) addNode(id int64, lon, lat float64) error {
	n := &e.nodes
	if !(math.Abs(lon) <= 180 && math.Abs(lat) <= 90) {
		return e.Errorf("node %d of OpenStreetMap is not on the globe; mend its lat and lon, or fetch the file again", id)
	}
	if n.count == input.MaxNodes {
		return e.Errorf("has more than %d nodes, which is the limit; keep the ways alone with: "+
			"osmium tags-filter FILE w/highway,railway,power r/type=restriction -o network.osm.pbf", input.MaxNodes)
	}
	if n.count%pageSize == 0 {
		n.pages = append(n.pages, new([pageSize]node))
	}
	n.unsorted = n.unsorted || n.count > 0 && id <= n.at(n.count-1).id
	*n.at(n.count) = node{id, geometry.Point{X: lon + 0, Y: lat + 0}}
	n.count++
	return nil
}

// find returns the first place of a node in the sorted list, or -1. It gallops from a place
// that is likely near, as the nodes of a way mostly are.
func (n *nodes) find(id int64, near int) int {
	low, high := near, near+1
	for step := 1; low > 0 && n.at(low).id >= id; step *= 4 {
		low, high = max(0, low-step), low+1
	}
	for step := 1; high < n.count && n.at(high-1).id < id; step *= 4 {
		low, high = high, min(n.count, high+step)
	}
	high = min(high, n.count)
	i := low + sort.Search(high-low, func(i int) bool { return n.at(low+i).id >= id })
	if i == n.count || n.at(i).id != id {
		return -1
	}
	return i
}
