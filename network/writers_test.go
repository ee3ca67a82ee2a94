package network

import (
	"bytes"
	"compress/zlib"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/skein-solver/skein/internal/reading/geometry"
)

// This file writes the grid of grid_test.go in the formats that a template cannot give.

// gridPoint places a node of the grid some 100 m from its neighbours.
func gridPoint(side, v int) geometry.Point {
	return geometry.Point{X: float64((v-1)%side) / 1000, Y: float64((v-1)/side) / 1000}
}

func little(data []byte, values ...any) []byte {
	for _, value := range values {
		data, _ = binary.Append(data, binary.LittleEndian, value) // all values have a fixed size
	}
	return data
}

func lineWKB(points ...geometry.Point) []byte {
	return little([]byte{1}, uint32(2), uint32(len(points)), points)
}

func gridGNPy(_ testing.TB, side int) []byte {
	elements, connections := []byte(`{"elements": [`), []byte(`], "connections": [`)
	for v := 1; v <= side*side; v++ {
		elements = fmt.Appendf(elements, `{"uid": "%d", "type": "Roadm"},`+"\n", v)
	}
	gridArcs(side, func(from, to, length int) {
		elements = fmt.Appendf(elements, `{"uid": "%d-%d", "type": "Fiber", "params": {"length": %d}},`+"\n", from, to,
			length)
		connections = fmt.Appendf(connections,
			`{"from_node": "%d", "to_node": "%[1]d-%d"}, {"from_node": "%[1]d-%d", "to_node": "%[2]d"},`+"\n", from, to)
	})
	return slices.Concat(elements, connections, []byte("]}"))
}

func gridOSM(_ testing.TB, side int) []byte {
	text, ways := []byte("<osm>\n"), 0
	for v := 1; v <= side*side; v++ {
		text = fmt.Appendf(text, `<node id="%d" lon="%v" lat="%v"/>`+"\n", v, gridPoint(side, v).X, gridPoint(side, v).Y)
	}
	gridArcs(side, func(from, to, length int) {
		ways++
		text = fmt.Appendf(text, `<way id="%d"><nd ref="%d"/><nd ref="%d"/><tag k="highway" v="residential"/>`+
			`<tag k="length" v="%d"/></way>`+"\n", ways, from, to, length)
	})
	return append(text, "</osm>"...)
}

// message is a protocol buffer.
type message []byte

func (m message) bytes(field protowire.Number, value []byte) message {
	return protowire.AppendBytes(protowire.AppendTag(m, field, protowire.BytesType), value)
}

func (m message) number(field protowire.Number, value int) message {
	return protowire.AppendVarint(protowire.AppendTag(m, field, protowire.VarintType), uint64(value))
}

func (m message) list(field protowire.Number, values ...int) message {
	var packed []byte
	for _, value := range values {
		packed = protowire.AppendVarint(packed, uint64(value))
	}
	return m.bytes(field, packed)
}

func (m message) steps(field protowire.Number, values ...int) message {
	steps, last := make([]int, len(values)), 0
	for i, value := range values {
		steps[i], last = int(protowire.EncodeZigZag(int64(value-last))), value
	}
	return m.list(field, steps...)
}

func pbfBlock(tb testing.TB, kind string, block message, packed bool) []byte {
	tb.Helper()
	blob := message{}.bytes(1, block)
	if packed {
		var deflated bytes.Buffer
		w := zlib.NewWriter(&deflated)
		if _, err := w.Write(block); err != nil || w.Close() != nil {
			tb.Fatal("cannot compress:", err)
		}
		blob = message{}.number(2, len(block)).bytes(3, deflated.Bytes())
	}
	header := message{}.bytes(1, []byte(kind)).number(3, len(blob))
	return slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(header))), header, blob)
}

