//go:build linux

package faulttest

import (
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// heavyRequest writes a grid whose weights take 16 bytes a node however they are packed,
// and returns the arguments that ask for two short paths in it.
func heavyRequest(t *testing.T, side int) []string {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 0))
	arcs := []byte("from,to,length\n")
	for node := range side * (side - 1) {
		arcs = fmt.Appendf(arcs, "%d,%d,%v\n", node, node+1, 1+random.Float64())
		arcs = fmt.Appendf(arcs, "%d,%d,%v\n", node, node+side, 1+random.Float64())
	}
	path := filepath.Join(t.TempDir(), "arcs.csv")
	must(t, os.WriteFile(path, arcs, 0o600))
	return []string{
		path, "--undirected", "--from", "0", "--to", fmt.Sprint(3*side + 3), "--count", "2", "--minimize", "length",
		"--workers", "0", "--log-json",
	}
}

// slowLink returns an address that leads to another at so many bytes a second each way.
func slowLink(t *testing.T, to string, rate int) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	trickle := func(to, from net.Conn) {
		defer to.Close() //nolint:errcheck // the other side sees it
		for buffer := make([]byte, 4096); ; {
			n, err := from.Read(buffer)
			time.Sleep(time.Duration(n) * time.Second / time.Duration(rate))
			if _, unsent := to.Write(buffer[:n]); err != nil || unsent != nil {
				return
			}
		}
	}
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			far, err := net.Dial("tcp", to)
			if err != nil {
				_ = near.Close() // the worker tries again
				continue
			}
			go trickle(near, far)
			go trickle(far, near)
		}
	}()
	return listener.Addr().String()
}

func TestSlowLinkGetsALargeNetworkOnce(t *testing.T) {
	t.Parallel()
	broker := startServer(t)
	worker := startWorker(t, "nats://"+slowLink(t, broker.address, 100<<10))
	// Neither does the time on the way count as the job's.
	command := []string{skein, "solve", "--nats", broker.url, "--job-timeout", "8s"}
	r := start(t, append(command, heavyRequest(t, 290)...)...)
	r.expectExit(t, 0)
	fetched := worker.events("fetched shared data")
	if len(fetched) != 1 || fetched[0]["bytes"].(float64) < 1<<20 {
		t.Errorf("the worker fetched %v", fetched)
	}
	if warnings := worker.events("", field{"level", "WARN"}); len(warnings) > 0 || len(r.events("job lost")) > 0 {
		t.Errorf("the worker counted as lost, or warned: %v", warnings)
	}
}

func TestSweepKeepsItsWorkersAndSendsItsNetworkOnce(t *testing.T) {
	t.Parallel()
	address := freeAddress(t)
	worker := startWorker(t, "nats://"+address)
	command := []string{skein, "sweep", "--listen", address, "--seed", "1,2,3"}
	r := start(t, append(command, heavyRequest(t, 60)...)...)
	r.expectExit(t, 0)
	for _, words := range []string{"joined a run", "fetched shared data"} {
		if got := len(worker.events(words)); got != 1 {
			t.Errorf("%q %d times in 3 runs", words, got)
		}
	}
}
