package formats

import (
	"bufio"
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/solving/instance"
)

// This file reads the topology of GNPy, the optical planner of the Telecom Infra Project. Its JSON has an
// element for each device and for each direction of a fibre; a planner thinks of sites and two-way spans.

type gnpyElement struct {
	uid, kind, city, variety string
	line                     int
	km                       float64
	lon, lat                 string
	site                     string // "" for a fibre, and for an amplifier that stands at no named site
	next                     []int
}

func (e *gnpyElement) isFibre() bool { return strings.HasSuffix(e.kind, "Fiber") }

// gnpySpan is the fibres from one site to the next.
type gnpySpan struct {
	from, to string
	first    *gnpyElement // fibre
	km       float64
}

type gnpyTopology struct {
	*draft.Draft
	json        *document.JSON
	elements    []gnpyElement
	connections []gnpyConnection
}

type gnpyConnection struct {
	ends [2]string
	line int
}

func readGNPy(b *draft.Draft, text *bufio.Reader) error {
	t := &gnpyTopology{Draft: b, json: document.NewJSON(b.File, text)}
	b.Directed, b.Direction, b.Aliases = false, draft.Physical, map[string]string{}
	t.readLists()
	if err := t.json.End(); err != nil {
		return err
	}
	if t.connect(); b.Faults.Err() == nil {
		t.nameSites()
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
				t.addElement(t.json.Value())
			}
		case key == "connections":
			for range t.json.Items {
				v := t.json.Value()
				t.connections = append(t.connections, gnpyConnection{[2]string{textAt(&v, "from_node"), textAt(&v, "to_node")}, int(v.Line)})
			}
		}
	}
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
	return string(input.Trim([]byte(valueAt(v, keys...).Text)))
}

func (t *gnpyTopology) addElement(v document.Value) {
	location := valueAt(&v, "metadata", "location")
	e := gnpyElement{
		uid: textAt(&v, "uid"), kind: textAt(&v, "type"), variety: textAt(&v, "type_variety"), line: int(v.Line),
		city: textAt(location, "city"), lon: textAt(location, "longitude"), lat: textAt(location, "latitude"),
	}
	if t.Line = e.line; e.isFibre() {
		length, unit := textAt(&v, "params", "length"), cmp.Or(textAt(&v, "params", "length_units"), "km")
		value, _, ok := input.Number([]byte(length), input.Plain)
		if e.km = value; unit == "m" {
			e.km /= 1000
		}
		if !ok || !(value >= 0 && value <= input.MaxNumber) || unit != "km" && unit != "m" {
			t.Faultf("the length of the fibre %s is %s; give a number, with length_units km or m", input.Quote(e.uid), input.Quote(length+" "+unit))
		}
	}
	t.elements = append(t.elements, e)
}

func (t *gnpyTopology) connect() {
	number := map[string]int{}
	for i, e := range t.elements {
		if _, taken := number[e.uid]; taken || e.uid == "" {
			t.Line = e.line
			t.Faultf("the uid %s is missing or given twice; give each element its own", input.Quote(e.uid))
		}
		number[e.uid] = i
	}
	for _, c := range t.connections {
		from, knownFrom := number[c.ends[0]]
		to, knownTo := number[c.ends[1]]
		if t.Line = c.line; !knownFrom || !knownTo {
			t.Faultf("the connection from %s to %s names an element that the file does not list; add it, or mend the name",
				input.Quote(c.ends[0]), input.Quote(c.ends[1]))
		} else if next := &t.elements[from].next; len(*next) == 0 || (*next)[len(*next)-1] != to {
			*next = append(*next, to)
		}
	}
}

