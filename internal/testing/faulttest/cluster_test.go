//go:build linux

package faulttest

import (
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

func TestClusterLosesAServer(t *testing.T) {
	t.Parallel()
	peers := []string{"nats://" + freeAddress(t), "nats://" + freeAddress(t), "nats://" + freeAddress(t)}
	var servers []*server
	var urls []string
	for i, own := range peers {
		s := startServerAt(t, freeAddress(t), "--auth", token, "--name", strconv.Itoa(i),
			"--cluster_name", "test", "--cluster", own, "--routes", strings.Join(peers, ","))
		servers, urls = append(servers, s), append(urls, s.url)
	}
	url := strings.Join(urls, ",")
	worker := startWorker(t, url)
	r := usual.solve(t, remote(url, "--replicas", "3")...)
	solver := stall(t, r, worker)

	// The one to go is the leader of the job queue.
	leader := -1
	eventually(t, "a queue on three servers", func() bool {
		streams, _ := servers[0].streams(t)
		for _, stream := range streams {
			if !strings.HasSuffix(stream.Config.Name, "-store") &&
				stream.Cluster != nil && stream.Cluster.Leader != "" && len(stream.Cluster.Replicas) == 2 {
				leader, _ = strconv.Atoi(stream.Cluster.Leader)
			}
		}
		return leader >= 0
	})
	servers[leader].kill()
	must(t, syscall.Kill(solver, syscall.SIGCONT))
	r.expectSamePaths(t)
	expectNothingSolvedTwice(t, r)

	// A cluster deletes nothing while it elects a leader of its own, and a run that ends then does not wait.
	survivor, left := slices.Delete(servers, leader, leader+1)[0], 0
	eventually(t, "a leader of the cluster", func() bool {
		streams, err := survivor.streams(t)
		left = len(streams)
		return err == nil
	})
	if left > 0 {
		t.Logf("the run left %d streams to the next", left)
		next := other.solve(t, remote(url)...)
		next.await(t, "removed an abandoned queue")
		next.expectSamePaths(t)
	}
	survivor.expectEmpty(t)
}
