//go:build full

package report

import (
	"encoding/json"
	"os/exec"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein/internal/instance"
)

// lambert is the .prj of a shapefile in the French projection, which names no code.
const lambert = `PROJCS["RGF_1993_Lambert_93",GEOGCS["GCS_RGF_1993",DATUM["D_RGF_1993",` +
	`SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],` +
	`PROJECTION["Lambert_Conformal_Conic"],PARAMETER["False_Easting",700000.0],PARAMETER["False_Northing",6600000.0],` +
	`PARAMETER["Central_Meridian",3.0],PARAMETER["Standard_Parallel_1",49.0],PARAMETER["Standard_Parallel_2",44.0],` +
	`PARAMETER["Latitude_Of_Origin",46.5],UNIT["Meter",1.0]]`

type gdalLayer struct {
	GeometryFields []struct{ CoordinateSystem struct{ WKT string } }
	Features       []struct {
		Properties map[string]any
		Geometry   struct{ Coordinates json.RawMessage }
	}
}

// pathsLayer returns what GDAL reads of the paths in a file. Any warning of GDAL's fails the test.
func pathsLayer(t *testing.T, path string) gdalLayer {
	t.Helper()
	var complaints strings.Builder
	command := exec.CommandContext(t.Context(), "ogrinfo", "-json", "-features", "-ro", "-oo", "HEADERS=FORCE", path)
	if !strings.HasSuffix(path, ".xlsx") {
		command.Args = append(command.Args[:4], path)
	}
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("ogrinfo (of GDAL 3.7 or later): %v\n%s", err, &complaints)
	}
	var read struct{ Layers []gdalLayer }
	if err := json.Unmarshal(output, &read); err != nil {
		t.Fatal(err)
	}
	for _, layer := range read.Layers {
		if len(layer.Features) > 0 && layer.Features[0].Properties["hops"] != nil {
			return layer
		}
	}
	t.Fatalf("no layer of paths in %s", output)
	return gdalLayer{}
}

func TestFullGDALReadsShapesAndCRS(t *testing.T) {
	for _, c := range []struct {
		formats    string
		crs        instance.CRS
		geographic bool
		want       string
	}{
		{".geojson .gpkg .kml", instance.CRS{}, true, `GEOGCRS["WGS 84"`},
		{".geojson .gpkg", instance.CRS{Authority: "EPSG", Code: 4269}, true, `GEOGCRS["NAD83"`},
		{".geojson .gpkg", instance.CRS{Authority: "EPSG", Code: 2154}, false, `Lambert-93",`},
		{".geojson .gpkg", instance.CRS{WKT: lambert}, false, `Lambert-93",`},
	} {
		for format := range strings.FieldsSeq(c.formats) {
			in, result := replanned(t)
			in.Places.CRS, in.Places.Geographic = c.crs, c.geographic
			in.Requests[0].Name, result.Paths[0].Name, result.Paths[1].Name = markup, markup, markup
			path, _ := written(t, format, in, result)
			layer := pathsLayer(t, path)
			wkt, _, _ := strings.Cut(layer.GeometryFields[0].CoordinateSystem.WKT, "\n")
			if !strings.Contains(wkt, c.want) {
				t.Errorf("%s in %+v: GDAL reads %.60s", format, c.crs, wkt)
			}
			first, line := layer.Features[0], shaped[:0:0]
			if err := json.Unmarshal(first.Geometry.Coordinates, &line); err != nil || !cmp.Equal(line, shaped) {
				t.Errorf("%s: GDAL reads the line %v: %v", format, line, err)
			}
			if p := first.Properties; p["km"] != 3.0 || p["name"] != markup && p["Name"] != markup {
				t.Errorf("%s: GDAL reads %v", format, p)
			}
		}
	}
}

func TestFullGDALReadsAWorkbooksTextAsText(t *testing.T) {
	in := compile(t, diamond())
	path, _ := written(t, ".xlsx", in, twoWays(in))
	if p := pathsLayer(t, path).Features[0].Properties; p["from"] != markup || p["to"] != formula || p["km"] != 2.0 {
		t.Errorf("GDAL reads %v", p)
	}
}
