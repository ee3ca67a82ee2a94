package wire

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein/internal/instance"
)

// frozenAccount is an account of version 1. It never changes.
const frozenAccount = "\x01" + "\x01\x01a\x01r\x01s" +
	"\x01\x01w\x01n\x01m" + "\x01\x02" + "\x01\x04" + "\x01\x00" + "\x00" + "\x01" +
	"\x01\x03way\x01x" + "\x01\x00\x03\x00\x0e"

func TestAStoredAccountOpens(t *testing.T) {
	g := &instance.Graph{Nodes: 3, From: []instance.Node{0, 1}, To: []instance.Node{1, 2}}
	want := instance.Account{
		Decisions: []instance.Decision{{About: "a", ReadAs: "r", Setting: "s"}},
		Doubts: []instance.Doubt{{
			What: "w", Noun: "n", Remedy: "m", Arcs: []instance.Arc{1}, Nodes: []instance.Node{2},
			Before: []instance.Arc{0}, Unless: true,
		}},
		LeftOut: instance.LeftOut{
			Causes: []instance.Omission{{Noun: "way", What: "x"}}, Links: []instance.Link{{From: 0, To: 3, ID: 7}},
		},
	}
	for length := range len(frozenAccount) + 1 {
		r := newReader([]byte(frozenAccount[:length]))
		got := r.account(g)
		if length < len(frozenAccount) && r.finish() == nil {
			t.Errorf("its first %d bytes pass for a whole one", length)
		} else if diff := cmp.Diff(want, got); length == len(frozenAccount) && (diff != "" || r.finish() != nil) {
			t.Errorf("%v; -want +got:\n%s", r.finish(), diff)
		}
	}
}
