package gis

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
)

// GeoParquet returns the format of a Parquet file that has a column of geometry, or else nil.
func GeoParquet(p *table.Parquet) Format {
	if p.Lookup("geo") == "" && len(p.Shapes) == 0 {
		return nil
	}
	return func(l *layers) error { return readGeoParquet(l, p) }
}

// shapeColumn finds the geometry by the metadata of GeoParquet 1.1, or else by Parquet's own types.
// It also gives the columns that are no properties.
func shapeColumn(l *layers, p *table.Parquet) (column int, others map[int]bool, err error) {
	at, others := input.Place{File: l.file.Name}, map[int]bool{}
	for i := range p.Shapes {
		others[i] = true
	}
	if p.Lookup("geo") == "" {
		column = slices.Min(slices.Collect(maps.Keys(p.Shapes)))
		if l.crs = geometry.NamedCRS(cmp.Or(p.Shapes[column], "CRS84")); strings.HasPrefix(p.Shapes[column], "{") {
			l.crs = geometry.PROJJSON([]byte(p.Shapes[column]))
		}
		return column, others, nil
	}
	var metadata struct {
		Primary string `json:"primary_column"`
		Columns map[string]struct {
			Encoding string
			CRS      json.RawMessage
		}
	}
	if json.Unmarshal([]byte(p.Lookup("geo")), &metadata) != nil {
		return 0, nil, at.Errorf("is a GeoParquet file whose description is damaged; save it again")
	}
	primary := metadata.Columns[metadata.Primary]
	if column = slices.Index(p.Headings, metadata.Primary); column < 0 || !strings.EqualFold(primary.Encoding, "WKB") {
		return 0, nil, at.Errorf("is a GeoParquet file whose geometry is not in WKB; " +
			"convert it with: ogr2ogr -lco GEOMETRY_ENCODING=WKB network.parquet FILE")
	}
	for i, heading := range p.Headings {
		if _, isShape := metadata.Columns[heading]; isShape || strings.Contains(heading, "bbox.") {
			others[i] = true
		}
	}
	if l.crs = geometry.WGS84; primary.CRS != nil {
		l.crs = geometry.PROJJSON(primary.CRS)
	}
	return column, others, nil
}

func readGeoParquet(l *layers, p *table.Parquet) error {
	column, others, err := shapeColumn(l, p)
	f := feature{Place: input.Place{File: l.file.Name}}
	var cells [][]byte
	for err == nil && !l.faults.Full() {
		if cells, f.Line, err = p.Next(cells[:0]); f.Line == 0 {
			break
		}
		f.reset()
		for i, cell := range cells {
			if !others[i] {
				f.properties.Add(p.Headings[i], input.Valid(cell))
			}
		}
		if len(cells[column]) > 0 {
			if err := f.ReadWKB(cells[column]); err != nil {
				l.featuref(f.Line, "a feature of this GeoParquet file cannot be read: %v", err)
				continue
			}
		}
		l.add(&f)
	}
	return err
}
