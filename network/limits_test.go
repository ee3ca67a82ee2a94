package network_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/testing/netcase"
	"github.com/skein-solver/skein/network"
)

func TestLimitsRefuseAbsurdFiles(t *testing.T) {
	long, endless, deep := strings.Repeat("x", input.MaxNameBytes+1), strings.Repeat("x",
		input.MaxLineBytes+1<<17), input.MaxDepth+1
	var keys strings.Builder
	for i := range input.MaxColumns + 5 {
		fmt.Fprintf(&keys, " k%d 1", i)
	}
	blankLines := bytes.Repeat([]byte("\n"), 20<<20)
	cutShort := netcase.Gzipped(t, []byte("from,to\n"+strings.Repeat("A,B\n", 100)))
	for _, c := range []struct{ file, content, want string }{
		{"id.csv", "from,to\nA," + long, "longer than 4096 bytes"},
		{"line.csv", "from,to\nA," + endless, "longer than 16 MiB"},
		{"cells.csv", "from,to\nA,B" + strings.Repeat(",", 2*input.MaxColumns), "more than 16384 cells"},
		{"binary.csv", "from,to\nA,B\x00", "is not a text file"},
		{"bomb.csv.gz", string(netcase.Gzipped(t, append([]byte("from,to\n"), blankLines...))), "more than 200 times its size"},
		{"bomb.xlsx", string(netcase.OneSheet(t, bytes.Repeat([]byte("<!--"+long+"-->"), 5000))), "more than 200 times its size"},
		{"cut-short.csv.gz", string(cutShort[:len(cutShort)-6]), "damaged or cut short"},
		{"deep.gml", "graph [" + strings.Repeat("a [ ", deep), "more than 100 deep"},
		{"keys.gml", "graph [ edge [ source 1 target 2" + keys.String() + "] ]", "more than 16384 columns"},
		{"deep.graphml", "<graphml>" + strings.Repeat("<a>", deep), "more than 100 deep"},
		{"token.graphml", `<graphml><a b="` + endless, "longer than 16 MiB"},
		{"deep.json", `{"graph": ` + strings.Repeat("[", deep), "more than 100 deep"},
		{"text.json", `{"graph": "` + endless + `"}`, "limit of 16 MiB"},
		{"deep.geojson", `{"geometry": {"coordinates": ` + strings.Repeat("[", deep), "more than 100 deep"},
	} {
		if got := netcase.Show(t, network.Source{Arcs: netcase.Temporary(t, c.file, c.content)}); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %.300s, want %s", c.file, got, c.want)
		}
	}
}

func TestEndlessMistakesAreCutShort(t *testing.T) {
	got := netcase.Show(t, network.Source{Arcs: netcase.Temporary(t, "roads.csv", "from,to\n"+strings.Repeat("A,\n", 1000))})
	if strings.Count(got, "\n") != 21 || !strings.HasSuffix(got, "and more; mend these first\n") {
		t.Errorf("want 20 mistakes and a last line, got\n%s", got)
	}
}

func TestATextThatManyArcsShareCountsAgainstTheLimit(t *testing.T) {
	const arcs = 5000
	text := strings.Repeat("x", 1<<18)
	type row struct {
		From int    `parquet:"from"`
		To   int    `parquet:"to"`
		Note string `parquet:"note,dict"`
	}
	cells := `<row><c t="str"><v>from</v></c><c t="str"><v>to</v></c><c t="str"><v>note</v></c></row>` +
		strings.Repeat(`<row><c><v>1</v></c><c><v>2</v></c><c t="s"><v>0</v></c></row>`, arcs)
	for name, content := range map[string]string{
		"n.dot": `digraph { edge [note="` + text + `"] ` + strings.Repeat("a->b;", arcs) + "}",
		"n.graphml": `<graphml><key id="note" for="edge"><default>` + text + `</default></key><graph>` +
			strings.Repeat(`<edge source="a" target="b"/>`, arcs) + "</graph></graphml>",
		"n.gexf": `<gexf><graph><attributes class="node"><attribute id="note"><default>` + text +
			`</default></attribute></attributes><nodes>` + strings.Repeat(`<node id="a"/>`, arcs) + "</nodes></graph></gexf>",
		"n.geojson": `{"type": "Feature", "properties": {"note": "` + text + `"}, "geometry": {"type": "MultiLineString", ` +
			`"coordinates": [` + apart(arcs) + "]}}",
		"n.parquet": string(netcase.Parquet(t, slices.Repeat([]row{{1, 2, text}}, arcs), "")),
		"n.xlsx": string(netcase.Zipped(t,
			"xl/_rels/workbook.xml.rels", `<r><R Id="1" Target="1.xml"/><R Id="2" Type="x/sharedStrings" Target="2.xml"/></r>`,
			"xl/workbook.xml", `<workbook><sheets><sheet name="Roads" id="1"/></sheets></workbook>`,
			"xl/1.xml", "<worksheet><sheetData>"+cells+"</sheetData></worksheet>", "xl/2.xml", "<sst><si><t>"+text+"</t></si></sst>")),
	} {
		_, err := network.Load(t.Context(), network.Source{Arcs: netcase.Temporary(t, name, content)})
		if !errors.Is(err, input.Err) || !strings.Contains(err.Error(), "more than 200 times its size") {
			t.Errorf("%s: got %.300v", name, err)
		}
	}
}

// apart returns the coordinates of lines that do not touch.
func apart(count int) string {
	lines := make([]string, count)
	for i := range lines {
		lines[i] = fmt.Sprintf("[[%d,0],[%[1]d,1]]", i)
	}
	return strings.Join(lines, ",")
}

func TestALongTextIsTheSameForEachArcThatSharesIt(t *testing.T) {
	long := strings.Repeat("x", 300)
	n := netcase.MustLoad(t, network.Source{Arcs: netcase.Temporary(t, "n.csv",
		"from,to,note\nA,B,"+long+"\nB,C,y\nC,D,"+long+"\nD,E,\nE,F,z\nF,G,"+long)})
	words, err := n.Words("note")
	if got := netcase.Listed(words, &words.OfArc); !slices.Equal(got, []string{long, "y", long, "", "z", long}) {
		t.Errorf("got %q (%v)", got, err)
	}
}
