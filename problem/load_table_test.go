package problem

import (
	"path/filepath"
	"testing"

	"github.com/skein-solver/skein/internal/testing/filecase"
)

// TestRequestTables reads the cases in testdata/tables: a file of requests, and after its name
// any further keys of the network, whose file is links.csv.
func TestRequestTables(t *testing.T) { filecase.Run(t, "testdata/tables/*.txtar", showRequests) }

const tableLinks = "id,from,to,cost,room\nL1,1,2,1,9 Gbps\nL2,2,3,1,9 Gbps\nL3,1,3,5,4 Gbps\n"

func showRequests(t *testing.T, c filecase.Case) string {
	t.Helper()
	filecase.Write(t, "links.csv", tableLinks)
	path := filecase.Write(t, "problem.yaml",
		"network: {arcs: links.csv, directed: false, "+c.Settings+"}\npaths: "+c.Files[0].Name)
	shown := show(t, path)
	if in, err := loadAndCompile(path); err == nil {
		for _, warning := range in.Warnings() {
			shown += "? " + warning + "\n"
		}
	}
	return shown
}

func FuzzDemands(f *testing.F) {
	for _, c := range filecase.Load(f, "testdata/tables/requests.txtar") {
		f.Add(c.Files[0].Data)
	}
	folder := f.TempDir()
	filecase.Write(f, filepath.Join(folder, "links.csv"), tableLinks)
	path := filecase.Write(f, filepath.Join(folder, "problem.yaml"),
		"network: {arcs: links.csv, columns: {capacity: room}}\npaths: requests")
	f.Fuzz(func(t *testing.T, content []byte) {
		filecase.Write(t, filepath.Join(folder, "requests"), content)
		show(t, path)
	})
}
