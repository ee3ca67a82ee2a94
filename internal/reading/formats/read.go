package formats

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/gis"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
)

// Read fills a draft from the files that its settings name. The nodes are read meanwhile.
func Read(ctx context.Context, b *draft.Draft) error {
	settings := b.Settings
	if asked := settings.Format; asked != "" && !slices.Contains(Names(), asked) {
		return b.Errorf("unknown format %s; %s", input.Quote(asked), input.Suggest(asked, Names()))
	}
	var sites *gis.Sites
	var warnings []string
	nodesRead := input.Start(func() error {
		return withFile(ctx, settings.Nodes, func(file *input.File) (err error) {
			sites, warnings, err = readNodeFile(&b.Listed, settings, file)
			return err
		})
	})
	nodesErr := sync.OnceValue(func() error { return <-nodesRead })
	err := withFile(ctx, settings.Arcs, func(file *input.File) error {
		start := file.Start()
		b.Source = file
		o, err := identify(file, settings.Format, settings.Encoding)
		if b.Format = cmp.Or(o.name, "table"); err != nil {
			return err
		}
		if o.features == nil {
			return refuseOrKeep(b, start, readArcs(b, o))
		}
		if nodesErr() != nil {
			sites = nil
		}
		points := sites
		sites = nil
		return gis.ReadLines(b, file, o.features, points)
	})
	if nodesErr() == nil && sites != nil {
		sites.List(b, nodeLayout(settings))
	}
	b.Source, b.Warnings = nil, append(b.Warnings, warnings...)
	warnOfIdleSettings(b)
	return errors.Join(err, nodesErr())
}

// withFile lets read have a file, if there is a path. What it cannot read may be in a format that has a name.
func withFile(ctx context.Context, path string, read func(*input.File) error) error {
	if path == "" {
		return nil
	}
	file, err := input.Open(ctx, path)
	if err != nil {
		return err
	}
	defer file.Close()
	start := file.Start()
	if err = read(file); errors.Is(err, input.Err) {
		return input.Refusal(file.Name, start, err)
	}
	return err
}

// refuseOrKeep looks for another format behind a reading that found mistakes, no arcs, or an edge list,
// which almost any text can pass for.
func refuseOrKeep(b *draft.Draft, start []byte, err error) error {
	if err != nil || b.Faults.Err() == nil && b.Arcs > 0 && b.Format != "edge-list" {
		return err
	}
	if err = input.RefusalByStart(b.File, start); err == nil && b.Faults.Err() != nil {
		err = input.Refusal(b.File, start, nil)
	}
	if err != nil {
		b.Faults = input.Faults{}
	}
	return err
}

func readArcs(b *draft.Draft, o opened) error {
	layout, options := arcLayout(b.Settings), b.Settings.TableOptions(b.Settings.Sheet)
	var t *table.Table
	var err error
	switch {
	case o.read != nil:
		if err = o.read(b, o.text); err != nil {
			b.Faults = input.Faults{} // the last of them may only be echoes of broken syntax
		}
		return err
	case o.parquet != nil:
		t, err = o.parquet.Table(layout)
	case o.text == nil:
		return readWorkbook(b, o.File)
	default:
		b.Expected = o.EstimateLines()
		sample := input.Sample(o.text)
		mayBeEdgeList := b.Settings.Format == "" && len(b.Settings.Columns) == 0 && isEdgeList(o.Name, sample)
		isHeaded := mayBeEdgeList && remarkedHeadings(sample) != nil
		if !isHeaded {
			t, err = table.OpenText(o.Name, o.text, layout, options)
		}
		if isHeaded || err != nil && mayBeEdgeList {
			b.Format = "edge-list"
			return readEdgeList(b, o.text)
		}
	}
	if err != nil {
		return err
	}
	return readArcTable(b, t)
}

func readWorkbook(b *draft.Draft, file *input.File) error {
	book, err := table.OpenWorkbook(file)
	if err != nil {
		return err
	}
	if isGNPy, err := readGNPyWorkbook(b, book); isGNPy {
		return err
	}
	t, err := book.Table(arcLayout(b.Settings), b.Settings.TableOptions(b.Settings.Sheet))
	if err != nil {
		return err
	}
	return readArcTable(b, t)
}

// warnOfIdleSettings names the settings that the format has no use for, lest the user count on them.
func warnOfIdleSettings(b *draft.Draft) {
	s := b.Settings
	for _, setting := range []struct {
		key     string
		isSet   bool
		formats string
	}{
		{"junctions", s.Junctions == "vertices", "geojson geopackage shapefile kml geoparquet osm"},
		{"snap", s.Snap > 0, "geojson geopackage shapefile kml geoparquet"},
		{"layer", s.Layer != "", "geopackage shapefile kml"},
		{"osm", s.OSM != "", "osm"},
	} {
		if setting.isSet && !slices.Contains(strings.Fields(setting.formats), b.Format) {
			b.Warnf("network.%s has no effect, as the network is read as %s", setting.key, b.Format)
		}
	}
}
