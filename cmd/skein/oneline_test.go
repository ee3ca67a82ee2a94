package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"github.com/skein-solver/skein/internal/testing/filecase"
)

// savedForms returns the France table as people and programs save it, by file name.
// testdata/roads.xlsx is that table, written by XlsxWriter below a title on the second sheet.
func savedForms(t *testing.T) map[string]string {
	t.Helper()
	content, err := os.ReadFile("../../examples/france/roads.csv")
	workbook, workbookErr := os.ReadFile("testdata/roads.xlsx")
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, packErr := packer.Write(content)
	if err := errors.Join(err, workbookErr, packErr, packer.Close()); err != nil {
		t.Fatal(err)
	}
	table := string(content)
	_, body, _ := strings.Cut(table, "\n")
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(table) }
	rewrite := func(pattern, template, text string) string {
		return regexp.MustCompile(pattern).ReplaceAllString(text, template)
	}
	encode := func(coding encoding.Encoding, text string) string {
		encoded, err := coding.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	indexed := ",from,to,cost,minutes,km\n"
	for i, line := range slices.Collect(strings.Lines(body)) {
		indexed += fmt.Sprint(i, ",", line)
	}
	european := replace(",", ";", ".", ",", "\n", "\r\n")
	return map[string]string{
		"plain.csv":        table,
		"bom.csv":          "\ufeff" + table,
		"utf-16le.txt":     encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), replace(",", "\t", "\n", "\r\n")),
		"utf-16be.csv":     encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), table),
		"windows-1252.csv": encode(charmap.Windows1252, european),
		"sep.csv":          "\ufeffsep=;\r\n" + european,
		"cr.csv":           strings.TrimSuffix(replace("\n", "\r"), "\r"),
		"quoted.csv":       rewrite(`[^,\n]+`, `"$0"`, table),
		"quoted-comma.csv": rewrite(`(\d+)\.(\d+)`, `"$1,$2"`, table),
		"spaces.csv":       replace(",", " ,\u00a0"),
		"title.csv":        "Roads from Paris to Toulouse,,,,\n\n" + replace("\n", "\n,,,,\n\n"),
		"index.csv":        indexed,
		"decomposed.csv":   norm.NFD.String(table),
		"both-accents.csv": strings.Replace(table, "Orléans", norm.NFD.String("Orléans"), 2),
		"capitals.csv":     "SOURCE,Target,Cost,MINUTES,Km\n" + body,
		"u-v.csv":          "u,v,cost,minutes,km\n" + body,
		"tail-head.csv":    "tail,head,cost,minutes,km\n" + body,
		"from-node.csv":    "From Node,to_node,cost,minutes,km\n" + body,
		"tabs.tsv":         replace(",", "\t"),
		"roads.csv.gz":     packed.String(),
		"roads.xlsx":       string(workbook),
	}
}

func TestOneLineSolvesEverySavedFormOfTheFranceTable(t *testing.T) {
	const line = "--undirected --from Paris --to Toulouse --count 3 --minimize cost --max minutes=720 --within minutes=0.1 -o result.json"
	for name, content := range savedForms(t) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := filepath.Dir(filecase.Write(t, filepath.Join(t.TempDir(), name), content))
			status, output := runIn(t, dir, append([]string{"solve", name}, strings.Fields(line)...)...)
			result := resultIn(t, dir, output)
			if status != 0 || math.Abs(result.Objective-354.24) > 1e-9 || !strings.Contains(fmt.Sprint(result.Paths), " Orléans ") {
				t.Errorf("exit status %d, objective %v, paths %v", status, result.Objective, result.Paths)
			}
		})
	}
}
