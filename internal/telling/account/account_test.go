package account_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/skein-solver/skein"
	"github.com/skein-solver/skein/internal/testing/filecase"
	"github.com/skein-solver/skein/network"
	"github.com/skein-solver/skein/problem"
)

const side = 5

// mark is something invented that stands on one link of a grid.
type mark struct {
	link       int
	key, value string
	onNode     bool // in OpenStreetMap: on a node inside the way
}

func invent(r *rand.Rand) string {
	word := []byte("zq")
	for range 6 {
		word = append(word, byte('a'+r.IntN(26)))
	}
	return string(word)
}

// links returns the ends of a grid's links. Its nodes are numbered from 1.
func links() (ends [][2]int) {
	for v := 1; v <= side*side; v++ {
		if v%side != 0 {
			ends = append(ends, [2]int{v, v + 1})
		}
		if v+side <= side*side {
			ends = append(ends, [2]int{v, v + side})
		}
	}
	return ends
}

// position is a little uneven, so that the answer is unique.
func position(v int) (x, y float64) {
	return float64((v-1)%side)/1e3 + float64(v*v%17)/1e5, float64((v-1)/side)/1e3 + float64(v*v%13)/1e5
}

func osmGrid(m mark) string {
	text, tag := "<osm>", fmt.Sprintf(`<tag k="%s" v="%s"/>`, m.key, m.value)
	for v := 1; v <= side*side; v++ {
		x, y := position(v)
		text += fmt.Sprintf(`<node id="%d" lon="%v" lat="%v"/>`, v, x, y)
	}
	for i, ends := range links() {
		ofWay, ofNode := "", ""
		if i == m.link && m.onNode {
			ofNode = tag
		} else if i == m.link {
			ofWay = tag
		}
		x, y := position(ends[0])
		text += fmt.Sprintf(`<node id="%d" lon="%v" lat="%v">%s</node>`, 1000+i, x, y, ofNode)
		text += fmt.Sprintf(`<way id="%d"><nd ref="%d"/><nd ref="%d"/><nd ref="%d"/><tag k="highway" v="primary"/>%s</way>`,
			100+i, ends[0], 1000+i, ends[1], ofWay)
	}
	return text + "</osm>"
}

// recordGrid writes a link from its ends, its length, and the key and value of the mark or of a usual link.
func recordGrid(head, link, tail string, m mark, usual string) string {
	text := strings.ReplaceAll(head, "KEY", m.key)
	for i, ends := range links() {
		value := usual
		if i == m.link {
			value = m.value
		}
		text += strings.NewReplacer("FROM", strconv.Itoa(ends[0]), "TO", strconv.Itoa(ends[1]), "KEY", m.key, "VALUE", value,
			"LENGTH", fmt.Sprint(10+math.Sqrt(float64(i*i%23+i)))).Replace(link)
	}
	return text + tail
}

var containers = map[string][3]string{
	"grid.csv": {"from,to,minutes,KEY\n", "FROM,TO,LENGTH,VALUE\n", ""},
	"grid.gml": {"graph [ directed 1\n", `edge [ source FROM target TO minutes LENGTH KEY "VALUE" ]`, "]"},
	"grid.dot": {"digraph {", `FROM -> TO [minutes=LENGTH, KEY="VALUE"]`, "}"},
	"grid.geojsonl": {"", `{"type": "Feature", "properties": {"u": FROM, "v": TO, "minutes": LENGTH, "KEY": "VALUE"},
		"geometry": {"type": "LineString", "coordinates": [[FROM, 0], [TO, 0]]}}`, ""},
}

