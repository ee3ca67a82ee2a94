package problem

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v4"

	"github.com/skein-solver/skein/internal/testing/filecase"
)

const schemaPath = "../docs/problem.schema.json"

func readFile(tb testing.TB, path string) []byte {
	tb.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return content
}

func TestSchemaAndManualHaveTheDecodersKeys(t *testing.T) {
	type object struct{ Properties map[string]any }
	var schema struct {
		object
		Definitions map[string]object
	}
	if err := json.Unmarshal(readFile(t, schemaPath), &schema); err != nil {
		t.Fatal(err)
	}
	schema.Definitions["problem"] = schema.object
	manual := string(readFile(t, "../docs/problem-file.md")) + string(readFile(t, "../docs/network-formats.md"))
	for name, keys := range map[string][]string{
		"problem": problemKeys, "network": networkKeys, "request": requestKeys, "table": tableKeys,
		"count": countKeys, "area": areaKeys, "limit": limitKeys, "balance": balanceKeys, "apart": apartKeys,
		"filter": filterKeys, "previous": previousKeys, "old_path": oldPathKeys, "position": positionKeys,
	} {
		got, want := slices.Sorted(maps.Keys(schema.Definitions[name].Properties)), slices.Sorted(slices.Values(keys))
		if !slices.Equal(got, want) {
			t.Errorf("the schema gives %s the keys %v, and the decoder %v", name, got, want)
		}
		for _, word := range keys {
			if !strings.Contains(manual, "`"+word+"`") {
				t.Errorf("the manual does not explain the key %s of %s", word, name)
			}
		}
	}
}

func TestSchemaJudgesAsTheDecoderDoes(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile(schemaPath)
	if err != nil {
		t.Fatal(err)
	}
	validate := func(text []byte) error {
		var value any
		if err := yaml.Unmarshal(text, &value); err != nil {
			t.Fatal(err)
		}
		return schema.Validate(value)
	}
	for _, c := range filecase.Load(t, "testdata/version1.txtar") {
		if err := validate(c.Files[0].Data); err != nil {
			t.Errorf("%s: %v", c.Files[0].Name, err)
		}
	}
	examples, _ := filepath.Glob("../examples/*/*.yaml") // the pattern is well formed
	for _, path := range examples {
		if err := validate(readFile(t, path)); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
	for _, rest := range []string{
		"", "paths: [{from: Paris}]", "paths: [], disjoint: edge", "paths: [], minimise: cost",
		"paths: [{from: Paris, to: Lyon, count: 1.5}]", "paths: [{from: Paris, to: Lyon, quantity: 0}]",
		"paths: [{from: Paris, to: Lyon, limits: {cost: 5}}]", "paths: [], avoid: {arcs: [[Paris]]}",
		"paths: [], balance: [{weight: cost}]", "paths: [], balance: [{weight: cost, spread: 1, around: all}]",
		"paths: [], apart: [{penalty: 1}]", "paths: [], apart: [{by: arc, penalty: 0}]", "paths: [], apart: [{by: arc, between: [a]}]",
		"paths: [], where: {cost: 3}", "paths: [], previous: {penalty: 2}", "paths: [{route: [Paris]}]",
		"paths: [{from: {lon: 2}, to: Lyon}]", "paths: [], avoid: {turns: [[Paris, Lyon]]}",
	} {
		text := "{network: roads.csv, " + rest + "}"
		if _, err := loadAndCompile(temporary(t, "problem.yaml", text)); err == nil || validate([]byte(text)) == nil {
			t.Errorf("schema and decoder should both refuse %s; the decoder says %v", text, err)
		}
	}
}
