//go:build linux

package faulttest

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// startAccount starts a server with one account, whose limits are given as the server reads them.
func startAccount(t *testing.T, jetStream, others string) *server {
	t.Helper()
	config := fmt.Appendf(nil, "accounts: {A: {jetstream: {%s}, limits: {%s}, users: [{user: u, password: p}]}}",
		jetStream, others)
	s := startServerAt(t, freeAddress(t), "--config", writeFile(t, config))
	s.url = "nats://u:p@" + s.address
	return s
}

func TestAccountThatRequiresSizes(t *testing.T) {
	t.Parallel()
	for _, limits := range []string{"", "max_file: 8M", "max_file: 1G, disk_max_stream_bytes: 1M"} {
		broker := startAccount(t, "max_bytes_required: true, max_streams: 2, "+limits, "")
		solve := slices.Concat([]string{skein, "solve", "--nats", broker.url}, heavyRequest(t, 60))
		killed := start(t, solve...) // its streams are in the next one's way
		killed.await(t, "no worker is connected")
		killed.kill()
		startWorker(t, broker.url)
		start(t, solve...).expectExit(t, 0)
	}
}

func TestAccountLimitsGetTheirOwnAdvice(t *testing.T) {
	t.Parallel()
	for advice, limits := range map[string][2]string{
		"max_streams":           {"max_streams: 1", ""},
		"max_consumers":         {"max_consumers: 1", ""},
		"max_connections":       {"", "max_connections: 1"},
		"disk_max_stream_bytes": {"max_bytes_required: true, disk_max_stream_bytes: 256K", ""},
	} {
		broker := startAccount(t, limits[0], limits[1])
		solve := append([]string{skein, "solve", "--nats", broker.url}, heavyRequest(t, 160)...)
		r := start(t, append(solve, "--workers", "1")...)
		if r.expectExit(t, 1, advice); strings.Contains(r.String(), "needs JetStream") {
			t.Errorf("%s: the advice is of JetStream", advice)
		}
	}
	full := startServerAt(t, freeAddress(t), "--config", writeFile(t, []byte("max_connections: 1")))
	nameOf(t, startWorker(t, full.url))
	startWorker(t, full.url).expectExit(t, 1, "max_connections")
}
