package network_test

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/testing/filecase"
	"github.com/skein-solver/skein/internal/testing/netcase"
	"github.com/skein-solver/skein/network"
)

func TestDamagedFilesAreRefusedByName(t *testing.T) {
	names := map[string]string{
		"grid.osm.pbf": "PBF", "grid.gpkg": "GeoPackage", "grid.zip": "zip archive",
		"grid.xlsx":    "zip archive|Excel workbook",
		"grid.parquet": "Parquet", "grid.geoparquet": "Parquet",
	}
	for _, f := range netcase.GridFormats {
		if names[f.File] == "" {
			continue
		}
		path := f.Write(t, 12)
		whole, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		damaged := [][]byte{append([]byte("\x00\x01garbage"), whole[9:]...), whole[:len(whole)-1]}
		for cut := 24; cut < len(whole); cut += len(whole) / 7 {
			damaged = append(damaged, whole[:cut])
		}
		for _, content := range damaged {
			got := netcase.Show(t, network.Source{Arcs: filecase.Write(t, path, content)})
			if !regexp.MustCompile(`^! .*(` + names[f.File] + `).*damaged`).MatchString(got) {
				t.Errorf("%s with %d of %d bytes: got %.200s", f.File, len(content), len(whole), got)
			}
		}
		// Not every format can tell a changed byte, but none may panic or blame anything but the input.
		for at := 0; at < len(whole); at += len(whole)/25 + 1 {
			content := slices.Clone(whole)
			content[at] ^= 0xff
			netcase.Show(t, network.Source{Arcs: filecase.Write(t, path, content)})
		}
	}
}

func TestStandardInput(t *testing.T) {
	for _, content := range [][]byte{[]byte("from,to\n1,2\n"), netcase.GridPBF(t, 2, true), netcase.GridGeoPackage(t, 2),
		netcase.GridShapefile(t, 2), netcase.GridParquet(t, 2, "")} {
		r, w, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		go func() { _, _ = w.Write(content); _ = w.Close() }() // a failure shows in what is read
		old := os.Stdin
		os.Stdin = r
		n, err := network.Read(t.Context(), network.Source{Arcs: "-"})
		os.Stdin = old
		if err = errors.Join(err, r.Close()); err != nil || n.Node("2") != 1 {
			t.Errorf("%.8q: %v", content, err)
		}
	}
}

// The grid is larger than every buffer and batch, so that values straddle their edges.
func TestEveryFormatGivesTheSameGrid(t *testing.T) {
	const side = 70
	for _, f := range netcase.GridFormats {
		t.Run(f.File, func(t *testing.T) {
			weight := cmp.Or(f.Weight, "length")
			n := netcase.MustRead(t, network.Source{Arcs: f.Write(t, side)}, weight)
			lengths, err := n.Weight(weight)
			in, a := n.Instance(), instance.Arc(0)
			if err != nil || in.Nodes != side*side || in.Arcs() != 2*side*(side-1) {
				t.Fatalf("read %d nodes and %d arcs (%v)", in.Nodes, in.Arcs(), err)
			}
			netcase.GridArcs(side, func(from, to, length int) {
				if got, want := fmt.Sprint(in.NodeID(in.From[a]), " ", in.NodeID(in.To[a]), " ", lengths[a]), fmt.Sprint(from, to,
					length); got != want {
					t.Fatalf("arc %d is %s, want %s", a, got, want)
				}
				a++
			})
		})
	}
}
