package formats

import (
	"bufio"
	"bytes"
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
)

// This file reads the topology of GNPy, the optical planner of the Telecom Infra Project. Its JSON has an
// element for each device and for each direction of a fibre; a planner thinks of sites and two-way spans.

// gnpyElement holds no pointer, as a topology may have very many.
type gnpyElement struct {
	kind  gnpyKind
	line  int32
	site  int32 // -1 for a fibre, and for an amplifier that stands at no named site
	next  int32 // where its last connection leads
	exits int32
	km    float64
}

type gnpyKind uint8

const (
	otherDevice gnpyKind = iota
	roadm
	transceiver
	fibre
)

// gnpySpan is the fibres from one site to the next.
type gnpySpan struct {
	from, to int32
	first    int32 // fibre
	km       float64
}

// gnpyKeys are the values of an element that are read, in it or in its metadata or params.
var gnpyKeys = [...]string{"uid", "type", "type_variety", "city", "longitude", "latitude", "length", "length_units"}

// The places of the values in gnpyKeys.
const gnpyUID, gnpyType, gnpyVariety, gnpyPlace, gnpyLon, gnpyLat, gnpyLength, gnpyUnit = 0, 1, 2, 3, 4, 5, 6, 7

type gnpyTopology struct {
	*draft.Draft
	json     *document.JSON
	values   [len(gnpyKeys)][]byte       // of the current element
	texts    [gnpyLat + 1]instance.Names // by element
	elements []gnpyElement
	ends     instance.Names  // two for each connection
	joined   []instance.Node // the same, as elements
	lines    []int32         // by connection
	sites    *draft.Index
	kinds    map[string]string // by type: that without letter case
}

func readGNPy(b *draft.Draft, text *bufio.Reader) error {
	t := &gnpyTopology{Draft: b, json: document.NewJSON(b.File, text), sites: draft.NewIndex(), kinds: map[string]string{}}
	b.Directed, b.Direction, b.Aliases = false, draft.Physical, map[string]string{}
	t.readLists()
	if err := t.json.End(); err != nil {
		return err
	}
	if t.connect(); b.Faults.Err() == nil {
		t.nameSites()
		t.passThroughCities()
		t.listSites()
		t.addSpans(t.spans())
	}
	return nil
}

func (t *gnpyTopology) readLists() {
	for key := range t.json.Entries {
		switch {
		case strings.HasSuffix(key, "topology") && t.json.Kind() == document.Map: // the YANG form
			t.readLists()
		case key == "elements":
			for range t.json.Items {
				t.readItem(gnpyKeys[:])
				t.addElement()
			}
		case key == "connections":
			for range t.json.Items {
				t.readItem([]string{"from_node", "to_node"})
				t.keep(&t.ends, t.values[0])
				t.keep(&t.ends, t.values[1])
				t.lines = append(t.lines, int32(t.Line))
			}
		}
	}
}

func (t *gnpyTopology) readItem(keys []string) {
	t.Line = t.json.Line
	for i := range t.values {
		t.values[i] = t.values[i][:0]
	}
	t.readValues(keys)
}

func (t *gnpyTopology) readValues(keys []string) {
	for key := range t.json.Entries {
		switch kind, i := t.json.Kind(), slices.Index(keys, key); {
		case kind == document.Map && (key == "metadata" || key == "location" || key == "params"):
			t.readValues(keys)
		case kind <= document.Quoted && i >= 0:
			if text := input.Trim(t.json.Scalar()); kind == document.Quoted || string(text) != "null" {
				t.values[i] = append(t.values[i][:0], input.Composed(text)...)
			}
		}
	}
}

func (t *gnpyTopology) keep(names *instance.Names, name []byte) {
	if len(name) > input.MaxNameBytes || len(names.Text) > math.MaxInt32 || names.Len() > input.MaxNodes {
		t.json.Fail(t.Errorf("a name is longer than %d bytes, or all of them than 2 GiB, which are the limits",
			input.MaxNameBytes))
		name = nil
	}
	draft.AddName(names, name)
}

