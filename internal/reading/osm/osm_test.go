package osm_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/skein-solver/skein/internal/reading/use"
	"github.com/skein-solver/skein/internal/testing/filecase"
	"github.com/skein-solver/skein/internal/testing/netcase"
	"github.com/skein-solver/skein/network"
)

func TestCases(t *testing.T) { netcase.Run(t) }

func TestPBFHoldsItsRestrictionAndPositions(t *testing.T) {
	netcase.Expect(t, network.Source{Arcs: netcase.Temporary(t, "town.osm.pbf", netcase.GridPBF(t, 3, false))},
		"1 - 2 id=1 length=111.1951 km=0.1111951 minutes=0.2668682\n",
		"6: lon=0.002 lat=0.001\n", "no turn at 2 from arc 0 to 2\n")
}

func TestOpenStreetMapTagsAreColumns(t *testing.T) {
	way := `<way id="%d"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/><tag k="%s" v="%s"/></way>`
	n := netcase.MustLoad(t, network.Source{Arcs: netcase.Temporary(t, "town.osm",
		`<osm><node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="1"/>`+
			fmt.Sprintf(way, 1, "maxspeed", "50 mph")+fmt.Sprintf(way, 2, "maxspeed", "walk")+fmt.Sprintf(way, 3, "capacity",
			"1")+"</osm>")})
	speeds, err := n.Numbers("maxspeed")
	words, _ := n.Words("maxspeed")
	capacity, _ := n.Capacity()
	got := fmt.Sprintf("%.2f %q %v", speeds, netcase.Listed(words, &words.OfArc), capacity)
	if want := `[80.47 NaN NaN] ["50 mph" "walk" ""] []`; got != want || err != nil {
		t.Errorf("got %s (%v), want %s", got, err, want)
	}
	if warnings := n.For(use.Columns{Numbers: []string{"maxspeed"}}).Warnings(); len(warnings) != 1 {
		t.Errorf("want a warning of the cell that is no number, got %q", warnings)
	}
}

func FuzzOSM(f *testing.F) { netcase.Fuzz(f, "osm") }

// FuzzPBF starts from blocks that are not compressed, as changes would only break their checksums.
func FuzzPBF(f *testing.F) {
	f.Add(netcase.GridPBF(f, 3, false))
	f.Add(netcase.GridPBF(f, 2, true))
	path := filepath.Join(f.TempDir(), "town.osm.pbf")
	f.Fuzz(func(t *testing.T, content []byte) {
		netcase.Show(t, network.Source{Arcs: filecase.Write(t, path, content)})
	})
}
