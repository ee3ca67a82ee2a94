package gis

import (
	"bufio"
	"bytes"
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
)

// kml reads the placemarks of KML 2.2 (OGC 07-147r2). Each folder or document is a layer.
type kml struct {
	*layers
	x       *input.XML
	feature feature
	folders []string // those around the current element
	found   []string // the layers of lines so far
	picked  bool     // some line is in the layer that is asked for
	site    []geometry.Point
	linked  bool // to something that is not read

	archive *input.Archive // nil unless it is a KMZ file
	opened  map[string]bool
}

func readKMZ(l *layers) error {
	archive, err := l.file.Archive()
	if err != nil {
		return err
	}
	names := archive.Names(".kml")
	if len(names) == 0 {
		return input.Place{File: l.file.Name}.Errorf("is an archive without a .kml file; save it again as KMZ")
	}
	// The format's rule: the first at the top is the main one, and the others are only linked from it.
	top := slices.IndexFunc(names, func(name string) bool { return !strings.Contains(name, "/") })
	k := &kml{layers: l, archive: archive, opened: map[string]bool{}}
	return k.finish(k.readPart(names[max(0, top)]))
}

// readPart reads a file of the archive, unless it has been read.
func (k *kml) readPart(name string) error {
	if k.opened[strings.ToLower(name)] {
		return nil
	}
	k.opened[strings.ToLower(name)] = true
	part, err := k.archive.Open(name)
	if err != nil {
		return err
	}
	text, err := part.Text(part.XMLEncoding(k.settings.Encoding))
	if err != nil {
		return err
	}
	return k.readText(text)
}

func readKML(l *layers, text *bufio.Reader) error {
	k := &kml{layers: l}
	return k.finish(k.readText(text))
}

func (k *kml) readText(text *bufio.Reader) error {
	outer := k.x
	defer func() { k.x = outer }()
	k.x, k.crs = input.NewXML(k.file.Name, text), geometry.WGS84
	for range k.x.Children {
		k.readFolder()
	}
	return k.x.Err()
}

func (k *kml) finish(err error) error {
	const unfollowed = "a NetworkLink is not followed; save what it shows into this file"
	switch {
	case err != nil:
		return err
	case k.linked && len(k.found) == 0 && !k.forSites:
		return input.Place{File: k.file.Name}.Errorf("has no lines of its own, and " + unfollowed)
	case k.linked:
		k.warnf(unfollowed)
	}
	if !k.picked {
		_, err = k.pick(k.found)
	}
	return err
}

// readLink follows a link to another file of the same archive, where GDAL puts each layer.
func (k *kml) readLink() {
	target := ""
	for range k.x.Children {
		for e := range k.x.Children {
			if e.Name == "href" {
				target = path.Clean(string(input.Trim(k.x.Text())))
			}
		}
	}
	if k.archive != nil && k.archive.Has(target) && len(k.folders) < input.MaxDepth {
		k.x.Fail(k.readPart(target))
	} else {
		k.linked = true
	}
}

func (k *kml) readFolder() {
	k.folders = append(k.folders, "")
	for e := range k.x.Children {
		switch e.Name {
		case "name":
			k.folders[len(k.folders)-1] = string(input.Trim(k.x.Text()))
		case "Folder", "Document":
			k.readFolder()
		case "NetworkLink":
			k.readLink()
		case "Placemark":
			k.readPlacemark(e)
		}
	}
	k.folders = k.folders[:len(k.folders)-1]
}

