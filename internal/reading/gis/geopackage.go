package gis

import (
	"cmp"
	"database/sql"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	_ "modernc.org/sqlite" // SQLite without cgo

	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
)

// geoPackage reads the feature tables of a GeoPackage (OGC 12-128r19).
type geoPackage struct {
	*layers
	db *sql.DB
}

// featureTable is a layer of a GeoPackage.
type featureTable struct {
	name, column, shapes string
	crs                  geometry.CRS
}

func readGeoPackage(l *layers) error {
	const pageSizeAt, smallestPage = 16, 512
	header, _ := l.file.Peek(pageSizeAt + 2) // a short one fails below
	pageSize := int64(smallestPage)
	if len(header) == pageSizeAt+2 {
		pageSize = max(pageSize, int64(binary.BigEndian.Uint16(header[pageSizeAt:])))
	}
	return l.file.OnDisk(func(path string) error {
		if info, err := os.Stat(path); err == nil && info.Size()%pageSize != 0 { // SQLite would read zeros for the rest
			return l.damagedGeoPackage("its last page is not whole")
		}
		// Edits that a GIS still holds open are in a log beside the file. Without one, nothing is locked or written.
		access := "immutable=1"
		if log, err := os.Stat(path + "-wal"); err == nil && log.Size() > 0 {
			access = "mode=ro"
			l.file.Include(log.Size())
		}
		escaped := strings.NewReplacer("%", "%25", "?", "%3f", "#", "%23").Replace(filepath.ToSlash(filepath.Clean(path)))
		db, err := sql.Open("sqlite", "file:"+escaped+"?"+access+"&_pragma=trusted_schema(0)&_pragma=cell_size_check(1)")
		if err == nil {
			db.SetMaxOpenConns(1)
			err = errors.Join((&geoPackage{l, db}).read(), db.Close())
		}
		if err == nil || errors.Is(err, input.Err) {
			return err
		}
		return l.damagedGeoPackage(err.Error())
	})
}

func (l *layers) damagedGeoPackage(why string) error {
	return input.Place{File: l.file.Name}.Errorf("is a GeoPackage that is damaged or cut short (%.100s); save it again",
		why)
}

// each runs a query, and visits its rows.
func (g *geoPackage) each(query string, visit func(*sql.Rows) error, args ...any) error {
	rows, err := g.db.QueryContext(g.file.Context(), query, args...)
	if err != nil {
		return err
	}
	for err == nil && !g.faults.Full() && rows.Next() {
		err = visit(rows)
	}
	return errors.Join(err, rows.Err(), rows.Close())
}

