package problem_test

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/skein-solver/skein/network"
	"github.com/skein-solver/skein/problem"
)

const (
	listedArcs   = "network: {arcs: [{id: L1, from: A, to: B, cost: 1}]}\n"
	listedPaths  = "paths: [{name: bank, from: A, to: B, count: 2}, {name: '7', from: B, to: A}]\n"
	tabledPaths  = "paths: services.csv\n"
	serviceTable = "name,from,to,count,max_cost\nbank,A,B,2,9\nvideo,B,A,1,\n"
)

func withSettings(t *testing.T, text string, settings ...string) (*problem.Problem, error) {
	t.Helper()
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "services.csv"), []byte(serviceTable), 0o600); err != nil {
		t.Fatal(err)
	}
	return problem.Decode(t.Context(), filepath.Join(folder, "p.yaml"), strings.NewReader(text),
		problem.DecodeOptions{Set: settings})
}

func TestASettingMeansWhatTheFileWould(t *testing.T) {
	const other = ", {name: '7', from: B, to: A}]\n"
	const video = ", {name: video, from: B, to: A, count: 1}]"
	for _, c := range []struct{ text, setting, want string }{
		{listedPaths, "disjoint=arc", listedPaths + "disjoint: arc"},
		{listedPaths + "Shared-Ends: no", "shared_ends=", listedPaths},
		{listedPaths, "paths[0].count.max=5", "paths: [{name: bank, from: A, to: B, count: {min: 2, max: 5}}" + other},
		{listedPaths, "paths[bank].to[1]=C", "paths: [{name: bank, from: A, to: [B, C], count: 2}" + other},
		{listedPaths, `paths["7"]={from: C, to: 007}`, "paths: [{name: bank, from: A, to: B, count: 2}, {from: C, to: '007'}]"},
		{listedPaths, "paths[*].count=max", "paths: [{name: bank, from: A, to: B, count: max}, {name: '7', from: B, to: A, count: max}]"},
		{listedPaths, "apart[0].by=[arc, duct]", listedPaths + "apart: [{by: [arc, duct]}]"},
		{listedPaths + "balance: {weight: cost, within: 1}", "balance[0].within=5%", listedPaths + "balance: [{weight: cost, within: 0.05}]"},
		{listedPaths + "where: {a.b: {min: 1}}", "where.a.b.max=2", listedPaths + "where: {a.b: {min: 1, max: 2}}"},
		{listedPaths, `where["x=y.z"].is=on`, listedPaths + "where: {x=y.z: {is: [on]}}"},
		{
			"paths: [{from: A, to: B, limits: &l {km: {max: 1}}}, {from: A, to: B, limits: *l}]", "paths[1].limits.km.max=2",
			"paths: [{from: A, to: B, limits: {km: {max: 1}}}, {from: A, to: B, limits: {km: {max: 2}}}]",
		},
		{tabledPaths, "paths.delimiter=','", tabledPaths},
		{tabledPaths, "paths[bank].limits.cost.min=3", "paths: [{name: bank, from: A, to: B, count: 2, limits: {cost: {min: 3, max: 9}}}" + video},
		{tabledPaths, "paths[0].count.min=0", "paths: [{name: bank, from: A, to: B, count: {max: 2}, limits: {cost: {max: 9}}}" + video},
	} {
		got, err := withSettings(t, listedArcs+c.text, c.setting)
		want, wantErr := withSettings(t, listedArcs+c.want)
		if err != nil || wantErr != nil {
			t.Errorf("%s: %v, %v", c.setting, err, wantErr)
			continue
		}
		ignored := cmp.Options{
			cmpopts.IgnoreUnexported(problem.Problem{}), cmpopts.IgnoreTypes(network.Source{}), cmpopts.EquateEmpty(),
		}
		if diff := cmp.Diff(want, got, ignored); diff != "" {
			t.Errorf("%s:\n%s", c.setting, diff)
		}
	}
}

func TestAWrongSettingGetsAdvice(t *testing.T) {
	for _, c := range []struct{ paths, setting, want string }{
		{listedPaths, "disjoint", "is not KEY=VALUE"},
		{listedPaths, "paths[0.count=1", "this is no key"},
		{listedPaths, "disjont=", `did you mean "disjoint"?`},
		{listedPaths, "paths[0].limits.cost.mx=1", `did you mean "max"?`},
		{listedPaths, "paths[bnak].count=1", `did you mean "bank"?`},
		{listedPaths, "paths[7].count=1", "the list has 2 items"},
		{listedPaths, "paths.count=1", "paths[*].count"},
		{listedPaths, "paths[0].name.first=x", `"bank" has no keys`},
		{listedPaths, "avoid.nodes=[A, B", "not valid YAML"},
		{listedPaths, "network.arcs[L1].cots=2", `did you mean "cost"?`},
		{tabledPaths, "paths[bank].quantty=2", `did you mean "quantity"?`},
		{tabledPaths, "paths[vido].count=2", `did you mean "video"?`},
		{tabledPaths, "paths.shet=a", `did you mean "sheet"?`},
	} {
		_, err := withSettings(t, listedArcs+c.paths, c.setting)
		if !errors.Is(err, problem.ErrInput) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %v; want %s", c.setting, err, c.want)
		}
	}
}

// A value that fits nothing shows that a setting has arrived: the message must name its key.
func TestSettingsReachEveryKeyOfTheSchema(t *testing.T) {
	content, err := os.ReadFile("../docs/problem.schema.json")
	var schema map[string]any
	if err != nil || json.Unmarshal(content, &schema) != nil {
		t.Fatal("cannot read the schema:", err)
	}
	keys := map[string]bool{}
	var walk func(node any, key string)
	walk = func(node any, key string) {
		part, _ := node.(map[string]any)
		if ref, ok := part["$ref"].(string); ok {
			walk(schema["definitions"].(map[string]any)[filepath.Base(ref)], key)
		}
		for _, choice := range []string{"oneOf", "anyOf", "allOf"} {
			options, _ := part[choice].([]any)
			for _, option := range options {
				walk(option, key)
			}
		}
		properties, _ := part["properties"].(map[string]any)
		for word, property := range properties {
			keys[key+"."+word] = true
			walk(property, key+"."+word)
		}
		if part["items"] != nil && !strings.HasPrefix(key, ".network.") { // those keys are the user's columns
			walk(part["items"], key+"[0]")
		}
		if part["additionalProperties"] != nil {
			walk(part["additionalProperties"], key+".cost")
		}
	}
	walk(schema, "")
	if len(keys) < 80 {
		t.Fatalf("the schema has only %d keys", len(keys))
	}
	for key := range keys {
		paths := tabledPaths
		if strings.HasPrefix(key, ".paths[") {
			paths = "paths: [{}]"
		}
		_, err := withSettings(t, listedArcs+paths, key[1:]+"=[[[[]]]]")
		ignored := strings.HasSuffix(key, "$schema") || strings.HasPrefix(key, ".previous.paths[0].")
		if !ignored && (err == nil || !strings.Contains(err.Error(), key[1:])) {
			t.Errorf("%s: %v", key[1:], err)
		}
	}
}
