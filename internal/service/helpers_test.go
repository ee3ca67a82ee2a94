package service_test

import (
	"bytes"
	"encoding/json"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/service"
	"github.com/skein-solver/skein/problem"
)

const (
	france = `{"network": {"ref": "france"}, "minimize": "cost", "balance": [{"weight": "minutes", "within": 0.1}],
		"paths": [{"from": "Paris", "to": "Toulouse", "count": 3, "limits": {"minutes": {"max": 720}}}]}`
	franceCost = 354.24 // as examples/france/problem.yaml says

	tiny = `{"network": {"arcs": [{"from": "A", "to": "B", "cost": 2}]}, "paths": [{"from": "A", "to": "B"}]}`
)

// client calls a service that runs in this process.
type client struct {
	*testing.T
	url     string
	token   string
	stop    func()
	service http.Handler
}

func start(t *testing.T, config service.Config) *client {
	t.Helper()
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	config.Runner = []string{program, runnerArgument}
	s, err := service.Open(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	server := httptest.NewServer(s)
	stop := sync.OnceFunc(func() {
		s.Stop()
		server.Close()
		s.Close()
	})
	t.Cleanup(stop)
	return &client{t, server.URL, config.Token, stop, s}
}

// stalled has no worker, so that its runs last until they are stopped.
func stalled(config service.Config) service.Config {
	config.Pool.Connection = coordinator.Connection{Listen: "127.0.0.1:0", Token: "the workers' token"}
	return config
}

type answer struct {
	status int
	header http.Header
	body   string
}

// call sends a request, with headers as names and values in turn.
func (c *client) call(route, body string, headers ...string) answer {
	c.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(c.Context(), method, c.url+path, strings.NewReader(body))
	if err != nil {
		c.Fatal(err)
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	if request.Header.Get("Transfer-Encoding") == "chunked" {
		request.ContentLength = -1
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		c.Fatal(err)
	}
	defer response.Body.Close() //nolint:errcheck // it was only read
	content, err := io.ReadAll(response.Body)
	if err != nil {
		c.Fatal(err)
	}
	return answer{response.StatusCode, response.Header, string(content)}
}

// want is call for a request that must get a status.
func (c *client) want(status int, route, body string, headers ...string) answer {
	c.Helper()
	got := c.call(route, body, headers...)
	if got.status != status {
		c.Fatalf("%s: status %d, want %d: %s", route, got.status, status, got.body)
	}
	if kind := got.header.Get("Content-Type"); status >= 400 && kind != "application/problem+json" {
		c.Fatalf("%s: an error of type %s: %s", route, kind, got.body)
	}
	return got
}

func decoded[T any](c *client, got answer) (value T) {
	c.Helper()
	if err := json.Unmarshal([]byte(got.body), &value); err != nil {
		c.Fatalf("%v: %s", err, got.body)
	}
	return value
}

func fileText(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// form returns a multipart body and its type, given each part's name, file name and content.
func form(parts ...[3]string) (body, contentType string) {
	var text bytes.Buffer
	writer := multipart.NewWriter(&text)
	for _, part := range parts {
		w, _ := writer.CreateFormFile(part[0], part[1])
		_, _ = io.WriteString(w, part[2])
	}
	_ = writer.Close()
	return text.String(), writer.FormDataContentType()
}

func (c *client) loadFrance() {
	c.Helper()
	body, kind := form(
		[3]string{"arcs", "roads.csv", fileText(c.T, "../../examples/france/roads.csv")},
		[3]string{"nodes", "cities.csv", fileText(c.T, "../../examples/france/cities.csv")})
	c.want(201, "PUT /v1/networks/france?directed=false", body, "Content-Type", kind)
}

// begin starts a run and returns its path.
func (c *client) begin(query, body string, headers ...string) string {
	c.Helper()
	return c.want(202, "POST /v1/runs"+query, body, headers...).header.Get("Location")
}

func (c *client) run(path string) service.Run {
	c.Helper()
	return decoded[service.Run](c, c.want(200, "GET "+path, ""))
}

func (c *client) await(what string, holds func() bool) {
	c.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			c.Fatal("gave up waiting for", what)
		}
	}
}

func (c *client) awaitState(path string, state service.State) {
	c.Helper()
	c.await(path+" to be "+string(state), func() bool { return c.run(path).State == state })
}

func (c *client) awaitMetric(line string) {
	c.Helper()
	c.await(line, func() bool { return strings.Contains(c.want(200, "GET /metrics", "").body, "\n"+line+"\n") })
}

func (c *client) wantOptimum(got answer, objective float64) {
	c.Helper()
	result := decoded[problem.Result](c, got)
	if gap := result.Objective - objective; result.Status != problem.Optimal || gap > 1e-6 || gap < -1e-6 {
		c.Fatalf("want the optimum %v: %s", objective, got.body)
	}
}
