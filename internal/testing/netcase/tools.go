//go:build full

package netcase

import (
	"encoding/json"
	"errors"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/skein-solver/skein/network"
)

// Tool runs a program in the working folder, and returns its output.
func Tool(t *testing.T, name string, args ...string) []byte {
	t.Helper()
	var complaints strings.Builder
	command := exec.CommandContext(t.Context(), name, args...)
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", name, args, err, &complaints)
	}
	return output
}

// Python runs a script of testdata in a new working folder, with the Python that lies beside GDAL's programs,
// and decodes the JSON that it prints.
func Python(t *testing.T, script string, printed any) {
	t.Helper()
	gdal, err := exec.LookPath("ogr2ogr")
	if err != nil {
		t.Fatal(err)
	}
	path, _ := filepath.Abs(filepath.Join("testdata", script)) // the working folder is known
	t.Chdir(t.TempDir())
	t.Setenv("PROJ_DATA", filepath.Join(gdal, "../../share/proj"))
	t.Setenv("GDAL_DRIVER_PATH", filepath.Join(gdal, "../../lib/gdalplugins"))
	if err := json.Unmarshal(Tool(t, filepath.Join(gdal, "../python"), path), printed); err != nil {
		t.Fatal(err)
	}
}

// Reading is what another program reads from a file: the two ends of each arc, and some columns.
type Reading struct {
	File    string
	Ends    [][2]string
	Numbers map[string][]float64
	Words   map[string][]string
}

// Compare checks that skein reads the same.
func (want Reading) Compare(t *testing.T) {
	t.Helper()
	n := MustLoad(t, network.Source{Arcs: want.File})
	in, got := n.Instance(), Reading{File: want.File, Numbers: map[string][]float64{}, Words: map[string][]string{}}
	for a := range in.Arcs() {
		got.Ends = append(got.Ends, [2]string{in.NodeID(in.From[a]), in.NodeID(in.To[a])})
	}
	var err, failure error
	for name := range want.Numbers {
		got.Numbers[name], failure = n.Numbers(name)
		err = errors.Join(err, failure)
	}
	for name := range want.Words {
		words, failure := n.Words(name)
		got.Words[name], err = Listed(words, &words.OfArc), errors.Join(err, failure)
	}
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty(), cmpopts.EquateApprox(1e-7, 0)); diff != "" || err != nil {
		t.Errorf("%s: %v; -theirs +skein's:\n%.2000s", want.File, err, diff)
	}
}
