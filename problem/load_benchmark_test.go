package problem

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/internal/testing/filecase"
)

func benchmarkLoad(b *testing.B, path string) {
	b.Helper()
	b.ReportAllocs()
	for b.Loop() {
		if _, err := loadAndCompile(path); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkBoard reads a board's arcs and nodes from CSV, and its requests from JSON.
// B/op counts every allocation, and so bounds the peak. Its baseline is the aim of 3 s and 500 MB for a million nodes.
func BenchmarkBoard(b *testing.B) {
	for _, size := range []struct {
		name        string
		side, paths int
	}{{"100k", 231, 600}, {"1m", 730, 6000}} {
		b.Run(size.name, func(b *testing.B) {
			in, _, err := board.Planted(board.Spec{Width: size.side, Height: size.side, Paths: size.paths, Hops: 40, Within: 0.2, Seed: 1})
			if err != nil {
				b.Fatal(err)
			}
			path, err := board.Write(b.TempDir(), in)
			if err != nil {
				b.Fatal(err)
			}
			benchmarkLoad(b, path)
		})
	}
}

// BenchmarkRequests reads 6,000 requests and ten times as many. The table is the baseline of the others.
func BenchmarkRequests(b *testing.B) {
	for _, form := range []struct{ file, head, request, tail string }{
		{"demands.csv", "name,from,to,max_cost\n", "p%d,Paris,Lyon,9\n", ""},
		{"problem.json", `{"network": "roads.csv", "paths": [`, `{"name": "p%d", "from": "Paris", "to": "Lyon", "limits": {"cost": {"max": 9}}},`, "]}"},
		{"problem.yaml", "network: roads.csv\npaths:\n", "- {name: p%d, from: Paris, to: Lyon, limits: {cost: {max: 9}}}\n", ""},
	} {
		for _, count := range []int{6000, 60_000} {
			b.Run(fmt.Sprint(form.file, "/", count), func(b *testing.B) {
				var requests strings.Builder
				for i := range count {
					fmt.Fprintf(&requests, form.request, i)
				}
				path := temporary(b, form.file, form.head+requests.String()+form.tail)
				if form.file == "demands.csv" {
					path = filecase.Write(b, filepath.Join(filepath.Dir(path), "problem.yaml"), "{network: roads.csv, paths: demands.csv}")
				}
				benchmarkLoad(b, path)
			})
		}
	}
}
