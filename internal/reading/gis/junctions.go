package gis

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/words"
)

// This file finds where lines meet: at their ends, at shared vertices, and at ends that nearly touch.

// ends is the nodes at the ends of the pieces, numbered as they first come.
type ends struct {
	of  []instance.Node  // two for each piece
	at  []geometry.Point // by node
	ids instance.Names   // by node

	storeys []storey // by node; nil if the lines have no levels or heights
	joined  groups   // by snapping; nil without it
}

// positions numbers positions as they first come.
type positions struct {
	index *draft.Index
	keys  instance.Names
}

func newPositions() *positions { return &positions{index: draft.NewIndex()} }

func key(p geometry.Point) (k [16]byte) {
	binary.LittleEndian.PutUint64(k[:], math.Float64bits(p.X))
	binary.LittleEndian.PutUint64(k[8:], math.Float64bits(p.Y))
	return k
}

// number returns the numbers of count positions.
func (all *positions) number(count int, at func(int) geometry.Point) []instance.Node {
	const batch = 4096
	numbers := make([]instance.Node, 0, count)
	for first := 0; first < count; first += batch {
		all.keys.Text, all.keys.Ends = all.keys.Text[:0], all.keys.Ends[:0]
		for i := first; i < min(count, first+batch); i++ {
			k := key(at(i))
			all.keys.Add(k[:])
		}
		numbers = all.index.Number(numbers, &all.keys)
	}
	return numbers
}

func (all *positions) find(p geometry.Point) instance.Node {
	k := key(p)
	return all.index.Find(k[:])
}

func (l line) end(side int) int { return [2]int{l.first, l.last}[side] }

// cut cuts the lines at each vertex that comes twice, or that a point lies on.
func (b *builder) cut(layers []*Sites) (pieces []line) {
	all := newPositions()
	numbers := all.number(len(b.points), func(i int) geometry.Point { return b.points[i] })
	if all.index.Full {
		b.Faultf("the lines have more than %d vertices, which is the limit for network.junctions: vertices", input.MaxNodes)
	}
	visits := make([]uint8, all.index.Names.Len())
	for _, l := range b.lines {
		for i := l.first; i <= l.last; i++ {
			if i == l.first || numbers[i] != numbers[i-1] {
				visits[numbers[i]] = min(2, visits[numbers[i]]+1)
			}
		}
	}
	for _, sites := range layers {
		for _, p := range sites.points {
			if v := all.find(p); v >= 0 {
				visits[v] = 2
			}
		}
	}
	for _, l := range b.lines {
		piece, last := l, l.last
		for last > l.first && numbers[last-1] == numbers[l.last] {
			last--
		}
		for i := l.first + 1; i < last; i++ {
			if visits[numbers[i]] == 2 && numbers[i] != numbers[i-1] {
				piece.last = i
				pieces, piece.first = append(draft.RoomFor(pieces, 1), piece), i
			}
		}
		piece.last = l.last
		pieces = append(draft.RoomFor(pieces, 1), piece)
	}
	return pieces
}

// startPieces starts an arc for each piece, with the properties of its line.
func (b *builder) startPieces(pieces []line) {
	var r draft.Record
	for _, piece := range pieces {
		if b.Faults.Full() {
			return
		}
		b.records.Get(int(piece.number), &r)
		id := len(r.Keys) - 1
		b.Line = int(piece.row)
		b.StartArc()
		b.SetRecord(&r, id, -1)
		b.SetID(r.Value(id))
	}
	b.Line = 0
}

func appendPosition(id []byte, p geometry.Point) []byte {
	return strconv.AppendFloat(append(strconv.AppendFloat(id, p.X, 'f', -1, 64), ' '), p.Y, 'f', -1, 64)
}

// numberEnds finds the nodes. One that no property names is named by its position.
func (b *builder) numberEnds(pieces []line) *ends {
	e := &ends{}
	at := func(i int) geometry.Point { return b.points[pieces[i/2].end(i%2)] }
	var index *draft.Index
	if b.named {
		index = draft.NewIndex()
		e.of = index.Number(nil, b.endNames(pieces))
		e.ids = index.Names
	} else {
		all := newPositions()
		e.of, index = all.number(2*len(pieces), at), all.index
	}
	if index.Full {
		b.Faultf("there are more than %d nodes, which is the limit", input.MaxNodes)
	}
	var id []byte
	e.at = make([]geometry.Point, 0, index.Names.Len())
	for i, v := range e.of {
		if int(v) < len(e.at) {
			continue
		}
		if e.at = append(e.at, at(i)); !b.named {
			id = appendPosition(id[:0], at(i))
			draft.AddName(&e.ids, id)
		}
	}
	if !b.named && (b.levels != nil || b.heights != nil) && !index.Full {
		b.separateLevels(e, pieces)
	}
	return e
}

// endNames returns two names for each piece. A cut takes the name of a line's end that lies there.
func (b *builder) endNames(pieces []line) *instance.Names {
	if len(pieces) == len(b.lines) {
		return &b.names
	}
	nameAt := map[geometry.Point]int{}
	for i := range b.names.Len() {
		nameAt[b.points[b.lines[i/2].end(i%2)]] = i
	}
	var names instance.Names
	for i := range 2 * len(pieces) {
		piece, side := pieces[i/2], i%2
		if p := b.points[piece.end(side)]; piece.end(side) == b.lines[piece.number].end(side) {
			draft.AddName(&names, b.names.Bytes(2*int(piece.number)+side))
		} else if name, ok := nameAt[p]; ok {
			draft.AddName(&names, b.names.Bytes(name))
		} else {
			draft.AddName(&names, appendPosition(nil, p))
		}
	}
	return &names
}

