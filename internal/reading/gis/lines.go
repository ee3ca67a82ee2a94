package gis

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
)

// builder makes arcs of lines. Their ends are the nodes that properties name, or else their first
// and last positions. Properties go to the draft at once, unless lines are yet to be cut.
type builder struct {
	*draft.Draft
	points []geometry.Point // of all lines
	jumps  []int            // the points that do not follow on from the one before, in order
	lines  []line
	sites  Sites

	heights   []float64   // by point; shorter where the last have none
	levels    [][2]storey // by line, of its two ends; shorter where the last have none
	levelKeys string
	broken    []int32 // the lines whose feature has several

	roles   roles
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
	return &builder{Draft: d, cutting: d.Settings.Junctions == "vertices"}
}

func (b *builder) add(f *feature) {
	switch b.Place = f.Place; {
	case b.Faults.Full(), f.Kind == geometry.Other:
	case f.Kind == geometry.Site:
		b.Faults.Add(b.sites.add(f))
	case f.Kind == geometry.Empty:
		if len(f.properties.Value(b.rolesOf(&f.properties).from)) > 0 {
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
	from, to := b.namedEnds(&f.properties)
	f.Chain()
	start, first := 0, len(b.lines)
	for _, end := range f.Ends {
		if b.Faults.Full() {
			return
		}
		if start > 0 && (from >= 0 || f.Points[start-1].Meets(f.Points[start])) {
			b.jumps = append(b.jumps, len(b.points))
		} else {
			b.startLine(f, from, to)
			b.noteLevels(f, b.roles.levels)
		}
		b.noteHeights(f, start, end)
		b.points = append(draft.RoomFor(b.points, end-start), f.Points[start:end]...)
		b.lines[len(b.lines)-1].last, start = len(b.points)-1, end
	}
	for number := first; number < len(b.lines) && len(b.lines) > first+1; number++ {
		b.broken = append(b.broken, int32(number))
	}
}

func (b *builder) startLine(f *feature, from, to int) {
	b.lines = append(draft.RoomFor(b.lines, 1),
		line{first: len(b.points), number: int32(len(b.lines)), row: int32(f.Line)})
	if b.named {
		for _, property := range [2]int{from, to} {
			name := input.Composed(b.EndName(input.Trim(f.properties.Value(property))))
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
	kept.Add("", f.id)
	if b.Expand(kept.Size()) && !b.records.Add(&kept) || len(b.lines) > input.MaxArcs {
		b.Faultf("the lines' properties take over 4 GiB, which is the limit for network.junctions: vertices")
	}
}

// namedEnds returns the properties that name a feature's two nodes, or -1 twice.
func (b *builder) namedEnds(r *draft.Record) (from, to int) {
	isSet := b.Settings.Columns["from"]+b.Settings.Columns["to"] != ""
	keys, known := r.Keys, b.rolesOf(r)
	from, to = known.from, known.to
	switch named := from >= 0; {
	case isSet && !named:
		b.Faultf("the line lacks the properties that network.columns gives for from and to; it has %s", input.QuoteAll(keys))
	case len(b.lines) == 0:
		b.named, b.EndsNamed = named, named
		b.decideEnds(keys, from, to)
	case named != b.named && !b.mixed:
		b.mixed = true
		b.Faultf("of this line and that on line %d, only one has properties for from and to, so they would not meet; "+
			"give them to all lines, or to none", b.lines[0].row)
	}
	return from, to
}

func (b *builder) decideEnds(keys []string, from, to int) {
	if b.named {
		b.Decide("ends", "network.columns", "named by the properties %s and %s", input.Quote(keys[from]), input.Quote(keys[to]))
	}
	switch {
	case b.cutting:
		b.Decide("junctions", "network.junctions", "lines meet at every shared vertex")
	case !b.named:
		b.Decide("junctions", "network.junctions", "lines meet only at their ends")
	}
	switch {
	case b.named:
	case b.Settings.Snap > 0:
		b.Decide("ends", "network.snap", "joined within %v m", b.Settings.Snap)
	default:
		b.Decide("ends", "network.snap", "joined where their positions are exactly alike")
	}
}

// doubtBroken doubts the lines of a feature that is in several, since each gets all of its weights.
func (b *builder) doubtBroken(pieces []line) {
	if b.broken == nil {
		return
	}
	d := b.Doubt("arc", "from a feature in several pieces, each read with the weights of the whole")
	d.Remedy = "make the feature one line, or a feature of each part"
	d.Only = func(read *draft.Column) bool { return !read.Measured && read.IsWeight() }
	for a, piece := range pieces {
		if _, isBroken := slices.BinarySearch(b.broken, piece.number); isBroken {
			d.Add(a)
		}
	}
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
	b.doubtBroken(pieces)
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
