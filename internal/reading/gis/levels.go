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
type storey struct {
	level  string // "" for the ground
	height float64
}

// levelOf reads a cell of a level. A number with a fraction is a height.
func levelOf(cell []byte) storey {
	switch value, _, ok := input.Number(cell, input.Plain); {
	case !ok:
		return storey{string(cell[:min(len(cell), 100)]), math.NaN()}
	case value == 0 || math.IsNaN(value):
		return storey{"", math.NaN()}
	case value != math.Trunc(value):
		return storey{"", value}
	default:
		return storey{words.Number(value), math.NaN()}
	}
}

func (s storey) meets(other storey) bool {
	return s.level == other.level && !(math.Abs(s.height-other.height) >= overpass)
}

func (s storey) String() string {
	if s.level != "" {
		return "level " + s.level
	}
	return "height " + words.Number(math.Round(s.height*100)/100)
}

// noteLevels keeps the levels of the line that was just started.
func (b *builder) noteLevels(f *feature, properties [2]int) {
	if min(properties[0], properties[1]) < 0 || b.named {
		return
	}
	for len(b.levels) < len(b.lines)-1 {
		b.levels = append(b.levels, [2]storey{levelOf(nil), levelOf(nil)})
	}
	from, to := input.Trim(f.properties.Value(properties[0])), input.Trim(f.properties.Value(properties[1]))
	b.levels = append(b.levels, [2]storey{levelOf(from), levelOf(to)})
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

// storeyOf returns how high the end of a piece lies. Where lines have levels, their points' heights do not count.
// Inside a line whose ends are on two levels it lies on the ground.
func (b *builder) storeyOf(piece line, side int) storey {
	point, hasLevels := piece.end(side), int(piece.number) < len(b.levels)
	switch {
	case hasLevels && point == b.lines[piece.number].end(side):
		return b.levels[piece.number][side]
	case hasLevels && b.levels[piece.number][0].level == b.levels[piece.number][1].level:
		return storey{b.levels[piece.number][0].level, math.NaN()}
	case b.levels == nil && point < len(b.heights):
		return storey{"", b.heights[point] * cmp.Or(b.crs.Metres, 1)}
	}
	return levelOf(nil)
}

// separateLevels makes a node of each storey at a position. The first keeps the position's name.
// It takes O(n log n) time in the ends.
func (b *builder) separateLevels(e *ends, pieces []line) {
	storeys, order := make([]storey, len(e.of)), make([]int32, len(e.of))
	for i := range order {
		storeys[i], order[i] = b.storeyOf(pieces[i/2], i%2), int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int {
		return cmp.Or(cmp.Compare(e.of[i], e.of[j]), cmp.Compare(storeys[i].level, storeys[j].level),
			cmp.Compare(storeys[i].height, storeys[j].height), int(i-j))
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