func (t *gnpyTopology) addElement() {
	e := gnpyElement{line: int32(t.Line), site: -1}
	for i := range t.texts {
		t.keep(&t.texts[i], t.values[i])
	}
	kind, known := t.kinds[string(t.values[gnpyType])]
	if !known {
		kind = input.Skeleton(t.values[gnpyType])
		t.kinds[string(t.values[gnpyType])] = kind
	}
	switch {
	case kind == "roadm":
		e.kind = roadm
	case kind == "transceiver":
		e.kind = transceiver
	case strings.HasSuffix(kind, "fiber") || len(t.values[gnpyLength]) > 0:
		length, unit := t.values[gnpyLength], cmp.Or(string(t.values[gnpyUnit]), "km")
		value, _, ok := input.Number(length, input.Plain)
		if e.kind, e.km = fibre, value; unit == "m" {
			e.km /= 1000
		}
		if !ok || !(value >= 0 && value <= input.MaxNumber) || unit != "km" && unit != "m" {
			t.Faultf("the length of the fibre %s is %s; give a number, with length_units km or m",
				input.Quote(t.values[gnpyUID]), input.Quote(string(length)+" "+unit))
		}
	}
	t.elements = append(draft.RoomFor(t.elements, 1), e)
}

func (t *gnpyTopology) uid(element int32) []byte { return t.texts[gnpyUID].Bytes(int(element)) }

func (t *gnpyTopology) connect() {
	uids := draft.NewIndex()
	for i, number := range uids.Number(nil, &t.texts[gnpyUID]) {
		if t.Line = int(t.elements[i].line); int(number) != i || len(t.uid(int32(i))) == 0 {
			t.Faultf("the uid %s is missing or given twice; give each element its own", input.Quote(t.uid(int32(i))))
			return
		}
	}
	t.joined = uids.Number(nil, &t.ends)
	for c, line := range t.lines {
		from, to := int32(t.joined[2*c]), int32(t.joined[2*c+1])
		if t.Line = int(line); int(max(from, to)) >= len(t.elements) {
			t.Faultf("the connection from %s to %s names an element that the file does not list; add it, or mend the name",
				input.Quote(t.ends.Bytes(2*c)), input.Quote(t.ends.Bytes(2*c+1)))
		} else if e := &t.elements[from]; e.exits == 0 || e.next != to {
			e.next, e.exits = to, e.exits+1
		}
	}
}

// nameSites gives each device its site: its city, but for ROADMs that share one or have none.
func (t *gnpyTopology) nameSites() {
	cities := draft.NewIndex()
	cityOf := cities.Number(nil, &t.texts[gnpyPlace])
	roadms := make([]int32, cities.Names.Len())
	for i, e := range t.elements {
		if e.kind == roadm {
			roadms[cityOf[i]]++
		}
	}
	ownSite := func(i int32) []byte {
		switch city := cities.Names.Bytes(int(cityOf[i])); {
		case t.elements[i].kind != fibre && len(city) > 0 && roadms[cityOf[i]] <= 1:
			return city
		case t.elements[i].kind == roadm:
			return t.uid(i)
		}
		return nil
	}
	var names instance.Names
	var placed []int32
	for i := range int32(len(t.elements)) {
		name := ownSite(i)
		if e := t.elements[i]; name == nil && e.kind == transceiver {
			if name = t.uid(i); e.exits > 0 && t.elements[e.next].kind == roadm {
				name = ownSite(e.next)
			}
		}
		if name != nil {
			draft.AddName(&names, name)
			placed = append(placed, i)
		}
	}
	for k, site := range t.sites.Number(nil, &names) {
		if t.elements[placed[k]].site = int32(site); !bytes.Equal(t.uid(placed[k]), names.Bytes(k)) {
			t.Aliases[string(t.uid(placed[k]))] = names.At(k)
		}
	}
}

