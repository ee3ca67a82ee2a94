package draft

import "github.com/skein-solver/skein/internal/reading/table"

// Settings are the user's word on how to read a network. network.Source describes each.
type Settings struct {
	Arcs, Nodes string // the files

	Directed, Geographic *bool

	Format, Encoding, Delimiter, Decimal string
	Sheet, NodeSheet, Layer, OSM         string
	Junctions                            string
	Snap                                 float64

	Columns, NodeColumns map[string]string
	NodeWeights          []string
}

// TableOptions returns the settings that concern a table.
func (s *Settings) TableOptions(sheet string) table.Options {
	return table.Options{Encoding: s.Encoding, Delimiter: s.Delimiter, Decimal: s.Decimal, Sheet: sheet}
}
