package network_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/skein-solver/skein/internal/reading/use"
	"github.com/skein-solver/skein/internal/testing/netcase"
	"github.com/skein-solver/skein/network"
)

func TestWordsOfArcsAndNodes(t *testing.T) {
	n := netcase.MustLoad(t, network.Source{
		Arcs:     netcase.Temporary(t, "links.csv", "from,to,SRLG\nA,B,007| 7;007\nB,C,\nC,D,\"['x', '7']\"\nD,E,\"{1,2}\"\n"),
		NodeList: []network.Node{{ID: "C", Text: &map[string]string{"srlg": "x,y"}}},
	})
	risks, err := n.Words("srlg")
	got := fmt.Sprintf("%q %q", netcase.Listed(risks, &risks.OfArc), netcase.Listed(risks, &risks.OfNode))
	if want := `["007+7" "" "7+x" "1+2"] ["" "" "x+y" "" ""]`; got != want || err != nil {
		t.Errorf("got %s (%v), want %s", got, err, want)
	}
}

func TestNodeWeightsTakeBlanksForZero(t *testing.T) {
	source := network.Source{
		Arcs: netcase.Temporary(t, "links.csv", "from,to,ms\nA,B,\nB,C,2\n"), NodeWeights: []string{"ms", "loss"},
		Nodes: netcase.Temporary(t, "sites.csv", "id,ms,loss\nC,5,1\nA,,\n"),
	}
	for name, want := range map[string]string{"ms": "[0 2] [0 0 5]", "loss": "[0 0] [0 0 1]"} {
		if w, err := netcase.MustRead(t, source, name).Measure(name); fmt.Sprint(w.Values, w.OfNode) != want || err != nil {
			t.Errorf("%s is %v and %v (%v), want %s", name, w.Values, w.OfNode, err, want)
		}
	}
}

// One loaded network serves many problems at once, and each sees the twins of its own columns.
func TestTwinsDependOnWhatAProblemReads(t *testing.T) {
	n := netcase.MustLoad(t, network.Source{
		Arcs: netcase.Temporary(t, "links.csv", "id,from,to,cost,ms,duct\nL1,A,B,1,1,x\nL2,B,A,1,2,y\n"), Directed: new(false),
	})
	var all sync.WaitGroup
	for _, c := range []struct {
		used   use.Columns
		merged bool
	}{
		{use.Columns{FirstOf: []string{"weight", "cost", "ms"}}, true},
		{use.Columns{Numbers: []string{"cost", "ms"}}, false},
		{use.Columns{Numbers: []string{"cost"}, Words: []string{"duct"}}, false},
		{use.Columns{Numbers: []string{"cost"}, IDs: []string{"L2"}}, false},
		{use.Columns{Numbers: []string{"cost"}, IDs: []string{"L9"}}, true},
	} {
		all.Go(func() {
			view := n.For(c.used)
			if merged := !view.Instance().Leads(2); merged != c.merged || merged != (len(view.Warnings()) == 1) {
				t.Errorf("%+v: merged is %v, with the warnings %q", c.used, merged, view.Warnings())
			}
		})
	}
	all.Wait()
}

func TestAHeadingWithAUnit(t *testing.T) {
	n := netcase.MustLoad(t, network.Source{Arcs: netcase.Temporary(t, "links.csv", "from,to,Cost (EUR),Length [m],Capacity (Gbps)\nA,B,1,2,3\n")})
	view := n.For(use.Columns{Numbers: []string{"capacity"}, FirstOf: []string{"cost", "length"}})
	if capacity, _ := view.Capacity(); view.DefaultWeight() != "length" || capacity != nil || len(view.Warnings()) != 2 {
		t.Errorf("the default is %s and the capacity %v, with the warnings %q",
			view.DefaultWeight(), capacity, view.Warnings())
	}
	for _, name := range []string{"cost", "Cost (EUR)"} {
		if values, err := n.Weight(name); !slices.Equal(values, []float64{1}) {
			t.Errorf("%s is %v (%v), want 1", name, values, err)
		}
	}
}

func TestAWeightAgainstTheArcsIsReadOrNamed(t *testing.T) {
	for heading, other := range map[string]string{"time_ab": "time_ba", "FT_Minutes": "TF_Minutes", "km": "reverse_km"} {
		source := network.Source{Arcs: netcase.Temporary(t, "links.csv", "from,to,direction,"+heading+","+other+"\nA,B,0,1,2")}
		warnings := netcase.MustLoad(t, source).For(use.Columns{Numbers: []string{heading}}).Warnings()
		if len(warnings) != 1 || !strings.Contains(warnings[0], "{cost: "+heading+", reverse_cost: "+other+"}") {
			t.Errorf("%s: got %q", heading, warnings)
		}
		source.Columns = map[string]string{"cost": heading, "reverse_cost": other}
		netcase.Expect(t, source, "A - B direction=0 cost=1/2\n")
	}
}
