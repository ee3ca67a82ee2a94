package main

import (
	"bufio"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/skein-solver/skein/internal/service"
	"github.com/skein-solver/skein/problem"
)

const franceByRef = `{"network": {"ref": "france"}, "minimize": "cost",
	"balance": [{"weight": "minutes", "within": 0.1}],
	"paths": [{"from": "Paris", "to": "Toulouse", "count": 3, "limits": {"minutes": {"max": 720}}}]}`

// server is a process of skein serve.
type server struct {
	*exec.Cmd
	tb     testing.TB
	url    string
	client *http.Client
}

func startServer(tb testing.TB, dir string, args ...string) *server {
	tb.Helper()
	cmd := exec.Command("skein", append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), "TMPDIR="+dir, "SKEIN_TOKEN="), os.Stderr
	output, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM) // it may have ended
		_ = cmd.Wait()
	})
	line, err := bufio.NewReader(output).ReadString('\n')
	if err != nil {
		tb.Fatal(err)
	}
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 64}}
	return &server{cmd, tb, strings.TrimSpace(strings.TrimPrefix(line, "Serving at")), client}
}

// call returns the body of a success.
func (s *server) call(route, body string) []byte {
	s.tb.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, _ := http.NewRequestWithContext(s.tb.Context(), method, s.url+path, strings.NewReader(body))
	response, err := s.client.Do(request)
	if err != nil {
		s.tb.Fatal(err)
	}
	defer response.Body.Close() //nolint:errcheck // it was only read
	content, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode >= 300 {
		s.tb.Fatalf("%s: %s, %v: %s", route, response.Status, err, content)
	}
	return content
}

func ask[T any](s *server, route, body string) (answer T) {
	s.tb.Helper()
	if err := json.Unmarshal(s.call(route, body), &answer); err != nil {
		s.tb.Fatal(err)
	}
	return answer
}

func (s *server) loadFrance() {
	s.tb.Helper()
	content, err := os.ReadFile("../../examples/france/roads.csv")
	if err != nil {
		s.tb.Fatal(err)
	}
	s.call("PUT /v1/networks/france?directed=false", string(content))
}

func (s *server) wantFrance(route, body string) {
	s.tb.Helper()
	result := ask[problem.Result](s, route, body)
	if result.Status != problem.Optimal || result.Objective < 354.239 || result.Objective > 354.241 {
		s.tb.Errorf("%s: %s, %v; want the optimum 354.24", route, result.Status, result.Objective)
	}
}

func TestServeFinishesEveryAcceptedRunAfterAKill(t *testing.T) {
	dir, path := endless(t)
	flags := []string{"--state", "state", "--max-running", "1", "--workers", "1"}
	s := startServer(t, dir, flags...)
	s.loadFrance()
	long := "/v1/runs/" + ask[service.Run](s, "POST /v1/runs?time_limit=1h", readText(t, path)).ID
	var short []string
	for range 3 {
		short = append(short, "/v1/runs/"+ask[service.Run](s, "POST /v1/runs", franceByRef).ID)
	}
	await(t, "a stored answer", hasPaths(filepath.Join(dir, "state/runs/*/state")))
	s.wantFrance("POST /v1/solve", franceByRef) // while the long run has the only worker
	signalTo(t, s.Process, syscall.SIGKILL)
	_ = s.Wait()

	s = startServer(t, dir, flags...)
	await(t, "the answer so far", func() bool {
		return len(ask[problem.Result](s, "GET "+long+"/result", "").Paths) > 0
	})
	s.call("GET "+long+"/report.svg", "")
	if run := ask[service.Run](s, "POST "+long+"/cancel", ""); run.State != "cancelled" {
		t.Errorf("after a cancel the run is %s", run.State)
	}
	kept := ask[problem.Result](s, "GET "+long+"/result", "")
	if broken := problem.Verify(compiled(t, path), &kept); len(kept.Paths) == 0 || len(broken) > 0 {
		t.Errorf("the cancelled run kept %d paths: %v", len(kept.Paths), broken)
	}
	for _, run := range short {
		s.call("GET "+run+"/events", "")
		s.wantFrance("GET "+run+"/result", "")
	}
}

func TestServeStopsCleanlyAtASignal(t *testing.T) {
	dir, path := endless(t)
	s := startServer(t, dir)
	s.call("POST /v1/runs?time_limit=1h", readText(t, path))
	signalTo(t, s.Process, syscall.SIGTERM)
	err := s.Wait()
	if left, _ := filepath.Glob(filepath.Join(dir, "skein-*")); err != nil || len(left) > 0 {
		t.Errorf("it ended with %v, and left %v", err, left)
	}
}

func TestServeSpeaksHTTPS(t *testing.T) {
	lender := httptest.NewUnstartedServer(nil) // of a certificate for loopback, and of a client that trusts it
	lender.EnableHTTP2 = true
	lender.StartTLS()
	defer lender.Close()
	certificate, dir := lender.TLS.Certificates[0], t.TempDir()
	key, _ := x509.MarshalPKCS8PrivateKey(certificate.PrivateKey)
	both := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Certificate[0]}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	if err := os.WriteFile(filepath.Join(dir, "both.pem"), both, 0o600); err != nil {
		t.Fatal(err)
	}
	s := startServer(t, dir, "--tls-cert", "both.pem", "--tls-key", "both.pem")
	if s.client = lender.Client(); !strings.HasPrefix(s.url, "https://") {
		t.Fatal("it serves at", s.url)
	}
	s.loadFrance()
	s.wantFrance("POST /v1/solve", franceByRef)
}

func TestServeRefusesBadFlags(t *testing.T) {
	t.Setenv("SKEIN_TOKEN", "")
	for flags, want := range map[string]string{
		"--listen 0.0.0.0:0":                 "needs a token",
		"--listen :0":                        "needs a token",
		"--listen 8480":                      "use HOST:PORT",
		"--workers 0":                        "add --broker-listen or --nats",
		"--max-problem 5TB":                  "such as 500KB",
		"--max-running 0":                    "1 or more",
		"--tls-cert none --tls-key none.key": "no such file",
	} {
		status, output := runIn(t, t.TempDir(), append([]string{"serve"}, strings.Fields(flags)...)...)
		if status != exitBadInput || !strings.Contains(output, want) {
			t.Errorf("%s: exit %d: %s", flags, status, output)
		}
	}
}

func TestServiceManualsRequestsRunAsWritten(t *testing.T) {
	s := startServer(t, t.TempDir())
	script := `curl() { command curl --noproxy '*' --fail "$@"; }` + "\n"
	manual := readText(t, "../../docs/service.md")
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(manual, -1) {
		if strings.Contains(block[1], "curl") {
			script += strings.ReplaceAll(block[1], "localhost:8480", strings.TrimPrefix(s.url, "http://"))
		}
	}
	shell := exec.CommandContext(t.Context(), "sh", "-ec", script)
	shell.Dir = "../.."
	if output, err := shell.CombinedOutput(); err != nil || strings.Count(string(output), `"objective": 354.24`) < 2 {
		t.Errorf("%v\n%s", err, output)
	}
}
