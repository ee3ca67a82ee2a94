//go:build full

package osm_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/testing/filecase"
	"github.com/skein-solver/skein/internal/testing/netcase"
	"github.com/skein-solver/skein/network"
)

// randomTown has ways in up to three versions, over nodes of which some are bollards.
func randomTown() string {
	const nodes, ways, stamp = 9000, 3000, `timestamp="2020-01-01T00:00:0%[2]dZ" version="%[2]d"`
	r := rand.New(rand.NewPCG(21, 4))
	var text strings.Builder
	text.WriteString(`<osm version="0.6">`)
	for v := 1; v <= nodes; v++ {
		fmt.Fprintf(&text, `<node id="%[1]d" `+stamp+` lon="%.7[3]f" lat="%.7[4]f">%[5]s</node>`, v, 1, r.Float64()-0.5,
			r.Float64()-40, []string{`<tag k="barrier" v="bollard"/>`, `<tag k="name" v="é"/>`, "", "", "", ""}[r.IntN(6)])
	}
	for w := 1; w <= ways; w++ {
		for version := range 1 + r.IntN(3) {
			fmt.Fprintf(&text, `<way id="%[1]d" `+stamp+">", w, 1+version)
			for _, step := range r.Perm(9)[:2+r.IntN(5)] {
				fmt.Fprintf(&text, `<nd ref="%d"/>`, 1+(3*w+step)%nodes)
			}
			fmt.Fprintf(&text, `<tag k="highway" v="%s"/></way>`, []string{"primary", "residential", "footway"}[r.IntN(3)])
		}
	}
	return text.String() + "</osm>"
}

// exported returns the length in km of each road that osmium exports, and where the bollards are.
func exported(t *testing.T, path string) (km map[string]float64, bollards map[geometry.Point]bool) {
	t.Helper()
	var all struct {
		Features []struct {
			Properties struct {
				ID               json.Number `json:"@id"`
				Highway, Barrier string
			}
			Geometry struct{ Coordinates json.RawMessage }
		}
	}
	err := json.Unmarshal(netcase.Tool(t, "osmium", "export", path, "-f", "geojson", "-a", "id"), &all)
	km, bollards = map[string]float64{}, map[geometry.Point]bool{}
	for _, f := range all.Features {
		var line [][2]float64
		var point [2]float64
		if f.Properties.Barrier != "" {
			err = errors.Join(err, json.Unmarshal(f.Geometry.Coordinates, &point))
			bollards[geometry.Point{X: point[0], Y: point[1]}] = true
		} else if f.Properties.Highway != "" && f.Properties.Highway != "footway" {
			err = errors.Join(err, json.Unmarshal(f.Geometry.Coordinates, &line))
		}
		for i := 1; i < len(line); i++ {
			km[f.Properties.ID.String()] += geometry.GreatCircle(
				geometry.Point{X: line[i-1][0], Y: line[i-1][1]}, geometry.Point{X: line[i][0], Y: line[i][1]})
		}
	}
	if err != nil || len(km) == 0 || len(bollards) == 0 {
		t.Fatalf("osmium gave %d roads and %d bollards (%v)", len(km), len(bollards), err)
	}
	return km, bollards
}

func TestFullOsmiumReadsTheSame(t *testing.T) {
	t.Chdir(t.TempDir())
	filecase.Write(t, "town.osm", randomTown())
	netcase.Tool(t, "osmium", "time-filter", "town.osm", "-o", "latest.osm")
	netcase.Tool(t, "osmium", "cat", "town.osm", "-o", "dense.osm.pbf")
	netcase.Tool(t, "osmium", "cat", "town.osm", "-o", "plain.osm.pbf", "-f", "pbf,pbf_dense_nodes=false,pbf_compression=none")
	netcase.Tool(t, "osmium", "cat", "town.osm", "-o", "town.osm.bz2")
	netcase.Tool(t, "osmium", "add-locations-to-ways", "latest.osm", "-o", "located.osm.pbf")
	want, bollards := exported(t, "latest.osm")
	for path := range strings.FieldsSeq("town.osm latest.osm dense.osm.pbf plain.osm.pbf town.osm.bz2 located.osm.pbf") {
		n := netcase.MustLoad(t, network.Source{Arcs: path})
		in, got := n.Instance(), map[string]float64{}
		km, err := n.Weight("km")
		for a := range instance.Arc(len(km)) {
			got[in.Places.ArcIDs.At(int(a))] += km[a]
			x, y := in.Places.Shapes.Of(a)
			blocked := false
			for i := range x {
				blocked = blocked || bollards[geometry.Point{X: x[i], Y: y[i]}]
			}
			if blocked != (in.Ways[a] == instance.Closed) {
				t.Fatalf("%s: arc %d has a bollard: %v, but its way is %v", path, a, blocked, in.Ways[a])
			}
		}
		for v := range instance.Node(in.Nodes) {
			if bollards[geometry.Point{X: in.Places.X[v], Y: in.Places.Y[v]}] != slices.Contains(in.EndsOnly, v) {
				t.Fatalf("%s: node %s is closed without a bollard, or open with one", path, in.NodeID(v))
			}
		}
		if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-9, 0)); diff != "" || err != nil {
			t.Errorf("%s: %v; -osmium's +skein's:\n%.2000s", path, err, diff)
		}
	}
}
