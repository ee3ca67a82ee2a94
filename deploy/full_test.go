//go:build full

package deploy

import (
	"bytes"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// output runs a program from the PATH, which must succeed.
func output(t *testing.T, command ...string) []byte {
	t.Helper()
	var complaints bytes.Buffer
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", strings.Join(command, " "), err, out, &complaints)
	}
	return out
}

// expectKnownFlags checks that skein has the commands and flags of some command lines.
func expectKnownFlags(t *testing.T, want int, lines [][]string) {
	t.Helper()
	if len(lines) != want {
		t.Errorf("%d command lines, want %d: %q", len(lines), want, lines)
	}
	for _, line := range lines {
		help := output(t, slices.Concat([]string{"go", "run", "../cmd/skein"}, line, []string{"--help"})...)
		if !bytes.Contains(help, []byte("skein "+line[0])) {
			t.Errorf("skein has no command %s", line[0])
		}
	}
}

func TestFullWorkflowPassesItsLinter(t *testing.T) {
	output(t, "actionlint", "../.github/workflows/ci.yml")
}

func TestFullComposeReadsItsFile(t *testing.T) {
	compose := []string{
		"docker-compose", "--file", "../docker-compose.yml", "--env-file", os.DevNull, "--profile", "service",
		"config", "--format", "json",
	}
	t.Setenv("SKEIN_TOKEN", "")
	out, err := exec.Command(compose[0], compose[1:]...).CombinedOutput()
	if !bytes.Contains(out, []byte("set SKEIN_TOKEN")) {
		t.Errorf("without a token: %v\n%s", err, out)
	}
	t.Setenv("SKEIN_TOKEN", "token-of-the-test")
	var project struct {
		Services map[string]struct {
			Command []string
			Restart string
		}
	}
	must(t, json.Unmarshal(output(t, compose...), &project))
	var lines [][]string
	for name, service := range project.Services {
		if service.Restart != "on-failure" && service.Restart != "unless-stopped" {
			t.Errorf("%s has the restart policy %q, which gives up", name, service.Restart)
		}
		if name != "nats" {
			lines = append(lines, service.Command)
		}
	}
	expectKnownFlags(t, 3, lines)
}

func freePort(t *testing.T) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	must(t, listener.Close())
	_, port, err := net.SplitHostPort(listener.Addr().String())
	must(t, err)
	return port
}

func startDaemon(t *testing.T, command ...string) {
	t.Helper()
	var log bytes.Buffer
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr = &log, &log
	must(t, cmd.Start())
	t.Cleanup(func() {
		if _ = cmd.Wait(); t.Failed() { // the end of the test has killed it
			t.Logf("%s:\n%s", command[0], log.Bytes()[max(0, log.Len()-2000):])
		}
	})
}

// startAPIServer starts etcd and the API server on loopback, and returns the command line of a kubectl for it.
func startAPIServer(t *testing.T) []string {
	t.Helper()
	folder, token := t.TempDir(), rand.Text()
	in := func(name string) string { return filepath.Join(folder, name) }
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	must(t, err)
	block := &pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)}
	must(t, os.WriteFile(in("key"), pem.EncodeToMemory(block), 0o600))
	must(t, os.WriteFile(in("tokens"), []byte(token+",test,test,system:masters\n"), 0o600))
	must(t, os.WriteFile(in("config"), nil, 0o600))

	etcd, peer, port := "http://127.0.0.1:"+freePort(t), "http://127.0.0.1:"+freePort(t), freePort(t)
	startDaemon(t, "etcd", "--data-dir", in("etcd"), "--listen-client-urls", etcd, "--advertise-client-urls", etcd,
		"--listen-peer-urls", peer, "--initial-advertise-peer-urls", peer, "--initial-cluster", "default="+peer)
	startDaemon(t, "kube-apiserver", "--etcd-servers", etcd, "--bind-address=127.0.0.1", "--secure-port", port,
		"--advertise-address=127.0.0.1", "--endpoint-reconciler-type=none", "--cert-dir", folder,
		"--token-auth-file", in("tokens"), "--service-cluster-ip-range=192.0.2.0/24", "--service-account-issuer=test",
		"--service-account-key-file", in("key"), "--service-account-signing-key-file", in("key"))
	kubectl := []string{
		"kubectl", "--kubeconfig", in("config"), "--cache-dir", in("cache"), "--server=https://127.0.0.1:" + port,
		"--certificate-authority", in("apiserver.crt"), "--token", token, "--warnings-as-errors",
	}
	ready := slices.Concat(kubectl[1:], []string{"get", "--raw=/readyz"})
	for deadline := time.Now().Add(5 * time.Minute); exec.Command("kubectl", ready...).Run() != nil; {
		if time.Sleep(time.Second); time.Now().After(deadline) {
			t.Fatal("the API server did not get ready")
		}
	}
	return kubectl
}

func TestFullAPIServerAcceptsTheManifests(t *testing.T) {
	base := startAPIServer(t)
	kubectl := func(args ...string) []byte { return output(t, slices.Concat(base, args)...) }
	for namespace, folder := range map[string]string{"run": "kubernetes", "service": "kubernetes/service"} {
		kubectl("create", "namespace", namespace)
		kubectl("label", "namespace", namespace, "pod-security.kubernetes.io/warn=restricted")
		kubectl("apply", "--namespace", namespace, "--validate=strict", "--kustomize", folder)

		var stored struct {
			Items []struct {
				Spec struct {
					Template struct {
						Spec struct{ Containers []struct{ Args []string } }
					}
				}
			}
		}
		must(t, json.Unmarshal(kubectl("get", "jobs,deployments", "--namespace", namespace, "--output=json"), &stored))
		var lines [][]string
		for _, item := range stored.Items {
			args := item.Spec.Template.Spec.Containers[0].Args
			if lines = append(lines, args); args[0] == "worker" && !slices.Contains(args, "--workers=1") {
				t.Errorf("a solver that runs out of memory would take other jobs with it: %q", args)
			}
		}
		expectKnownFlags(t, 2, lines)
	}
}
