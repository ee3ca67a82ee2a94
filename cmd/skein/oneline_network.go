package main

import (
	"errors"
	"strings"

	"github.com/spf13/pflag"

	"github.com/skein-solver/skein/network"
)

// networkFlags say how to read a network file that is named on the command line.
type networkFlags struct {
	settings                         network.Source
	directed, undirected, geographic bool
	columns, nodeColumns, blank      []string
}

func (f *networkFlags) register(set *pflag.FlagSet) {
	set.BoolVar(&f.undirected, "undirected", false, "let each arc be used both ways")
	set.BoolVar(&f.directed, "directed", false, "let each arc be used one way, whatever the file says")
	set.StringVar(&f.settings.Nodes, "nodes", "", "read labels, positions and regions from this `FILE`")
	set.BoolVar(&f.geographic, "geographic", false, "take the nodes' x and y for longitude and latitude")
	set.StringVar(&f.settings.Format, "network-format", "",
		"read the network in this `FORMAT` (default: told from the file)")
	set.StringVar(&f.settings.Encoding, "encoding", "", "decode the network from this `CHARSET`, such as windows-1250")
	set.StringVar(&f.settings.Delimiter, "delimiter", "", "split rows at this `CHARACTER`, tab or space")
	set.StringVar(&f.settings.Decimal, "decimal", "", "take this `MARK` for the decimal one: point or comma")
	set.StringVar(&f.settings.Sheet, "sheet", "", "read the workbook's sheet of this `NAME`")
	set.StringVar(&f.settings.Layer, "layer", "", "read the layer of lines of this `NAME`")
	set.StringVar(&f.settings.OSM, "osm", "",
		"take OpenStreetMap's ways for this `USE`: drive (default), bike, walk, rail or power")
	set.StringVar(&f.settings.OneWay, "oneway", "",
		"read T and F in the column oneway as this `KIND`: logical or direction")
	set.StringVar(&f.settings.Twins, "twins", "", "`merge` or keep the links that are listed once in each direction")
	set.StringVar(&f.settings.Junctions, "junctions", "",
		"join lines at their ends (default), or at all shared `vertices`")
	set.Float64Var(&f.settings.Snap, "snap", 0, "join the ends of lines that lie within so many `METRES`")
	set.StringVar(&f.settings.Names, "names", "", "know nodes by their id or their `label`")
	set.StringArrayVar(&f.columns, "column", nil, "find from, to, id or a weight under a heading: `NAME=HEADING`")
	set.StringArrayVar(&f.nodeColumns, "node-column", nil,
		"the same for the nodes' id, label, x, y, lon, lat or region: `NAME=HEADING`")
	set.StringArrayVar(&f.blank, "blank", nil, "let an empty cell stand for a number: `WEIGHT=N`")
}

func (f *networkFlags) source(path string) (network.Source, error) {
	source := f.settings
	source.Arcs = path
	if f.directed && f.undirected {
		return source, usageErrorf("--directed and --undirected contradict each other; keep one")
	}
	if f.directed || f.undirected {
		source.Directed = &f.directed
	}
	if f.geographic {
		source.Geographic = &f.geographic
	}
	var faults [3]error
	source.Columns, faults[0] = parseHeadings("column", f.columns)
	source.NodeColumns, faults[1] = parseHeadings("node-column", f.nodeColumns)
	source.Blank, faults[2] = parseWeights("blank", f.blank)
	return source, errors.Join(faults[:]...)
}

func parseHeadings(flag string, pairs []string) (map[string]string, error) {
	headings := map[string]string{}
	for _, pair := range pairs {
		name, heading, _ := strings.Cut(pair, "=")
		if name == "" || heading == "" || headings[name] != "" {
			return nil, usageErrorf("--%s is %q; give each name once, with its heading, as in --%[1]s id=Code", flag, pair)
		}
		headings[name] = heading
	}
	return headings, nil
}