func (k *kml) readPlacemark(placemark *input.Element) {
	f := &k.feature
	f.reset()
	f.Place, f.id, k.site = k.x.Place(), append(f.id, placemark.Bytes("id")...), k.site[:0]
	var name []byte
	for e := range k.x.Children {
		switch e.Name {
		case "name":
			name = append(name[:0], k.x.Text()...)
		case "visibility":
			if string(input.Trim(k.x.Text())) == "0" {
				f.properties.Add("hidden", []byte("true"))
			}
		case "ExtendedData":
			k.readData()
		default:
			k.readGeometry(e)
		}
	}
	if name != nil && !slices.ContainsFunc(f.properties.Keys, func(key string) bool {
		return strings.EqualFold(key, "name")
	}) {
		f.properties.Add("name", name)
	}
	switch {
	case f.Kind == geometry.Line && !k.wantsLine():
		return
	case f.Kind != geometry.Line && len(k.site) == 1:
		f.Kind, f.Points = geometry.Site, append(f.Points[:0], k.site[0])
	}
	k.add(f)
}

// wantsLine notes the current layer as one of lines, and reports whether it is to be read.
func (k *kml) wantsLine() bool {
	layer := ""
	for _, name := range k.folders {
		layer = cmp.Or(name, layer)
	}
	if len(k.found) < 1000 && !slices.Contains(k.found, layer) {
		k.found = append(k.found, layer)
	}
	if k.settings.Layer == "" {
		return len(k.found) == 1
	}
	wanted := k.settings.Layer == allLayers || slices.ContainsFunc(k.folders, k.isPicked)
	k.picked = k.picked || wanted
	return wanted
}

func (k *kml) readData() {
	for e := range k.x.Children {
		switch e.Name {
		case "SchemaData":
			k.readData()
		case "SimpleData":
			k.feature.properties.Add(e.Attribute("name"), k.x.Text())
		case "Data":
			for child := range k.x.Children {
				if child.Name == "value" {
					k.feature.properties.Add(e.Attribute("name"), k.x.Text())
				}
			}
		}
	}
}

func (k *kml) readGeometry(e *input.Element) {
	f := &k.feature
	switch e.Name {
	case "MultiGeometry", "MultiTrack":
		for part := range k.x.Children {
			k.readGeometry(part)
		}
	case "Polygon", "LinearRing", "Model":
		f.Kind = cmp.Or(f.Kind, geometry.Other)
	case "Point", "LineString", "Track":
		start, onGround := len(f.Points), false
		for child := range k.x.Children {
			switch child.Name {
			case "tessellate": // as Google Earth draws, whose heights mean nothing
				onGround = string(input.Trim(k.x.Text())) == "1"
			case "altitudeMode":
				onGround = bytes.HasPrefix(input.Trim(k.x.Text()), []byte("clamp"))
			case "coordinates":
				k.readCoordinates(k.x.Text())
			case "coord":
				k.readCoordinates(bytes.Join(bytes.Fields(k.x.Text()), []byte(",")))
			}
		}
		if onGround || e.Name == "Point" {
			f.Heights = f.Heights[:min(start, len(f.Heights))]
		}
		if e.Name == "Point" {
			k.site, f.Points = append(k.site, f.Points[start:]...), f.Points[:start]
		} else if f.EndPart(); len(f.Points) > 0 {
			f.Kind = geometry.Line
		}
	}
}

// spacedComma is what hand-written files put inside a position, and Google Earth accepts.
var spacedComma = regexp.MustCompile(`\s*,\s*`)

func (k *kml) readCoordinates(text []byte) {
	if bytes.Contains(text, []byte(", ")) || bytes.Contains(text, []byte(" ,")) {
		text = spacedComma.ReplaceAll(text, []byte(","))
	}
	for position := range bytes.FieldsSeq(text) {
		x, rest, _ := bytes.Cut(position, []byte(","))
		y, height, _ := bytes.Cut(rest, []byte(","))
		if !k.feature.AddText(x, y) || bytes.IndexByte(height, ',') >= 0 {
			k.x.Fail(k.x.Place().Errorf("%s is no position; "+
				"write LONGITUDE,LATITUDE with a decimal point, and spaces between positions",
				input.Quote(position)))
			return
		}
		if z, _, ok := input.Number(height, input.Plain); ok && len(height) > 0 {
			k.feature.SetHeight(z)
		}
	}
}
