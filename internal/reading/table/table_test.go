package table_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"

	"github.com/skein-solver/skein/internal/testing/filecase"
	"github.com/skein-solver/skein/internal/testing/netcase"
	"github.com/skein-solver/skein/network"
)

func TestCases(t *testing.T) { netcase.Run(t) }

func FuzzTable(f *testing.F) { netcase.Fuzz(f, "table") }

// FuzzWorkbook varies a sheet's rows, as changes to the archive would only break its checksums.
func FuzzWorkbook(f *testing.F) {
	f.Add(netcase.WorkbookRows)
	path := filepath.Join(f.TempDir(), "roads.xlsx")
	f.Fuzz(func(t *testing.T, rows string) {
		netcase.Show(t, network.Source{Arcs: filecase.Write(t, path, netcase.Workbook(t, rows))})
	})
}

// FuzzSheets varies the cells and merges of the sheets that GNPy has.
func FuzzSheets(f *testing.F) {
	f.Add("City,Latitude,Longitude\nA,1,2\nB,3,4", "Node A,Node Z,Distance (km),Distance (km)\nA,B,,7\n,A,2\nmerge A2:A3")
	f.Add("", "From,To,Figures,\n,,Cost,km\nA,B,$1,2 km\n,C,,3 km\nTotal,,6,10\nmerge A1:A2 C1:D1 A3:A4 C3:C4")
	path := filepath.Join(f.TempDir(), "plan.xlsx")
	f.Fuzz(func(t *testing.T, nodes, links string) {
		netcase.Show(t, network.Source{Arcs: filecase.Write(t, path, netcase.Sheets(t, "Nodes", nodes, "Links", links))})
	})
}

func TestWorkbooks(t *testing.T) {
	cost := func(cell string) []byte {
		return netcase.Workbook(t, `<row r="3"><c r="B3"><v>1</v></c><c r="C3"><v>2</v></c>`+cell+`</row>`+netcase.WorkbookRows)
	}
	whole := netcase.Workbook(t, netcase.WorkbookRows)
	for name, c := range map[string]struct {
		content     []byte
		sheet, want string
	}{
		"the first visible sheet with headings": {whole, "",
			"table with 4 nodes\nLe Mans > 7 cost=1.234\n1000 > 007 cost=2.5\n"},
		"gzipped":          {netcase.Gzipped(t, whole), "", "1000 > 007 cost=2.5\n"},
		"a sheet by name":  {whole, "old", "table with 2 nodes\n8 > 9 cost=1\n"},
		"a misspelt sheet": {whole, "Raods", `no sheet is named "Raods"; did you mean "Roads"?`},
		"a date": {cost(`<c r="E3" s="2"><v>45413</v></c>`), "",
			`roads.xlsx:3: "cost" of arc 0 ("1" to "2") is "a date or time: 45413"`},
		"a Japanese date":           {cost(`<c r="E3" s="3"><v>45413</v></c>`), "", "a date or time: 45413"},
		"elapsed minutes":           {cost(`<c r="E3" s="4"><v>0.0625</v></c>`), "", "a date or time: 0.0625"},
		"an error":                  {cost(`<c r="E3" t="e"><v>#DIV/0!</v></c>`), "", `is "#DIV/0!"`},
		"a formula without a value": {cost(`<c r="E3"><f>A1</f></c>`), "", "never calculated"},
		"a lost string":             {cost(`<c r="E3" t="s"><v>99</v></c>`), "", "which the workbook lacks"},
		"cut short":                 {whole[:len(whole)/2], "", "is damaged or cut short"},
		"another archive":           {netcase.Zipped(t, "roads.csv", "from,to"), "", "not a whole Excel workbook"},
		"the old format":            {[]byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), "", "save it as .xlsx"},
	} {
		path := netcase.Temporary(t, "roads.xlsx", c.content)
		if got := netcase.Show(t, network.Source{Arcs: path, Sheet: c.sheet}); !strings.Contains(got, c.want) {
			t.Errorf("%s: got\n%s\nwant %s", name, strings.ReplaceAll(got, filepath.Dir(path), ""), c.want)
		}
	}
}

