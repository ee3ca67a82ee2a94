//go:build full

package report

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/failure"
)

// sheetsInLibreOffice returns each sheet of a workbook as CSV, in which only text has quotes.
func sheetsInLibreOffice(t *testing.T, workbook string) map[string]string {
	t.Helper()
	folder := t.TempDir()
	const everySheet = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,true,true,false,false,false,-1"
	output, err := exec.CommandContext(t.Context(), "soffice", "--headless", "-env:UserInstallation=file://"+folder+"/profile",
		"--convert-to", everySheet, "--outdir", folder, workbook).CombinedOutput()
	if err != nil {
		t.Fatalf("soffice (of LibreOffice 7.2 or later): %v\n%s", err, output)
	}
	sheets := map[string]string{}
	files, _ := filepath.Glob(filepath.Join(folder, "*.csv"))
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		_, name, _ := strings.Cut(strings.TrimSuffix(filepath.Base(file), ".csv"), "-")
		sheets[name] = string(content)
	}
	return sheets
}

func TestFullLibreOfficeOpensTheWorkbooksOfStudies(t *testing.T) {
	workbook := filepath.Join(t.TempDir(), "study.xlsx")
	for _, c := range []struct {
		write func() error
		want  map[string]string
	}{
		{func() error { return WriteFailures(workbook, "", someFailures()) }, map[string]string{
			"Failures": `"duct","=1+1",,,2,1,2.5,2,"007|<b>","007",1,"optimal"`,
			"Links":    `0,"L1","A","B",10,2,7.5,"=1+1"`, "New paths": `"duct","=1+1","<b>",1,"A|B"`,
		}},
		{func() error { return WriteFailures(workbook, "", &failure.Table{}) }, map[string]string{"Failures": `"kind","name"`}},
		{func() error { return WriteSweepTable(workbook, "", variedSweep()) }, map[string]string{
			"Runs": "\n" + `"007",0.1,1,0,1,"optimal",2,2,30,30,`,
		}},
	} {
		if err := c.write(); err != nil {
			t.Fatal(err)
		}
		sheets := sheetsInLibreOffice(t, workbook)
		for name, row := range c.want {
			if !strings.Contains(sheets[name], row) {
				t.Errorf("the sheet %s lacks %s:\n%s", name, row, sheets[name])
			}
		}
	}
}
