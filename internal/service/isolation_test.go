package service_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/skein-solver/skein/internal/running/memory"
	"github.com/skein-solver/skein/internal/service"
	"github.com/skein-solver/skein/internal/service/runner"
	"github.com/skein-solver/skein/worker"
)

const runnerArgument = "be-a-runner"

// TestMain lets this binary be the runners too, so that every test has real processes.
func TestMain(m *testing.M) {
	if len(os.Args) == 2 && os.Args[1] == runnerArgument {
		memory.Tighten()
		fmt.Fprintln(os.Stderr, runner.Main())
		return
	}
	os.Exit(m.Run())
}

// runners returns the runners that this process has started.
func (c *client) runners() (pids []int) {
	c.Helper()
	table, err := exec.Command("ps", "-Ao", "ppid=,pid=,args=").Output()
	if err != nil {
		c.Fatal(err)
	}
	for line := range strings.Lines(string(table)) {
		if f := strings.Fields(line); f[0] == strconv.Itoa(os.Getpid()) && f[len(f)-1] == runnerArgument {
			pid, _ := strconv.Atoi(f[1])
			pids = append(pids, pid)
		}
	}
	return pids
}

func (c *client) signalRunners(signal syscall.Signal) {
	c.Helper()
	for _, pid := range c.runners() {
		_ = syscall.Kill(pid, signal) // it may have ended
	}
}

func TestWorkPastTheCapCostsOnlyItsRequest(t *testing.T) {
	c := start(t, stalled(service.Config{Limits: service.Limits{MemoryBytes: 64 << 20}}))
	c.loadFrance()
	bystander := c.begin("", france)
	c.await("the run to wait", func() bool { return c.run(bystander).JobsWaiting > 0 })
	before := c.runners()

	costly := `{"network": {"ref": "france"}, "paths": [` + strings.Repeat("1,", 12<<20) + `1]}`
	for _, route := range []string{"POST /v1/solve", "POST /v1/runs", "POST /v1/sweeps"} {
		if got := c.want(413, route, costly).body; !strings.Contains(got, "--max-memory") {
			t.Errorf("%s: %s", route, got)
		}
	}
	var links strings.Builder
	for i := range 8_000_000 {
		links.WriteString(strconv.Itoa(i) + " x" + strconv.Itoa(i) + "\n")
	}
	if got := c.want(400, "PUT /v1/networks/france?format=edge-list", links.String()).body; !strings.Contains(got, "--max-memory") {
		t.Errorf("the upload: %s", got)
	}

	if run := c.run(bystander); run.State != "running" || !slices.ContainsFunc(c.runners(), func(pid int) bool {
		return slices.Contains(before, pid)
	}) {
		t.Errorf("the other run is %s, or its runner has gone", run.State)
	}
	c.want(200, "GET /v1/networks/france/drawing", "")
}

func TestARunThatKeepsDyingFailsAndCanBeResumed(t *testing.T) {
	config := service.Config{State: t.TempDir()}
	c := start(t, stalled(config))
	c.loadFrance()
	path := c.begin("", france)
	c.await("the run to fail", func() bool {
		c.signalRunners(syscall.SIGABRT) // a fatal error, to Go
		return c.run(path).State == "failed"
	})
	if run := c.run(path); !strings.Contains(run.Error, "started 3 times") {
		t.Errorf("it failed with %q", run.Error)
	}
	c.stop()

	c = start(t, config)
	if state := c.run(path).State; state != "failed" {
		t.Fatalf("after a restart it is %s", state)
	}
	c.want(400, "POST "+path+"/resume?gap=2", "")
	c.want(202, "POST "+path+"/resume?time_limit=1m", "")
	c.awaitState(path, "finished")
	c.wantOptimum(c.want(200, "GET "+path+"/result", ""), franceCost)
}

func TestAFrozenRunnerIsKilledOnceItsCallerHasGone(t *testing.T) {
	c := start(t, service.Config{})
	c.wantOptimum(c.want(200, "POST /v1/solve", tiny), 2)
	frozen := c.runners()
	c.signalRunners(syscall.SIGSTOP)
	c.await("every frozen runner to go", func() bool {
		c.want(200, "POST /v1/solve?time_limit=1ms", tiny)
		return slices.ContainsFunc(frozen, func(pid int) bool { return !slices.Contains(c.runners(), pid) })
	})
}

