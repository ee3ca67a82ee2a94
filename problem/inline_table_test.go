package problem

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/skein-solver/skein/network"
)

func TestAnInlinedTableAsksTheSame(t *testing.T) {
	folder := t.TempDir()
	for name, content := range map[string]string{
		"links.csv": "from,to,km,capacity\nA,B,1,9\n",
		"services.csv": "name,group,from,to,min_count,max_count,bandwidth,via_in_order,via_ids,avoid,avoid_ids," +
			"max_km,min_hops,where,route,apart_from,owner\n" +
			"bank,g,A|007,B,1,3,2.5,C|D,L1,E,L2,9,2,km>=1; duct!=d1,,video,Ann\n" +
			"video,,,,2,,,,,,,,,,A>C>B,,\n",
		"problem.yaml": "{network: links.csv, paths: services.csv}",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	want, err := Load(filepath.Join(folder, "problem.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	links, err := network.Load(t.Context(), want.Network)
	if err != nil {
		t.Fatal(err)
	}
	keys, warnings, err := InlineTable(want, links)
	if err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], `"owner"`) {
		t.Fatalf("got the warnings %q and %v", warnings, err)
	}
	keys["network"] = "links.csv"
	text, _ := json.Marshal(keys)
	got, err := Decode(t.Context(), "", bytes.NewReader(text), DecodeOptions{})
	if err != nil {
		t.Fatal(err)
	}
	want.Paths[0].Quantity = new(2.5) // bandwidth is the quantity, as the links have capacities
	if diff := cmp.Diff([]any{want.Paths, want.Apart}, []any{got.Paths, got.Apart}, cmpopts.EquateEmpty()); diff != "" {
		t.Error(diff)
	}

	// A key that is new to requests must not be lost on the way.
	for field, value := range reflect.ValueOf(got.Paths[0]).Fields() {
		if value.IsZero() && !slices.Contains([]string{"Route", "FromNear", "ToNear"}, field.Name) {
			t.Errorf("the table above and requestAsKeys lack %s", field.Name)
		}
	}
}
