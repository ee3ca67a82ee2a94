package geometry

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"

	"github.com/skein-solver/skein/internal/reading/input"
)

// Kind is what a shape is to a network.
type Kind uint8

// The kinds of shape.
const (
	Empty Kind = iota
	Site       // a point
	Line
	Other // an area, or several points
)

// Shape is the geometry of a feature. Of lines and of a point it has the positions.
type Shape struct {
	Kind    Kind
	Points  []Point
	Ends    []int     // of each part, in Points
	Heights []float64 // by point, NaN where unknown; shorter where the last have none
}

// Reset empties the shape, and keeps its memory.
func (s *Shape) Reset() {
	s.Kind, s.Points, s.Ends, s.Heights = Empty, s.Points[:0], s.Ends[:0], s.Heights[:0]
}

// SetHeight gives the last position its height.
func (s *Shape) SetHeight(z float64) {
	s.padHeights(len(s.Points) - 1)
	s.Heights = append(s.Heights, z)
}

func (s *Shape) padHeights(count int) {
	for len(s.Heights) < count {
		s.Heights = append(s.Heights, math.NaN())
	}
}

// Height returns the height of a position, or NaN.
func (s *Shape) Height(i int) float64 {
	const noData = 1e6 // files mark a missing height by a huge number
	if i >= len(s.Heights) || !(math.Abs(s.Heights[i]) < noData) {
		return math.NaN()
	}
	return s.Heights[i]
}

// Add appends a position to the last part.
func (s *Shape) Add(x, y float64) {
	if x == 0 { // -0 would name a node apart from 0
		x = 0
	}
	if y == 0 {
		y = 0
	}
	s.Points = append(s.Points, Point{x, y})
}

// EndPart ends the last part, unless it is empty.
func (s *Shape) EndPart() {
	if parts := len(s.Ends); len(s.Points) > 0 && (parts == 0 || s.Ends[parts-1] < len(s.Points)) {
		s.Ends = append(s.Ends, len(s.Points))
	}
}

// The ways in which a shape cannot be read.
var (
	ErrDamaged = errors.New("its geometry is damaged or cut short; save the file again")
	ErrCurve   = errors.New("it has a curve; make straight pieces of it with ogr2ogr -nlt CONVERT_TO_LINEAR NEW.gpkg FILE")
)

// ReadWKB reads well-known binary (OGC 06-103r4, clause 8), with heights and measures as ISO or
// PostGIS marks them. The lines in a collection are the parts of one line.
func (s *Shape) ReadWKB(data []byte) error {
	s.Reset()
	r := wkb{data: data, shape: s}
	r.geometry(0)
	return r.err
}

type wkb struct {
	data       []byte
	order      binary.ByteOrder
	shape      *Shape
	unwrapped  bool // it is a single point in a collection
	hasHeights bool // the current geometry has
	err        error
}

// take returns the next bytes, or zeros after a failure.
func (r *wkb) take(count int) []byte {
	if r.err == nil && len(r.data) < count {
		r.err = ErrDamaged
	}
	if r.err != nil {
		return make([]byte, count)
	}
	taken := r.data[:count]
	r.data = r.data[count:]
	return taken
}

func (r *wkb) number() uint32 { return r.order.Uint32(r.take(4)) }

// positions reads a list of positions, and adds them to the shape if they are wanted.
func (r *wkb) positions(count uint32, dimensions int, wanted bool) {
	for ; count > 0 && r.err == nil; count-- {
		if p := r.take(8 * dimensions); wanted {
			r.shape.Add(math.Float64frombits(r.order.Uint64(p)), math.Float64frombits(r.order.Uint64(p[8:])))
			if r.hasHeights {
				r.shape.SetHeight(math.Float64frombits(r.order.Uint64(p[16:])))
			}
		}
	}
}

func (r *wkb) geometry(depth int) {
	const (
		point, lineString, polygon, multiPoint, collection = 1, 2, 3, 4, 7
		circularString, compoundCurve, curvePolygon        = 8, 9, 10
		multiCurve, last                                   = 11, 17
		hasZ, hasM, hasSRID                                = 1 << 31, 1 << 30, 1 << 29
	)
	const multiLineString = 5
	mark := r.take(1)[0]
	if r.order = binary.ByteOrder(binary.LittleEndian); mark == 0 {
		r.order = binary.BigEndian
	}
	code := r.number()
	kind := code &^ (hasZ | hasM | hasSRID)
	dimensions := 2 + int(code/hasZ+code/hasM%2+(kind/1000+1)/2)
	r.hasHeights = code&hasZ != 0 || kind/1000%2 == 1
	if code&hasSRID != 0 {
		r.number()
	}
	switch s := r.shape; {
	case r.err != nil:
	case mark > 1 || kind >= 4000 || kind%1000 == 0 || kind%1000 > last || depth > input.MaxDepth:
		r.err = ErrDamaged
	case kind%1000 == point:
		if r.positions(1, dimensions, depth == 0); depth == 0 && r.err == nil && !math.IsNaN(s.Points[0].X) {
			s.Kind = Site
		}
	case kind%1000 == lineString:
		if r.positions(r.number(), dimensions, true); len(s.Points) > 0 {
			s.Kind = Line
		}
		s.EndPart()
	case kind%1000 == circularString:
		r.err = ErrCurve
	case kind%1000 == multiPoint && depth == 0:
		if s.Kind = Other; r.number() == 1 && !r.unwrapped { // as GIS tools save the points of some layers
			r.unwrapped = true
			r.geometry(0)
		}
	case kind%1000 == polygon && depth > 0:
		for rings := r.number(); rings > 0 && r.err == nil; rings-- {
			r.positions(r.number(), dimensions, false)
		}
	case kind%1000 == multiLineString, kind%1000 == compoundCurve, kind%1000 == multiCurve, kind%1000 == collection,
		depth > 0 && kind%1000 < curvePolygon:
		for parts := r.number(); parts > 0 && r.err == nil; parts-- {
			r.geometry(depth + 1)
		}
	case depth == 0:
		s.Kind = Other
	default:
		r.err = ErrCurve
	}
}

// ReadLineWKT reads a LINESTRING in well-known text. Anything else leaves the shape empty.
func (s *Shape) ReadLineWKT(text []byte) {
	s.Reset()
	kind, list, _ := bytes.Cut(input.Trim(text), []byte("("))
	list, closed := bytes.CutSuffix(list, []byte(")"))
	if !closed || !bytes.HasPrefix(kind, []byte("LINESTRING")) {
		return
	}
	var fields [][]byte
	for position := range bytes.SplitSeq(list, []byte(",")) {
		if fields = input.AppendFields(fields[:0], position); len(fields) < 2 || !s.AddText(fields[0], fields[1]) {
			s.Reset()
			return
		}
	}
	s.Kind = Line
	s.EndPart()
}

// AddText is Add for numbers as text. It reports false if they are not finite numbers.
func (s *Shape) AddText(x, y []byte) bool {
	east, _, okX := input.Number(x, input.Plain)
	north, _, okY := input.Number(y, input.Plain)
	s.Add(east, north)
	return okX && okY && Point{east, north}.Finite()
}

// Finite reports whether both coordinates are numbers within the limit.
func (p Point) Finite() bool {
	return math.Abs(p.X) <= input.MaxNumber && math.Abs(p.Y) <= input.MaxNumber
}
