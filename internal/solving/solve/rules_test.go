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

// A method that read these fields would have its own copy of the sharing rules, and could miss one.
func TestNoMethodReadsTheSharingRules(t *testing.T) {
	forbidden := []string{"Disjoint", "SharedEnds", "Capacity", "Apart"}
	files := 0
	for _, root := range []string{".", "../route", "../balance", "../../../model"} {
		err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
				return err
			}
			positions := token.NewFileSet()
			file, err := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution)
			if err != nil {
				return err
			}
			files++
			ast.Inspect(file, func(n ast.Node) bool {
				if field, ok := n.(*ast.SelectorExpr); ok && slices.Contains(forbidden, field.Sel.Name) {
					t.Errorf("%s reads %s; ask the resource.Table", positions.Position(field.Pos()), field.Sel.Name)
				}
				return true
			})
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
