//go:build full

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestFullLibreOfficeOpensTheWorkbooks(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS("../../examples/backbone")); err != nil {
		t.Fatal(err)
	}
	run := func(status int, line string, more ...string) {
		t.Helper()
		words := append(strings.Fields(line), more...)
		command := exec.CommandContext(t.Context(), words[0], words[1:]...)
		command.Dir = folder
		output, err := command.CombinedOutput()
		if exitStatus(err) != status {
			t.Fatalf("%s: %v\n%s", line, err, output)
		}
	}
	run(0, "skein report problem.yaml plan.json -o plan.xlsx --title =1+1")
	run(0, "skein report replan.yaml plan.json -o unfit.xlsx")
	run(3, "skein solve problem.yaml --set paths[0].count=4 --report nearest.xlsx")
	run(0, "skein failures problem.yaml plan.json --each node --reroute -o failures.xlsx")
	run(0, "skein sweep problem.yaml --vary minimize=km,hops -o sweep.xlsx")

	// The last option of the filter saves every sheet, each in a file of its own.
	run(0, "soffice --headless", "-env:UserInstallation=file://"+filepath.Join(folder, "profile"),
		"--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false,false,false,-1",
		"--outdir", "read", "plan.xlsx", "unfit.xlsx", "nearest.xlsx", "failures.xlsx", "sweep.xlsx")
	for sheets, want := range map[string]string{
		"plan-paths":    "0,bank,Ashby,Kelby,572,4,Ashby > Brill > Elstow > Holt > Kelby",
		"plan-summary":  "=1+1,optimal,12,12,296100,296100",
		"unfit-broken":  "bank #2 holds arc Farlow – Ickham (L14)",
		"nearest-paths": "a path of a changed problem",
		"failures-*":    "node,Ashby",
		"sweep-*":       "296100",
	} {
		var read []byte
		files, _ := filepath.Glob(filepath.Join(folder, "read", sheets+".csv"))
		for _, file := range files {
			content, _ := os.ReadFile(file)
			read = append(read, content...)
		}
		if !strings.Contains(string(read), want) {
			t.Errorf("LibreOffice reads %s as:\n%s\nwant %q", sheets, read, want)
		}
	}
}
