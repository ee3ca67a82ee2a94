package service_test

import (
	"flag"
	"fmt"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/service"
	"github.com/skein-solver/skein/internal/sweep"
)

var freeze = flag.Bool("freeze", false, "write the samples that are missing from testdata")

const (
	ring    = "id,from,to,km,duct\nL1,A,B,1,x\nL2,B,C,1,x\nL3,A,D,2,\nL4,D,C,2,\n"
	onARing = `{"network": {"ref": "ring"}, "minimize": "km", "paths": [{"name": "bank", "from": "A", "to": "C"}]}`
)

func (c *client) study(route, body string, headers ...string) string {
	c.Helper()
	path := c.want(202, "POST "+route, body, headers...).header.Get("Location")
	if !strings.HasPrefix(path, "/v1/studies/") {
		c.Fatalf("%s is at %s", route, path)
	}
	return path
}

func (c *client) failures(path string) string {
	c.Helper()
	c.awaitState(path, "finished")
	var rows []string
	for _, row := range decoded[failure.Table](c, c.want(200, "GET "+path+"/result", "")).Failures {
		rows = append(rows, fmt.Sprint(row.Name, row.Hit, row.Lost))
	}
	return strings.Join(rows, " ")
}

func (c *client) swept(path string) string {
	c.Helper()
	c.awaitState(path, "finished")
	var rows []string
	for _, run := range decoded[sweep.Table](c, c.want(200, "GET "+path+"/result", "")).Runs {
		rows = append(rows, fmt.Sprint(run.Values, run.Status, " ", run.Objective))
	}
	return strings.Join(rows, " ")
}

func TestFailuresOfARunAndOfAPlan(t *testing.T) {
	c := start(t, service.Config{})
	c.want(201, "PUT /v1/networks/ring", ring)
	run := c.begin("?set="+url.QueryEscape("paths[0].quantity=7"), onARing)
	c.awaitState(run, "finished")
	plan := c.want(200, "GET "+run+"/result", "")
	c.wantOptimum(plan, 14)
	both := `{"problem": ` + onARing + `, "result": ` + plan.body + `}`
	if got := c.failures(c.study("/v1/failures?each=duct,node&only=x&only=B", both)); got != "B[bank] [bank] x[bank] [bank]" {
		t.Error("without rerouting:", got)
	}
	c.want(400, "POST /v1/failures?each=duct", onARing)
	c.want(204, "DELETE /v1/networks/ring", "")

	path := c.study(run+"/failures?each=duct&reroute=true", "", "Idempotency-Key", "k")
	if got := c.failures(path); got != "x[bank] []" {
		t.Error("with rerouting:", got)
	}
	if again := c.study(run+"/failures?each=duct&reroute=true", "", "Idempotency-Key", "k"); again != path {
		t.Errorf("a retry got %s for %s", again, path)
	}
	c.want(422, "POST "+run+"/failures?each=arc", "", "Idempotency-Key", "k")
	if got := c.want(200, "GET "+path+"/report.csv", "").body; !strings.Contains(got, "duct,x,,,1,0,0,1,bank,,1,optimal") {
		t.Error("as CSV:", got)
	}
	if got := c.want(200, "GET "+path+"/result", "").body; !strings.Contains(got, `"worst_load":7,"worst_failure":"x"`) {
		t.Error("the links:", got)
	}
	if got := decoded[service.Error](c, c.want(400, "POST "+run+"/failures?each=dcut", "")); got.Mistakes[0].Suggestion != "duct" {
		t.Errorf("a slip gets %+v", got)
	}
	studies := decoded[service.Studies](c, c.want(200, "GET /v1/studies", "")).Studies
	if len(studies) != 2 || studies[1].Kind != "failures" || *studies[1].RunsDone != 1 || !strings.HasSuffix(run, studies[1].Of) {
		t.Errorf("the studies are %+v", studies)
	}
	c.want(204, "DELETE "+path, "")
	c.want(404, "GET "+path+"/events", "")
}

var varied = "/v1/sweeps?seed=1,2&vary=" + url.QueryEscape("avoid.ids=[],[L1],[L1,L3]")

const variedRows = "[[]]optimal 2 [[]]optimal 2 [[L1]]optimal 4 [[L1]]optimal 4 [[L1,L3]]infeasible 0 [[L1,L3]]infeasible 0"

func TestASweepIsStoppedResumedAndReported(t *testing.T) {
	config := service.Config{State: t.TempDir()}
	c := start(t, stalled(config))
	c.want(201, "PUT /v1/networks/ring", ring)
	path := c.study(varied, onARing)
	if got := decoded[service.Run](c, c.want(200, "POST "+path+"/cancel", "")); got.State != "cancelled" || *got.Runs != 6 {
		t.Errorf("after a cancel: %+v", got)
	}
	c.want(400, "POST /v1/sweeps?vary=minimize=km,kn", onARing)
	for _, key := range []string{"set=previous.file=/x", "vary=network=/x,/y", "vary=paths=/x"} {
		if got := c.want(400, "POST /v1/sweeps?"+key, onARing).body; !strings.Contains(got, "may name no file") {
			t.Errorf("%s: %s", key, got)
		}
	}
	c.want(204, "DELETE /v1/networks/ring", "")
	c.stop()

	c = start(t, config)
	c.want(202, "POST "+path+"/resume", "")
	if got := c.swept(path); got != variedRows {
		t.Error(got)
	}
	if got := c.want(200, "GET "+path+"/report.html", "").body; !strings.Contains(got, "With avoid.ids=[L1,L3] the problem is infeasible") {
		t.Errorf("the report: %.300s", got)
	}
}

// The sample has a finished run with a changed key, a study of its failures, and a sweep that has yet to run.
func TestFrozenStudiesOpenWhole(t *testing.T) {
	const sample = "testdata/studies-1"
	if _, err := os.Stat(sample); *freeze && err != nil {
		c := start(t, service.Config{State: sample})
		c.want(201, "PUT /v1/networks/ring", ring)
		run := c.begin("?set=avoid.ids=L1", onARing)
		c.awaitState(run, "finished")
		c.failures(c.study(run+"/failures?each=arc&reroute=true", ""))
		c.stop()
		c = start(t, stalled(service.Config{State: sample}))
		c.study(varied, onARing)
		c.stop()
	}
	state := t.TempDir()
	if err := os.CopyFS(state, os.DirFS(sample)); err != nil {
		t.Fatal(err)
	}
	c := start(t, service.Config{State: state})
	studies := decoded[service.Studies](c, c.want(200, "GET /v1/studies", "")).Studies
	if got := c.failures("/v1/studies/" + studies[0].ID); got != "L3[bank] [bank] L4[bank] [bank]" {
		t.Error(got)
	}
	if got := c.swept("/v1/studies/" + studies[1].ID); got != variedRows {
		t.Error(got)
	}
	c.want(200, "GET /v1/runs/"+studies[0].Of+"/report.csv", "")
}
