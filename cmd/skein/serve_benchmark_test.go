package main

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/skein-solver/skein/problem"
)

func reportTimes(b *testing.B, times []time.Duration) {
	b.Helper()
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2].Seconds()*1e3, "median-ms")
	b.ReportMetric(times[len(times)*99/100].Seconds()*1e3, "p99-ms")
}

func timeEach(b *testing.B, call func()) {
	b.Helper()
	var times []time.Duration
	for b.Loop() {
		start := time.Now()
		call()
		times = append(times, time.Since(start))
	}
	reportTimes(b, times)
}

func (s *server) metric(name string) float64 {
	line := regexp.MustCompile(`(?m)^` + name + ` (.*)`).FindSubmatch(s.call("GET /metrics", ""))
	value, _ := strconv.ParseFloat(string(line[1]), 64)
	return value
}

// megabytes returns the resident memory of the service and its children. Their shared program counts for each.
func (s *server) megabytes() (total float64) {
	table, _ := exec.Command("ps", "-Ao", "pid=,ppid=,rss=").Output()
	for line := range strings.Lines(string(table)) {
		if fields := strings.Fields(line); slices.Contains(fields[:2], strconv.Itoa(s.Process.Pid)) {
			kilobytes, _ := strconv.ParseFloat(fields[2], 64)
			total += kilobytes / 1e3
		}
	}
	return total
}

// The baseline is a request that solves nothing.
func BenchmarkServeFrance(b *testing.B) {
	s := startServer(b, b.TempDir())
	s.loadFrance()
	b.Run("baseline", func(b *testing.B) { timeEach(b, func() { s.call("GET /healthz", "") }) })
	solve := func(b *testing.B) {
		b.Helper()
		timeEach(b, func() { s.wantFrance("POST /v1/solve", franceByRef) })
	}
	b.Run("alone", solve)

	s.call("PUT /v1/networks/grid?directed=false", gridTable(40))
	var requests []string
	for ends := range slices.Chunk(rand.New(rand.NewPCG(1, 2)).Perm(40 * 40)[:600], 2) {
		requests = append(requests, fmt.Sprintf("{from: %d, to: %d, count: {max: 1}}", ends[0], ends[1]))
	}
	for range 4 {
		s.call("POST /v1/runs?time_limit=1h",
			"{network: {ref: grid}, disjoint: arc, paths: ["+strings.Join(requests, ",")+"]}")
	}
	for s.metric("skein_jobs_running") < s.metric("skein_workers") {
		time.Sleep(100 * time.Millisecond)
	}
	b.Run("behind-long-runs", solve)
}

// Every answer is checked. Give it -benchtime 60s to see whether memory stays flat.
func BenchmarkServe32Clients(b *testing.B) {
	s := startServer(b, b.TempDir())
	s.loadFrance()
	times := make([]time.Duration, b.N)
	var next atomic.Int64
	var clients sync.WaitGroup
	b.ResetTimer()
	for range 32 {
		clients.Go(func() {
			for i := int(next.Add(1)) - 1; i < b.N; i = int(next.Add(1)) - 1 {
				start := time.Now()
				s.wantFrance("POST /v1/solve", franceByRef)
				if times[i] = time.Since(start); i == b.N/4 {
					b.ReportMetric(s.megabytes(), "early-MB")
				}
			}
		})
	}
	clients.Wait()
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "requests/s")
	b.ReportMetric(s.megabytes(), "last-MB")
	reportTimes(b, times)
}

// gridTable returns a square grid, with lengths from 10 to 19 and a duct for each stretch of eight arcs.
func gridTable(side int) string {
	random := rand.New(rand.NewPCG(1, 1))
	var table strings.Builder
	table.WriteString("from,to,km,duct\n")
	for v := range side * side {
		if v%side > 0 {
			fmt.Fprintf(&table, "%d,%d,%d,h%d\n", v-1, v, 10+random.IntN(10), v/8)
		}
		if v >= side {
			fmt.Fprintf(&table, "%d,%d,%d,v%d-%d\n", v-side, v, 10+random.IntN(10), v%side, v/side/8)
		}
	}
	return table.String()
}

// Two paths between ends 50 hops apart, on a loaded grid of a million nodes.
func BenchmarkServeMillion(b *testing.B) {
	const side = 1000
	s := startServer(b, b.TempDir())
	s.call("PUT /v1/networks/grid?directed=false", gridTable(side))
	random := rand.New(rand.NewPCG(2, 2))
	rules := [][2]string{{"nodes", `"disjoint": "node"`}, {"ducts", `"apart": [{"by": ["node", "duct"]}]`}}
	for _, rule := range rules {
		solve := func() {
			from := (50+random.IntN(side-100))*side + 50 + random.IntN(side-100)
			result := ask[problem.Result](s, "POST /v1/solve?time_limit=20s", fmt.Sprintf(
				`{"network": {"ref": "grid"}, "minimize": "km", %s, "paths": [{"from": %d, "to": %d, "count": 2}]}`,
				rule[1], from, from+25*side+25))
			if result.Status != problem.Optimal {
				b.Errorf("from %d: %s", from, result.Status)
			}
		}
		b.Run(rule[0], func(b *testing.B) { timeEach(b, solve) })
	}
}
