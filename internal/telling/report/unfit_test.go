package report

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/problem"
)

const bank = "paths: [{name: bank, from: A, to: Z, count: 2, quantity: 10}]\n"

// bankPlan goes by L1 and L2, and by L3 and L4.
func bankPlan(t *testing.T) *problem.Result {
	t.Helper()
	in := load(t, ducts+bank)
	a, m, n, z := in.To[0], in.From[0], in.To[2], in.To[1]
	return resultOf(in, []instance.Path{
		{Nodes: []instance.Node{a, m, z}, Arcs: []instance.Arc{0, 1}},
		{Nodes: []instance.Node{a, n, z}, Arcs: []instance.Arc{2, 3}},
	})
}

func without(id string) string {
	lines := strings.SplitAfter(ducts, "\n")
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return strings.Contains(line, id) }), "")
}

func TestAPlanThatNoLongerFits(t *testing.T) {
	for name, c := range map[string]struct {
		problem         string
		broken          []string
		rows            []string // the breaks of each path that can be laid
		blocked, shared []instance.Arc
	}{
		"fits": {problem: ducts + bank},
		"a closed link": {
			problem: ducts + bank + "avoid: {ids: [L2]}",
			broken:  []string{"bank #1 holds arc M – Z (L2), which it must avoid"},
			rows:    []string{"bank #1 holds arc M – Z (L2), which it must avoid", ""},
			blocked: []instance.Arc{1},
		},
		"more traffic": {
			problem: ducts + strings.Replace(bank, "10", "12", 1),
			broken:  []string{"arc M – A (L1) carries 12, over its capacity of 10"},
			rows:    []string{"arc M – A (L1) is over its capacity", ""},
			blocked: []instance.Arc{0},
		},
		"a new rule": {
			problem: ducts + bank + "apart: [{by: duct}]",
			broken:  []string{`apart[0]: bank #1 and bank #2 share the duct "d7"`},
			rows:    slices.Repeat([]string{`apart[0]: bank #1 and bank #2 share the duct "d7"`}, 2),
			shared:  []instance.Arc{0, 2},
		},
		"a row has left the file, so the numbers shift, and a parallel link is not the same": {
			problem: without("L1") + bank,
			broken: []string{
				"a path of bank cannot be laid: the network lacks the arc L1 from A to M",
				`request "bank" has 1 of the 2 paths it needs`,
			},
			rows: []string{""},
		},
	} {
		t.Run(name, func(t *testing.T) {
			in, plan, folder := load(t, c.problem), bankPlan(t), t.TempDir()
			for _, extension := range []string{".html", ".svg", ".geojson", ".gpkg", ".kml", ".xlsx", ".csv"} {
				broken, err := WritePlan(filepath.Join(folder, "r"+extension), "", in, plan)
				if diff := cmp.Diff(c.broken, broken); err != nil || diff != "" {
					t.Fatalf("%s: %v\n%s", extension, err, diff)
				}
			}
			if c.broken == nil {
				return
			}
			content, _ := os.ReadFile(filepath.Join(folder, "r.csv"))
			rows, _ := csv.NewReader(bytes.NewReader(content)).ReadAll()
			var breaks []string
			for _, row := range rows[1:] {
				breaks = append(breaks, row[slices.Index(rows[0], "breaks")])
			}
			s := newUnfitScene("", in, plan, nil)
			if !slices.Equal(breaks, c.rows) || !slices.Equal(s.blocked.Arcs, c.blocked) ||
				!slices.Equal(s.shared.Arcs, c.shared) {
				t.Errorf("the paths break %q, at %v and %v", breaks, s.blocked.Arcs, s.shared.Arcs)
			}
		})
	}
}

func TestAPlanWhoseLengthsHaveChanged(t *testing.T) {
	in := load(t, strings.Replace(ducts, "km: 2,", "km: 9,", 1)+bank)
	path := filepath.Join(t.TempDir(), "r.html")
	broken, err := WritePlan(path, "", in, bankPlan(t))
	page, _ := os.ReadFile(path)
	if err != nil || !slices.Contains(broken, "the objective is 170, not 100") ||
		!bytes.Contains(page, []byte("still keep every rule")) || bytes.Contains(page, []byte("Valid answer")) {
		t.Errorf("got %q, %v", broken, err)
	}
}