func TestWorkbookLayouts(t *testing.T) {
	for _, c := range []struct {
		sheets []string
		want   string
	}{
		{
			[]string{"Plan", "From,To,Figures,\n,,Cost,km\nA,B,1,2\n,C,,3\n,,,\n,D,4,5\nTotal,,6,10\nmerge A1:A2 B1:B2 " +
				"C1:D1 A3:A6 C3:C4 B4:B5 A7:B7"},
			"4 nodes\nA > B Cost=1 km=2\nA > C Cost=1 km=3\nA > D Cost=4 km=5\n",
		},
		{[]string{"Plan", "Ends,,cost\nfrom,to,\nA,B,1\nmerge A1:B1 C1:C2"}, "A > B cost=1\n"},
		{[]string{"Plan", "from,to,cost\nA,B,1\nC,D,2\n,E,3\nmerge A2:A3"}, `the arc at "E" has only one end`},
		{
			[]string{"Demands", "from,to\nA,B", "Old links", "from,to\nC,D", "Links", "from,to\nE,F", "Notes", "none"},
			`E > F` + "\n" + `? plan.xlsx: the sheet "Links" is read, though "Demands", "Old links" would fit too; ` +
				`to read another, set network.sheet`,
		},
		{[]string{"Demands", "from,to\nA,B", "Fibre", "from,to\nC,D"}, "C > D"},
		{
			[]string{
				"Nodes", "City,Region,Latitude,Longitude\nA,West,1,2\nB,West,3,4\nC,,,",
				"Links", ",,east,,west,\nNode A,Node Z,Distance (km),Cable id,Distance (km),Cable " +
					"id\nA,B,,c1,,c2\nB,A,80,,,\nB,C,20,,25,",
			},
			"gnpy with 3 nodes\nA - B km=80\nB - A km=80\nB - C km=20/25\nA: lon=2 lat=1\nB: lon=4 lat=3\n",
		},
	} {
		t.Chdir(t.TempDir())
		netcase.Expect(t, network.Source{Arcs: filecase.Write(t, "plan.xlsx", netcase.Sheets(t, c.sheets...))}, c.want)
	}
}

func TestCellsThatAreNoValue(t *testing.T) {
	const headings = `<row><c t="str"><v>from</v></c><c t="str"><v>to</v></c><c t="str"><v>cost</v></c></row>`
	const stale, ends = `<calcPr fullCalcOnLoad="1"/>`, "<c><v>1</v></c><c><v>2</v></c>"
	for _, c := range []struct{ settings, row, want string }{
		{stale, "<row>" + ends + "<c><f>A1</f><v>0</v></c>", "never calculated"},
		{stale, "<row>" + ends + "<c><f>A1</f><v>7</v></c>", "cost=7"},
		{"", "<row>" + ends + "<c><f>A1</f><v>0</v></c>", "cost=0"},
		{"", `<row><c><v>1</v></c><c t="e"><v>#N/A</v></c>`, `"to" is "#N/A", an error`},
		{"", `<row><c><v>1</v></c><c><f>A1</f></c>`, `"to" is "(a formula that was never calculated)"`},
		{"", `<row hidden="1">` + ends, `has 1 hidden row, read like the others; first: row 2`},
		{"", `<row><c s="1"><v>1</v></c><c><v>2</v></c>`, `has 1 struck-out row`},
	} {
		netcase.Expect(t, network.Source{Arcs: netcase.Temporary(t, "roads.xlsx", netcase.Zipped(t,
			"xl/_rels/workbook.xml.rels", `<r><R Id="1" Target="sheet.xml"/><R Id="2" Type="x/styles" Target="styles.xml"/></r>`,
			"xl/workbook.xml", `<workbook><sheets><sheet name="Roads" id="1"/></sheets>`+c.settings+"</workbook>",
			"xl/styles.xml", `<s><fonts><font/><font><strike/></font></fonts><cellXfs><xf/><xf fontId="1"/></cellXfs></s>`,
			"xl/sheet.xml", "<worksheet><sheetData>"+headings+c.row+"</row></sheetData></worksheet>"))}, c.want)
	}
}

func TestASheetOfOriginsAndDestinationsWinsOverThatOfLinks(t *testing.T) {
	path := netcase.Temporary(t, "plan.xlsx", netcase.Sheets(t, "Links", "from,to\nA,B", "Traffic", "Gbps\n,A,B\nA,,5\nB,0,"))
	file, err := input.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	layout := table.Layout{Required: []table.Role{table.From, table.To}, Rivals: table.LinkSheets, Matrix: true}
	rows, err := table.Open(file, layout, table.Options{})
	if err != nil || !rows.Next() || fmt.Sprintf("%s", rows.Cells) != "[A B 5]" || rows.Next() || rows.Err() != nil {
		t.Errorf("got %+v (%v)", rows, err)
	}
}
