package network

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/reading/input"
)

func TestLimitsRefuseAbsurdFiles(t *testing.T) {
	long, endless, deep := strings.Repeat("x", input.MaxNameBytes+1), strings.Repeat("x",
		input.MaxLineBytes+1<<17), input.MaxDepth+1
	var keys strings.Builder
	for i := range input.MaxColumns + 5 {
		fmt.Fprintf(&keys, " k%d 1", i)
	}
	blankLines := bytes.Repeat([]byte("\n"), 20<<20)
	cutShort := gzipped(t, []byte("from,to\n"+strings.Repeat("A,B\n", 100)))
	for _, c := range []struct{ file, content, want string }{
		{"id.csv", "from,to\nA," + long, "longer than 4096 bytes"},
		{"line.csv", "from,to\nA," + endless, "longer than 16 MiB"},
		{"cells.csv", "from,to\nA,B" + strings.Repeat(",", 2*input.MaxColumns), "more than 16384 cells"},
		{"binary.csv", "from,to\nA,B\x00", "is not a text file"},
		{"bomb.csv.gz", string(gzipped(t, append([]byte("from,to\n"), blankLines...))), "more than 200 times its size"},
		{"bomb.xlsx", string(oneSheet(t, bytes.Repeat([]byte("<!--"+long+"-->"), 5000))), "more than 200 times its size"},
		{"cut-short.csv.gz", string(cutShort[:len(cutShort)-6]), "damaged or cut short"},
		{"deep.gml", "graph [" + strings.Repeat("a [ ", deep), "more than 100 deep"},
		{"keys.gml", "graph [ edge [ source 1 target 2" + keys.String() + "] ]", "more than 16384 columns"},
		{"deep.graphml", "<graphml>" + strings.Repeat("<a>", deep), "more than 100 deep"},
		{"token.graphml", `<graphml><a b="` + endless, "longer than 16 MiB"},
		{"deep.json", `{"graph": ` + strings.Repeat("[", deep), "more than 100 deep"},
		{"text.json", `{"graph": "` + endless + `"}`, "limit of 16 MiB"},
		{"deep.geojson", `{"geometry": {"coordinates": ` + strings.Repeat("[", deep), "more than 100 deep"},
	} {
		if got := show(t, Source{Arcs: temporary(t, c.file, c.content)}); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %.300s, want %s", c.file, got, c.want)
		}
	}
}

func TestEndlessMistakesAreCutShort(t *testing.T) {
	got := show(t, Source{Arcs: temporary(t, "roads.csv", "from,to\n"+strings.Repeat("A,\n", 1000))})
	if strings.Count(got, "\n") != 21 || !strings.HasSuffix(got, "and more; mend these first\n") {
		t.Errorf("want 20 mistakes and a last line, got\n%s", got)
	}
}
