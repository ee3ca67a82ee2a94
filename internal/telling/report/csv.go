package report

import (
	"bufio"
	"encoding/csv"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/telling/words"
)

// writeCSV writes a row for each path of the answer.
func writeCSV(w *bufio.Writer, s *scene) error {
	weights, table := s.weights(), csv.NewWriter(w)
	header := []string{"path", "name", "from", "to"}
	for _, weight := range weights {
		header = append(header, asText(s.heading(weight)))
	}
	_ = table.Write(append(header, "nodes", "arcs")) // Error has the first failure
	for i, path := range s.answer() {
		start, goal := ends(path)
		row := []string{strconv.Itoa(i), asText(s.in.Requests[path.Request].Name), asText(s.in.NodeID(start)), asText(s.in.NodeID(goal))}
		for _, weight := range weights {
			row = append(row, words.Number(s.in.Length(path, weight)))
		}
		nodes, arcs := make([]string, len(path.Nodes)), s.result.Paths[i].ArcIDs
		for j, v := range path.Nodes {
			nodes[j] = s.in.NodeID(v)
		}
		if len(arcs) == 0 {
			for _, a := range path.Arcs {
				arcs = append(arcs, strconv.Itoa(int(a)))
			}
		}
		_ = table.Write(append(row, asText(strings.Join(nodes, " > ")), asText(strings.Join(arcs, " > "))))
	}
	table.Flush()
	return table.Error()
}

// heading returns a weight's name as a column or property, kept apart from the fixed ones.
func (s *scene) heading(weight int) string {
	name := s.in.Weights[weight].Name
	if slices.Contains([]string{"path", "name", "from", "to", "nodes", "arcs", "kind", "stroke"}, strings.ToLower(name)) {
		return name + " (weight)"
	}
	return name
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
