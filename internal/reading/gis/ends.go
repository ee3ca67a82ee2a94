package gis

import (
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/table"
)

// FindEnds returns the properties of a line that name its two nodes, or -1 twice. In map data some usual names
// mean other things: a start is a date unless it is an object, and a source and a destination are tags.
func FindEnds(layout table.Layout, keys []string, isObject func(property int) bool) (from, to int) {
	isSet := layout.Columns["from"]+layout.Columns["to"] != ""
	isTagged := slices.ContainsFunc(keys, func(key string) bool { return slices.Contains(tagKeys, strings.ToLower(key)) })
	names := slices.Clone(keys)
	for i, key := range keys {
		switch key = strings.ToLower(key); {
		case isSet:
		case (key == "start" || key == "origin") && !isObject(i), key == "destination" && isTagged:
			names[i] = ""
		}
	}
	from, to = layout.Find(names, table.From), layout.Find(names, table.To)
	if from < 0 || to < 0 || from == to {
		return -1, -1
	}
	return from, to
}

// tagKeys show that a feature's properties are the tags of OpenStreetMap.
var tagKeys = strings.Fields("highway railway waterway osm_id other_tags @id")

// roles is what the properties of a feature stand for, by their places. Most features have the keys of the one before.
type roles struct {
	keys     []string
	from, to int
	levels   [2]int
}

func (b *builder) rolesOf(r *draft.Record) *roles {
	known := &b.roles
	if len(r.Keys) > 0 && slices.Equal(r.Keys, known.keys) {
		return known
	}
	known.keys = append(known.keys[:0], r.Keys...)
	known.from, known.to = FindEnds(table.Layout{Columns: b.Settings.Columns}, r.Keys, func(i int) bool {
		return draft.IsObject(r.Value(i))
	})
	for side, role := range levelRoles {
		known.levels[side] = table.Layout{}.Find(r.Keys, role)
	}
	return known
}
