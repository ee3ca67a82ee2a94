package gis

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
	"github.com/skein-solver/skein/internal/words"
)

// builder makes arcs of lines. Their ends are the nodes that properties name, or else their first
// and last positions. Properties go to the draft at once, unless lines are yet to be cut.
type builder struct {
	*draft.Draft
	points []geometry.Point // of all lines
	jumps  []int            // the points that do not follow on from the one before, in order
	lines  []line
	sites  Sites

	finder  table.EndFinder
	named   bool           // the lines name their ends
	names   instance.Names // if so, two for each line
	mixed   bool           // only some do
	cutting bool
	records draft.Records // if so, by line; the last property is the feature's id

	crs        geometry.CRS
	geographic bool
}

// line is a run of points. So is a piece of one, which becomes an arc.
type line struct {
	first, last int
	number      int32 // of the line that it is, or is a piece of
	row         int32 // where the file has it, for messages
}

func newBuilder(d *draft.Draft) *builder {
	d.Directed = false
	return &builder{
		Draft: d, finder: table.EndFinder{Layout: table.Layout{Columns: d.Settings.Columns}},
		cutting: d.Settings.Junctions == "vertices",
	}
}

func (b *builder) add(f *feature) {
	switch b.Place = f.Place; {
	case b.Faults.Full(), f.Kind == geometry.Other:
	case f.Kind == geometry.Site:
		b.Faults.Add(b.sites.add(f))
	case f.Kind == geometry.Empty:
		keys := f.properties.Keys
		if from, _ := b.finder.Find(keys); from >= 0 && !meansOtherThings(keys[from]) && len(f.properties.Value(from)) > 0 {
			b.Faultf("a feature names two nodes, but has no line; give it one, or remove it")
		}
	case slices.ContainsFunc(f.Points, func(p geometry.Point) bool { return !p.Finite() }):
		b.Faultf("a coordinate is not a finite number; mend it")
	default:
		b.addLines(f)
	}
}

// addLines makes one line of the parts that follow on from each other, so that a feature's cost
// counts once. Parts between two named nodes are one line, gaps or not.
func (b *builder) addLines(f *feature) {
	for i, end := range f.Ends {
		if end < 2 || i > 0 && end-f.Ends[i-1] < 2 {
			b.Faultf("a line has fewer than two positions; mend it, or remove it")
			return
		}
	}
	from, to := b.namedEnds(f.properties.Keys)
	start := 0
	for _, end := range f.Ends {
		if start > 0 && (from >= 0 || f.Points[start-1].Meets(f.Points[start])) {
			b.jumps = append(b.jumps, len(b.points))
		} else {
			b.startLine(f, from, to)
		}
		b.points = append(draft.RoomFor(b.points, end-start), f.Points[start:end]...)
		b.lines[len(b.lines)-1].last, start = len(b.points)-1, end
	}
}

func (b *builder) startLine(f *feature, from, to int) {
	b.lines = append(draft.RoomFor(b.lines, 1),
		line{first: len(b.points), number: int32(len(b.lines)), row: int32(f.Line)})
	if b.named {
		for _, property := range [2]int{from, to} {
			name := input.Composed(input.Trim(f.properties.Value(property)))
			if len(name) > input.MaxNameBytes || len(b.names.Text) > math.MaxInt32 {
				b.Faultf("a node's id is longer than %d bytes, or all of them than 2 GiB, which are the limits", input.MaxNameBytes)
				name = nil
			}
			draft.AddName(&b.names, name)
		}
	}
	if !b.cutting {
		b.StartArc()
		b.SetRecord(&f.properties, from, to)
		b.SetID(f.id)
		return
	}
	var kept draft.Record
	for i, key := range f.properties.Keys {
		if i != from && i != to {
			kept.Add(key, f.properties.Value(i))
		}
	}
	if kept.Add("", f.id); !b.records.Add(&kept) || len(b.lines) > input.MaxArcs {
		b.Faultf("the lines' properties take over 4 GiB, which is the limit for network.junctions: vertices")
	}
}

// namedEnds returns the properties that name a feature's two nodes, or -1 twice.
func (b *builder) namedEnds(keys []string) (from, to int) {
	isSet := b.Settings.Columns["from"]+b.Settings.Columns["to"] != ""
	if from, to = b.finder.Find(keys); from >= 0 && !isSet && meansOtherThings(keys[from]) {
		from, to = -1, -1
	}
	switch named := from >= 0; {
	case isSet && !named:
		b.Faultf("the line lacks the properties that network.columns gives for from and to; it has %s", input.QuoteAll(keys))
	case len(b.lines) == 0:
		b.named = named
	case named != b.named && !b.mixed:
		b.mixed = true
		b.Faultf("of this line and that on line %d, only one has properties for from and to, so they would not meet; "+
			"give them to all lines, or to none", b.lines[0].row)
	}
	return from, to
}

// meansOtherThings reports whether a usual name for an end may, in map data, be a date or a road sign.
func meansOtherThings(key string) bool {
	return strings.EqualFold(key, "start") || strings.EqualFold(key, "origin")
}

