package report

import (
	"bufio"
	"encoding/csv"
	"regexp"
)

// writeCSV writes a row for each path.
func writeCSV(w *bufio.Writer, s *scene) error { return writeTable(w, s.withRoutes(s.pathTable())) }

func writeTable(w *bufio.Writer, t *table) error {
	file := csv.NewWriter(w)
	record := make([]string, len(t.columns))
	for i, name := range t.columns {
		record[i] = asText(name)
	}
	_ = file.Write(record) // Error has the first failure
	for _, row := range t.rows {
		for i, cell := range row {
			record[i] = asText(text(cell))
		}
		_ = file.Write(record)
	}
	file.Flush()
	return file.Error()
}

var (
	formulaStart   = regexp.MustCompile(`^(\s*[=+\-@＝＋－＠]|[\t\r\n])`)
	negativeNumber = regexp.MustCompile(`^-\d+(\.\d+)?$`)
)

// asText puts an apostrophe before a cell that a spreadsheet would run as a formula.
func asText(cell string) string {
	if formulaStart.MatchString(cell) && !negativeNumber.MatchString(cell) {
		return "'" + cell
	}
	return cell
}
