package report

import (
	"bufio"
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/words"
)

// mostStudyRows keeps a study's page quick to open.
const mostStudyRows = 2000

// studyPage is what page/study.html shows. It has no script.
type studyPage struct {
	Title, Subtitle string

	Tone            string // the class of a status, which colours the lead
	Headline, Cause string
	Figures         []figure
	Sections        []studySection
	Warnings        []string
}

type studySection struct {
	Title, Note string
	Columns     []studyCell
	Rows        [][]studyCell
	Omitted     string
}

type studyCell struct {
	Text  string
	Class string
	Bar   float64 // in percent of the cell; 0 for none
}

func textCell(text string) studyCell   { return studyCell{Text: cmp.Or(text, "–")} }
func numberCell(text string) studyCell { return studyCell{Text: cmp.Or(text, "–"), Class: "number"} }
func listCell(names []string) studyCell {
	return studyCell{Text: cmp.Or(words.List(names, "and"), "–"), Class: "names"}
}

func barCell(text string, value, full float64) studyCell {
	cell := numberCell(text)
	if full > 0 {
		cell.Bar = float64(int(1000*min(value/full, 1))) / 10
	}
	return cell
}

// newStudySection aligns each heading as the first cell under it.
func newStudySection(title, note string, headings []string, rows [][]studyCell) studySection {
	s := studySection{Title: title, Note: note, Rows: rows[:min(len(rows), mostStudyRows)]}
	for i, heading := range headings {
		s.Columns = append(s.Columns, studyCell{Text: heading})
		if len(rows) > 0 && rows[0][i].Class == "number" {
			s.Columns[i].Class = "number"
		}
	}
	if more := len(rows) - len(s.Rows); more > 0 {
		s.Omitted = "… and " + words.Int(more) + " more, which an .xlsx file lists"
	}
	return s
}

// studyFormats are those of every study, besides its own JSON.
var studyFormats = []string{".html", ".htm", ".csv", ".xlsx"}

// IsStudyFormat reports whether a file's name is that of a study's page, table or workbook.
func IsStudyFormat(path string) bool { return slices.Contains(studyFormats, extension(path)) }

// renderStudy writes a page, a workbook, or else the first table as CSV.
func renderStudy(w io.Writer, extension string, page func() *studyPage, tables func() []*table) error {
	return buffered(w, func(w *bufio.Writer) error {
		switch strings.ToLower(extension) {
		case ".html", ".htm":
			return templates().ExecuteTemplate(w, "study.html", page())
		case ".xlsx":
			return writeSheets(w, tables())
		}
		return writeTable(w, tables()[0])
	})
}
