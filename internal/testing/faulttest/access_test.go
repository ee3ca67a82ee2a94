//go:build linux

package faulttest

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nkeys"
)

func writeFile(t *testing.T, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, content, 0o600))
	return path
}

func TestListeningNeedsTheToken(t *testing.T) {
	t.Parallel()
	address, ownMetrics, workerMetrics := freeAddress(t), freeAddress(t), freeAddress(t)
	url := "nats://" + address
	r, command := other.newRun(t)
	command = append(command, "--listen", address, "--workers", "0", "--metrics", ownMetrics)
	start(t, append([]string{"env", "SKEIN_TOKEN="}, command...)...).expectExit(t, 2, "--listen needs a token")

	r.process = start(t, command...)
	r.await(t, "start one with: skein worker --nats "+url)
	expectMetrics(t, ownMetrics, "\nskein_workers 0\n", "# TYPE skein_jobs_done_total counter")
	startWorker(t, url, "--token-file", writeFile(t, []byte("another\n"))).expectExit(t, 1,
		"the token or credentials are wrong")
	worker := startWorker(t, url, "--token-file", writeFile(t, []byte(token+"\n")), "--metrics", workerMetrics)
	r.expectSamePaths(t)
	worker.await(t, "left a run")
	expectMetrics(t, workerMetrics, fmt.Sprintf("\nskein_worker_solved_total %d\n", len(worker.events("job solved"))))
	worker.signal(t, syscall.SIGTERM)
	worker.expectExit(t, 0)

	kept := []byte(r.String() + worker.String())
	files, err := filepath.Glob(filepath.Join(r.state(), "*"))
	must(t, err)
	for _, path := range append(files, r.output()) {
		content, err := os.ReadFile(path)
		must(t, err)
		kept = append(kept, content...)
	}
	if bytes.Contains(kept, []byte(token)) {
		t.Error("the token is in a log, the state or the result")
	}
}

func expectMetrics(t *testing.T, address string, lines ...string) {
	t.Helper()
	response, err := http.Get("http://" + address + "/metrics")
	must(t, err)
	defer response.Body.Close() //nolint:errcheck // it was only read
	page, err := io.ReadAll(response.Body)
	must(t, err)
	for _, line := range lines {
		if !strings.Contains(string(page), line) {
			t.Errorf("no %q in:\n%s", line, page)
		}
	}
}

func TestNoPortIsOpenByDefault(t *testing.T) {
	t.Parallel()
	r := usual.solve(t, "--workers", "1")
	stall(t, r, r.process)
	descriptors, err := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", r.cmd.Process.Pid))
	if err != nil || len(descriptors) == 0 {
		t.Fatal("no open files:", err)
	}
	for _, descriptor := range descriptors {
		if target, _ := os.Readlink(descriptor); strings.HasPrefix(target, "socket:") {
			t.Errorf("%s is a %s", descriptor, target)
		}
	}
}

// selfSigned returns the files of a certificate for the loopback address, which is its own authority.
func selfSigned(t *testing.T) (certificate, key string) {
	t.Helper()
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	template := &x509.Certificate{
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
	}
	signed, err := x509.CreateCertificate(rand.Reader, template, template, private.Public(), private)
	must(t, err)
	secret, err := x509.MarshalPKCS8PrivateKey(private)
	must(t, err)
	return writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed})),
		writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret}))
}

func TestMutualTLS(t *testing.T) {
	t.Parallel()
	address := freeAddress(t)
	url := "tls://" + address
	serverCert, serverKey := selfSigned(t)
	workerCert, workerKey := selfSigned(t)
	own := []string{"--tls-cert", workerCert, "--tls-key", workerKey}

	early := startWorker(t, url, append(own, "--tls-ca", serverCert, "--workers", "2")...)
	early.await(t, "waiting for the broker")
	early.signal(t, syscall.SIGSTOP)
	r := other.solve(t, "--listen", address, "--workers", "0", "--tls-cert", serverCert, "--tls-key", serverKey,
		"--tls-ca", workerCert)
	r.await(t, "listening for workers", field{"broker", url})
	startWorker(t, url, append(own, "--tls-ca", workerCert)...).expectExit(t, 1, "check --tls-ca")
	startWorker(t, url, "--tls-ca", serverCert).expectExit(t, 1, "check --tls-ca, --tls-cert and --tls-key")
	early.signal(t, syscall.SIGCONT)
	r.expectSamePaths(t)
}

func TestCredentialsFile(t *testing.T) {
	t.Parallel()
	identity := func(pair nkeys.KeyPair, err error) (nkeys.KeyPair, string) {
		must(t, err)
		public, err := pair.PublicKey()
		must(t, err)
		return pair, public
	}
	sign := func(claims jwt.Claims, signer nkeys.KeyPair) string {
		signed, err := claims.Encode(signer)
		must(t, err)
		return signed
	}
	operator, operatorID := identity(nkeys.CreateOperator())
	_, systemID := identity(nkeys.CreateAccount())
	account, accountID := identity(nkeys.CreateAccount())
	user, userID := identity(nkeys.CreateUser())
	withStreams := jwt.NewAccountClaims(accountID)
	withStreams.Limits.JetStreamLimits = jwt.JetStreamLimits{DiskStorage: -1, Streams: -1, Consumer: -1}
	config := fmt.Appendf(nil,
		"operator: %s\nsystem_account: %s\nresolver: MEMORY\nresolver_preload: {%s: %q, %s: %q}\n",
		sign(jwt.NewOperatorClaims(operatorID), operator), systemID,
		systemID, sign(jwt.NewAccountClaims(systemID), operator), accountID, sign(withStreams, operator))
	seed, err := user.Seed()
	must(t, err)
	credentials, err := jwt.FormatUserConfig(sign(jwt.NewUserClaims(userID), account), seed)
	must(t, err)

	broker := startServerAt(t, freeAddress(t), "--config", writeFile(t, config))
	other.solve(t, "--nats", broker.url).expectExit(t, 1, "the token or credentials are wrong")
	other.solve(t, "--nats", broker.url, "--creds", writeFile(t, credentials)).expectSamePaths(t)
}

func TestServerWithoutJetStream(t *testing.T) {
	t.Parallel()
	broker := startServerAt(t, freeAddress(t), "--jetstream=false")
	other.solve(t, "--nats", broker.url).expectExit(t, 1, "the server needs JetStream")
}
