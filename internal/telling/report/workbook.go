package report

import (
	"archive/zip"
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Excel's limits.
const (
	mostSheetRows = 1<<20 - 1 // under the heading
	mostCellUnits = 32_767    // of UTF-16
)

const (
	sheetML   = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	packageML = "http://schemas.openxmlformats.org/package/2006"
	relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	partType  = "application/vnd.openxmlformats-officedocument.spreadsheetml."
)

// The styles of cells, as workbookStyles lists them. Text has the format "@", and so stays text when it is edited.
const textStyle, headingStyle = 1, 2

const workbookStyles = `<styleSheet xmlns="` + sheetML + `">
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>
<cellXfs count="3"><xf xfId="0"/><xf xfId="0" numFmtId="49" applyNumberFormat="1"/>
<xf xfId="0" numFmtId="49" fontId="1" applyNumberFormat="1" applyFont="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`

// writeWorkbook writes each table as a sheet of an Office Open XML workbook (ECMA-376), or as several if it
// is too long. Users' text goes into inline strings, which are never formulas.
func writeWorkbook(w *bufio.Writer, s *scene) error { return writeSheets(w, s.tables()) }

func writeSheets(w *bufio.Writer, tables []*table) error {
	archive := zip.NewWriter(w)
	var failure error
	part := func(name string) io.Writer {
		entry, err := archive.Create(name)
		if err != nil {
			failure, entry = err, io.Discard
		}
		fmt.Fprint(entry, xml.Header)
		return entry
	}
	sheets := sheetsOf(tables, mostSheetRows)
	if len(sheets) == 0 { // a workbook needs one
		sheets = tables[:min(len(tables), 1)]
	}
	var types, links, names strings.Builder
	for i, sheet := range sheets {
		fmt.Fprintf(&types, `<Override PartName="/xl/worksheets/sheet%d.xml" ContentType="%sworksheet+xml"/>`, i+1,
			partType)
		fmt.Fprintf(&links, `<Relationship Id="rId%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, i+1,
			relations)
		fmt.Fprintf(&names, `<sheet name="%s" sheetId="%d" r:id="rId%[2]d"/>`, sheet.name, i+1)
	}
	fmt.Fprintf(part("[Content_Types].xml"), `<Types xmlns="%s/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Override PartName="/xl/workbook.xml" ContentType="%[2]ssheet.main+xml"/>
<Override PartName="/xl/styles.xml" ContentType="%[2]sstyles+xml"/>%s</Types>`, packageML, partType, &types)
	fmt.Fprintf(part("_rels/.rels"), `<Relationships xmlns="%s/relationships">
<Relationship Id="rId1" Type="%s/officeDocument" Target="xl/workbook.xml"/></Relationships>`, packageML, relations)
	fmt.Fprintf(part("xl/_rels/workbook.xml.rels"), `<Relationships xmlns="%s/relationships">%s
<Relationship Id="styles" Type="%s/styles" Target="styles.xml"/></Relationships>`, packageML, &links, relations)
	fmt.Fprintf(part("xl/workbook.xml"), `<workbook xmlns="%s" xmlns:r="%s"><sheets>%s</sheets></workbook>`,
		sheetML, relations, &names)
	fmt.Fprint(part("xl/styles.xml"), workbookStyles)
	for i, sheet := range sheets {
		writeSheet(part(fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1)), sheet)
	}
	if failure != nil {
		return failure
	}
	return archive.Close()
}

func sheetsOf(tables []*table, mostRows int) (sheets []*table) {
	for _, t := range tables {
		name, first := t.name, len(sheets)
		for rows := range slices.Chunk(t.rows, mostRows) {
			sheets = append(sheets, &table{name: name, columns: t.columns, rows: rows})
			name = fmt.Sprintf("%s %d", t.name, len(sheets)-first+1)
		}
	}
	return sheets
}

func writeSheet(w io.Writer, t *table) {
	fmt.Fprintf(w, `<worksheet xmlns="%s"><sheetViews><sheetView workbookViewId="0">`+
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews><cols>`,
		sheetML)
	heading := make([]any, len(t.columns))
	for i, name := range t.columns {
		width := utf8.RuneCountInString(name) + 2 // and the filter's button
		for _, row := range t.rows[:min(len(t.rows), 200)] {
			width = max(width, utf8.RuneCountInString(text(row[i])))
		}
		heading[i] = name
		fmt.Fprintf(w, `<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, i+1, min(width+2, 100))
	}
	fmt.Fprint(w, "</cols><sheetData>")
	writeRow(w, 1, heading, headingStyle)
	for i, row := range t.rows {
		writeRow(w, i+2, row, textStyle)
	}
	fmt.Fprintf(w, `</sheetData><autoFilter ref="A1:%s%d"/></worksheet>`, columnLetters(len(t.columns)-1),
		len(t.rows)+1)
}

func writeRow(w io.Writer, number int, cells []any, style int) {
	row := fmt.Appendf(nil, `<row r="%d">`, number)
	for i, cell := range cells {
		switch at := columnLetters(i) + strconv.Itoa(number); cell := cell.(type) {
		case string:
			row = fmt.Appendf(row, `<c r="%s" s="%d" t="inlineStr"><is><t xml:space="preserve">%s</t></is></c>`,
				at, style, cellText(cell))
		case int, float64:
			row = fmt.Appendf(row, `<c r="%s"><v>%v</v></c>`, at, cell)
		}
	}
	_, _ = w.Write(append(row, "</row>\n"...)) // closing the archive fails too
}

func columnLetters(column int) string {
	letter := string(rune('A' + column%26))
	if column < 26 {
		return letter
	}
	return columnLetters(column/26-1) + letter
}

// needsCode matches what XML cannot hold, and the start of text that Excel would take for such a character's code.
var needsCode = regexp.MustCompile(`[\x00-\x08\x0b\x0c\x0e-\x1f]|_x[0-9a-fA-F]{4}`)

// cellText escapes a text, and cuts it to what a cell holds.
func cellText(text string) string {
	const cut = "… (cut short; the result file has it all)"
	if len(text) > mostCellUnits {
		if units := utf16.Encode([]rune(text)); len(units) > mostCellUnits {
			text = string(utf16.Decode(units[:mostCellUnits-len(cut)])) + cut
		}
	}
	text = needsCode.ReplaceAllStringFunc(text,
		func(found string) string { return fmt.Sprintf("_x%04X_%s", found[0], found[1:]) })
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder cannot fail
	return b.String()
}
