package report

import (
	"bufio"
	"cmp"
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	_ "modernc.org/sqlite" // the driver

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/words"
)

const wgs84WKT = `GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],` +
	`PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]`

// geoPackageSchema is the core that OGC 12-128 (GeoPackage 1.3) requires. The application id spells GPKG.
const geoPackageSchema = `
PRAGMA application_id = 1196444487;
PRAGMA user_version = 10300;
BEGIN;
CREATE TABLE gpkg_spatial_ref_sys (
	srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
	organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (
	table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
	last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
	min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (
	table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name), column_name TEXT NOT NULL,
	geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
	z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
INSERT INTO gpkg_spatial_ref_sys VALUES
	('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
	('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL),
	('WGS 84', 4326, 'EPSG', 4326, '` + wgs84WKT + `', NULL);`

// geoPackage is a database in memory. After a failure it does nothing more.
type geoPackage struct {
	conn *sql.Conn
	srs  int
	err  error
}

// writeGeoPackage writes each table as a layer, with or without geometry.
func writeGeoPackage(w *bufio.Writer, s *scene) error {
	layers, err := s.layers("GeoPackage", s.tables()...)
	if err != nil {
		return err
	}
	db, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		return err
	}
	g := &geoPackage{}
	if g.conn, err = db.Conn(context.Background()); err != nil {
		return errors.Join(err, db.Close())
	}
	g.exec(geoPackageSchema)
	g.addCRS(s.in.Places)
	for _, l := range layers {
		g.addLayer(l)
	}
	if g.exec("COMMIT"); g.err == nil {
		g.err = g.conn.Raw(func(driver any) error {
			content, err := driver.(interface{ Serialize() ([]byte, error) }).Serialize()
			_, _ = w.Write(content) // Flush has the failure
			return err
		})
	}
	return errors.Join(g.err, g.conn.Close(), db.Close())
}

func (g *geoPackage) exec(query string, args ...any) {
	if g.err == nil {
		_, g.err = g.conn.ExecContext(context.Background(), query, args...)
	}
}

func (g *geoPackage) addCRS(p *instance.Places) {
	const undefined, firstFree = -1, 100_000
	name, organisation := "The network's own", "NONE"
	switch crs := p.CRS; {
	case inWGS84(p):
		g.srs = wgs84
		return
	case crs.Authority != "" && crs.Code > 0:
		g.srs, organisation = crs.Code, strings.ToUpper(crs.Authority)
		name = fmt.Sprintf("%s:%d", organisation, crs.Code)
	case crs.WKT != "":
		g.srs = firstFree
	default:
		g.srs = undefined
		return
	}
	g.exec("INSERT OR REPLACE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)",
		name, g.srs, organisation, g.srs, cmp.Or(p.CRS.WKT, "undefined"))
}

func (g *geoPackage) addLayer(l layer) {
	columns, kind := l.sqlColumns(), l.promoteShapes()
	if l.places == nil {
		g.exec("INSERT INTO gpkg_contents (table_name, data_type, identifier) VALUES (?, 'attributes', ?)",
			l.name, l.name)
	} else {
		box := orb.Collection(l.shapes).Bound()
		g.exec(`INSERT INTO gpkg_contents (table_name, data_type, identifier, min_x, min_y, max_x, max_y, srs_id)
			VALUES (?, 'features', ?, ?, ?, ?, ?, ?)`,
			l.name, l.name, box.Left(), box.Bottom(), box.Right(), box.Top(), g.srs)
		g.exec("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)", l.name, kind, g.srs)
		columns = append(columns, "geom "+kind)
	}
	g.exec(fmt.Sprintf("CREATE TABLE %s (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, %s)", l.name,
		strings.Join(columns, ", ")))
	insert := fmt.Sprintf("INSERT INTO %s VALUES (NULL%s)", l.name, strings.Repeat(", ?", len(columns)))
	for i, row := range l.rows {
		if l.places != nil {
			row = append(slices.Clip(row), g.blob(l.shapes[i]))
		}
		g.exec(insert, row...)
	}
}

// sqlColumns declares the columns. SQL folds the case of names, so one that would repeat another gets an underscore.
func (t *table) sqlColumns() []string {
	taken, columns := map[string]bool{"fid": true, "geom": true}, make([]string, len(t.columns))
	for i, name := range t.columns {
		name = words.Plain(name)
		for taken[strings.ToLower(name)] {
			name += "_"
		}
		taken[strings.ToLower(name)] = true
		kind := "TEXT"
		switch t.kind(i).(type) {
		case int:
			kind = "INTEGER"
		case float64:
			kind = "REAL"
		}
		columns[i] = `"` + strings.ReplaceAll(name, `"`, `""`) + `" ` + kind
	}
	return columns
}

// promoteShapes gives all of a layer's shapes one type, which it returns: if one line has parts, all have.
func (l layer) promoteShapes() (kind string) {
	parted := slices.ContainsFunc(l.shapes,
		func(shape orb.Geometry) bool { return shape.GeoJSONType() == "MultiLineString" })
	for i, shape := range l.shapes {
		if line, whole := shape.(orb.LineString); whole && parted {
			l.shapes[i] = orb.MultiLineString{line}
		}
		kind = l.shapes[i].GeoJSONType()
	}
	return strings.ToUpper(kind)
}

// blob returns a shape as WKB, after a header of version 0, little-endian and without an envelope.
func (g *geoPackage) blob(shape orb.Geometry) []byte {
	header := binary.LittleEndian.AppendUint32([]byte{'G', 'P', 0, 1}, uint32(g.srs))
	body, err := wkb.Marshal(shape)
	g.err = cmp.Or(g.err, err)
	return append(header, body...)
}
