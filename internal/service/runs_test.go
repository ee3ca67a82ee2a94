package service_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/skein-solver/skein/internal/service"
	"github.com/skein-solver/skein/problem"
)

func TestARunGivesItsEventsResultAndReports(t *testing.T) {
	c := start(t, service.Config{})
	c.loadFrance()
	path := c.begin("?time_limit=1m", france)
	events := c.want(200, "GET "+path+"/events", "").body
	if _, last, _ := strings.Cut(events, "event: end\n"); !strings.Contains(last, `"state":"finished"`) {
		t.Fatalf("the events end without the run: %s", events)
	}
	if run := c.run(path); run.Network != "france" || run.Status.Status != problem.Optimal || run.Paths != 3 {
		t.Errorf("the run is %+v", run)
	}
	c.want(204, "DELETE /v1/networks/france", "") // a run outlives its network
	c.wantOptimum(c.want(200, "GET "+path+"/result", ""), franceCost)
	for format, sign := range map[string]string{
		"html": "<html", "svg": "<svg", "geojson": "LineString", "csv": "Toulouse",
		"kml": "<kml", "gpkg": "SQLite", "xlsx": "PK",
	} {
		if got := c.want(200, "GET "+path+"/report."+format, ""); !strings.Contains(got.body, sign) {
			t.Errorf("the report as %s: %.200s", format, got.body)
		}
	}
	if got := c.want(200, "GET "+path+"/problem", "").body; got != france {
		t.Errorf("the problem came back as %s", got)
	}
	c.want(204, "DELETE "+path, "")
	c.want(404, "GET "+path+"/result", "")
}

func TestAnIdempotencyKeyBeginsOneRun(t *testing.T) {
	config := service.Config{State: t.TempDir()}
	c := start(t, config)
	paths := make([]string, 8)
	var retries sync.WaitGroup
	for i := range paths {
		retries.Go(func() { paths[i] = c.begin("", tiny, "Idempotency-Key", "order 7") })
	}
	retries.Wait()
	c.stop()

	c = start(t, config)
	if paths = append(paths, c.begin("", tiny, "Idempotency-Key", "order 7")); len(slices.Compact(paths)) != 1 {
		t.Errorf("one key began %v", paths)
	}
	c.want(422, "POST /v1/runs?seed=2", tiny, "Idempotency-Key", "order 7")
	c.want(422, "POST /v1/runs", tiny+" ", "Idempotency-Key", "order 7")
}

func TestAcceptedRunsGoOnWithTheNetworkThatTheyNamed(t *testing.T) {
	config := service.Config{State: t.TempDir(), Limits: service.Limits{Running: 1}}
	c := start(t, stalled(config))
	c.loadFrance()
	running, queued, cancelled := c.begin("", france), c.begin("", france), c.begin("", france)
	c.want(200, "POST "+cancelled+"/cancel", "")
	c.want(200, "PUT /v1/networks/france", "from,to\nA,B\n")
	if got := decoded[problem.Result](c, c.want(200, "GET "+queued+"/result", "")); got.Status != problem.Unknown {
		t.Errorf("a queued run is %s", got.Status)
	}
	c.want(200, "GET "+queued+"/report.svg", "")
	c.stop()

	c = start(t, config)
	for _, path := range []string{running, queued} {
		c.awaitState(path, "finished")
		c.wantOptimum(c.want(200, "GET "+path+"/result", ""), franceCost)
	}
	if state := c.run(cancelled).State; state != "cancelled" {
		t.Errorf("a cancelled run came back %s", state)
	}
	if got := decoded[service.Network](c, c.want(200, "GET /v1/networks/france", "")); got.Arcs != 1 {
		t.Errorf("the network came back with %d arcs", got.Arcs)
	}
}

func TestOnlyTheLastRunsAreKept(t *testing.T) {
	c := start(t, service.Config{Limits: service.Limits{Kept: 2}})
	var paths []string
	for i := range 3 {
		paths = append(paths, c.begin("", tiny))
		c.awaitState(paths[i], "finished")
	}
	c.await("the oldest to go", func() bool { return c.call("GET "+paths[0], "").status == 404 })
	c.wantOptimum(c.want(200, "GET "+paths[1]+"/result", ""), 2)
}

// The sample has a network, a finished run and a queued one. It never changes.
func TestAFrozenStateOpensWhole(t *testing.T) {
	state := t.TempDir()
	if err := os.CopyFS(state, os.DirFS("testdata/state-1")); err != nil {
		t.Fatal(err)
	}
	damaged := filepath.Join(state, "runs", strings.Repeat("d", 32))
	unfinished := filepath.Join(state, "runs", strings.Repeat("e", 32))
	for _, file := range []string{filepath.Join(damaged, "record.json"), filepath.Join(unfinished, "problem")} {
		if err := os.MkdirAll(filepath.Dir(file), 0o750); err != nil || os.WriteFile(file, []byte("{"), 0o600) != nil {
			t.Fatal("cannot write", file)
		}
	}
	c := start(t, service.Config{State: state})
	const ask = `{"network": {"ref": "ring"}, "paths": [{"from": "A", "to": "C", "count": 2}]}`
	c.wantOptimum(c.want(200, "POST /v1/solve", ask), 10)
	runs := decoded[service.Runs](c, c.want(200, "GET /v1/runs", "")).Runs
	if len(runs) != 2 {
		t.Fatalf("the runs are %+v", runs)
	}
	for _, run := range runs {
		c.awaitState("/v1/runs/"+run.ID, "finished")
		c.wantOptimum(c.want(200, "GET /v1/runs/"+run.ID+"/result", ""), 10)
		c.want(200, "GET /v1/runs/"+run.ID+"/report.geojson", "")
	}
	if path := c.begin("?time_limit=1m", ask, "Idempotency-Key", "second"); path != "/v1/runs/"+runs[1].ID {
		t.Errorf("a stored key began %s", path)
	}
	_, damagedErr := os.Stat(damaged)
	if _, err := os.Stat(unfinished); err == nil || damagedErr != nil {
		t.Errorf("a folder without a record must go (%v), and a damaged one stay (%v)", err, damagedErr)
	}
}
