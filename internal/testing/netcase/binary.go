package netcase

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"database/sql"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	_ "modernc.org/sqlite" // the driver

	"github.com/parquet-go/parquet-go"

	"github.com/skein-solver/skein/internal/reading/geometry"
)

// Gzipped packs a file with gzip.
func Gzipped(tb testing.TB, content []byte) []byte {
	tb.Helper()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write(content); err != nil || w.Close() != nil {
		tb.Fatal("cannot compress:", err)
	}
	return packed.Bytes()
}

// Zipped returns an archive of files, given as name and content in turn.
func Zipped(tb testing.TB, files ...string) []byte {
	tb.Helper()
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for i := 0; i < len(files); i += 2 {
		part, err := w.Create(files[i])
		if err == nil {
			_, err = io.WriteString(part, files[i+1])
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		tb.Fatal(err)
	}
	return packed.Bytes()
}

// Little appends values in little-endian order.
func Little(data []byte, values ...any) []byte {
	for _, value := range values {
		data, _ = binary.Append(data, binary.LittleEndian, value) // all values have a fixed size
	}
	return data
}

// LineWKB returns a line in well-known binary.
func LineWKB(points ...geometry.Point) []byte {
	return Little([]byte{1}, uint32(2), uint32(len(points)), points)
}

// GeoPackage returns a GeoPackage with the layers that some statements make and fill.
func GeoPackage(tb testing.TB, statements string, fill func(insert func(statement string, values ...any))) []byte {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "made.gpkg")
	db, err := sql.Open("sqlite", path)
	if err != nil {
		tb.Fatal(err)
	}
	db.SetMaxOpenConns(1)
	run := func(statement string, values ...any) {
		if _, err := db.Exec(statement, values...); err != nil {
			tb.Fatal(err)
		}
	}
	run(`PRAGMA synchronous = OFF; BEGIN;
		CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
		INSERT INTO gpkg_spatial_ref_sys VALUES (4326, 'EPSG', 4326, 'undefined'), (2154, 'epsg', 2154, 'PROJCS["L93",UNIT["metre",1]]');
		CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id);` + statements)
	fill(run)
	run("COMMIT")
	content, err := os.ReadFile(path)
	if err = errors.Join(err, db.Close()); err != nil {
		tb.Fatal(err)
	}
	return content
}

// GeoPackageBlob returns a geometry as a GeoPackage stores it.
func GeoPackageBlob(wkb []byte) []byte { return append([]byte("GP\x00\x01\xe6\x10\x00\x00"), wkb...) }

// Shp returns the .shp of some shapes of one type: a point each, or a line each.
func Shp(kind uint32, shapes ...[]geometry.Point) []byte {
	var records []byte
	for i, points := range shapes {
		content := Little(nil, kind, points[0])
		if len(points) > 1 {
			content = Little(nil, kind, [4]float64{}, uint32(1), uint32(len(points)), uint32(0), points)
		}
		records = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(records, uint32(i+1)), uint32(len(content)/2))
		records = append(records, content...)
	}
	header := binary.BigEndian.AppendUint32(append([]byte("\x00\x00\x27\x0a"), make([]byte, 20)...),
		uint32(50+len(records)/2))
	return append(Little(header, uint32(1000), kind, [8]float64{}), records...)
}

// DBF returns a table whose fields are given as NAME:TYPE. A row starts with its mark of deletion.
func DBF(fields string, rows ...[]string) []byte {
	const width = 12
	names := strings.Fields(fields)
	table := Little([]byte{3, 99, 1, 1}, uint32(len(rows)), uint16(33+32*len(names)), uint16(1+width*len(names)),
		[20]byte{})
	for _, field := range names {
		var entry [32]byte
		copy(entry[:], field[:len(field)-2])
		entry[11], entry[16] = field[len(field)-1], width
		table = append(table, entry[:]...)
	}
	table = append(table, '\r')
	for _, row := range rows {
		table = append(table, row[0]...)
		for _, cell := range row[1:] {
			table = append(append(table, cell...), strings.Repeat(" ", width-len(cell))...)
		}
	}
	return table
}

// GeoMetadata is the least that makes a Parquet file GeoParquet.
const GeoMetadata = `{"primary_column": "geometry", "columns": {"geometry": {"encoding": "WKB"}}}`

// Parquet returns a file of rows, with the metadata of GeoParquet if given.
func Parquet[T any](tb testing.TB, rows []T, geo string) []byte {
	tb.Helper()
	var file bytes.Buffer
	options := []parquet.WriterOption{parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(5000)}
	if geo != "" {
		options = append(options, parquet.KeyValueMetadata("geo", geo))
	}
	if err := parquet.Write(&file, rows, options...); err != nil {
		tb.Fatal(err)
	}
	return file.Bytes()
}
