package gis

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
	"github.com/skein-solver/skein/internal/words"
)

// This file keeps apart the ends that lie at one position, but one above the other.

// levelRoles are the properties that give the levels of a line's ends, as HERE, TomTom and ArcGIS name them.
var levelRoles = [2]table.Role{
	{Headings: strings.Fields("fzlev fzlevel fromzlev fromzlevel zlevfrom fromlevel flevel felev zlevelfrom refzlevel")},
	{Headings: strings.Fields("tzlev tzlevel tozlev tozlevel zlevto tolevel tlevel telev zlevelto nrefzlevel")},
}

// overpass is the least difference in height, in metres, at which ends do not meet.
const overpass = 3

// storey is how high an end lies. The height is in metres, or NaN.
type storey struct{ level, height float64 }

func (s storey) meets(other storey) bool {
	return s.level == other.level && !(math.Abs(s.height-other.height) >= overpass)
}

func (s storey) String() string {
	if s.level != 0 || math.IsNaN(s.height) {
		return "level " + words.Number(s.level)
	}
	return "height " + words.Number(math.Round(s.height*100)/100)
}

// noteLevels keeps the levels of the line that was just started.
func (b *builder) noteLevels(f *feature, properties [2]int) {
	if min(properties[0], properties[1]) < 0 || b.named {
		return
	}
	var levels [2]float64
	for side, property := range properties {
		cell := input.Trim(f.properties.Value(property))
		level, _, ok := input.Number(cell, input.Plain)
		if !ok {
			b.Faultf("%s is %s; use a number for the level", input.Quote(f.properties.Keys[property]), input.Quote(cell))
		}
		if !math.IsNaN(level) {
			levels[side] = level
		}
	}
	b.levels = append(append(b.levels, make([][2]float64, len(b.lines)-1-len(b.levels))...), levels)
	if b.levelKeys == "" {
		b.levelKeys = input.Quote(f.properties.Keys[properties[0]]) + " and " + input.Quote(f.properties.Keys[properties[1]])
	}
}

// noteHeights keeps the heights of some of a feature's points, which are about to be added.
func (b *builder) noteHeights(f *feature, start, end int) {
	if len(f.Heights) == 0 || b.named {
		return
	}
	b.heights = draft.RoomFor(b.heights, len(b.points)+end-start-len(b.heights))
	for len(b.heights) < len(b.points) {
		b.heights = append(b.heights, math.NaN())
	}
	for i := start; i < end; i++ {
		b.heights = append(b.heights, f.Height(i))
	}
}

// storeyOf returns how high the end of a piece lies. Where it has a level, its height does not count.
// Inside a line the level is that of the end which is nearer the ground.
func (b *builder) storeyOf(piece line, side int) storey {
	s, point := storey{height: math.NaN()}, piece.end(side)
	switch whole := b.lines[piece.number]; {
	case int(piece.number) < len(b.levels) && point == whole.end(side):
		s.level = b.levels[piece.number][side]
	case int(piece.number) < len(b.levels):
		s.level = slices.MinFunc(b.levels[piece.number][:], func(x, y float64) int {
			return cmp.Compare(math.Abs(x), math.Abs(y))
		})
	case b.levels == nil && point < len(b.heights):
		s.height = b.heights[point] * cmp.Or(b.crs.Metres, 1)
	}
	return s
}

// separateLevels makes a node of each storey at a position. The first keeps the position's name.
// It takes O(n log n) time in the ends.
func (b *builder) separateLevels(e *ends, pieces []line) {
	storeys, order := make([]storey, len(e.of)), make([]int32, len(e.of))
	for i := range order {
		storeys[i], order[i] = b.storeyOf(pieces[i/2], i%2), int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int {
		return cmp.Or(cmp.Compare(e.of[i], e.of[j]), cmp.Compare(math.Abs(storeys[i].level), math.Abs(storeys[j].level)),
			cmp.Compare(storeys[i].level, storeys[j].level), cmp.Compare(storeys[i].height, storeys[j].height), int(i-j))
	})
	e.storeys = make([]storey, len(e.at))
	position, node, below := instance.Node(-1), instance.Node(-1), int32(0)
	for _, i := range order {
		switch {
		case e.of[i] != position:
			position, node = e.of[i], e.of[i]
			e.storeys[node] = storeys[i]
		case !storeys[i].meets(storeys[below]):
			node = instance.Node(len(e.at))
			e.at, e.storeys = append(e.at, e.at[position]), append(e.storeys, storeys[i])
			draft.AddName(&e.ids, []byte(e.ids.At(int(position))+" "+storeys[i].String()))
			cause := b.Omission("the crossing", "of lines at one position, on different levels or "+
				words.Int(overpass)+" m or more apart in height")
			b.Gaps = append(b.Gaps, draft.Gap{From: draft.GapEnd(below ^ 1), To: draft.GapEnd(i ^ 1), Cause: cause})
		}
		e.of[i], below = node, i
	}
	if b.levels != nil {
		b.Decide("levels", "", "ends meet only on one level of %s", b.levelKeys)
	} else {
		b.Decide("levels", "", "ends meet only within %d m in height", overpass)
	}
}

// mayMeet reports whether two nodes are on one storey.
func (e *ends) mayMeet(u, v instance.Node) bool {
	return e.storeys == nil || e.storeys[u].meets(e.storeys[v])
}