// gridPBF has a way for each arc, and forbids the turn at node 2 from the first way onto the third.
func gridPBF(tb testing.TB, side int, packed bool) []byte {
	tb.Helper()
	const perBlock, number = 8000, 9
	var texts message
	for text := range strings.SplitSeq(" highway residential length type restriction no_left_turn from to", " ") {
		texts = texts.bytes(1, []byte(text))
	}
	for length := range 100 {
		texts = texts.bytes(1, strconv.AppendInt(nil, int64(length), 10))
	}
	texts = texts.bytes(1, []byte("via"))
	file := pbfBlock(tb, "OSMHeader", message{}.bytes(4, []byte("OsmSchema-V0.6")).bytes(4, []byte("DenseNodes")), packed)
	addGroup := func(group message) {
		file = append(file, pbfBlock(tb, "OSMData", message{}.bytes(1, texts).bytes(2, group), packed)...)
	}
	for first := 1; first <= side*side; first += perBlock {
		var ids, lats, lons []int
		for v := first; v < min(first+perBlock, side*side+1); v++ {
			ids, lats, lons = append(ids, v), append(lats, (v-1)/side*10_000), append(lons, (v-1)%side*10_000)
		}
		addGroup(message{}.bytes(2, message{}.steps(1, ids...).steps(8, lats...).steps(9, lons...)))
	}
	var ways message
	count := 0
	gridArcs(side, func(from, to, length int) {
		count++
		ways = ways.bytes(3, message{}.number(1, count).list(2, 1, 3).list(3, 2, number+length).steps(8, from, to))
		if count%perBlock == 0 {
			addGroup(ways)
			ways = nil
		}
	})
	addGroup(ways)
	addGroup(message{}.bytes(4, message{}.number(1, 1).list(2, 4, 5).list(3, 5, 6).list(8, 7, number+100, 8).steps(9, 1,
		2, 3).list(10, 1, 0, 1)))
	return file
}

// geoPackage returns a GeoPackage with the layers that some statements make and fill.
func geoPackage(tb testing.TB, statements string, fill func(insert func(statement string, values ...any))) []byte {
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

func geoPackageBlob(wkb []byte) []byte { return append([]byte("GP\x00\x01\xe6\x10\x00\x00"), wkb...) }

func gridGeoPackage(tb testing.TB, side int) []byte {
	tb.Helper()
	return geoPackage(tb, `CREATE TABLE roads (fid INTEGER PRIMARY KEY, geom, u INTEGER, v INTEGER, length REAL);
		INSERT INTO gpkg_geometry_columns VALUES ('roads', 'geom', 'LINESTRING', 4326)`, func(insert func(string, ...any)) {
		gridArcs(side, func(from, to, length int) {
			insert("INSERT INTO roads VALUES (NULL, ?, ?, ?, ?)",
				geoPackageBlob(lineWKB(gridPoint(side, from), gridPoint(side, to))), from, to, length)
		})
	})
}

// shpFile returns the .shp of some shapes of one type: a point each, or a line each.
func shpFile(kind uint32, shapes ...[]geometry.Point) []byte {
	var records []byte
	for i, points := range shapes {
		content := little(nil, kind, points[0])
		if len(points) > 1 {
			content = little(nil, kind, [4]float64{}, uint32(1), uint32(len(points)), uint32(0), points)
		}
		records = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(records, uint32(i+1)), uint32(len(content)/2))
		records = append(records, content...)
	}
	header := binary.BigEndian.AppendUint32(append([]byte("\x00\x00\x27\x0a"), make([]byte, 20)...),
		uint32(50+len(records)/2))
	return append(little(header, uint32(1000), kind, [8]float64{}), records...)
}

// dbfFile returns a table whose fields are given as NAME:TYPE. A row starts with its mark of deletion.
func dbfFile(fields string, rows ...[]string) []byte {
	const width = 12
	names := strings.Fields(fields)
	table := little([]byte{3, 99, 1, 1}, uint32(len(rows)), uint16(33+32*len(names)), uint16(1+width*len(names)),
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

func gridShapefile(tb testing.TB, side int) []byte {
	tb.Helper()
	var shapes [][]geometry.Point
	var rows [][]string
	gridArcs(side, func(from, to, length int) {
		shapes = append(shapes, []geometry.Point{gridPoint(side, from), gridPoint(side, to)})
		rows = append(rows, []string{" ", strconv.Itoa(from), strconv.Itoa(to), strconv.Itoa(length)})
	})
	return zipped(tb, "roads.shp", string(shpFile(3, shapes...)), "roads.dbf",
		string(dbfFile("FNODE_:N TNODE_:N LENGTH:N", rows...)))
}

const geoMetadata = `{"primary_column": "geometry", "columns": {"geometry": {"encoding": "WKB"}}}`

func parquetFile[T any](tb testing.TB, rows []T, geo string) []byte {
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

func gridParquet(tb testing.TB, side int, geo string) []byte {
	tb.Helper()
	type row struct {
		From     int64   `parquet:"from"`
		To       string  `parquet:"to"`
		Length   float64 `parquet:"length"`
		Geometry []byte  `parquet:"geometry"`
	}
	var rows []row
	gridArcs(side, func(from, to, length int) {
		rows = append(rows, row{int64(from), strconv.Itoa(to), float64(length),
			lineWKB(gridPoint(side, from), gridPoint(side, to))})
	})
	return parquetFile(tb, rows, geo)
}
