package osm

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/reading/input"
)

// This file makes columns of the tags.

// ownNames are the columns that have a meaning in skein. A tag of such a name is the column tag:NAME.
var ownNames = strings.Fields("length km minutes hops id cost weight capacity osmid")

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
		if slices.Contains(ownNames, strings.TrimPrefix(input.Fold(name), "reverse_")) {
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
	start := uint32(0)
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
