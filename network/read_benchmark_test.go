package network

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"testing"
)

// BenchmarkRead reads a grid of 100,000 arcs and one ten times as large in each format. Growth is
// linear where ns/arc stays level and B/op grows tenfold. The baseline reads the CSV in the usual
// way, with encoding/csv and a map.
func BenchmarkRead(b *testing.B) {
	run := func(f gridFormat, name string, read func(b *testing.B, path string)) {
		for scale, side := range []int{224, 708} {
			b.Run(fmt.Sprintf("%s/%dx", name, 1+9*scale), func(b *testing.B) {
				path := f.write(b, side)
				b.ReportAllocs()
				for b.Loop() {
					read(b, path)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*2*side*(side-1)), "ns/arc")
			})
		}
	}
	run(gridFormats[0], "baseline", readPlainly)
	for _, f := range gridFormats {
		run(f, f.file, func(b *testing.B, path string) {
			b.Helper()
			mustRead(b, Source{Arcs: path}, cmp.Or(f.weight, "length"))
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
	path := temporary(b, "grid.osm.pbf", gridPBF(b, 1000, true))
	b.ReportAllocs()
	for b.Loop() {
		mustRead(b, Source{Arcs: path}, "length")
	}
}
