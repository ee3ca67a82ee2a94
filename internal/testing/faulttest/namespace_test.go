//go:build linux && soak

package faulttest

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

const insideVariable = "FAULTTEST_INSIDE"

// TestSoakAcrossNamespaces puts a coordinator and two workers on three hosts around a switch.
// It runs itself again in namespaces of its own, so it needs no root and cannot reach a real network.
func TestSoakAcrossNamespaces(t *testing.T) {
	if os.Getenv(insideVariable) == "" {
		cmd := exec.Command("unshare", "--map-root-user", "--net", "--mount", os.Args[0], "-test.run", "^"+t.Name()+"$")
		cmd.Env = append(os.Environ(), insideVariable+"=1")
		if output, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v; this test needs unshare, ip and user namespaces\n%s", err, output)
		}
		return
	}
	shell(t, "mount -t tmpfs none /run", "ip link add name switch type bridge", "ip link set dev switch up")
	for i, host := range []string{"hub", "near", "far"} {
		shell(t, "ip netns add "+host,
			fmt.Sprintf("ip link add name %s type veth peer name eth0 netns %[1]s", host),
			fmt.Sprintf("ip link set dev %s master switch up", host),
			fmt.Sprintf("ip -n %s address add 192.0.2.%d/24 dev eth0", host, i+1),
			fmt.Sprintf("ip -n %s link set dev eth0 up", host))
	}
	on := func(host string, command []string) *process {
		return start(t, append([]string{"ip", "netns", "exec", host}, command...)...)
	}
	const address = "192.0.2.1:4222"
	r, command := usual.newRun(t)
	r.process = on("hub", append(command, "--listen", address, "--workers", "0", "--lease", "1s"))
	r.await(t, "open beyond this machine without TLS")
	far := on("far", workerCommand("nats://"+address))
	solver := stall(t, r, far)

	shell(t, "ip link set dev far nomaster") // packets vanish, and neither side is told
	must(t, syscall.Kill(solver, syscall.SIGCONT))
	lost := r.await(t, "job lost", nameOf(t, far))
	far.await(t, "lost the broker")
	near := on("near", workerCommand("nats://"+address))
	r.await(t, "job stored", field{"round", lost.get("round")}, field{"job", lost.get("job")}, nameOf(t, near))
	near.signal(t, syscall.SIGTERM)
	near.expectExit(t, 0)

	before := len(r.events("job stored", nameOf(t, far)))
	shell(t, "ip link set dev far master switch")
	r.expectSamePaths(t)
	expectNothingSolvedTwice(t, r)
	if len(r.events("job stored", nameOf(t, far))) == before {
		t.Error("the worker did nothing once its link was back")
	}
}

func shell(t *testing.T, commands ...string) {
	t.Helper()
	for _, command := range commands {
		words := strings.Fields(command)
		if output, err := exec.Command(words[0], words[1:]...).CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", command, err, output)
		}
	}
}
