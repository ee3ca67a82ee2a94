package service_test

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/service"
	"github.com/skein-solver/skein/problem"
)

func TestSolvesOnALoadedNetworkForManyClients(t *testing.T) {
	c := start(t, service.Config{})
	c.loadFrance()
	var clients sync.WaitGroup
	for range 8 {
		clients.Go(func() { c.wantOptimum(c.want(200, "POST /v1/solve?time_limit=1m&gap=0", france), franceCost) })
	}
	clients.Wait()

	inYAML := "network: {ref: france}\npaths: [{from: Paris, to: Toulouse, count: 9}]"
	result := decoded[problem.Result](c, c.want(200, "POST /v1/solve", inYAML))
	if result.Status != problem.Infeasible || result.Reason == "" {
		t.Errorf("nine roads from Paris: %+v", result)
	}
}

func TestNetworksAreListedReplacedAndDropped(t *testing.T) {
	c := start(t, service.Config{})
	const route = " /v1/networks/two%20towns"
	const ask = `{"network": {"ref": "two towns"}, "paths": [{"from": "B", "to": "A"}]}`
	c.want(201, "PUT"+route+"?directed=false&columns.from=Hier&columns.to=Dort", "Hier;Dort;cost\nA;B;5\n")
	c.wantOptimum(c.want(200, "POST /v1/solve", ask), 5)
	c.want(200, "PUT"+route, `graph [ node [ id "A" ] node [ id "B" ] edge [ source "A" target "B" cost 7 ] ]`)
	c.want(400, "PUT"+route, "nothing like a network")
	c.wantOptimum(c.want(200, "POST /v1/solve", ask), 7)

	list := decoded[service.Networks](c, c.want(200, "GET /v1/networks", "")).Networks
	if len(list) != 1 || list[0].Name != "two towns" || list[0].Format != "gml" || list[0].Arcs != 1 {
		t.Errorf("listed %+v", list)
	}
	c.want(200, "GET"+route+"/drawing", "")
	c.want(204, "DELETE"+route, "")
	c.want(404, "GET"+route, "")
	c.want(400, "POST /v1/solve", ask)
}

func TestMistakesAreData(t *testing.T) {
	c := start(t, service.Config{})
	c.loadFrance()
	for _, test := range []struct {
		route, body string
		want        input.Mistake
	}{
		{
			"POST /v1/solve", strings.Replace(france, "Toulouse", "Tolouse", 1),
			input.Mistake{Key: "paths[0].to", Line: 2, Value: "Tolouse", Suggestion: "Toulouse"},
		},
		{
			"POST /v1/runs", strings.Replace(france, "france", "frnace", 1),
			input.Mistake{Key: "network.ref", Line: 1, Value: "frnace", Suggestion: "france"},
		},
		{"POST /v1/solve?gap=2", tiny, input.Mistake{Key: "gap", Value: "2"}},
		{"POST /v1/runs?method=best", tiny, input.Mistake{Key: "method", Value: "best"}},
		{"POST /v1/runs?timelimit=1s", tiny, input.Mistake{Key: "timelimit"}},
		{"PUT /v1/networks/n?filename=../../n.csv", "from,to\nA,B\nA,B,C\n", input.Mistake{File: "n.csv", Line: 3}},
	} {
		got := decoded[service.Error](c, c.want(400, test.route, test.body))
		diff := cmp.Diff([]input.Mistake{test.want}, got.Mistakes, cmpopts.IgnoreFields(test.want, "Message"))
		if diff != "" {
			t.Errorf("%s: %s\n%s", test.route, got.Detail, diff)
		}
	}
	if runs := decoded[service.Runs](c, c.want(200, "GET /v1/runs", "")).Runs; len(runs) > 0 {
		t.Errorf("bad input has left the runs %+v", runs)
	}
	c.want(404, "GET /v2/solve", "")
	c.want(404, "GET /v1/runs/none/events", "")
	if allowed := c.want(405, "GET /v1/solve", "").header.Get("Allow"); allowed != "POST" {
		t.Errorf("Allow: %s", allowed)
	}
}

