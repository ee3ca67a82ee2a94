package network

import (
	"bufio"
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
)

type point struct{ x, y float64 }

// meets reports whether two positions are one place, as they are on both sides of a cut at the antimeridian.
func (p point) meets(q point) bool {
	return p == q || p.y == q.y && p.x == -q.x && math.Abs(p.x) == 180
}

// geoJSON reads the lines of a FeatureCollection (RFC 7946), or of a sequence of features (RFC 8142).
// Each line is an arc. Its ends are the nodes that its properties name, or else its first and last position.
type geoJSON struct {
	*builder
	json    *document.JSON
	planar  bool             // a crs member says that positions are not degrees
	placed  map[string]bool  // the nodes listed so far
	labels  map[point]string // from Point features
	lengths [2][]float64     // by arc: along the line on the globe, and in the plane

	properties record
	id         []byte
	shape      string
	parts      []line
	ends       table.EndFinder
	named      bool // whether the lines so far name their ends
}

// line is what matters of a list of positions.
type line struct {
	first, last point
	points      int
	km, planar  float64
}

func (l *line) add(p point) {
	if l.points++; l.points == 1 {
		l.first = p
	} else {
		l.km += greatCircle(l.last.x, l.last.y, p.x, p.y)
		l.planar += math.Hypot(p.x-l.last.x, p.y-l.last.y)
	}
	l.last = p
}

func readGeoJSON(b *builder, text *bufio.Reader) error {
	g := &geoJSON{
		builder: b, json: document.NewJSON(b.File, text), ends: table.EndFinder{Layout: arcLayout(b.source)},
		placed: map[string]bool{}, labels: map[point]string{},
	}
	b.directed = false
	for g.json.More() {
		g.readObject()
	}
	if err := g.json.End(); err != nil || g.faults.Err() != nil {
		return err
	}
	g.labelNodes()
	b.nodes.geographic = !g.planar && b.nodes.within(1)
	if b.source.Geographic != nil {
		b.nodes.geographic = *b.source.Geographic
	}
	if b.nodes.geographic {
		g.addLengths("km", g.lengths[0])
		g.addLengths("length", g.lengths[0])
	} else {
		g.addLengths("length", g.lengths[1])
	}
	return nil
}

// readObject reads a feature or a collection of them.
func (g *geoJSON) readObject() {
	g.properties.reset()
	g.id, g.shape, g.parts = g.id[:0], "", g.parts[:0]
	line := g.json.Line
	for key := range g.json.Entries {
		switch kind := g.json.Kind(); {
		case key == "features":
			for range g.json.Items {
				g.readObject()
			}
			g.shape = "FeatureCollection"
		case key == "crs" && kind == document.Map:
			crs := g.json.Value()
			if properties := crs.Get("properties"); properties != nil && properties.Get("name") != nil {
				g.planar = !isLonLat([]byte(properties.Get("name").Text))
			}
		case key == "id" && kind <= document.Quoted:
			g.id = append(g.id, g.json.Scalar()...)
		case key == "properties" && kind == document.Map:
			for name := range g.json.Entries {
				readAttribute(g.json, &g.properties, name, false)
			}
		case key == "geometry" && kind == document.Map:
			g.readGeometry()
		}
	}
	g.Line = line
	g.addFeature()
}

func (g *geoJSON) readGeometry() {
	for key := range g.json.Entries {
		switch key {
		case "type":
			g.shape = string(g.json.Scalar())
		case "coordinates":
			if p, isPosition := g.readCoordinates(); isPosition {
				g.parts = append(g.parts, line{first: p})
			}
		}
	}
}

// readCoordinates reads a position, which it returns, or lists of them, which become parts.
func (g *geoJSON) readCoordinates() (_ point, isPosition bool) {
	var numbers [3]float64
	var part line
	count := 0
	for range g.json.Items {
		if g.json.Kind() == document.List {
			if p, ok := g.readCoordinates(); ok {
				part.add(p)
			}
			continue
		}
		text := g.json.Scalar()
		value, _, ok := input.Number(text, input.Plain)
		if count < 2 && (!ok || !(math.Abs(value) <= input.MaxNumber)) {
			g.json.Fail(g.json.Errorf("the coordinate %s is not a finite number; mend it", input.Quote(text)))
		}
		if value != 0 { // -0 would name a node apart from 0
			numbers[min(count, 2)] = value
		}
		count++
	}
	if count == 1 {
		g.json.Fail(g.json.Errorf("a position has one number; give longitude and latitude"))
	}
	if part.points > 0 {
		g.parts = append(g.parts, part)
	}
	return point{numbers[0], numbers[1]}, count >= 2
}

