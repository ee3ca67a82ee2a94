package board

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
)

// Write stores a board, as Escape or Planted returned it, in a folder:
// arcs.csv, nodes.csv and problem.json. It returns the path of the last.
func Write(folder string, in *instance.Instance) (string, error) {
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return "", err
	}
	problem := filepath.Join(folder, "problem.json")
	return problem, errors.Join(
		writeFile(filepath.Join(folder, "arcs.csv"), in, writeArcs),
		writeFile(filepath.Join(folder, "nodes.csv"), in, writeNodes),
		writeFile(problem, in, writeProblem),
	)
}

// writeFile lets write ignore errors: a bufio.Writer keeps the first for Flush.
func writeFile(path string, in *instance.Instance, write func(*bufio.Writer, *instance.Instance)) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriterSize(file, 1<<20)
	write(w, in)
	return errors.Join(w.Flush(), file.Close())
}

func writeArcs(w *bufio.Writer, in *instance.Instance) {
	fmt.Fprintln(w, "from,to,length")
	ids := &in.Places.IDs
	for a, length := range in.Weights[Length].Values {
		row := append(append(w.AvailableBuffer(), ids.Bytes(int(in.From[a]))...), ',')
		row = append(append(row, ids.Bytes(int(in.To[a]))...), ',')
		_, _ = w.Write(append(strconv.AppendInt(row, int64(length), 10), '\n'))
	}
}

func writeNodes(w *bufio.Writer, in *instance.Instance) {
	fmt.Fprintln(w, "id,x,y")
	for v := range in.Nodes {
		row := append(w.AvailableBuffer(), in.Places.IDs.Bytes(v)...)
		row = strconv.AppendFloat(append(row, ','), in.Places.X[v], 'f', -1, 64)
		row = strconv.AppendFloat(append(row, ','), in.Places.Y[v], 'f', -1, 64)
		_, _ = w.Write(append(row, '\n'))
	}
}

// writeProblem puts each request on a line of its own, so that the file is easy to edit.
func writeProblem(w *bufio.Writer, in *instance.Instance) {
	fmt.Fprintf(w, `{
  "network": {"arcs": "arcs.csv", "nodes": "nodes.csv", "directed": false},
  "disjoint": "node",
  "shared_ends": %t,
  "minimize": "length",
`, in.SharedEnds)
	if len(in.Balance) > 0 {
		fmt.Fprintf(w, `  "balance": [{"weight": "length", "within": %v}],`+"\n", in.Balance[0].Within)
	}
	fmt.Fprint(w, `  "paths": [`)
	for i, request := range in.Requests {
		if i > 0 {
			fmt.Fprint(w, ",")
		}
		fmt.Fprintf(w, "\n"+`    {"name": %q, "from": %s, "to": %s}`,
			request.Name, ends(in, request.From), ends(in, request.To))
	}
	fmt.Fprint(w, "\n  ]\n}\n")
}

func ends(in *instance.Instance, nodes []instance.Node) string {
	quoted := make([]string, len(nodes))
	for i, v := range nodes {
		quoted[i] = strconv.Quote(in.NodeID(v))
	}
	if len(quoted) == 1 {
		return quoted[0]
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}