func TestALargeNetworkIsReadAgainAfterItsRunnerHasDied(t *testing.T) {
	c := start(t, service.Config{})
	var line strings.Builder
	for i := range 500_000 {
		fmt.Fprintf(&line, "%d,%d\n", i, i+1)
	}
	c.want(201, "PUT /v1/networks/line", "from,to\n"+line.String())
	c.signalRunners(syscall.SIGKILL)
	const ask = `{"network": {"ref": "line"}, "paths": [{"from": 1, "to": 3}]}`
	c.await("a request too short to read it to find it read", func() bool {
		got := c.call("POST /v1/solve?time_limit=30ms", `{"network": {"ref": "line"}, "minimize": "km", "paths": []}`)
		return got.status == 400 && strings.Contains(got.body, "unknown weight")
	})
	c.wantOptimum(c.want(200, "POST /v1/solve", ask), 2)
}

func TestRemoteWorkersSolveTheJobsOfRunners(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	config := stalled(service.Config{})
	config.Pool.Connection.Listen = listener.Addr().String()
	_ = listener.Close()
	c := start(t, config)
	c.loadFrance()
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() {
		broker := worker.Connection{URL: "nats://" + listener.Addr().String(), Token: config.Pool.Connection.Token}
		ended <- worker.Run(ctx, worker.Options{Connection: broker, Slots: 1})
	}()
	c.wantOptimum(c.want(200, "POST /v1/solve", france), franceCost)
	c.awaitMetric("skein_workers 1")
	stop()
	if err := <-ended; err != nil {
		t.Error(err)
	}
}

func TestStalledUploadsHoldNoPlace(t *testing.T) {
	c := start(t, service.Config{Limits: service.Limits{Running: 1, Queued: 1}})
	for _, route := range slices.Repeat([]string{"/v1/solve", "/v1/runs"}, 3) {
		conn, err := net.Dial("tcp", strings.TrimPrefix(c.url, "http://"))
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close() //nolint:errcheck // it sent all that it will
		fmt.Fprintf(conn, "POST %s HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\nExpect: 100-continue\r\n\r\n", route)
		if line, _ := bufio.NewReader(conn).ReadString('\n'); !strings.Contains(line, " 100 ") {
			t.Fatalf("%s does not wait for its body: %s", route, line)
		}
	}
	c.wantOptimum(c.want(200, "POST /v1/solve", tiny), 2)
	c.awaitState(c.begin("", tiny), "finished")
}

// wantEvents follows a run that waits in the queue, and so has nothing to tell, for some time.
func (c *client) wantEvents(through *http.Client, url string, idle time.Duration) (protocol string) {
	c.Helper()
	c.begin("", tiny)
	path := c.begin("", tiny)
	ctx, cancel := context.WithTimeout(c.Context(), time.Minute)
	defer cancel()
	request, _ := http.NewRequestWithContext(ctx, http.MethodGet, url+path+"/events", nil)
	response, err := through.Do(request)
	if err != nil {
		c.Fatal(err)
	}
	defer response.Body.Close() //nolint:errcheck // it was only read
	events := bufio.NewReader(response.Body)
	if line, err := events.ReadString('\n'); line != "event: progress\n" {
		c.Fatalf("the stream begins with %q: %v", line, err)
	}
	time.Sleep(idle)
	c.want(200, "POST "+path+"/cancel", "")
	if rest, err := io.ReadAll(events); err != nil || !strings.Contains(string(rest), "event: end\n") {
		c.Errorf("the stream ends with %q: %v", rest, err)
	}
	return response.Proto
}

func TestAnIdleEventStreamLastsUnderHTTP2(t *testing.T) {
	c := start(t, stalled(service.Config{Limits: service.Limits{Running: 1}}))
	secure := httptest.NewUnstartedServer(c.service)
	secure.EnableHTTP2 = true
	secure.StartTLS()
	defer secure.Close()
	if protocol := c.wantEvents(secure.Client(), secure.URL, 6*time.Second); protocol != "HTTP/2.0" {
		t.Error("it spoke", protocol)
	}
}
