package report

import (
	"bufio"
	"fmt"
	"html"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/skein-solver/skein/internal/reading/facts"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/words"
)

// writeKML writes a folder for each table with places, and the other tables as the document's description.
//
// Google Earth shows a description as HTML, and so too a name and data in its default balloon. So the
// styles show only the description, in which users' text is escaped for HTML, and then again for XML.
func writeKML(w *bufio.Writer, s *scene) error {
	layers, err := s.layers("KML", s.tables()...)
	if err != nil {
		return err
	}
	if !s.in.Places.Geographic {
		return input.Errorf("KML holds only longitudes and latitudes, which this network's x and y are not; " +
			"write .gpkg, and convert it with: ogr2ogr routes.kml routes.gpkg")
	}
	if crs := s.in.Places.CRS; !inWGS84(s.in.Places) && !facts.IsWGS84(crs.Authority, crs.Code) {
		return input.Errorf("KML holds only positions on the datum WGS 84, which this network's are not; " +
			"write .gpkg, and convert it with: ogr2ogr routes.kml routes.gpkg")
	}
	var about strings.Builder
	for _, l := range layers {
		for i := range l.rows {
			if l.places == nil {
				fmt.Fprintf(&about, "<p><b>%s</b><br>%s</p>", l.name, l.balloon(i))
			}
		}
	}
	fmt.Fprintf(w, `<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2">
<Document>
<name>%s</name>
<Snippet>%s</Snippet>
<description>%s</description>
<styleUrl>#plain</styleUrl>
`, escaped(s.title), verdicts[s.result.Status], escaped(about.String()))
	writeKMLStyle(w, "plain", faint, 2)
	writeKMLStyle(w, "obstacle", alarm, 6)
	for i, colour := range palette {
		writeKMLStyle(w, "path"+strconv.Itoa(i), colour, 4)
	}
	layers = slices.DeleteFunc(layers, func(l layer) bool { return l.places == nil })
	for _, l := range layers {
		l.writeKMLSchema(w)
	}
	for _, l := range layers {
		l.writeKMLFolder(w)
	}
	fmt.Fprintln(w, "</Document>\n</kml>")
	return nil
}

func writeKMLStyle(w *bufio.Writer, id, rgb string, width int) {
	fmt.Fprintf(w, `<Style id="%s"><LineStyle><color>ff%s%s%s</color><width>%d</width></LineStyle>`+
		"<BalloonStyle><text>$[description]</text></BalloonStyle></Style>\n", id, rgb[5:], rgb[3:5], rgb[1:3], width)
}

// balloon returns a row as HTML.
func (t *table) balloon(row int) string {
	var markup strings.Builder
	for i, cell := range t.rows[row] {
		if value := text(cell); value != "" {
			markup.WriteString(html.EscapeString(words.Plain(t.columns[i]+": "+value)) + "<br>")
		}
	}
	return markup.String()
}

// writeKMLSchema declares each column but name, which a placemark has of its own.
func (l layer) writeKMLSchema(w *bufio.Writer) {
	fmt.Fprintf(w, `<Schema name="%s" id="%[1]s">`, l.name)
	for i, column := range l.columns {
		kind := "string"
		switch l.kind(i).(type) {
		case int:
			kind = "int"
		case float64:
			kind = "double"
		}
		if column != "name" {
			fmt.Fprintf(w, `<SimpleField name="%s" type="%s"/>`, escaped(column), kind)
		}
	}
	fmt.Fprintln(w, "</Schema>")
}

func (l layer) writeKMLFolder(w *bufio.Writer) {
	hidden := ""
	if l.name == "links" { // they would cover the paths
		hidden = "<visibility>0</visibility>"
	}
	fmt.Fprintf(w, "<Folder><name>%s</name>%s\n", l.name, hidden)
	for row, cells := range l.rows {
		record, style := l.record(row), "plain"
		name, named := record["name"].(string)
		if !named {
			name = text(record["from"]) + " – " + text(record["to"])
		}
		switch l.name {
		case "paths":
			style = "path" + strconv.Itoa(row%len(palette))
		case "obstacle":
			style = "obstacle"
		}
		fmt.Fprintf(w, `<Placemark><name>%s</name>%s<description>%s</description><styleUrl>#%s</styleUrl>`+
			`<ExtendedData><SchemaData schemaUrl="#%s">`, escaped(name), hidden, escaped(l.balloon(row)), style, l.name)
		for i, cell := range cells {
			if l.columns[i] != "name" && cell != nil {
				fmt.Fprintf(w, `<SimpleData name="%s">%s</SimpleData>`, escaped(l.columns[i]), escaped(text(cell)))
			}
		}
		fmt.Fprint(w, "</SchemaData></ExtendedData>")
		writeKMLGeometry(w, l.shapes[row])
		fmt.Fprintln(w, "</Placemark>")
	}
	fmt.Fprintln(w, "</Folder>")
}

func writeKMLGeometry(w *bufio.Writer, shape orb.Geometry) {
	coordinates := func(points ...orb.Point) (list []byte) {
		for _, p := range points {
			list = append(strconv.AppendFloat(list, p.Lon(), 'f', -1, 64), ',')
			list = append(strconv.AppendFloat(list, p.Lat(), 'f', -1, 64), ' ')
		}
		return list[:len(list)-1]
	}
	switch shape := shape.(type) {
	case orb.Point:
		fmt.Fprintf(w, "<Point><coordinates>%s</coordinates></Point>", coordinates(shape))
	case orb.LineString:
		fmt.Fprintf(w, "<LineString><tessellate>1</tessellate><coordinates>%s</coordinates></LineString>",
			coordinates(shape...))
	case orb.MultiLineString:
		fmt.Fprint(w, "<MultiGeometry>")
		for _, part := range shape {
			writeKMLGeometry(w, part)
		}
		fmt.Fprint(w, "</MultiGeometry>")
	}
}