func (g *geoJSON) addFeature() {
	switch {
	case g.shape == "Point" && len(g.parts) == 1:
		if label := g.properties.value(g.properties.find("label", "name", "id")); len(label)+len(g.id) > 0 {
			g.labels[g.parts[0].first] = cmp.Or(string(label), string(g.id))
		}
	case g.shape == "GeometryCollection":
		g.faultf("a GeometryCollection may hide lines; split it into features of one geometry each")
	case g.shape != "LineString" && g.shape != "MultiLineString" && g.shape != "":
	case len(g.parts) == 0:
		if from, _ := g.ends.Find(g.properties.keys); from >= 0 && !meansOtherThings(g.properties.keys[from]) && len(g.properties.value(from)) > 0 {
			g.faultf("a feature names two nodes, but has no line; give it one, or remove it")
		}
	case g.shape == "":
		g.faultf("a geometry has no type; give it one, such as LineString")
	case slices.ContainsFunc(g.parts, func(part line) bool { return part.points < 2 }):
		g.faultf("a line has fewer than two positions; mend it, or remove it")
	default:
		from, to := g.namedEnds()
		for _, part := range joined(g.parts, from >= 0) {
			g.addArc(g.end(from, part.first), g.end(to, part.last))
			g.setRecord(&g.properties, from, to)
			g.setID(g.id)
			g.lengths[0], g.lengths[1] = append(g.lengths[0], part.km), append(g.lengths[1], part.planar)
		}
	}
}

// joined makes one line of the parts that follow on from each other, so that a feature's cost counts once.
// Parts between two named nodes are one line, gaps or not.
func joined(parts []line, named bool) []line {
	lines := parts[:1]
	for _, part := range parts[1:] {
		if last := &lines[len(lines)-1]; named || last.last.meets(part.first) {
			last.last, last.km, last.planar = part.last, last.km+part.km, last.planar+part.planar
		} else {
			lines = append(lines, part)
		}
	}
	return lines
}

// namedEnds returns the properties that name the feature's two nodes, or -1 twice.
func (g *geoJSON) namedEnds() (from, to int) {
	keys, isSet := g.properties.keys, g.source.Columns["from"]+g.source.Columns["to"] != ""
	if from, to = g.ends.Find(keys); from >= 0 && !isSet && meansOtherThings(keys[from]) {
		from, to = -1, -1
	}
	switch named := from >= 0; {
	case isSet && !named:
		g.faultf("the line lacks the properties that network.columns gives for from and to; it has %s", input.QuoteAll(keys))
	case g.arcs == 0:
		g.named = named
	case named != g.named:
		g.faultf("only some lines have properties for from and to, so they would not meet the others; give them to all lines, or to none")
	}
	return from, to
}

// meansOtherThings reports whether a usual name for an end may, in map data, be a date or a road sign.
func meansOtherThings(key string) bool {
	return strings.EqualFold(key, "start") || strings.EqualFold(key, "origin")
}

// end returns the id of the node at a line's end, which it lists if new.
func (g *geoJSON) end(property int, at point) []byte {
	id := input.Composed(input.Trim(g.properties.value(property)))
	if property < 0 {
		id = strconv.AppendFloat(append(strconv.AppendFloat(nil, at.x, 'f', -1, 64), ' '), at.y, 'f', -1, 64)
	}
	if !g.placed[string(id)] && len(id) > 0 {
		g.placed[string(id)] = true
		g.nodes.add(id, g.Place)
		g.nodes.put(xField, at.x)
		g.nodes.put(yField, at.y)
	}
	return id
}

// labelNodes gives each node the name of the Point feature that lies on it.
func (g *geoJSON) labelNodes() {
	if len(g.labels) == 0 {
		return
	}
	for i := range g.nodes.ids.Len() {
		label := g.labels[point{g.nodes.numbers[xField][i], g.nodes.numbers[yField][i]}]
		addName(&g.nodes.text[labelField], input.Composed([]byte(label)))
	}
}

// addLengths makes a weight of the lines' own lengths, unless a property has its name.
func (g *geoJSON) addLengths(name string, lengths []float64) {
	if len(g.columns.find(name)) == 0 && g.columns.byHeading[name] == nil {
		c := g.column(name)
		for a, length := range lengths {
			c.put(a, length)
		}
	}
}