// addNodes lists the nodes that are in use, each with what the point on it says.
func (b *builder) addNodes(e *ends, pieces []line, layers []*Sites) {
	sites := b.placeSites(e, layers)
	listed := make([]bool, len(e.at))
	var r draft.Record
	for i, v := range e.of {
		if listed[v] || len(e.ids.Bytes(int(v))) == 0 {
			continue
		}
		listed[v] = true
		b.Nodes.Add(e.ids.Bytes(int(v)), input.Place{File: b.File, Line: int(pieces[i/2].row)})
		b.Nodes.Put(draft.XField, e.at[v].X)
		b.Nodes.Put(draft.YField, e.at[v].Y)
		if sites != nil && sites[v].layer != nil {
			sites[v].layer.describe(&b.Nodes, sites[v].number, &r)
		}
	}
}

type site struct {
	layer  *Sites
	number int
}

// placeSites returns for each node the point that lies on it, or nearest to it within network.snap.
func (b *builder) placeSites(e *ends, layers []*Sites) []site {
	if len(layers) == 0 {
		return nil
	}
	nodeAt := newPositions()
	var nodes []instance.Node // by the number of a position
	for v, number := range nodeAt.number(len(e.at), func(v int) geometry.Point { return e.at[v] }) {
		if int(number) == len(nodes) {
			nodes = append(nodes, instance.Node(v))
		}
	}
	sites := make([]site, len(e.at))
	var astray []site
	for _, layer := range layers {
		for number, p := range layer.points {
			if at := nodeAt.find(p); at < 0 {
				astray = append(astray, site{layer, number})
			} else if v := e.joinedTo(nodes[at]); sites[v].layer == nil || len(layer.labels.Bytes(number)) > 0 {
				sites[v] = site{layer, number}
			}
		}
	}
	if b.Settings.Snap > 0 && len(astray) > 0 {
		near := b.newGrid(e.at, b.Settings.Snap)
		astray = slices.DeleteFunc(astray, func(s site) bool {
			v := near.nearest(s.layer.points[s.number])
			if v >= 0 && sites[e.joinedTo(v)].layer == nil {
				sites[e.joinedTo(v)] = s
			}
			return v >= 0
		})
	}
	if len(astray) > 0 && !b.named {
		b.Warnf("no line ends at %s, such as %s; "+
			"a point names a node only where one does, or within network.snap: METRES (--snap)",
			words.Count(len(astray), "point"), input.Quote(astray[0].layer.labels.Bytes(astray[0].number)))
	}
	return sites
}

func (e *ends) joinedTo(v instance.Node) instance.Node {
	if e.joined == nil {
		return v
	}
	return e.joined.find(v)
}

// groups is a union-find forest with path halving. The root of a group is its lowest number.
type groups []instance.Node

func newGroups(count int) groups {
	g := make(groups, count)
	for v := range g {
		g[v] = instance.Node(v)
	}
	return g
}

func (g groups) find(v instance.Node) instance.Node {
	for g[v] != v {
		g[v] = g[g[v]]
		v = g[v]
	}
	return v
}

// join reports whether the two were apart.
func (g groups) join(u, v instance.Node) bool {
	u, v = g.find(u), g.find(v)
	g[max(u, v)] = min(u, v)
	return u != v
}

// warnOfUnjoined names the settings that would join pieces of the network.
func (b *builder) warnOfUnjoined(e *ends, pieces []line) {
	const nearly = 5 // metres: more than a slip of the hand in a GIS, less than the way across a street
	parts, apart := newGroups(len(e.at)), 0
	for v := range instance.Node(len(e.at)) {
		if e.joinedTo(v) == v {
			apart++
		}
	}
	for a := range pieces {
		if parts.join(e.of[2*a], e.of[2*a+1]) {
			apart--
		}
	}
	if apart == 1 {
		return
	}
	var remedies []string
	if !b.cutting && b.shareVertices(e, pieces, parts) {
		remedies = append(remedies, "some share a vertex, where network.junctions: vertices (--junctions) would join them")
	}
	if gap := 0.0; !b.named && b.Settings.Snap < nearly {
		b.newGrid(e.at, nearly).pairs(func(u, v instance.Node, distance float64) {
			if parts.find(e.joinedTo(u)) != parts.find(e.joinedTo(v)) && e.mayMeet(u, v) {
				gap = max(gap, distance, 1e-9)
			}
		})
		if gap > 0 {
			remedies = append(remedies, fmt.Sprintf("some ends nearly meet, where network.snap: %v (--snap) would join them",
				math.Ceil(gap)))
		}
	}
	if len(remedies) > 0 {
		b.Unjoined = fmt.Sprintf("the lines fall into %s; %s", words.Count(apart, "piece"), strings.Join(remedies, ", and "))
		b.Warnf("%s", b.Unjoined)
	}
}

// shareVertices reports whether two parts of the network have a vertex in common that cutting would join.
func (b *builder) shareVertices(e *ends, pieces []line, parts groups) bool {
	all := newPositions()
	numbers := all.number(len(b.points), func(i int) geometry.Point { return b.points[i] })
	owner := make([]instance.Node, all.index.Names.Len()) // 1 + a part
	isInner := make([]bool, len(owner))
	for a, piece := range pieces {
		part := parts.find(e.of[2*a]) + 1
		for i := piece.first; i <= piece.last; i++ {
			v := numbers[i]
			isInner[v] = isInner[v] || i > piece.first && i < piece.last
			if owner[v] != 0 && owner[v] != part && isInner[v] {
				return true
			}
			owner[v] = part
		}
	}
	return false
}
