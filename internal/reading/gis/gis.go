// Package gis reads layers of lines and points, as GIS tools save them, and makes a network of them.
// Each format only yields features; what they mean is decided once, by the builder in lines.go.
package gis

import (
	"bufio"
	"cmp"
	"slices"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
)

// feature is a shape with its properties. A reader fills the same one again and again.
type feature struct {
	input.Place
	geometry.Shape
	properties draft.Record
	id         []byte
}

func (f *feature) reset() {
	f.Reset()
	f.properties.Reset()
	f.id = f.id[:0]
}

// layers is what a format's reader works with.
type layers struct {
	file     *input.File
	settings *draft.Settings
	faults   *input.Faults
	warnf    func(format string, args ...any)
	add      func(*feature)
	crs      geometry.CRS // of the lines
	siteCRS  geometry.CRS // of the points, where a layer has its own
	forSites bool         // only the points are wanted
}

// Format reads one format.
type Format func(*layers) error

// The formats. Parquet has a constructor, as its caller must open the file to tell it from a table.
var (
	GeoPackage Format = readGeoPackage
	Shapefile  Format = readShapefile
	KMZ        Format = readKMZ
)

// GeoJSON returns the format of a text in it.
func GeoJSON(text *bufio.Reader) Format { return func(l *layers) error { return readGeoJSON(l, text) } }

// KML returns the format of a text in it.
func KML(text *bufio.Reader) Format { return func(l *layers) error { return readKML(l, text) } }

// ReadLines makes the arcs and nodes of a draft from a file's lines. Points name the nodes:
// those in the file, and any others that are given.
func ReadLines(d *draft.Draft, file *input.File, read Format, others *Sites) error {
	b := newBuilder(d)
	if d.Settings.Layer != "" {
		d.Decide("layer", "network.layer", "%s", input.Quote(d.Settings.Layer))
	}
	l := &layers{file: file, settings: d.Settings, faults: &d.Faults, warnf: d.Warnf, add: b.add}
	if err := read(l); err != nil {
		d.Faults = input.Faults{} // the last of them may only be echoes of broken syntax
		return err
	}
	if d.Faults.Err() != nil {
		return nil //nolint:nilerr // the draft holds them
	}
	if d.Place = (input.Place{File: file.Name}); d.Arcs+len(b.lines) == 0 {
		return d.Errorf("the network has no arcs, as the file has no lines; it was read as %s", d.Format)
	}
	b.sites.crs = l.siteCRS
	b.finish(l.crs, others)
	return nil
}

// ReadSites reads the points of a file.
func ReadSites(settings *draft.Settings, file *input.File, read Format) (*Sites, error) {
	sites, faults := &Sites{}, input.Faults{}
	l := &layers{file: file, settings: settings, faults: &faults, warnf: func(string, ...any) {}, forSites: true}
	l.add = func(f *feature) {
		if f.Kind == geometry.Site {
			faults.Add(sites.add(f))
		}
	}
	if faults.Add(read(l)); faults.Err() == nil && len(sites.points) == 0 {
		faults.Addf(input.Place{File: file.Name}, "has no points; the nodes must be a table, or a layer of points")
	}
	sites.crs = cmp.Or(l.siteCRS, l.crs)
	return sites, faults.Err()
}

// allLayers is the setting that takes every layer of lines.
const allLayers = "*"

// pick returns the layers of lines to read, of those that the file has.
func (l *layers) pick(names []string) ([]string, error) {
	at, wanted := input.Place{File: l.file.Name}, l.settings.Layer
	switch i := slices.IndexFunc(names, l.isPicked); {
	case l.forSites || len(names) == 0:
		return nil, nil
	case slices.Contains(names, wanted) && wanted != "":
		return []string{wanted}, nil
	case wanted == allLayers, wanted == "" && len(names) == 1:
		return names, nil
	case wanted == "":
		return nil, at.Errorf(`has several layers of lines: %s; pick one with network.layer (--layer), or all with "*"`,
			input.QuoteAll(names))
	case i >= 0:
		return names[i : i+1], nil
	}
	return nil, at.Errorf("no layer of lines is named %s, which network.layer gives; %s",
		input.Quote(wanted), input.Suggest(wanted, names))
}

func (l *layers) isPicked(name string) bool { return input.Fold(name) == input.Fold(l.settings.Layer) }

// setCRS notes the system of a layer. Those of lines must all agree.
func (l *layers) setCRS(kind geometry.Kind, crs geometry.CRS) error {
	if kind == geometry.Site {
		l.siteCRS = crs
		return nil
	}
	if differ(l.crs, crs) {
		return input.Place{File: l.file.Name}.Errorf("its layers of lines are in different coordinate systems; " +
			"pick one with network.layer (--layer)")
	}
	l.crs = crs
	return nil
}

// differ reports whether two systems are known not to be the same.
func differ(a, b geometry.CRS) bool {
	return a.Known() && b.Known() && (a.Planar != b.Planar || a.Planar && a.Code != b.Code && a.Code*b.Code != 0)
}

// featuref notes a mistake in a feature of a format that has no lines of text.
func (l *layers) featuref(number int, format string, args ...any) {
	l.faults.Addf(input.Place{File: l.file.Name, Line: number}, format, args...)
}