func TestNoKeyNamesAFile(t *testing.T) {
	c := start(t, service.Config{})
	folder := t.TempDir()
	present := filepath.Join(folder, "table.csv")
	if err := os.WriteFile(present, []byte("id,from,via,to\nA,A,hidden,B\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	const arcs, request = `arcs: [{from: A, to: B}]`, `from: A, to: B`
	const network, paths = `network: {` + arcs + `}, `, `paths: [{` + request + `}]`
	for _, keys := range []string{
		`network: FILE, ` + paths,
		`network: {arcs: FILE}, ` + paths,
		`network: {` + arcs + `, nodes: FILE}, ` + paths,
		network + `paths: FILE`,
		network + `paths: {file: FILE}`,
		network + `paths: [{` + request + `, avoid: {turns: FILE}}]`,
		network + `paths: [{` + request + `, via: {turns: FILE}}]`,
		network + paths + `, avoid: {turns: FILE}`,
		network + paths + `, previous: FILE`,
		network + paths + `, previous: {file: FILE}`,
	} {
		for _, route := range []string{"POST /v1/solve", "POST /v1/runs"} {
			for _, file := range []string{present, filepath.Join(folder, "tabel.csv"), "-"} {
				got := c.want(400, route, "{"+strings.Replace(keys, "FILE", `"`+file+`"`, 1)+"}").body
				refused := strings.Contains(got, "may name no file") || strings.Contains(got, `unknown key \"turns\"`)
				if !refused || strings.Contains(got, "hidden") || strings.Contains(got, "no such file") {
					t.Errorf("%s with %s: %s", keys, file, got)
				}
			}
		}
	}
	for _, key := range []string{"arcs", "nodes", "Nodes", "ref", "nodes.file"} {
		got := c.want(400, "PUT /v1/networks/n?"+key+"="+present, "from,to\nA,B\n").body
		if strings.Contains(got, "hidden") {
			t.Errorf("%s in the query: %s", key, got)
		}
	}
}

func TestTokenGuardsAllButThreeRoutes(t *testing.T) {
	c := start(t, service.Config{Token: "right"})
	description := decoded[struct{ Paths map[string]map[string]any }](c, c.want(200, "GET /openapi.json", ""))
	description.Paths["/metrics"] = map[string]any{"get": nil}
	delete(description.Paths, "/healthz")
	if len(description.Paths) < 10 {
		t.Fatalf("the description has only %v", description.Paths)
	}
	for _, wrong := range []string{"", "Bearer", "Bearer wrong", "Bearer righ", "Basic right"} {
		for path, methods := range description.Paths {
			for method := range methods {
				c.want(401, strings.ToUpper(method)+" "+path, tiny, "Authorization", wrong)
			}
		}
		for _, open := range []string{"/", "/healthz", "/openapi.json"} {
			c.want(200, "GET "+open, "", "Authorization", wrong)
		}
	}
	c.wantOptimum(c.want(200, "POST /v1/solve", tiny, "Host", "skein.example"), 2)
}

func TestWithoutATokenForeignPagesAreRefused(t *testing.T) {
	c := start(t, service.Config{})
	for _, header := range [][]string{
		{"Origin", "https://other.example"}, {"Origin", "null"}, {"Origin", "http://127.0.0.1:1"},
		{"Host", "other.example"}, {"Host", "localhost.other.example:8480"}, {"Sec-Fetch-Site", "cross-site"},
	} {
		c.want(403, "POST /v1/solve", tiny, header...)
		c.want(403, "GET /v1/runs", "", header...)
	}
	c.want(200, "POST /v1/solve", tiny, "Origin", c.url, "Sec-Fetch-Site", "same-origin")
	c.want(200, "POST /v1/solve", tiny, "Host", "localhost:8480")
	c.want(200, "POST /v1/solve", tiny, "Host", "[::1]:8480")
	c.want(200, "GET /", "", "Sec-Fetch-Site", "cross-site") // a link to the page
}

func TestABodyPastTheLimitIsRefusedAndLeavesNothing(t *testing.T) {
	state := t.TempDir()
	c := start(t, service.Config{State: state, Limits: service.Limits{ProblemBytes: 1000, NetworkBytes: 1000}})
	table := "from,to\n" + strings.Repeat("A,B\n", 300)
	parts, kind := form([3]string{"arcs", "a.csv", table})
	for _, coding := range []string{"", "chunked"} {
		c.want(413, "POST /v1/solve", fmt.Sprintf("%-1001s", tiny), "Transfer-Encoding", coding)
		c.want(413, "POST /v1/runs", fmt.Sprintf("%-1001s", tiny), "Transfer-Encoding", coding)
		c.want(413, "PUT /v1/networks/n", table, "Transfer-Encoding", coding)
		c.want(413, "PUT /v1/networks/n", parts, "Transfer-Encoding", coding, "Content-Type", kind)
		c.want(200, "POST /v1/solve", fmt.Sprintf("%-1000s", tiny), "Transfer-Encoding", coding)
	}
	c.want(400, "PUT /v1/networks/n", parts[:500], "Content-Type", kind)
	for _, folder := range []string{"networks", "runs"} {
		if left, _ := os.ReadDir(filepath.Join(state, folder)); len(left) > 0 {
			t.Errorf("left in %s: %v", folder, left)
		}
	}
}

func TestAFullQueueIsRefusedUntilARunEnds(t *testing.T) {
	c := start(t, stalled(service.Config{Limits: service.Limits{Running: 1, Queued: 1}}))
	first, second := c.begin("", tiny, "Idempotency-Key", "k"), c.begin("", tiny)
	if one, two := c.run(first).State, c.run(second).State; one != "running" || two != "queued" {
		t.Fatalf("the runs are %s and %s", one, two)
	}
	if wait := c.want(429, "POST /v1/runs", tiny).header.Get("Retry-After"); wait == "" {
		t.Error("no Retry-After")
	}
	if again := c.begin("", tiny, "Idempotency-Key", "k"); again != first {
		t.Errorf("a retry got %s for %s", again, first)
	}
	if got := decoded[service.Run](c, c.want(200, "POST "+first+"/cancel", "")); got.State != "cancelled" {
		t.Errorf("after a cancel the run is %s", got.State)
	}
	c.awaitState(second, "running")
	c.want(204, "DELETE "+c.begin("", tiny), "")
	c.begin("", tiny)
}

func TestAClientThatHangsUpCancelsItsSolve(t *testing.T) {
	c := start(t, stalled(service.Config{Limits: service.Limits{Running: 1, Queued: 1}}))
	ctx, hangUp := context.WithCancel(t.Context())
	var calls sync.WaitGroup
	for range 2 {
		calls.Go(func() {
			request, _ := http.NewRequestWithContext(ctx, http.MethodPost, c.url+"/v1/solve", strings.NewReader(tiny))
			if response, err := http.DefaultClient.Do(request); err == nil {
				t.Error("answered without a worker:", response.Status, response.Body.Close())
			}
		})
	}
	c.awaitMetric("skein_solves_running 1")
	c.awaitMetric("skein_solves_queued 1")
	c.want(429, "POST /v1/solve", tiny)
	hangUp()
	calls.Wait()
	c.awaitMetric("skein_solves_queued 0")
	c.awaitMetric("skein_solves_running 0")
	got := decoded[problem.Result](c, c.want(200, "POST /v1/solve?time_limit=20ms", tiny))
	if got.Status != problem.Unknown {
		t.Errorf("at its time limit a solve is %s", got.Status)
	}
}
