package verify_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/testing/board"
)

// The checks of so many paths run at once.
func TestFaultsOfALargeAnswerAreAllListedInOneOrder(t *testing.T) {
	in, paths, err := board.Planted(board.Spec{Width: 200, Height: 200, Paths: 2100, Hops: 6, Within: 0.2, Seed: 1})
	if err != nil || !verify.Valid(in, paths) {
		t.Fatalf("the hidden answer is not valid: %v", err)
	}
	paths[7].Nodes, paths[7].Arcs = paths[3].Nodes, paths[3].Arcs
	broken := verify.Violations(in, paths[:len(paths)-1])
	last := -1
	for _, words := range []string{"not in its from", "0 of the 1 paths", "share arc", "share the node"} {
		at := slices.IndexFunc(broken, func(fault string) bool { return strings.Contains(fault, words) })
		if at <= last {
			t.Fatalf("%q is missing or out of order in %q", words, broken)
		}
		last = at
	}
}
