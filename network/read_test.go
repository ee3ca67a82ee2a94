package network_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/testing/netcase"
	"github.com/skein-solver/skein/network"
)

func TestCases(t *testing.T) { netcase.Run(t) }

func TestReadingEndsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := network.Read(ctx, network.Source{Arcs: netcase.Temporary(t, "roads.csv", "from,to\nA,B\n")})
	if !errors.Is(err, context.Canceled) || errors.Is(err, input.Err) {
		t.Errorf("got %v, want the context's error alone", err)
	}
}

func TestNodesAreNamedByIDAndThenByLabel(t *testing.T) {
	n := netcase.MustRead(t, network.Source{
		ArcList: []network.Arc{{From: "1", To: "2"}, {From: "3", To: "Orle\u0301ans"}},
		NodeList: []network.Node{{ID: "1", Label: "2"}, {ID: "2", Label: "Twin"}, {ID: "3", Label: "Twin"},
			{ID: "5", Label: "Toulouse"}},
	})
	for name, want := range map[string]int{"2": 1, "Orléans": 3, "Orle\u0301ans": 3, "Toulouse": 4, "3\u00a0": 2,
		"Twin": -1, "01": -1, "": -1} {
		if got := n.Node(name); got != want {
			t.Errorf("%q is node %d, want %d", name, got, want)
		}
	}
	for name, want := range map[string]string{
		"Twin":    `2 nodes have the label "Twin"; name one by its id: "2", "3"`,
		"Toulose": `unknown node "Toulose"; did you mean "Toulouse"?`,
		"orleans": `unknown node "orleans"; did you mean "Orléans"?`,
		"Berlin":  `unknown node "Berlin"; use an id or a label from the network, such as "1"`,
	} {
		if got := n.WhyNoNode(name); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSummary(t *testing.T) {
	path := netcase.Temporary(t, "roads.csv", "from,to,cost,note\nA,B,1,x\nB,A,,y\nA,B,7,\nB,C,2,z\nC,C,3,z\nD,E,?,z\n")
	columns := []network.Column{{Name: "cost", Weight: true, Min: 1, Max: 7, Blank: 1, Text: 1}, {Name: "note", Blank: 1, Text: 5}}
	for _, want := range []network.Summary{{Directed: true, Parallel: 1, OneWay: 2}, {Parallel: 2}} {
		want.Format, want.Nodes, want.Arcs, want.Components, want.LargestComponent, want.Loops, want.Columns = "table", 5, 6, 2, 3, 1, columns
		got := netcase.MustRead(t, network.Source{Arcs: path, Directed: &want.Directed}).Summary()
		got.Reading = nil
		if fmt.Sprintf("%+v", got) != fmt.Sprintf("%+v", want) {
			t.Errorf("got  %+v\nwant %+v", got, want)
		}
	}
}
