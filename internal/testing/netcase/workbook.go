package netcase

import (
	"fmt"
	"strings"
	"testing"
)

// OneSheet returns a workbook of some rows in XML.
func OneSheet(tb testing.TB, rows []byte) []byte {
	tb.Helper()
	return Zipped(tb,
		"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="1" Target="sheet.xml"/></Relationships>`,
		"xl/workbook.xml", `<workbook><sheets><sheet name="Roads" id="1"/></sheets></workbook>`,
		"xl/sheet.xml", "<worksheet><sheetData>"+string(rows)+"</sheetData></worksheet>")
}

// Workbook has a hidden sheet, one of notes and one of roads, as ECMA-376 part 1, clause 18 lays them out.
func Workbook(tb testing.TB, rows string) []byte {
	tb.Helper()
	const relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	sheet := func(rows string) string {
		return `<worksheet><dimension ref="A1"/><sheetData>` + rows + "</sheetData></worksheet>"
	}
	const headings = `<row r="2"><c r="B2" t="s"><v>0</v></c><c r="C2" t="s"><v>1</v></c><c r="E2" ` +
		`t="s"><v>2</v></c></row>`
	return Zipped(tb,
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

// WorkbookRows are some rows for Workbook.
const WorkbookRows = `<row r="3"><c r="B3" t="s"><v>3</v></c><c r="C3"><v>7.0</v></c><c r="E3" s="1"><f>1+0.234</f><v>1.234</v></c></row>
	<row r="9"><c r="B9"><v>1E3</v></c><c r="C9" t="inlineStr"><is><t>007</t></is></c><c r="E9" t="str"><v>2,5</v></c></row>`

// Sheets returns a workbook of sheets, given as name and rows in turn. Commas part the cells,
// and a last line such as "merge A1:A2" lists merged cells.
func Sheets(tb testing.TB, content ...string) []byte {
	tb.Helper()
	var relations, names string
	var parts []string
	for i := 0; i < len(content); i += 2 {
		relations += fmt.Sprintf(`<Relationship Id="%d" Target="%[1]d.xml"/>`, i)
		names += fmt.Sprintf(`<sheet name="%s" id="%d"/>`, content[i], i)
		rows, merges, _ := strings.Cut(content[i+1], "\nmerge ")
		var text strings.Builder
		text.WriteString("<worksheet><sheetData>")
		for row := range strings.SplitSeq(rows, "\n") {
			text.WriteString(`<row><c t="str"><v>` + strings.ReplaceAll(row, ",", `</v></c><c t="str"><v>`) + "</v></c></row>")
		}
		text.WriteString("</sheetData><mergeCells>")
		for merge := range strings.FieldsSeq(merges) {
			text.WriteString(`<mergeCell ref="` + merge + `"/>`)
		}
		parts = append(parts, fmt.Sprintf("xl/%d.xml", i), text.String()+"</mergeCells></worksheet>")
	}
	return Zipped(tb, append(parts, "xl/_rels/workbook.xml.rels", "<Relationships>"+relations+"</Relationships>",
		"xl/workbook.xml", "<workbook><sheets>"+names+"</sheets></workbook>")...)
}