// nameSites gives each device its site: its city, but for ROADMs that share one or have none.
func (t *gnpyTopology) nameSites() {
	roadms := map[string]int{}
	for _, e := range t.elements {
		if e.kind == "Roadm" {
			roadms[e.city]++
		}
	}
	for i := range t.elements {
		switch e := &t.elements[i]; {
		case !e.isFibre() && e.city != "" && roadms[e.city] <= 1:
			e.site = e.city
		case e.kind == "Roadm":
			e.site = e.uid
		}
	}
	for i := range t.elements {
		e := &t.elements[i]
		if e.kind == "Transceiver" && e.site == "" {
			if e.site = e.uid; len(e.next) > 0 && t.elements[e.next[0]].kind == "Roadm" {
				e.site = t.elements[e.next[0]].site
			}
		}
	}
	listed := map[string]bool{"": true}
	for _, roadmsOnly := range [2]bool{true, false} { // a ROADM knows best where its site is
		for _, e := range t.elements {
			if e.site != "" {
				t.Aliases[string(input.Composed([]byte(e.uid)))] = string(input.Composed([]byte(e.site)))
			}
			if !listed[e.site] && (e.kind == "Roadm" || !roadmsOnly) {
				listed[e.site] = true
				t.Nodes.Add([]byte(e.site), input.Place{File: t.File, Line: e.line})
				t.Nodes.Set(draft.LonField, []byte(e.lon), input.Plain)
				t.Nodes.Set(draft.LatField, []byte(e.lat), input.Plain)
			}
		}
	}
}

// spans follows each connection that leaves a site to the next site, in the order of the first fibres.
func (t *gnpyTopology) spans() (spans []gnpySpan) {
	passed := make([]bool, len(t.elements))
	type numbered struct {
		gnpySpan
		order int
	}
	var found []numbered
	for i := range t.elements {
		start := &t.elements[i]
		for k := 0; start.site != "" && k < len(start.next); k++ {
			at := start.next[k]
			span := numbered{gnpySpan{from: start.site, first: start}, at}
			for e := &t.elements[at]; e.site == ""; e = &t.elements[at] {
				if t.Line = e.line; len(e.next) != 1 || passed[at] {
					t.Faultf("%s is on no single line from one site to another; connect it to one element on each side", input.Quote(e.uid))
					return nil
				}
				if e.isFibre() && !span.first.isFibre() {
					span.first, span.order = e, at
				}
				passed[at], span.km, at = true, span.km+e.km, e.next[0]
			}
			if span.to = t.elements[at].site; span.to != span.from {
				found = append(found, span)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b numbered) int { return a.order - b.order })
	for _, span := range found {
		spans = append(spans, span.gnpySpan)
	}
	return spans
}

// addSpans makes one link of each span and its opposite, which by preference is as long.
func (t *gnpyTopology) addSpans(spans []gnpySpan) {
	type key struct {
		from, to string
		km       float64
	}
	opposite := slices.Repeat([]int{-1}, len(spans))
	for _, sameLength := range [2]float64{1, 0} {
		waiting := map[key][]int{}
		for i, s := range spans {
			if back := (key{s.to, s.from, s.km * sameLength}); opposite[i] >= 0 {
				continue
			} else if others := waiting[back]; len(others) > 0 {
				opposite[i], opposite[others[0]], waiting[back] = others[0], i, others[1:]
				t.Reversed = t.Reversed || math.Abs(s.km-spans[others[0]].km) > 1e-9*s.km
			} else {
				own := key{s.from, s.to, s.km * sameLength}
				waiting[own] = append(waiting[own], i)
			}
		}
	}
	for i, s := range spans {
		back := s
		if t.Line = s.first.line; opposite[i] >= 0 && opposite[i] < i {
			continue
		}
		t.AddArc([]byte(s.from), []byte(s.to))
		if opposite[i] < 0 {
			t.SetWay(instance.OnlyForward)
		} else {
			back = spans[opposite[i]]
		}
		t.SetID([]byte(s.first.uid))
		t.Column("km").Put(t.Arcs-1, s.km)
		if t.Reversed {
			t.Column("reverse_km").Put(t.Arcs-1, back.km)
		}
		t.SetNamed("fiber_type", []byte(s.first.variety))
	}
}
