package condition

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestConditionsOnOneColumnAllHold(t *testing.T) {
	got := map[string]Test{}
	for _, text := range []string{"gbps>=100", " gbps >= 40 ", "gbps≤4e2", "link state==up| planned", "owner!=a,b", "owner<>c"} {
		if err := Add(got, text); err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
	want := map[string]Test{
		"gbps":       {Min: new(100.0), Max: new(400.0)},
		"link state": {Is: []string{"up", "planned"}},
		"owner":      {Not: []string{"c", "a", "b"}},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestMistakesNameTheRemedy(t *testing.T) {
	for text, remedy := range map[string]string{
		"gbps": "COLUMN>=N", ">=3": "COLUMN>=N", "gbps=>3": "COLUMN>=N", "gbps>=": "COLUMN>=N", "gbps>100": "use >=",
		"gbps>=100G": "no unit", "gbps>=1,000": "no comma", "state=down": "list them once",
	} {
		tests := map[string]Test{"state": {Is: []string{"up"}}}
		if err := Add(tests, text); err == nil || !strings.Contains(err.Error(), remedy) || len(tests) != 1 {
			t.Errorf("%s: got %v and %v, want a mistake that says %q", text, tests, err, remedy)
		}
	}
}
