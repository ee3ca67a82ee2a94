package network

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/use"
)

func mustLoad(t *testing.T, source Source) *Network {
	t.Helper()
	n, err := Load(t.Context(), source)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func listed(risks instance.RiskColumn, lists *instance.Lists) (all []string) {
	for i := range lists.Ends {
		var names []string
		for _, risk := range lists.Of(i) {
			names = append(names, risks.Names.At(int(risk)))
		}
		all = append(all, strings.Join(names, "+"))
	}
	return all
}

func TestWordsOfArcsAndNodes(t *testing.T) {
	n := mustLoad(t, Source{
		Arcs:     temporary(t, "links.csv", "from,to,SRLG\nA,B,007| 7;007\nB,C,\nC,D,\"['x', '7']\"\nD,E,\"{1,2}\"\n"),
		NodeList: []Node{{ID: "C", Text: &map[string]string{"srlg": "x,y"}}},
	})
	risks, err := n.Words("srlg")
	got := fmt.Sprintf("%q %q", listed(risks, &risks.OfArc), listed(risks, &risks.OfNode))
	if want := `["007+7" "" "7+x" "1+2"] ["" "" "x+y" "" ""]`; got != want || err != nil {
		t.Errorf("got %s (%v), want %s", got, err, want)
	}
}

func TestNodeWeightsTakeBlanksForZero(t *testing.T) {
	source := Source{
		Arcs: temporary(t, "links.csv", "from,to,ms\nA,B,\nB,C,2\n"), NodeWeights: []string{"ms", "loss"},
		Nodes: temporary(t, "sites.csv", "id,ms,loss\nC,5,1\nA,,\n"),
	}
	for name, want := range map[string]string{"ms": "[0 2] [0 0 5]", "loss": "[0 0] [0 0 1]"} {
		if w, err := mustRead(t, source, name).Measure(name); fmt.Sprint(w.Values, w.OfNode) != want || err != nil {
			t.Errorf("%s is %v and %v (%v), want %s", name, w.Values, w.OfNode, err, want)
		}
	}
}

// One loaded network serves many problems at once, and each sees the twins of its own columns.
func TestTwinsDependOnWhatAProblemReads(t *testing.T) {
	n := mustLoad(t, Source{
		Arcs: temporary(t, "links.csv", "id,from,to,cost,ms,duct\nL1,A,B,1,1,x\nL2,B,A,1,2,y\n"), Directed: new(false),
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
	n := mustLoad(t, Source{Arcs: temporary(t, "links.csv", "from,to,Cost (EUR),Length [m],Capacity (Gbps)\nA,B,1,2,3\n")})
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

func TestOpenStreetMapTagsAreColumns(t *testing.T) {
	way := `<way id="%d"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/><tag k="%s" v="%s"/></way>`
	n := mustLoad(t, Source{Arcs: temporary(t, "town.osm",
		`<osm><node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="1"/>`+
			fmt.Sprintf(way, 1, "maxspeed", "50 mph")+fmt.Sprintf(way, 2, "maxspeed", "walk")+fmt.Sprintf(way, 3, "capacity",
			"1")+"</osm>")})
	speeds, err := n.Numbers("maxspeed")
	words, _ := n.Words("maxspeed")
	capacity, _ := n.Capacity()
	got := fmt.Sprintf("%.2f %q %v", speeds, listed(words, &words.OfArc), capacity)
	if want := `[80.47 NaN NaN] ["50 mph" "walk" ""] []`; got != want || err != nil {
		t.Errorf("got %s (%v), want %s", got, err, want)
	}
	if warnings := n.For(use.Columns{Numbers: []string{"maxspeed"}}).Warnings(); len(warnings) != 1 {
		t.Errorf("want a warning of the cell that is no number, got %q", warnings)
	}
}
