package formats

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
)

// This file gives the demands of SNDlib, the trips of TNTP and the services of GNPy as a table of requests.

// demands gathers rows under demandHeadings.
type demands struct {
	input.Place
	rows     [][len(demandHeadings)]string
	lines    []int
	faults   input.Faults
	warnings []string
}

var demandHeadings = [...]string{"from", "to", "quantity", "name", "max_hops", "routing: path", "routing: is loose?",
	"routing: disjoint from"}

// The places of the headings.
const demandName, demandHops, demandStops, demandLoose, demandApart, plainDemand = 3, 4, 5, 6, 7, 5

// add keeps a demand, unless it is for nothing or from a node to itself. It returns its row, or nil.
func (d *demands) add(name, from, to, quantity string) *[len(demandHeadings)]string {
	value, _, ok := input.Number([]byte(quantity), input.Plain)
	switch {
	case !ok || !(value >= 0):
		d.faults.Addf(d.Place, "the demand from %s to %s is %s; use a number that is 0 or more",
			input.Quote(from), input.Quote(to), input.Quote(quantity))
	case len(d.rows) == input.MaxRequests:
		d.faults.Addf(input.Place{File: d.File}, "there are more than %d requests, which is the limit", input.MaxRequests)
	case value > 0 && from != to:
		d.rows, d.lines = append(d.rows, [len(demandHeadings)]string{from, to, quantity, name}), append(d.lines, d.Line)
		return &d.rows[len(d.rows)-1]
	}
	return nil
}

