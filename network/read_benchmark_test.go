package network_test

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"testing"

	"github.com/skein-solver/skein/internal/testing/netcase"
	"github.com/skein-solver/skein/network"
)

// BenchmarkRead reads a grid of 100,000 arcs and one ten times as large in each format. Growth is
// linear where ns/arc stays level and B/op grows tenfold. The baseline reads the CSV in the usual
// way, with encoding/csv and a map.
func BenchmarkRead(b *testing.B) {
	run := func(f netcase.GridFormat, name string, read func(b *testing.B, path string)) {
		for scale, side := range []int{224, 708} {
			b.Run(fmt.Sprintf("%s/%dx", name, 1+9*scale), func(b *testing.B) {
				path := f.Write(b, side)
				b.ReportAllocs()
				for b.Loop() {
					read(b, path)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*2*side*(side-1)), "ns/arc")
			})
		}
	}
	run(netcase.GridFormats[0], "baseline", readPlainly)
	for _, f := range netcase.GridFormats {
		run(f, f.File, func(b *testing.B, path string) {
			b.Helper()
			netcase.MustRead(b, network.Source{Arcs: path}, cmp.Or(f.Weight, "length"))
		})
	}
}

func readPlainly(b *testing.B, path string) {
	b.Helper()
	file, err := os.Open(path)
	if err != nil {
		b.Fatal(err)
	}
	rows, numbers := csv.NewReader(file), map[string]int32{}
	rows.ReuseRecord = true
	var ends []int32
	var lengths []float64
	row, err := rows.Read()
	for ; err == nil; row, err = rows.Read() {
		for _, id := range row[:2] {
			number, known := numbers[id]
			if !known {
				number = int32(len(numbers))
				numbers[id] = number
			}
			ends = append(ends, number)
		}
		length, _ := strconv.ParseFloat(row[2], 64) // 0 for the heading
		lengths = append(lengths, length)
	}
	if !errors.Is(err, io.EOF) || file.Close() != nil || len(ends) != 2*len(lengths) {
		b.Fatal(err)
	}
}

// BenchmarkMillionRoadNodes reads an .osm.pbf in which each node is a junction, and each arc a way of its own.
func BenchmarkMillionRoadNodes(b *testing.B) {
	path := netcase.Temporary(b, "grid.osm.pbf", netcase.GridPBF(b, 1000, true))
	b.ReportAllocs()
	for b.Loop() {
		netcase.MustRead(b, network.Source{Arcs: path}, "length")
	}
}
