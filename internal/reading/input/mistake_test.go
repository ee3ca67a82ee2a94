package input

import (
	"errors"
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestMistakesAreData(t *testing.T) {
	var faults Faults
	at := Place{File: "p.yaml", Line: 3}
	faults.Add(at.Mistakef("paths[0].to", "Nize", "unknown node %s; %s", Quote("Nize"), Suggest("Nize", []string{"Nice"})))
	faults.Addf(Place{}, "unknown node %s; use an id", Quote(`did you mean "x"?`))
	err := fmt.Errorf("reading: %w", faults.Err())

	want := []Mistake{
		{
			Key: "paths[0].to", File: "p.yaml", Line: 3, Value: "Nize",
			Message: `unknown node "Nize"; did you mean "Nice"?`, Suggestion: "Nice",
		},
		{Message: `unknown node "did you mean \"x\"?"; use an id`},
	}
	if diff := cmp.Diff(want, Mistakes(err)); diff != "" || !errors.Is(err, Err) {
		t.Errorf("%v:\n%s", err, diff)
	}
}
