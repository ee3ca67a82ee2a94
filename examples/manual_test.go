package examples

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein"
	"github.com/skein-solver/skein/internal/testing/filecase"
	"github.com/skein-solver/skein/problem"
)

// In the page on the rules, a table follows its file's name, and each problem is followed by its answer.
var (
	tableInPage   = regexp.MustCompile("(?s)`([\\w-]+\\.csv)`:\n\n```csv\n(.*?)```")
	problemInPage = regexp.MustCompile("(?s)```yaml\n(.*?)```\n\n```text\n(.*?)```")
)

func TestRulesPageShowsTheAnswersThatSkeinGives(t *testing.T) {
	page, err := os.ReadFile("../docs/rules.md")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for _, table := range tableInPage.FindAllSubmatch(page, -1) {
		filecase.Write(t, filepath.Join(dir, string(table[1])), table[2])
	}
	examples := problemInPage.FindAllStringSubmatch(string(page), -1)
	if written := strings.Count(string(page), "```yaml"); len(examples) != written || written == 0 {
		t.Fatalf("%d of the page's %d problems have an answer", len(examples), written)
	}
	for _, example := range examples {
		result := solve(t, filecase.Write(t, filepath.Join(dir, "problem.yaml"), example[1]))
		if diff := cmp.Diff(strings.Fields(example[2]), strings.Fields(brief(result))); diff != "" {
			t.Errorf("%sgives\n%s", example[1], brief(result))
		}
	}
}

func solve(t *testing.T, file string) *problem.Result {
	t.Helper()
	p, err := problem.Load(file)
	if err != nil {
		t.Fatal(err)
	}
	result, err := skein.Solve(t.Context(), p, skein.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// brief writes a result as the page does.
func brief(r *problem.Result) string {
	var lines []string
	for _, path := range r.Paths {
		lines = append(lines, path.Name+": "+strings.Join(path.Nodes, " "))
	}
	slices.Sort(lines)
	if r.Status == problem.Infeasible {
		return fmt.Sprintf("infeasible: %s\nnearest: %s\n", r.Reason, r.Nearest.Change)
	}
	figures := fmt.Sprintf("%s, objective %v", r.Status, r.Objective)
	if r.Penalty != nil {
		figures += fmt.Sprint(", penalty ", *r.Penalty)
	}
	lines = append(lines, figures)
	for _, shared := range r.Shared {
		lines = append(lines, "shared: "+shared.Kind+" "+shared.Name)
	}
	if r.Moved != nil {
		lines = append(lines, "moved: "+strings.Join(r.Moved, ", "))
	}
	for _, unrouted := range r.Unrouted {
		lines = append(lines, "unrouted "+unrouted.Name+": "+unrouted.Reason)
	}
	return strings.Join(lines, "\n") + "\n"
}
