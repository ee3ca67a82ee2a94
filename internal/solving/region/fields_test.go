package region_test

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/region"
	"github.com/skein-solver/skein/internal/testing/oracle"
	"github.com/skein-solver/skein/internal/wire"
)

// The fields that some part may ignore, by the start of their paths.
var (
	// Only people see these, or only a cutter sets them.
	notDrawn = []string{"Places", "Risks.Names", "Balance.Place", "Requests.Capped", "EndsOnly"}

	// What a balance rule allows depends on paths outside a region.
	notCut = slices.Concat(notDrawn, []string{"Balance"})

	// Every method knows these, or they mean nothing without a field that has a feature.
	noFeature = slices.Concat(notDrawn, []string{
		"Graph.Nodes", "Graph.Directed", "Graph.From", "Graph.To", "Weights.Name", "Weights.Values", "Minimize",
		"Disjoint", "Avoid.Nodes", "Avoid.Arcs", "Requests.Name", "Requests.From", "Requests.To", "Requests.Min",
		"Requests.Max", "Requests.Quantity", "Requests.Avoid.Nodes", "Requests.Avoid.Arcs",
		"Risks.Name", "Risks.Count", "Risks.OfArc", "Risks.OfNode", "MovePenalty",
		"Requests.Limits.Weight", "Requests.Limits.Min", "Requests.Limits.Max",
		"Avoid.Turns.At", "Avoid.Turns.In", "Avoid.Turns.Out",
		"Requests.Avoid.Turns.At", "Requests.Avoid.Turns.In", "Requests.Avoid.Turns.Out",
		"Balance.Weight", "Balance.Requests", "Balance.HasWithin", "Balance.Within", "Balance.Around", "Balance.Number",
		"Balance.HasSpread", "Balance.Spread", "Previous.Request", "Previous.Nodes", "Previous.Barred",
		"Apart.Arcs", "Apart.Nodes", "Apart.Spans", "Apart.Risks", "Apart.Classes", "Apart.Between",
	})
)

// leaves lists the paths, such as Requests.Avoid.Nodes, of the exported fields that are no structs.
func leaves(t reflect.Type, path string) (paths []string) {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice:
		return leaves(t.Elem(), path)
	case reflect.Struct:
		for field := range t.Fields() {
			if field.IsExported() {
				paths = append(paths, leaves(field.Type, strings.TrimPrefix(path+"."+field.Name, "."))...)
			}
		}
		return paths
	default:
		return []string{path}
	}
}

// visit calls do with every value of the field that some names lead to.
func visit(v reflect.Value, names []string, do func(reflect.Value)) {
	switch {
	case len(names) == 0:
		do(v)
	case v.Kind() == reflect.Slice:
		for i := range v.Len() {
			visit(v.Index(i), names, do)
		}
	case v.Kind() == reflect.Struct:
		visit(v.FieldByName(names[0]), names[1:], do)
	case !v.IsNil():
		visit(v.Elem(), names, do)
	}
}

func isSet(value any, path string) (set bool) {
	visit(reflect.ValueOf(value), strings.Split(path, "."), func(v reflect.Value) { set = set || !v.IsZero() })
	return set
}

func sent(t *testing.T, in *instance.Instance) *instance.Instance {
	t.Helper()
	packed, err := wire.PackInstance(in)
	if err == nil {
		in, err = wire.UnpackInstance(packed)
	}
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func cutWhole(in *instance.Instance) *instance.Instance {
	nodes, requests := make([]instance.Node, in.Nodes), make([]int, len(in.Requests))
	for v := range nodes {
		nodes[v] = instance.Node(v)
	}
	for i := range requests {
		requests[i] = i
	}
	return region.NewCutter(in).Cut(nodes, requests, nil).Instance
}

// A new field of Instance fails this test until each part knows it, or it is listed above with the reason.
func TestNoPartIgnoresAFieldOfTheInstance(t *testing.T) {
	exempt := map[string][]string{
		"the oracle": notDrawn, "the wire": notDrawn, "the cutter": notCut, "Features": noFeature,
	}
	ignored := map[[2]string]bool{}
	for _, path := range leaves(reflect.TypeFor[instance.Instance](), "") {
		for part, starts := range exempt {
			if !slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(path+".", start+".") }) {
				ignored[[2]string{part, path}] = true
			}
		}
	}
	for seed := uint64(0); seed < 2000 && len(ignored) > 0; seed++ {
		in := oracle.Mixed(seed)
		seen := map[string]*instance.Instance{"the oracle": in, "the wire": sent(t, in), "the cutter": cutWhole(in)}
		maps.DeleteFunc(ignored, func(key [2]string, _ bool) bool {
			if key[0] != "Features" {
				return isSet(seen[key[0]], key[1])
			}
			without := sent(t, in)
			visit(reflect.ValueOf(without), strings.Split(key[1], "."), reflect.Value.SetZero)
			return without.Features() != in.Features()
		})
	}
	for key := range ignored {
		t.Errorf("%s ignores Instance.%s", key[0], key[1])
	}
}

func TestACappedCountIsStored(t *testing.T) {
	in := oracle.Mixed(1)
	in.Requests[0].Capped = true
	if !sent(t, in).Requests[0].Capped {
		t.Error("the wire ignores Instance.Requests.Capped")
	}
}

func TestEveryFieldOfThePlacesIsStored(t *testing.T) {
	g := &instance.Graph{Nodes: 2, From: []instance.Node{0}, To: []instance.Node{1}}
	two := instance.Names{Text: []byte("ab"), Ends: []uint32{1, 2}}
	one := instance.Names{Text: []byte("c"), Ends: []uint32{1}}
	places := &instance.Places{
		IDs: two, Labels: two, ArcIDs: one, ArcNames: one, X: []float64{1, 2}, Y: []float64{3, 4.5}, Geographic: true,
		Region: []int32{-1, 0}, Regions: []string{"north"},
		Shapes:  instance.Shapes{X: []float64{1.5}, Y: []float64{2.5}, Ends: []uint32{1}},
		CRS:     instance.CRS{Authority: "EPSG", Code: 4326, WKT: "GEOGCS"},
		Filters: []instance.Filter{{Request: -1, Words: "gbps"}}, Warnings: []string{"w"}, Notes: []string{"n"}, Gaps: "g",
		Account: instance.Account{
			Decisions: []instance.Decision{{About: "a", ReadAs: "r", Setting: "s"}},
			Doubts: []instance.Doubt{{What: "w", Noun: "n", Remedy: "r", Arcs: []instance.Arc{0}, Nodes: []instance.Node{1},
				Before: []instance.Arc{0}, After: []instance.Arc{0}, Unless: true}},
			LeftOut: instance.LeftOut{
				Causes: []instance.Omission{{Noun: "n", What: "w"}, {}},
				Links:  []instance.Link{{From: 1, To: 2, Cause: 1, ID: 7}},
			},
		},
	}
	for _, path := range leaves(reflect.TypeFor[instance.Places](), "") {
		if !isSet(places, path) {
			t.Errorf("this test does not set Places.%s", path)
		}
	}
	if got, err := wire.UnpackPlaces(wire.PackPlaces(places), g); err != nil || !reflect.DeepEqual(got, places) {
		t.Errorf("got %+v, %v", got, err)
	}
}