// finish gives the arcs their ends, shapes and lengths.
func (b *builder) finish(crs geometry.CRS, others *Sites) {
	b.settleCRS(crs)
	sites := b.usableSites(others)
	pieces := b.lines
	if b.cutting {
		pieces = b.cut(sites)
		b.startPieces(pieces)
	}
	ends := b.numberEnds(pieces)
	if b.Settings.Snap > 0 {
		b.snap(ends)
	}
	b.addNodes(ends, pieces, sites)
	for a, piece := range pieces {
		u, v := ends.of[2*a], ends.of[2*a+1]
		b.Line = int(piece.row)
		b.AddEnds(ends.ids.Bytes(int(u)), ends.ids.Bytes(int(v)))
		first, last := piece.first, piece.last // an end that lies off its node stays part of the shape
		if b.points[first] == ends.at[u] {
			first++
		}
		if b.points[last] == ends.at[v] {
			last--
		}
		b.SetShape(a, b.points[first:last+1])
	}
	b.Line = 0
	b.addLengths(pieces)
	b.warnOfUnjoined(ends, pieces)
}

func (b *builder) settleCRS(crs geometry.CRS) {
	b.crs, b.geographic = crs, isGeographic(crs, b.points)
	fitsSwapped := func() bool {
		return !slices.ContainsFunc(b.points, func(p geometry.Point) bool {
			return math.Abs(p.X) > 90 || math.Abs(p.Y) > 180
		})
	}
	switch asked := b.Settings.Geographic; {
	case asked != nil:
		b.geographic = *asked
	case !b.geographic && !crs.Planar && fitsSwapped():
		b.Warnf("some latitudes lie beyond 90, so positions are read as planar; if latitude and longitude are swapped, " +
			"put longitude first, and if they are no degrees set network.geographic: false")
	}
	if b.Nodes.Geographic = b.geographic; b.geographic != crs.Planar {
		b.CRS = crs.CRS
	}
}

// usableSites returns the layers of points that are in the lines' system, those that overrule last.
func (b *builder) usableSites(others *Sites) (usable []*Sites) {
	for _, sites := range [2]*Sites{&b.sites, others} {
		if sites == nil || len(sites.points) == 0 {
			continue
		}
		if differ(sites.crs, b.crs) {
			b.Warnf("the points are in another coordinate system than the lines, and name no nodes; save both in one")
		} else {
			usable = append(usable, sites)
		}
	}
	return usable
}

// length returns the length of a line, in km on the globe and otherwise in the file's units.
func (b *builder) length(l line) (length float64) {
	jump, _ := slices.BinarySearch(b.jumps, l.first+1)
	for i := l.first + 1; i <= l.last; i++ {
		switch p, q := b.points[i-1], b.points[i]; {
		case jump < len(b.jumps) && b.jumps[jump] == i:
			jump++
		case b.geographic:
			length += geometry.GreatCircle(p, q)
		default:
			length += math.Hypot(q.X-p.X, q.Y-p.Y)
		}
	}
	return length
}

// addLengths makes weights of the lines' own lengths, and says how pieces share the other weights.
func (b *builder) addLengths(pieces []line) {
	lengths, totals := make([]float64, len(pieces)), make([]float64, len(b.lines))
	counts := make([]int32, len(b.lines))
	for a, piece := range pieces {
		lengths[a] = b.length(piece)
		totals[piece.number] += lengths[a]
		counts[piece.number]++
	}
	if len(pieces) > len(b.lines) {
		b.Shares = make([]float64, len(pieces))
		for a, piece := range pieces {
			if b.Shares[a] = 1 / float64(counts[piece.number]); totals[piece.number] > 0 {
				b.Shares[a] = lengths[a] / totals[piece.number]
			}
		}
	}
	whole := func(a int) float64 { return totals[pieces[a].number] }
	if b.geographic {
		b.addLength("km", lengths, 1, whole)
	} else if b.crs.Metres > 0 && !b.crs.Mercator {
		b.addLength("km", lengths, b.crs.Metres/1000, whole)
	}
	b.addLength("length", lengths, 1, whole)
}

// addLength adds a weight, unless a property has its name. That one is then held against the lines.
func (b *builder) addLength(name string, lengths []float64, scale float64, whole func(arc int) float64) {
	found := b.Columns.Named(name)
	switch {
	case len(found) == 1 && name == "length":
		found[0].Caveat = b.disagreement(found[0], whole)
	case len(found) == 0:
		c := b.Measured(name)
		for a, length := range lengths {
			c.Put(a, length*scale)
		}
	}
}

// disagreement describes how a property differs from the lines' lengths, in whichever usual unit
// fits best, or is "" if it does not. Map projections and rounding account for a few per cent.
func (b *builder) disagreement(c *draft.Column, whole func(arc int) float64) string {
	const tolerance, foot, mile = 0.03, 0.3048, 1609.344
	metres := cmp.Or(b.crs.Metres, 1)
	if b.geographic {
		metres = 1000
	}
	fewest, example := math.MaxInt, 0
	for _, scale := range [...]float64{1, metres, metres / 1000, metres / foot, metres / mile} {
		count, first := 0, 0
		for a, value := range slices.Backward(c.Values) {
			if own := whole(a) * scale; math.Abs(value-own) > tolerance*own+0.5*min(1, scale/metres) {
				count, first = count+1, a
			}
		}
		if count < fewest {
			fewest, example = count, first
		}
	}
	if fewest == 0 {
		return ""
	}
	return fmt.Sprintf("%s: the property %s is used, though on %s it is not the line's own length: on arc %d it is %v, "+
		"where the line measures %.6g; to use the lines' own, set network.columns: {stated_length: %[2]s}",
		b.File, input.Quote(c.Name), words.Count(fewest, "arc"), example, c.Values[example], whole(example))
}
