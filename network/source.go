// Package network reads a network into arrays, from lists or from a file in any of the formats
// of docs/network-formats.md.
package network

import (
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
)

// Source says where a network is and how to read it. It is the network key of a problem file.
// One of Arcs and ArcList is needed; all else is optional.
type Source struct {
	Arcs     string // a file
	ArcList  []Arc
	Nodes    string // a file of labels, positions and regions
	NodeList []Node
	ListFile string // the file that the lists were written in, for messages

	Directed   *bool // by default what the file says; true for a table or a list
	Geographic *bool // whether x and y are longitude and latitude; by default what the file says

	Format    string // of Arcs; by default told from its name and content
	Encoding  string // such as "windows-1250"
	Delimiter string // one character, "tab" or "space"
	Decimal   string // "point" or "comma"
	Sheet     string // of the workbook Arcs
	NodeSheet string // of the workbook Nodes
	Layer     string // of a file with several layers of lines
	OSM       string // which ways of OpenStreetMap: "drive" (the default), "bike", "walk", "rail" or "power"

	OneWay    string  // what T and F mean in a column of one-way marks: "logical" or "direction"
	Twins     string  // links that are listed once in each direction: "merge" or "keep"
	Junctions string  // where lines meet: at their "ends" (the default), or at all shared "vertices"
	Snap      float64 // the metres within which the ends of lines meet
	Names     string  // what a number means that is one node's id and another's label: "id" or "label"

	Columns     map[string]string  // the file's heading for from, to, id or a weight
	NodeColumns map[string]string  // the file's heading for id, label, x, y, lon, lat or region
	Blank       map[string]float64 // by weight: what an empty cell stands for
	NodeWeights []string           // the weights that nodes have too, in columns of the same names
}

// Arc is an arc of a list.
type Arc struct {
	From, To string
	ID       string // comes back in the result
	Weights  map[string]float64
	Text     map[string]string // further columns, read as cells of a table are; bars part the items of a list
	Line     int               // in Source.ListFile
}

// Node is a node of a list.
type Node struct {
	ID, Label, Region string
	X, Y              *float64
	Text              *map[string]string // further columns, read as cells of a table are; a pointer keeps Node comparable
	Line              int                // in Source.ListFile
}

func (s *Source) settings() *draft.Settings {
	return &draft.Settings{
		Arcs: s.Arcs, Nodes: s.Nodes,
		Directed: s.Directed, Geographic: s.Geographic, Format: s.Format, Encoding: s.Encoding,
		Delimiter: s.Delimiter, Decimal: s.Decimal, Sheet: s.Sheet, NodeSheet: s.NodeSheet, Layer: s.Layer,
		OSM: input.Fold(s.OSM), Junctions: input.Fold(s.Junctions), Snap: s.Snap,
		Columns: s.Columns, NodeColumns: s.NodeColumns, NodeWeights: s.NodeWeights,
	}
}

// check finds the settings that no file could make sense of.
func (s *Source) check(at input.Place) error {
	var faults input.Faults
	if (s.Arcs == "") == (s.ArcList == nil) || s.Nodes != "" && s.NodeList != nil {
		return input.Place{File: s.ListFile}.Errorf(
			"the network needs arcs, as either a file or a list; its nodes too are one or the other")
	}
	for _, setting := range [][3]string{
		{"osm", s.OSM, "drive bike walk rail power"}, {"oneway", s.OneWay, "logical direction"},
		{"twins", s.Twins, "merge keep"}, {"junctions", s.Junctions, "ends vertices"}, {"names", s.Names, "id label"},
	} {
		key, value, choice := setting[0], setting[1], strings.Fields(setting[2])
		if value != "" && !slices.Contains(choice, input.Fold(value)) {
			faults.Add(at.Mistakef("network."+key, value, "network.%s is %s; %s",
				key, input.Quote(value), input.Suggest(value, choice)))
		}
	}
	if s.Arcs == input.StandardInput && s.Nodes == input.StandardInput {
		faults.Addf(at, "the arcs and the nodes cannot both come from there; put one in a file")
	}
	if !(s.Snap >= 0 && s.Snap <= input.MaxNumber) {
		faults.Addf(at, "network.snap is %v; use metres, 0 or more", s.Snap)
	}
	return faults.Err()
}
