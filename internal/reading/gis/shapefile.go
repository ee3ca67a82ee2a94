package gis

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"slices"

	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
)

// This file reads the ESRI Shapefile Technical Description (1998): shapes in .shp, their properties
// in .dbf, the coordinate system in .prj and the encoding in .cpg. The index in .shx is not needed.

const shpHeader = 100

// IsShapefile reports whether a file starts as a .shp file does.
func IsShapefile(start []byte) bool { return bytes.HasPrefix(start, []byte("\x00\x00\x27\x0a")) }

// shapeKind tells what a shape type is, with or without heights and measures.
func shapeKind(code uint32) geometry.Kind {
	switch code {
	case 0:
		return geometry.Empty
	case 1, 11, 21:
		return geometry.Site
	case 3, 13, 23:
		return geometry.Line
	}
	return geometry.Other
}

func readShapefile(l *layers) error {
	if !l.file.IsArchive() {
		if input.Extension(l.file.Name) == ".shx" {
			return input.Place{File: l.file.Name}.Errorf("is the index of a shapefile; name the .shp file beside it")
		}
		return readShapes(l, l.file, l.file.Beside)
	}
	archive, err := l.file.Archive()
	if err != nil {
		return err
	}
	var lines, points []string
	stems := map[string]string{}
	for _, name := range archive.Names(".shp") {
		shp, err := archive.Open(name)
		if err != nil {
			return err
		}
		stem := name[:len(name)-len(".shp")]
		layer := path.Base(stem)
		if _, taken := stems[layer]; taken {
			layer = stem
		}
		switch header, _ := shp.Peek(shpHeader); { // a failure comes again when it is read
		case len(header) < shpHeader || shapeKind(binary.LittleEndian.Uint32(header[32:])) == geometry.Line:
			lines, stems[layer] = append(lines, layer), stem
		case shapeKind(binary.LittleEndian.Uint32(header[32:])) == geometry.Site:
			points, stems[layer] = append(points, layer), stem
		}
	}
	picked, err := l.pick(lines)
	for _, layer := range slices.Concat(picked, points) {
		beside := func(extension string) (*input.File, error) { return archive.Open(stems[layer] + extension) }
		var shp *input.File
		if err == nil {
			shp, err = beside(".shp")
		}
		if err == nil {
			err = readShapes(l, shp, beside)
		}
	}
	return err
}

// smallText returns the text of a .prj or .cpg file, or "" if there is none.
func smallText(file *input.File, err error) (string, error) {
	if file == nil {
		return "", err
	}
	defer file.Close()
	return string(input.Trim(input.Valid(input.Sample(file.Reader)))), nil
}

func damagedShapefile(file *input.File, why string, cause error) error {
	if cause != nil && !errors.Is(cause, io.EOF) && !errors.Is(cause, io.ErrUnexpectedEOF) {
		return cause
	}
	return input.Place{File: file.Name}.Errorf("the shapefile is damaged or cut short (%s); fetch or save it again", why)
}

func readShapes(l *layers, shp *input.File, beside func(extension string) (*input.File, error)) error {
	header := make([]byte, shpHeader)
	if _, err := io.ReadFull(shp, header); err != nil || !IsShapefile(header) {
		return damagedShapefile(shp, "its .shp has no header", err)
	}
	kind := shapeKind(binary.LittleEndian.Uint32(header[32:]))
	left := 2*int64(binary.BigEndian.Uint32(header[24:])) - shpHeader
	wkt, err := smallText(beside(".prj"))
	if err = cmp.Or(err, l.setCRS(kind, geometry.WKTCRS(wkt))); err != nil {
		return err
	}
	properties, err := openDBF(l, beside)
	if err != nil {
		return err
	}
	defer properties.close()
	f := feature{Place: input.Place{File: shp.Name}}
	var content bytes.Buffer
	for left > 0 && !l.faults.Full() {
		f.reset()
		f.Line++
		content.Reset()
		_, err := io.ReadFull(shp, header[:8])
		size := 2 * int64(binary.BigEndian.Uint32(header[4:]))
		if left -= 8 + size; err == nil && left >= 0 {
			_, err = io.CopyN(&content, shp, size)
		}
		if err != nil || left < 0 || !readShape(&f.Shape, content.Bytes()) || f.Kind != kind && f.Kind != geometry.Empty {
			return damagedShapefile(shp, fmt.Sprintf("shape %d is not whole", f.Line), err)
		}
		if deleted, err := properties.next(&f.properties); err != nil {
			return err
		} else if !deleted {
			l.add(&f)
		}
	}
	if _, err := shp.Peek(8); err == nil && properties.file == nil && !l.faults.Full() || left < 0 {
		return damagedShapefile(shp, "its .shp is not as long as it says", nil)
	}
	if properties.left > 0 && !l.faults.Full() {
		return damagedShapefile(shp, "its .dbf has more rows than there are shapes", nil)
	}
	return nil
}

// readShape reads a record's content. It reports false if that is not whole.
func readShape(s *geometry.Shape, content []byte) bool {
	const pointSize, lineHeader, lineWithHeights = 16, 44, 13
	if len(content) < 4 {
		return false
	}
	number := func(at int) int { return int(binary.LittleEndian.Uint32(content[at:])) }
	addPoint := func(at int) {
		s.Add(math.Float64frombits(binary.LittleEndian.Uint64(content[at:])),
			math.Float64frombits(binary.LittleEndian.Uint64(content[at+8:])))
	}
	switch s.Kind = shapeKind(uint32(number(0))); {
	case s.Kind == geometry.Site && len(content) >= 4+pointSize:
		addPoint(4)
		return true
	case s.Kind != geometry.Line || len(content) < lineHeader:
		return s.Kind == geometry.Empty || s.Kind == geometry.Other
	}
	parts, points := number(36), number(40)
	first := lineHeader + 4*parts
	if int64(len(content)) < lineHeader+4*int64(parts)+pointSize*int64(points) || parts == 0 && points > 0 {
		return false
	}
	for part := range parts {
		start, end := number(lineHeader+4*part), points
		if part+1 < parts {
			end = number(lineHeader + 4*part + 4)
		}
		if start != len(s.Points) || end < start || end > points {
			return false
		}
		for i := start; i < end; i++ {
			addPoint(first + pointSize*i)
			if heights := first + pointSize*(points+1); number(0) == lineWithHeights && len(content) >= heights+8*points {
				s.SetHeight(math.Float64frombits(binary.LittleEndian.Uint64(content[heights+8*i:])))
			}
		}
		s.EndPart()
	}
	if points == 0 {
		s.Kind = geometry.Empty
	}
	return true
}
