package formats

import (
	"bufio"
	"bytes"
	"cmp"
	"regexp"
	"strconv"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
)

// isEdgeList reports whether a text without known headings can be taken for an edge list.
// A table with headings of its own must not be, or they would become an arc.
func isEdgeList(name string, sample []byte) bool {
	if input.Extension(name) == ".csv" {
		return false
	}
	tabs := isTabbed(sample)
	for line := range bytes.Lines(sample) {
		fields, _ := edgeFields(nil, line, tabs)
		for i, field := range fields {
			if _, _, isNumber := input.Number(field, input.Guess); i == 2 && !isNumber ||
				i < 2 && bytes.Contains(field, []byte(";")) {
				return false
			}
		}
		if len(fields) > 0 {
			return len(fields) >= 2 && !bytes.HasSuffix(fields[0], []byte(","))
		}
	}
	return false
}

// isTabbed reports whether tabs alone split every line into two nodes and equally many weights.
// Then a space is part of a name.
func isTabbed(sample []byte) bool {
	width := 0
	for line := range bytes.Lines(sample[:bytes.LastIndexByte(sample, '\n')+1]) {
		fields, _ := edgeFields(nil, line, true)
		if width = cmp.Or(width, len(fields)); len(fields) != 0 && len(fields) != width {
			return false
		}
	}
	return width > 2
}

// edgeFields splits a line into its fields and, as NetworkX writes it, a dictionary.
func edgeFields(fields [][]byte, line []byte, tabs bool) (_ [][]byte, dictionary []byte) {
	if line = input.Trim(line); len(line) == 0 || line[0] == '#' || line[0] == '%' {
		return fields, nil
	}
	for i := 1; i < len(line); i++ {
		if (line[i] == '#' || line[i] == '{') && (line[i-1] == ' ' || line[i-1] == '\t') {
			if line[i] == '{' {
				dictionary = line[i:]
			}
			line = line[:i]
		}
	}
	if !tabs {
		return input.AppendFields(fields, line), dictionary
	}
	for field := range bytes.SplitSeq(line, []byte("\t")) {
		if field = input.Trim(field); len(field) > 0 {
			fields = append(fields, field)
		}
	}
	return fields, dictionary
}

// dictionaryEntry matches a key of a Python dictionary and its value, which NumPy may have wrapped.
var dictionaryEntry = regexp.MustCompile(`['"]([^'"]*)['"]\s*:\s*` +
	`(?:'([^']*)'|"([^"]*)"|(\[[^\]]*\]|\{[^}]*\}|\([^)]*\))|np\.\w+\(([^)]*)\)|([^,}]*))`)

// remarkedHeadings returns the words of a remark above the first arc that starts with names for
// the two ends, such as "# FromNodeId ToNodeId", or nil.
func remarkedHeadings(sample []byte) (headings []string) {
	tabs := isTabbed(sample)
	for line := range bytes.Lines(sample) {
		if fields, _ := edgeFields(nil, line, tabs); len(fields) > 0 {
			break
		}
		fields, _ := edgeFields(nil, bytes.TrimLeft(line, "#% \t"), tabs && bytes.Contains(line, []byte("\t")))
		words := make([]string, len(fields))
		for i, field := range fields {
			words[i] = string(field)
		}
		if layout := (table.Layout{}); layout.Find(words, table.From) == 0 && layout.Find(words, table.To) == 1 {
			headings = words
		}
	}
	return headings
}

// edgeWeights makes the columns after the two nodes: as a remark heads them, or else length, length2 and so on.
func edgeWeights(b *draft.Draft, headings []string, count int) []*draft.Column {
	weights := make([]*draft.Column, count)
	for i := range weights {
		switch {
		case len(headings) == 2+count:
			weights[i] = b.Column(headings[2+i])
		case i == 0:
			weights[i] = b.Column("length")
		default:
			weights[i] = b.Column("length" + strconv.Itoa(i+1))
		}
	}
	if count == 1 {
		weights[0].IsLength = true
		weights[0].Keep = weights[0].Keep || b.Columns.Keep["length"]
	}
	return weights
}

var (
	konectHeader = regexp.MustCompile(`\A%[ \t]*(sym|asym|bip)[ \t]+(\w+)[ \t]*\n`)
	snapHeader   = regexp.MustCompile(`\A#[ \t]*Undirected graph[ \t]*[:(]`)
)

// readFirstRemark heeds what the first line of a SNAP, KONECT or Matrix Market file says of the rest.
func readFirstRemark(b *draft.Draft, sample []byte) error {
	var shape, weights string
	if match := konectHeader.FindSubmatch(sample); match != nil {
		shape, weights = string(match[1]), string(match[2])
	}
	switch {
	case bytes.HasPrefix(sample, []byte("%%MatrixMarket")): // its line of sizes would pass for an arc
		return b.Errorf("is in Matrix Market format; " +
			"remove its first line and its line of sizes to make an edge list, which is undirected if the matrix is symmetric")
	case shape == "bip":
		return b.Errorf("is a bipartite KONECT network, whose two sides use the same numbers for different nodes; " +
			"give one side a prefix, and change bip to sym")
	case weights == "dynamic":
		return b.Errorf("is a dynamic KONECT network, whose lines add and remove edges; " +
			"keep the edges of one moment, and change dynamic to unweighted")
	}
	b.Directed = shape != "sym" && !snapHeader.Match(sample)
	return nil
}

// readEdgeList reads lines of two nodes and any number of weights.
func readEdgeList(b *draft.Draft, text *bufio.Reader) error {
	notation, err := b.Settings.TableOptions("").Notation(b.File)
	if err != nil {
		return err
	}
	if err := readFirstRemark(b, input.Sample(text)); err != nil {
		return err
	}
	tabs, headings := isTabbed(input.Sample(text)), remarkedHeadings(input.Sample(text))
	lines := input.NewLines(b.File, text)
	var fields [][]byte
	var weights []*draft.Column
	width := 0
	for !b.Faults.Full() && lines.Next() {
		var dictionary []byte
		if fields, dictionary = edgeFields(fields[:0], lines.Text, tabs); len(fields) == 0 {
			continue
		}
		if b.Line = lines.Line; width == 0 {
			width = min(max(2, len(fields)), input.MaxColumns)
			weights = edgeWeights(b, headings, width-2)
		}
		if len(fields) != width {
			b.Faultf("the line %s has %d fields, not %d; "+
				"give two nodes and the same weights on each line, or use a table for names with spaces",
				input.Quote(lines.Text), len(fields), width)
			continue
		}
		b.AddArc(fields[0], fields[1])
		for i, c := range weights {
			b.Set(c, fields[2+i], notation)
		}
		if len(dictionary) > 0 {
			for _, entry := range dictionaryEntry.FindAllSubmatch(dictionary, -1) {
				b.SetNamed(string(entry[1]), bytes.Join(entry[2:], nil))
			}
		}
	}
	return lines.Err()
}
