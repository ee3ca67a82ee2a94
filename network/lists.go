package network

import (
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
)

func readArcList(b *draft.Draft, arcs []Arc) {
	for _, arc := range arcs {
		b.Line = arc.Line
		b.AddArc([]byte(arc.From), []byte(arc.To))
		b.SetID([]byte(arc.ID))
		for _, name := range slices.Sorted(maps.Keys(arc.Weights)) {
			b.SetNamed(name, spelling(arc.Weights[name], arc.Text[name]))
		}
		for _, name := range slices.Sorted(maps.Keys(arc.Text)) {
			if _, isNumber := arc.Weights[name]; !isNumber {
				b.SetNamed(name, []byte(arc.Text[name]))
			}
		}
	}
}

// spelling returns a number as it was written, if that is known: as words, 007 and 7 differ.
func spelling(value float64, written string) []byte {
	if read, _, ok := input.Number([]byte(written), input.Plain); ok && read == value {
		return []byte(written)
	}
	if math.Abs(value) < 1e21 {
		return strconv.AppendFloat(nil, value, 'f', -1, 64)
	}
	return strconv.AppendFloat(nil, value, 'g', -1, 64)
}

func readNodeList(l *draft.NodeList, source *Source) {
	for _, node := range source.NodeList {
		l.Add([]byte(node.ID), input.Place{File: source.ListFile, Line: node.Line})
		l.Set(draft.LabelField, []byte(node.Label), input.Plain)
		l.Set(draft.RegionField, []byte(node.Region), input.Plain)
		if node.Region != "" {
			l.SetCell(l.Column("region"), []byte(node.Region), input.Plain)
		}
		if node.Text != nil {
			for _, name := range slices.Sorted(maps.Keys(*node.Text)) {
				l.SetCell(l.Column(name), input.Trim([]byte((*node.Text)[name])), input.Plain)
			}
		}
		if node.X != nil && node.Y != nil {
			l.Set(draft.XField, strconv.AppendFloat(nil, *node.X, 'g', -1, 64), input.Plain)
			l.Set(draft.YField, strconv.AppendFloat(nil, *node.Y, 'g', -1, 64), input.Plain)
		}
	}
}
