package solve

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// inspect calls visit with each node of the solver's source outside some folders, tests aside.
func inspect(t *testing.T, except []string, visit func(place token.Position, n ast.Node)) {
	t.Helper()
	files := 0
	for _, root := range []string{"..", "../../../model"} {
		err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			if slices.Contains(except, filepath.ToSlash(path)) {
				return filepath.SkipDir
			}
			if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
				return err
			}
			positions := token.NewFileSet()
			file, err := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution)
			if err != nil {
				return err
			}
			files++
			for n := range ast.Preorder(file) {
				visit(positions.Position(n.Pos()), n)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if files < 50 {
		t.Errorf("only %d files were read", files)
	}
}

// A method that read these fields would have its own copy of the sharing rules, and could miss one.
func TestNoMethodReadsTheSharingRules(t *testing.T) {
	forbidden := []string{"Disjoint", "SharedEnds", "Capacity", "Apart"}
	notMethods := []string{"../resource", "../verify", "../region", "../diagnose"}
	inspect(t, notMethods, func(place token.Position, n ast.Node) {
		if field, ok := n.(*ast.SelectorExpr); ok && slices.Contains(forbidden, field.Sel.Name) {
			t.Errorf("%s reads %s; ask the resource.Table", place, field.Sel.Name)
		}
	})
}

// The queues of the searches are internal to them. This keeps others from being written or imported.
func TestOnlyTheEnginesPopAHeap(t *testing.T) {
	inspect(t, []string{"../search", "../tree"}, func(place token.Position, n ast.Node) {
		name := ""
		switch n := n.(type) {
		case *ast.Ident:
			name = strings.ToLower(n.Name)
		case *ast.ImportSpec:
			name = n.Path.Value
		}
		if name == "pop" || strings.Contains(name, "heap") && !strings.Contains(name, "cheap") {
			t.Errorf("%s has %s; use search or tree", place, name)
		}
	})
}