func quoted(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// isStored reports whether a table's rows are in the file. A view could compute rows without end.
func (g *geoPackage) isStored(name string) (stored bool, err error) {
	err = g.each(`SELECT 1 FROM sqlite_master WHERE type = 'table' AND rootpage > 0 AND name = ? COLLATE NOCASE`,
		func(*sql.Rows) error { stored = true; return nil }, name)
	return stored, err
}

func (g *geoPackage) tables() (tables []featureTable, err error) {
	for _, name := range [...]string{"gpkg_geometry_columns", "gpkg_spatial_ref_sys"} {
		if stored, err := g.isStored(name); !stored {
			return nil, cmp.Or(err, input.Place{File: g.file.Name}.Errorf(
				"is an SQLite database, but no GeoPackage with features; convert it with: ogr2ogr network.gpkg FILE"))
		}
	}
	err = g.each(`SELECT table_name, column_name, upper(geometry_type_name), upper(coalesce(organization, '')),
			coalesce(organization_coordsys_id, 0), coalesce(definition, ''), c.srs_id
		FROM gpkg_geometry_columns c LEFT JOIN gpkg_spatial_ref_sys s ON s.srs_id = c.srs_id ORDER BY c.rowid LIMIT 1000`,
		func(rows *sql.Rows) error {
			var t featureTable
			var authority, wkt string
			var code, id int
			err := rows.Scan(&t.name, &t.column, &t.shapes, &authority, &code, &wkt, &id)
			if id > 0 { // GDAL marks a layer without a system by 0, -1, or a local one of that name
				if t.crs = geometry.WKTCRS(wkt); strings.Contains(wkt, `"Undefined SRS"`) {
					t.crs = geometry.CRS{}
				} else if !t.crs.Known() && authority == "EPSG" {
					t.crs = geometry.Coded(authority, code)
				} else if authority != "NONE" && authority != "" {
					t.crs.Authority, t.crs.Code = authority, code
				}
			}
			tables = append(tables, t)
			return err
		})
	return tables, err
}

func (g *geoPackage) read() error {
	tables, err := g.tables()
	if err != nil {
		return err
	}
	kinds := make([]geometry.Kind, len(tables))
	var lines []string
	for i, t := range tables {
		if kinds[i], err = g.kind(t); err != nil {
			return err
		}
		if kinds[i] == geometry.Line {
			lines = append(lines, t.name)
		}
	}
	picked, err := g.pick(lines)
	for i, t := range tables {
		if err == nil && (kinds[i] == geometry.Site || slices.Contains(picked, t.name)) {
			err = cmp.Or(g.setCRS(kinds[i], t.crs), g.readTable(t, kinds[i]))
		}
	}
	return err
}

// kind tells what a layer holds. One that may hold anything counts as lines if it has any.
func (g *geoPackage) kind(t featureTable) (kind geometry.Kind, err error) {
	stored, err := g.isStored(t.name)
	switch {
	case strings.HasSuffix(t.shapes, "LINESTRING"), strings.HasSuffix(t.shapes, "CURVE"), t.shapes == "CIRCULARSTRING":
		return geometry.Line, err
	case strings.HasSuffix(t.shapes, "POINT") && stored:
		return geometry.Site, nil
	case !strings.HasPrefix(t.shapes, "GEOMETRY") || !stored:
		return geometry.Other, err
	}
	var shape geometry.Shape
	err = g.each("SELECT "+quoted(t.column)+" FROM "+quoted(t.name), func(rows *sql.Rows) error {
		var blob sql.RawBytes
		if err := rows.Scan(&blob); err != nil {
			return err
		}
		if readBlob(&shape, blob) != nil || shape.Kind == geometry.Line {
			kind = geometry.Line
			return io.EOF
		}
		if shape.Kind == geometry.Site {
			kind = geometry.Site
		}
		return nil
	})
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return kind, err
}

// readBlob reads a geometry: a header with an optional envelope, then well-known binary (clause 2.1.3).
func readBlob(shape *geometry.Shape, blob []byte) error {
	const header = 8
	if shape.Reset(); len(blob) == 0 {
		return nil
	}
	if len(blob) < header || string(blob[:2]) != "GP" {
		return geometry.ErrDamaged
	}
	envelope := [8]int{0, 32, 48, 48, 64, -1, -1, -1}[blob[3]>>1&7]
	if envelope < 0 || len(blob) < header+envelope {
		return geometry.ErrDamaged
	}
	return shape.ReadWKB(blob[header+envelope:])
}

// field is a column of a feature table.
type field struct {
	name           string
	isKey, logical bool
}

func (g *geoPackage) fields(t featureTable) (fields []field, err error) {
	if stored, err := g.isStored(t.name); !stored {
		return nil, cmp.Or(err, input.Place{File: g.file.Name}.Errorf("the layer %s is a view, or is missing; "+
			"save it as a table with: ogr2ogr network.gpkg FILE LAYER", input.Quote(t.name)))
	}
	err = g.each(`SELECT name, upper(type), pk FROM pragma_table_info(?)`, func(rows *sql.Rows) error {
		var f field
		var kind string
		var key int
		err := rows.Scan(&f.name, &kind, &key)
		if f.isKey, f.logical = key > 0, kind == "BOOLEAN"; kind != "BLOB" && !strings.EqualFold(f.name, t.column) {
			fields = append(fields, f)
		}
		return err
	}, t.name)
	return fields, err
}

func (g *geoPackage) readTable(t featureTable, kind geometry.Kind) error {
	fields, err := g.fields(t)
	if err != nil {
		return err
	}
	selected, values, targets := quoted(t.column), make([]any, 1+len(fields)), make([]any, 1+len(fields))
	for i := range values {
		if targets[i] = &values[i]; i > 0 {
			selected += ", +" + quoted(fields[i-1].name) // the sign keeps the driver from parsing dates
		}
	}
	f := feature{Place: input.Place{File: g.file.Name}}
	var text []byte
	return g.each("SELECT "+selected+" FROM "+quoted(t.name)+" NOT INDEXED", func(rows *sql.Rows) error {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		f.reset()
		f.Line++
		for i, field := range fields {
			if text = appendField(text[:0], values[1+i], field.logical); !field.isKey || strings.EqualFold(field.name, "id") {
				f.properties.Add(field.name, input.Valid(text))
			} else if kind == geometry.Line {
				f.id = append(f.id[:0], text...)
			}
		}
		blob, _ := values[0].([]byte) // nothing for NULL
		if err := readBlob(&f.Shape, blob); err != nil {
			g.featuref(f.Line, "a feature of the GeoPackage's layer %s cannot be read: %v", input.Quote(t.name), err)
		} else if kind == geometry.Line || f.Kind == geometry.Site {
			g.add(&f)
		}
		return nil
	})
}

func appendField(text []byte, value any, logical bool) []byte {
	switch value := value.(type) {
	case int64:
		if logical {
			return strconv.AppendBool(text, value != 0)
		}
		return strconv.AppendInt(text, value, 10)
	case float64:
		return strconv.AppendFloat(text, value, 'f', -1, 64)
	case string:
		return append(text, value...)
	case []byte:
		return append(text, value...)
	}
	return text
}