func (t *gnpyTopology) listSites() {
	listed := make([]bool, t.sites.Names.Len())
	for _, roadmsOnly := range [2]bool{true, false} { // a ROADM knows best where its site is
		for i, e := range t.elements {
			if e.site >= 0 && !listed[e.site] && (e.kind == roadm || !roadmsOnly) {
				listed[e.site] = true
				t.Nodes.Add(t.sites.Names.Bytes(int(e.site)), input.Place{File: t.File, Line: int(e.line)})
				t.Nodes.Set(draft.LonField, t.texts[gnpyLon].Bytes(i), input.Plain)
				t.Nodes.Set(draft.LatField, t.texts[gnpyLat].Bytes(i), input.Plain)
			}
		}
	}
}

// spans follows each connection that leaves a site to the next site. They come in the order of their first fibres.
func (t *gnpyTopology) spans() (spans []gnpySpan) {
	enteredFrom := make([]int32, len(t.elements)) // 1 + an element
	for c := range t.lines {
		start, at := int32(t.joined[2*c]), int32(t.joined[2*c+1])
		span := gnpySpan{from: t.elements[start].site, first: at}
		if span.from < 0 || enteredFrom[at] == start+1 { // it leaves no site, or is listed twice
			continue
		}
		for e := t.elements[at]; e.site < 0; e = t.elements[at] {
			if t.Line = int(e.line); e.exits != 1 || enteredFrom[at] != 0 {
				t.Faultf("%s is on no single line from one site to another; connect it to one element on each side",
					input.Quote(t.uid(at)))
				return nil
			}
			if e.kind == fibre && t.elements[span.first].kind != fibre {
				span.first = at
			}
			enteredFrom[at], span.km, start, at = start+1, span.km+e.km, at, e.next
		}
		if span.to = t.elements[at].site; span.to != span.from {
			spans = append(draft.RoomFor(spans, 1), span)
		}
	}
	slices.SortStableFunc(spans, func(a, b gnpySpan) int { return int(a.first - b.first) })
	return spans
}

// opposites pairs each span with one the other way, which by preference is as long, or with -1.
func opposites(spans []gnpySpan) []int32 {
	pair := func(s gnpySpan) int64 { return int64(min(s.from, s.to))<<32 | int64(max(s.from, s.to)) }
	opposite, order := make([]int32, len(spans)), make([]int32, len(spans))
	for i := range order {
		opposite[i], order[i] = -1, int32(i)
	}
	for _, byLength := range [2]float64{1, 0} {
		compare := func(a, b int32) int {
			return cmp.Or(cmp.Compare(pair(spans[a]), pair(spans[b])), cmp.Compare(byLength*spans[a].km, byLength*spans[b].km))
		}
		slices.SortFunc(order, func(a, b int32) int { return cmp.Or(compare(a, b), int(a-b)) })
		var waiting []int32 // alike, and all in one direction
		for _, i := range order {
			switch {
			case len(waiting) == 0 || compare(waiting[0], i) != 0:
				waiting = append(waiting[:0], i)
			case spans[waiting[0]].from == spans[i].from:
				waiting = append(waiting, i)
			default:
				opposite[i], opposite[waiting[0]], waiting = waiting[0], i, waiting[1:]
			}
		}
		order = slices.DeleteFunc(order, func(i int32) bool { return opposite[i] >= 0 })
	}
	return opposite
}

// addSpans makes one link of each span and its opposite.
func (t *gnpyTopology) addSpans(spans []gnpySpan) {
	opposite := opposites(spans)
	for i, other := range opposite {
		t.Reversed = t.Reversed || other >= 0 && math.Abs(spans[i].km-spans[other].km) > 1e-9*spans[i].km
	}
	for i, s := range spans {
		back := s
		if t.Line = int(t.elements[s.first].line); opposite[i] >= 0 && int(opposite[i]) < i {
			continue
		}
		t.AddArc(t.sites.Names.Bytes(int(s.from)), t.sites.Names.Bytes(int(s.to)))
		if opposite[i] < 0 {
			t.SetWay(instance.OnlyForward)
		} else {
			back = spans[opposite[i]]
		}
		t.SetID(t.uid(s.first))
		t.Column("km").Put(t.Arcs-1, s.km)
		if t.Reversed {
			t.Column("reverse_km").Put(t.Arcs-1, back.km)
		}
		t.SetNamed("fiber_type", t.texts[gnpyVariety].Bytes(int(s.first)))
	}
}
