package formats

import (
	"bufio"
	"bytes"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
)

// This file reads the net and node files of Transportation Networks for Research.

// tntpColumns are the fields after the two nodes. This is their standard order; headings vary.
var tntpColumns = strings.Fields("capacity length free_flow_time b power speed toll link_type")

func tntpFields(fields [][]byte, line []byte) [][]byte {
	if end := bytes.IndexAny(line, ";~"); end >= 0 {
		line = line[:end]
	}
	return input.AppendFields(fields, input.Trim(line))
}

// tntpCells splits a line at tabs alone, so that an empty cell does not shift those after it.
func tntpCells(line []byte) [][]byte {
	line, _, _ = bytes.Cut(line, []byte(";"))
	cells := bytes.Split(input.Trim(line), []byte("\t"))
	for i, cell := range cells {
		cells[i] = input.Trim(cell)
	}
	return cells
}

// tntpNames names the fields of links that have count of them after the two nodes. Some networks
// put other things after the speed, so from there on a remark that heads every field has the say.
func tntpNames(remark string, count int) []string {
	const fixed = 6
	headings := strings.Fields(remark)
	if strings.Contains(strings.TrimSpace(remark), "\t") {
		headings = strings.Split(strings.TrimSpace(remark), "\t")
	}
	names := slices.Clone(tntpColumns[:min(count, len(tntpColumns))])
	if len(headings) != 2+count || count <= fixed || !strings.Contains(strings.ToLower(headings[2]), "cap") {
		return names
	}
	names = names[:fixed]
	for _, heading := range headings[2+fixed:] {
		heading, _, _ = strings.Cut(heading, "(") // the unit
		name := strings.Join(strings.Fields(strings.ToLower(heading)), "_")
		if name == "type" || name == "linktype" {
			name = "link_type"
		}
		names = append(names, name)
	}
	return names
}

// tntpNumber returns the value of a line of metadata.
func tntpNumber(b *draft.Draft, tag, value []byte) int {
	if fields := tntpFields(nil, value); len(fields) == 1 && wholeNumber(fields[0]) >= 0 {
		return wholeNumber(fields[0])
	}
	b.Faultf("%s> is %s; use a whole number", tag, input.Quote(input.Trim(value)))
	return -1
}

// tntpLinks is what the lines so far say of the links to come.
type tntpLinks struct {
	*draft.Draft
	firstThru int
	remark    string // the last one above the first link
	weights   []*draft.Column
	width     int
	isZone    map[int]bool
}

func readTNTP(b *draft.Draft, text *bufio.Reader) error {
	lines := input.NewLines(b.File, text)
	links := tntpLinks{Draft: b, isZone: map[int]bool{}}
	announced := -1
	var fields [][]byte
	for !b.Faults.Full() && lines.Next() {
		b.Line = lines.Line
		if tag, value, ok := bytes.Cut(input.Trim(lines.Text), []byte(">")); ok && bytes.HasPrefix(tag, []byte("<")) {
			switch string(bytes.ToUpper(tag[1:])) {
			case "NUMBER OF LINKS":
				announced = tntpNumber(b, tag, value)
			case "FIRST THRU NODE":
				links.firstThru = tntpNumber(b, tag, value)
			}
		} else if fields = tntpFields(fields[:0], lines.Text); len(fields) > 0 {
			links.add(fields, lines.Text)
		} else if _, remark, ok := bytes.Cut(lines.Text, []byte("~")); ok && links.width == 0 {
			links.remark, _, _ = strings.Cut(string(remark), ";")
		}
	}
	if lines.Err() == nil && b.Faults.Err() == nil && announced >= 0 && announced != b.Arcs {
		return input.Place{File: b.File}.Errorf("<NUMBER OF LINKS> is %d, but the file has %d; "+
			"if it is not cut short, mend that line", announced, b.Arcs)
	}
	return lines.Err()
}

func (t *tntpLinks) add(fields [][]byte, line []byte) {
	count := len(fields)
	if count != t.width {
		if cells := tntpCells(line); len(cells) == t.width {
			fields = cells
		}
	}
	if len(fields) < 5 || wholeNumber(fields[0]) < 0 || wholeNumber(fields[1]) < 0 {
		t.Faultf("%s is not a TNTP link; give two node numbers, capacity, length, free-flow time and so on",
			input.Quote(line))
		return
	}
	if t.width == 0 {
		t.width = count
		for _, name := range tntpNames(t.remark, count-2) {
			t.weights = append(t.weights, t.Column(name))
		}
	}
	if len(fields) != t.width {
		t.Faultf("the link %s has %d fields, but the first has %d; give each the same", input.Quote(line), count, t.width)
		return
	}
	t.AddArc(withoutZeros(fields[0]), withoutZeros(fields[1]))
	for _, end := range fields[:2] {
		if v := wholeNumber(end); v > 0 && v < t.firstThru && !t.isZone[v] {
			t.isZone[v], t.Zones = true, append(t.Zones, string(withoutZeros(end)))
		}
	}
	for i, c := range t.weights {
		t.Set(c, fields[2+i], input.Plain)
	}
}

// readTNTPNodes reads positions. The format does not say in what units, so they count as planar.
func readTNTPNodes(l *draft.NodeList, lines *input.Lines) error {
	var fields [][]byte
	for !l.Faults.Full() && lines.Next() {
		switch fields = tntpFields(fields[:0], lines.Text); {
		case len(fields) >= 3 && wholeNumber(fields[0]) >= 0:
			l.Add(withoutZeros(fields[0]), lines.Place)
			l.Set(draft.XField, fields[1], input.Plain)
			l.Set(draft.YField, fields[2], input.Plain)
		case len(fields) > 0 && (l.IDs.Len() > 0 || !mayHeadTNTPNodes(fields)):
			l.Faults.Addf(lines.Place, "%s is not a TNTP node; give its number, x and y", input.Quote(lines.Text))
		}
	}
	if l.Faults.Add(lines.Err()); l.Faults.Err() == nil && l.IDs.Len() == 0 {
		return input.Place{File: lines.File}.Errorf("has no TNTP node; " +
			"give a number, x and y on each line, with tabs or spaces between")
	}
	return l.Faults.Err()
}

// mayHeadTNTPNodes reports whether a line can be skipped: it is no node, nor headings in another order.
func mayHeadTNTPNodes(fields [][]byte) bool {
	for i, field := range fields {
		for _, role := range [...]draft.NodeField{draft.XField, draft.LonField} {
			if i != 1 && (table.Layout{}).Find([]string{string(field)}, draft.NodeRoles[role]) == 0 {
				return false
			}
		}
	}
	return fields[0][0]-'0' > 9
}
