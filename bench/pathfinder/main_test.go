package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/skein-solver/skein/problem"
)

// On a square whose edges hold one net each, the second net from a to b must go round, and a third cannot.
func TestAnswersPassTheVerifier(t *testing.T) {
	for nets, status := range map[string]problem.Status{"p,a,b\nq,a,b\n": problem.Feasible, "p,a,b\nq,a,b\nr,a,b\n": problem.Unknown} {
		folder := t.TempDir()
		for name, text := range map[string]string{
			"nodes.csv":    "id,x,y\na,0,0\nb,1,0\nc,1,1\nd,0,1\n",
			"arcs.csv":     "from,to,length,capacity\na,b,1,1\nb,c,1,1\nc,d,1,1\nd,a,1,1\n",
			"nets.csv":     "name,from,to\n" + nets,
			"problem.yaml": "{network: {arcs: arcs.csv, directed: false}, disjoint: none, paths: nets.csv}",
		} {
			must(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
		}
		output := filepath.Join(folder, "result.json")
		must(t, run(folder, output))
		result, err := problem.ReadResult(output)
		must(t, err)
		p, err := problem.Load(filepath.Join(folder, "problem.yaml"))
		must(t, err)
		in, err := problem.Compile(p)
		must(t, err)
		if result.Status != status {
			t.Errorf("%d nets are %s", strings.Count(nets, "\n"), result.Status)
		}
		if broken := problem.Verify(in, result); status == problem.Feasible && (len(broken) > 0 || result.Objective != 4) {
			t.Errorf("the answer costs %v, and breaks %q", result.Objective, broken)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
