package diagnose

import (
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

func TestNarrowedConflictsHaveNoAnswer(t *testing.T) {
	narrowed := 0
	for seed := range uint64(400) {
		in := oracle.Mixed(seed)
		if oracle.Solve(in).Feasible() {
			continue
		}
		all := NewObstacle(in, &instance.Reason{Cause: instance.Conflict}).Core
		core := shrink(&prober{ctx: t.Context(), seed: 1, work: shrinkWork}, in, all)
		if part := keep(in, core); !endless(part) && oracle.Solve(part).Feasible() {
			t.Errorf("seed %d: the conflict %v has an answer", seed, core)
		}
		if len(core) < len(all) {
			narrowed++
		}
	}
	if narrowed < 50 {
		t.Errorf("only %d conflicts were narrowed", narrowed)
	}
}