func solve(t *testing.T, name, content string, from, to, count int) *problem.Result {
	t.Helper()
	result, err := skein.Solve(t.Context(), &problem.Problem{
		Network: network.Source{Arcs: filecase.Write(t, filepath.Join(t.TempDir(), name), content)}, Minimize: "minutes",
		Paths: []problem.Request{{
			Name: "trip", From: []string{strconv.Itoa(from)}, To: []string{strconv.Itoa(to)},
			Count: &problem.Count{Min: count, Max: count},
		}},
	}, skein.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// holdAgainstAnswer puts a mark on a link of the answer, and then on one beside it.
func holdAgainstAnswer(t *testing.T, r *rand.Rand, name string, m mark, write func(mark) string) {
	t.Helper()
	m.link = -1
	clean := solve(t, name, write(m), 1, side*side, 2)
	if len(clean.Warnings) > 0 || len(clean.Paths) != 2 || len(clean.Reading) == 0 {
		t.Fatalf("%s without %+v: got %d paths, %q and %v", name, m, len(clean.Paths), clean.Warnings, clean.Reading)
	}
	used := slices.Concat(clean.Paths[0].Arcs, clean.Paths[1].Arcs)
	m.link = used[r.IntN(len(used))]
	warnings := solve(t, name, write(m), 1, side*side, 2).Warnings
	if len(warnings) != 1 || !strings.Contains(warnings[0], m.key+"="+m.value) ||
		!strings.HasPrefix(warnings[0], "1 of 2 paths uses 1 ") {
		t.Errorf("%s with %+v on the answer: got %q", name, m, warnings)
	}
	for slices.Contains(used, m.link) {
		m.link = r.IntN(len(links()))
	}
	if warnings := solve(t, name, write(m), 1, side*side, 2).Warnings; len(warnings) > 0 {
		t.Errorf("%s with %+v off the answer: got %q", name, m, warnings)
	}
}

func TestInventedTagsAreNamedOnlyOnTheAnswer(t *testing.T) {
	r := rand.New(rand.NewPCG(21, 1))
	for range 3 {
		word := invent(r)
		for _, m := range []mark{
			{key: "access", value: word}, {key: "motor_vehicle", value: "no;" + word}, {key: "oneway", value: word},
			{key: "maxspeed", value: word}, {key: "junction", value: word}, {key: "motorcar:" + word, value: "no"},
			{key: "access:" + word, value: invent(r)}, {key: "oneway:" + word, value: "yes"}, {key: word, value: "private"},
			{key: word, value: "no"}, {key: "barrier", value: word, onNode: true}, {key: word, value: "no", onNode: true},
		} {
			holdAgainstAnswer(t, r, "grid.osm", m, osmGrid)
		}
	}
}

func TestInventedColumnsAreNamedOnlyOnTheAnswer(t *testing.T) {
	r := rand.New(rand.NewPCG(21, 2))
	for _, name := range slices.Sorted(maps.Keys(containers)) {
		word, parts := invent(r), containers[name]
		for _, c := range [][3]string{
			{word, "yes", "no"}, {word, "False", "True"}, {word, "0", "1"}, {word, "Y", ""}, {word, "planned", invent(r)},
			{word + "_closed", invent(r), ""}, {"is_" + word + "_usable", invent(r), "yes"},
		} {
			holdAgainstAnswer(t, r, name, mark{key: c[0], value: c[1]}, func(m mark) string {
				return recordGrid(parts[0], parts[1], parts[2], m, c[2])
			})
		}
	}
}

// town has a way of each kind between nodes, given as id, nodes and tags.
func town(rest string, ways ...string) string {
	text := "<osm>" + rest
	for v := 1; v < 9; v++ {
		text += fmt.Sprintf(`<node id="%d" lon="0.00%[1]d" lat="0.00%d"/>`, v, v*v%7)
	}
	for i, way := range ways {
		text += fmt.Sprintf(`<way id="%d">`, 100+i)
		for field := range strings.FieldsSeq(way + " highway=primary") {
			if key, value, isTag := strings.Cut(field, "="); isTag {
				text += fmt.Sprintf(`<tag k="%s" v="%s"/>`, key, value)
			} else {
				text += `<nd ref="` + field + `"/>`
			}
		}
		text += "</way>"
	}
	return text + "</osm>"
}

func TestAnInfeasibleResultNamesWhatWasLeftOut(t *testing.T) {
	const bollard = `<node id="9" lon="0" lat="0"><tag k="barrier" v="bollard"/></node>`
	const lead = `reading left out what would join the ends of "trip": `
	for _, c := range []struct {
		town  string
		count int
		want  []string
	}{
		{town("", "1 3 4", "3 5 highway=track", "5 6 access=private", "6 2", "4 7 highway=service"), 1,
			[]string{lead + `way 101 with "highway=track" and way 102 with "access=private"`}},
		{town(bollard, "1 9 2"), 1, []string{lead + `node 9 with "barrier=bollard"`}},
		{town(bollard, "1 9", "9 2"), 1, []string{lead + `node 9 with "barrier=bollard"`}},
		{town("", "1 2", "1 3 2 access=forestry"), 2,
			[]string{`reading left out what would give another way to "trip": way 101 with "access=forestry"`}},
		{town("", "1 3", "4 2", "3 5 access=private", "5 6"), 1, nil},
	} {
		result := solve(t, "town.osm", c.town, 1, 2, c.count)
		if result.Status != problem.Infeasible || !slices.Equal(result.Warnings, c.want) {
			t.Errorf("got %s with %q, want %q", result.Status, result.Warnings, c.want)
		}
	}
}

func restriction(kind, via string) string {
	return `<relation id="77"><member type="way" ref="100" role="from"/>` + via +
		`<member type="way" ref="102" role="to"/><tag k="type" v="restriction"/><tag k="restriction" v="` + kind +
		`"/></relation>`
}

func TestARestrictionThroughAWayIsNamedWhereItIsBroken(t *testing.T) {
	for _, c := range []struct {
		kind     string
		from, to int
		named    bool
	}{
		{"no_u_turn", 1, 4, true}, {"no_u_turn", 4, 1, false}, {"no_u_turn", 1, 5, false}, {"no_u_turn", 2, 4, false},
		{"only_straight_on", 1, 4, false}, {"only_straight_on", 1, 5, true},
	} {
		content := town(restriction(c.kind, `<member type="way" ref="101" role="via"/>`), "1 2", "2 3", "3 4", "3 5")
		warnings := solve(t, "town.osm", content, c.from, c.to, 1).Warnings
		if strings.Contains(strings.Join(warnings, ""), "relation 77") != c.named {
			t.Errorf("%+v: got %q", c, warnings)
		}
	}
}

func TestTheReasonNamesALoopRoundAForbiddenTurn(t *testing.T) {
	ban := restriction("no_left_turn", `<member type="node" ref="2" role="via"/>`)
	for way, loops := range map[string]bool{"4 5 2": true, "4 5": false} {
		reason := solve(t, "town.osm", town(ban, "1 2", "2 4", "2 3", way), 1, 3, 1).Reason
		if reason == "" || strings.Contains(reason, "Only a loop round a forbidden turn would do: it passes 2 twice") != loops {
			t.Errorf("with the way %s: got %q", way, reason)
		}
	}
}

func TestTheExamplesGiveNoWarning(t *testing.T) {
	paths, _ := filepath.Glob("../../../examples/*/*.yaml") // the pattern is well formed
	for _, path := range paths {
		p, err := problem.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		in, err := problem.Compile(p)
		if err != nil || len(in.Warnings())+len(in.Account().Doubts) > 0 {
			t.Errorf("%s: got %v, %q and %+v", path, err, in.Warnings(), in.Account().Doubts)
		}
	}
	if len(paths) == 0 {
		t.Error("there are no examples")
	}
}
