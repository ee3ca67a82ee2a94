package network

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/testing/filecase"
)

// workbook has a hidden sheet, one of notes and one of roads, as ECMA-376 part 1, clause 18 lays them out.
func workbook(tb testing.TB, rows string) []byte {
	tb.Helper()
	const relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	sheet := func(rows string) string {
		return `<worksheet><dimension ref="A1"/><sheetData>` + rows + "</sheetData></worksheet>"
	}
	const headings = `<row r="2"><c r="B2" t="s"><v>0</v></c><c r="C2" t="s"><v>1</v></c><c r="E2" ` +
		`t="s"><v>2</v></c></row>`
	return zipped(tb,
		"xl/_rels/workbook.xml.rels", `<Relationships>
			<Relationship Id="r1" Target="worksheets/old.xml"/><Relationship Id="r2" Target="worksheets/notes.xml"/>
			<Relationship Id="r3" Target="/xl/worksheets/roads.xml"/>
			<Relationship Id="r4" Type="`+relation+`/sharedStrings" Target="sharedStrings.xml"/>
			<Relationship Id="r5" Type="`+relation+`/styles" Target="styles.xml"/></Relationships>`,
		"xl/workbook.xml", `<workbook xmlns:r="`+relation+`"><sheets><sheet name="Old" state="hidden" r:id="r1"/>
			<sheet name="Notes" r:id="r2"/><sheet name="Roads" r:id="r3"/></sheets></workbook>`,
		"xl/sharedStrings.xml", `<sst><si><t>from</t></si><si><t>to</t></si><si><t>cost</t></si>
			<si><r><t>Le</t></r><r><rPr><b/></rPr><t>_x0020_Mans</t></r><rPh><t>hint</t></rPh></si></sst>`,
		"xl/styles.xml", `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0&quot; km&quot;;[Red]0"/>
			<numFmt numFmtId="165" formatCode="[mm]"/></numFmts>
			<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="16"/><xf numFmtId="56"/><xf numFmtId="165"/></cellXfs></styleSheet>`,
		"xl/worksheets/old.xml", sheet(headings+`<row><c r="B3"><v>8</v></c><c><v>9</v></c><c r="E3"><v>1</v></c></row>`),
		"xl/worksheets/notes.xml", sheet(`<row><c t="str"><v>Prices of last year</v></c></row>`),
		"xl/worksheets/roads.xml", sheet(headings+rows))
}

const workbookRows = `<row r="3"><c r="B3" t="s"><v>3</v></c><c r="C3"><v>7.0</v></c><c r="E3" s="1"><f>1+0.234</f><v>1.234</v></c></row>
	<row r="9"><c r="B9"><v>1E3</v></c><c r="C9" t="inlineStr"><is><t>007</t></is></c><c r="E9" t="str"><v>2,5</v></c></row>`

func TestWorkbooks(t *testing.T) {
	cost := func(cell string) []byte {
		return workbook(t, `<row r="3"><c r="B3"><v>1</v></c><c r="C3"><v>2</v></c>`+cell+`</row>`+workbookRows)
	}
	whole := workbook(t, workbookRows)
	for name, c := range map[string]struct {
		content     []byte
		sheet, want string
	}{
		"the first visible sheet with headings": {whole, "",
			"table with 4 nodes\nLe Mans > 7 cost=1.234\n1000 > 007 cost=2.5\n"},
		"gzipped":          {gzipped(t, whole), "", "1000 > 007 cost=2.5\n"},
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
		"another archive":           {zipped(t, "roads.csv", "from,to"), "", "not a whole Excel workbook"},
		"the old format":            {[]byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), "", "save it as .xlsx"},
	} {
		path := temporary(t, "roads.xlsx", c.content)
		if got := show(t, Source{Arcs: path, Sheet: c.sheet}); !strings.Contains(got, c.want) {
			t.Errorf("%s: got\n%s\nwant %s", name, strings.ReplaceAll(got, filepath.Dir(path), ""), c.want)
		}
	}
}

// sheets returns a workbook of sheets, given as name and rows in turn. Commas part the cells,
// and a last line such as "merge A1:A2" lists merged cells.
func sheets(tb testing.TB, content ...string) []byte {
	tb.Helper()
	var relations, names string
	var parts []string
	for i := 0; i < len(content); i += 2 {
		relations += fmt.Sprintf(`<Relationship Id="%d" Target="%[1]d.xml"/>`, i)
		names += fmt.Sprintf(`<sheet name="%s" id="%d"/>`, content[i], i)
		rows, merges, _ := strings.Cut(content[i+1], "\nmerge ")
		text := "<worksheet><sheetData>"
		for row := range strings.SplitSeq(rows, "\n") {
			text += `<row><c t="str"><v>` + strings.ReplaceAll(row, ",", `</v></c><c t="str"><v>`) + "</v></c></row>"
		}
		text += "</sheetData><mergeCells>"
		for merge := range strings.FieldsSeq(merges) {
			text += `<mergeCell ref="` + merge + `"/>`
		}
		parts = append(parts, fmt.Sprintf("xl/%d.xml", i), text+"</mergeCells></worksheet>")
	}
	return zipped(tb, append(parts, "xl/_rels/workbook.xml.rels", "<Relationships>"+relations+"</Relationships>",
		"xl/workbook.xml", "<workbook><sheets>"+names+"</sheets></workbook>")...)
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
		expect(t, Source{Arcs: filecase.Write(t, "plan.xlsx", sheets(t, c.sheets...))}, c.want)
	}
}
