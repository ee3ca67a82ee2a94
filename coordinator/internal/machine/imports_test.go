package machine

import (
	"go/build"
	"strings"
	"testing"
)

// The machine plans kinds of work. Which method does them is for the solver to say.
func TestTheMachineNamesNoMethod(t *testing.T) {
	pkg, err := build.ImportDir(".", 0)
	if err != nil || len(pkg.Imports) < 10 {
		t.Fatalf("%d imports: %v", len(pkg.Imports), err)
	}
	for _, path := range pkg.Imports {
		if _, method, _ := strings.Cut(path, "/internal/solving/solve/"); method != "" && method != "method" {
			t.Errorf("it imports %s; ask package solve", path)
		}
	}
}