var gnpyServices = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?s)\A\s*\{.*"path-request"\s*:`)
})

// OpenRequests opens a table of requests, or a file of demands as one.
func OpenRequests(file *input.File, layout table.Layout, options table.Options) (*table.Table, error) {
	var read func(*demands, *bufio.Reader) error
	width := plainDemand
	switch start := bytes.TrimPrefix(input.Sample(file.Reader), []byte("\ufeff")); {
	case signatures()["sndlib"].Match(start) || input.Extension(file.Name) == ".sndlib":
		read = readSNDlibDemands
	case signatures()["tntp"].Match(start) || input.Extension(file.Name) == ".tntp":
		read = readTrips
	case gnpyServices().Match(start):
		read, width = readGNPyServices, len(demandHeadings)
	default:
		return table.Open(file, layout, options)
	}
	text, err := file.Text(file.XMLEncoding(options.Encoding))
	if err != nil {
		return nil, err
	}
	d := &demands{Place: input.Place{File: file.Name}}
	if err := cmp.Or(read(d, text), d.faults.Err()); err != nil {
		return nil, err
	}
	if len(d.rows) == 0 {
		return nil, input.Place{File: file.Name}.Errorf("has no demands above 0; " +
			"name the file that lists the demands or trips")
	}
	next := 0
	t := table.Of(file.Name, demandHeadings[:width], func(cells [][]byte) ([][]byte, int, error) {
		if next++; next > len(d.rows) {
			return nil, 0, nil
		}
		for _, cell := range d.rows[next-1][:width] {
			cells = append(cells, []byte(cell))
		}
		return cells, d.lines[next-1], nil
	})
	for _, warning := range d.warnings {
		t.Warnf("%s", warning)
	}
	return t, nil
}

const unreadPaths = "its admissible paths are not read, so a demand may take any path"

func readSNDlibDemands(d *demands, text *bufio.Reader) error {
	if bytes.HasPrefix(input.Trim(input.Sample(text)), []byte("<")) {
		return readSNDlibDemandsXML(d, input.NewXML(d.File, text))
	}
	return readSNDlibSections(input.NewLines(d.File, text), &d.faults, func(section string, line int, fields [][]byte) {
		switch d.Line = line; {
		case section == "ADMISSIBLE_PATHS":
			d.warnings = []string{unreadPaths}
		case section != "DEMANDS":
		case len(fields) != 8 || fields[1][0] != '(' || fields[4][0] != ')':
			d.faults.Addf(d.Place, `demand %s is malformed; `+
				`write "ID ( FROM TO ) ROUTING_UNIT VALUE MAX_PATH_LENGTH" on one line`, input.Quote(fields[0]))
		default:
			if row := d.add(string(fields[0]), string(fields[2]), string(fields[3]), string(fields[6])); row != nil &&
				string(fields[7]) != "UNLIMITED" {
				row[demandHops] = string(fields[7])
			}
		}
	})
}

func readSNDlibDemandsXML(d *demands, x *input.XML) error {
	for range x.Children {
		for list := range x.Children {
			if list.Name != "demands" {
				continue
			}
			for demand := range x.Children {
				d.Place = x.Place()
				values := map[string]string{}
				for e := range x.Children {
					if values[e.Name] = string(input.Trim(x.Text())); e.Name == "admissiblePaths" {
						d.warnings = []string{unreadPaths}
					}
				}
				if row := d.add(demand.Attribute("id"), values["source"], values["target"], values["demandValue"]); row != nil {
					row[demandHops] = strings.TrimSuffix(values["maxPathLength"], "UNLIMITED")
				}
			}
		}
	}
	return x.Err()
}

// readTrips reads a line "Origin 3", then entries such as "7 : 500.0;", and so on.
func readTrips(d *demands, text *bufio.Reader) error {
	lines := input.NewLines(d.File, text)
	origin, announced, total := "", math.NaN(), 0.0
	for !d.faults.Full() && lines.Next() {
		line, _, _ := bytes.Cut(lines.Text, []byte("~"))
		line, d.Line = input.Trim(line), lines.Line
		if value, ok := bytes.CutPrefix(line, []byte("<TOTAL OD FLOW>")); ok {
			announced, _, _ = input.Number(input.Trim(value), input.Plain)
		}
		if fields := input.AppendFields(nil, line); len(fields) == 0 || line[0] == '<' {
			continue
		} else if len(fields) == 2 && bytes.EqualFold(fields[0], []byte("origin")) && wholeNumber(fields[1]) >= 0 {
			origin = string(withoutZeros(fields[1]))
			continue
		}
		for entry := range bytes.SplitSeq(bytes.TrimSuffix(line, []byte(";")), []byte(";")) {
			zone, trips, ok := bytes.Cut(entry, []byte(":"))
			if zone, trips = input.Trim(zone), input.Trim(trips); !ok || origin == "" || wholeNumber(zone) < 0 {
				d.faults.Addf(d.Place, `%s is not a TNTP trip; write "Origin ZONE", then "ZONE : TRIPS;" for each destination`,
					input.Quote(entry))
				break
			}
			d.add("", origin, string(withoutZeros(zone)), string(trips))
			value, _, _ := input.Number(trips, input.Plain)
			total += value
		}
	}
	if announced > 0 && math.Abs(total-announced) > 1e-3*announced {
		d.warnings = append(d.warnings, fmt.Sprintf("<TOTAL OD FLOW> is %v, but the trips add up to %.7g; "+
			"check that it is not cut short", announced, total))
	}
	return lines.Err()
}

// readGNPyServices reads the requests of gnpy-path-request. Its bandwidths are in bit/s.
func readGNPyServices(d *demands, text *bufio.Reader) error {
	root, err := document.Read(d.File, text, true)
	if err != nil {
		return err
	}
	if len(root.Items) == 1 && root.Items[0].Kind == document.Map { // the YANG form
		root = &root.Items[0]
	}
	rowOf := map[string]int{}
	for _, request := range valueAt(root, "path-request").Items {
		d.Line = int(request.Line)
		quantity := textAt(&request, "path-constraints", "te-bandwidth", "path_bandwidth")
		if bits, _, ok := input.Number([]byte(quantity), input.Plain); ok {
			quantity = strconv.FormatFloat(bits/1e9, 'f', -1, 64)
		}
		row := d.add(textAt(&request, "request-id"), textAt(&request, "source"), textAt(&request, "destination"), quantity)
		if row != nil {
			rowOf[row[demandName]] = len(d.rows) - 1
			row[demandStops], row[demandLoose] = d.gnpyStops(&request)
		}
	}
	for _, rule := range valueAt(root, "synchronization").Items {
		var earlier []string
		for _, id := range valueAt(&rule, "svec", "request-id-number").Items {
			row, known := rowOf[id.Text]
			if !known {
				d.faults.Addf(input.Place{File: d.File, Line: int(id.Line)}, "no request with a bandwidth has the id %s; mend it",
					input.Quote(id.Text))
			} else if len(earlier) < input.MaxColumns {
				d.rows[row][demandApart] += strings.Join(earlier, "|") + "|"
				earlier = append(earlier, id.Text)
			}
		}
	}
	return nil
}

func (d *demands) gnpyStops(request *document.Value) (stops, loose string) {
	hops := slices.Clone(valueAt(request, "explicit-route-objects", "route-object-include-exclude").Items)
	slices.SortStableFunc(hops, func(a, b document.Value) int {
		return wholeNumber([]byte(textAt(&a, "index"))) - wholeNumber([]byte(textAt(&b, "index")))
	})
	var names []string
	loose = "no"
	for _, hop := range hops {
		if usage := textAt(&hop, "explicit-route-usage"); usage != "" && usage != "route-include-ero" {
			d.faults.Addf(d.Place, "a route object is used as %s; GNPy knows only route-include-ero", input.Quote(usage))
		}
		if names = append(names, textAt(&hop, "num-unnum-hop", "node-id")); textAt(&hop, "num-unnum-hop",
			"hop-type") != "STRICT" {
			loose = "yes"
		}
	}
	return strings.Join(names, "|"), loose
}

// valueAt returns the value at the end of some keys, or an empty one.
func valueAt(v *document.Value, keys ...string) *document.Value {
	for _, key := range keys {
		if v = v.Get(key); v == nil || v.IsNull() {
			return &document.Value{}
		}
	}
	return v
}

func textAt(v *document.Value, keys ...string) string {
	return strings.TrimSpace(valueAt(v, keys...).Text)
}
