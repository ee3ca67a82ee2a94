package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/skein-solver/skein/internal/failure"
)

// servicesOnAGrid writes a problem with some hundred failures, each of which hits few paths, and solves it.
func servicesOnAGrid(t *testing.T) (dir string) {
	t.Helper()
	dir = t.TempDir()
	var requests []string
	for row := range 12 {
		requests = append(requests, fmt.Sprintf("{from: %d, to: %d}", 12*row, 143-12*row))
	}
	for name, text := range map[string]string{
		"grid.csv":     gridTable(12),
		"problem.yaml": "{network: {arcs: grid.csv, directed: false}, minimize: km, disjoint: none, paths: [" + strings.Join(requests, ",") + "]}",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if status, output := runIn(t, dir, "solve", "problem.yaml", "-o", "plan.json"); status != 0 {
		t.Fatal(output)
	}
	return dir
}

func TestAKilledStudyDoesNoFinishedRunAgain(t *testing.T) {
	dir := servicesOnAGrid(t)
	study := []string{"failures", "problem.yaml", "plan.json", "--each", "arc,node,span,duct", "--reroute", "-q"}
	if status, output := runIn(t, dir, append(study, "-o", "whole.json")...); status != 0 {
		t.Fatal(output)
	}
	outcomes := filepath.Join(dir, "state/outcomes.jsonl")
	process, wait := startIn(t, dir, append(study, "--state", "state", "--workers", "1", "--parallel", "1")...)
	await(t, "a finished run", func() bool {
		lines, _ := os.ReadFile(outcomes)
		return strings.Count(string(lines), "\n") > 1
	})
	signalTo(t, process, syscall.SIGKILL)
	wait()
	before := readText(t, outcomes)
	if err := os.WriteFile(outcomes, []byte(before+"\n{\"run\":"), 0o600); err != nil { // as if killed in mid-line
		t.Fatal(err)
	}
	if _, output := runIn(t, dir, "status", "state"); !strings.Contains(output, "The study is stopped") {
		t.Fatal(output)
	}

	if status, output := runIn(t, dir, "resume", "state", "-o", "resumed.json"); status != 0 {
		t.Fatal(output)
	}
	resumed := readText(t, filepath.Join(dir, "resumed.json"))
	var table failure.Table
	if err := json.Unmarshal([]byte(resumed), &table); err != nil || resumed != readText(t, filepath.Join(dir, "whole.json")) {
		t.Errorf("the resumed study differs from the whole one (%v)", err)
	}
	if runs := strings.Count(readText(t, outcomes), `"status"`); runs != len(table.Failures) {
		t.Errorf("%d runs for %d failures", runs, len(table.Failures))
	}
}
