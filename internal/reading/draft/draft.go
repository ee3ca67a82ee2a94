// Package draft holds a network while it is being read: every format's reader fills a Draft.
package draft

import (
	"fmt"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/use"
)

// batchNames is how many ends are handed over for numbering at once.
const batchNames = 8192

// Draft is what every reader fills. The reader's goroutine parses; another one numbers the
// ends of the arcs, and owns IDs, From and To until Finish.
type Draft struct {
	input.Place // of what is being read
	Settings    *Settings
	Source      *input.File // of the arcs; nil for a list
	Faults      input.Faults
	Account

	Format   string
	Warnings []string

	Arcs     int
	Expected int // arcs, if the file's size tells
	Columns  Columns
	ArcIDs   instance.Names
	Marks    input.Marks // what a table as a whole says of its decimal mark
	Shares   []float64   // by arc: its part of the weights in its row; nil unless lines were cut

	Directed  bool
	Direction Direction
	Ways      []instance.Way // by arc; shorter where the last are two-way
	EndsNamed bool           // the arcs are lines whose properties name their ends
	Reversed  bool           // a column reverse_W holds the weight W against the arcs
	Turns     []Turn

	Nodes    NodeList
	Listed   NodeList          // from a file or list of their own; they overrule Nodes
	Declared bool              // the format lists its nodes, so an arc may name no other
	Zones    []string          // nodes that no path may pass through
	Aliases  map[string]string // the id for each further name of a node
	Shapes   instance.Shapes
	CRS      instance.CRS
	NoKM     string // why the lines have no length in km, if they have none
	Unjoined string // names the settings that would join pieces of the network, if any would

	batch       *instance.Names
	full, empty chan *instance.Names
	IDs         *Index
	From, To    []instance.Node
}

// Direction says how a format gives the direction of its arcs.
type Direction uint8

// The ways to give direction.
const (
	Uniform  Direction = iota // Draft.Directed holds for all, unless a column says otherwise
	Mixed                     // Draft.Ways holds, unless the user overrules it either way
	Physical                  // Draft.Ways holds unless the user lifts it, and each arc is a whole link
)

// Turn forbids going from the head of a dart on along an arc.
type Turn struct {
	In  instance.Dart
	Out instance.Arc
}

// New returns an empty draft, which keeps the columns that are used. It needs a call of Finish.
func New(settings *Settings, used use.Columns) *Draft {
	const batches = 8
	b := &Draft{Settings: settings, Directed: true, IDs: NewIndex(), batch: &instance.Names{}}
	b.Columns = arcColumns(settings, used)
	b.Nodes.Columns, b.Listed.Columns = nodeColumns(settings, used), nodeColumns(settings, used)
	b.full, b.empty = make(chan *instance.Names, batches), make(chan *instance.Names, batches+1)
	for range batches {
		b.empty <- &instance.Names{}
	}
	go b.numberEnds()
	return b
}

func (b *Draft) numberEnds() {
	defer close(b.empty)
	var ends []instance.Node
	for batch := range b.full {
		ends = b.IDs.Number(ends[:0], batch)
		room := max(len(ends)/2, b.Expected-len(b.From))
		b.From, b.To = RoomFor(b.From, room), RoomFor(b.To, room)
		for i := 0; i < len(ends); i += 2 {
			b.From, b.To = append(b.From, ends[i]), append(b.To, ends[i+1])
		}
		batch.Text, batch.Ends = batch.Text[:0], batch.Ends[:0]
		b.empty <- batch
	}
}

// Finish waits until every arc's ends have their numbers.
func (b *Draft) Finish() {
	b.full <- b.batch
	close(b.full)
	for batch := range b.empty {
		b.batch = batch
	}
}

// Faultf notes a mistake at the place that is being read.
func (b *Draft) Faultf(format string, args ...any) { b.Faults.Addf(b.Place, format, args...) }

// Warnf notes something that the user should know of the file.
func (b *Draft) Warnf(format string, args ...any) {
	b.Warnings = append(b.Warnings, b.File+": "+fmt.Sprintf(format, args...))
}

// AddArc starts an arc. Its id and its cells follow.
func (b *Draft) AddArc(from, to []byte) {
	b.StartArc()
	b.AddEnds(from, to)
}

// StartArc starts an arc whose ends are not known yet.
func (b *Draft) StartArc() {
	if b.Arcs++; b.Arcs > input.MaxArcs {
		b.Faultf("there are more than %d arcs, which is the limit", input.MaxArcs)
	}
}

// AddEnds gives their ends to the arcs that were started, one after another.
func (b *Draft) AddEnds(from, to []byte) {
	switch {
	case len(from) == 0 && len(to) == 0:
		b.Faultf("an arc has neither from nor to; give both, or remove it")
	case len(from) == 0 || len(to) == 0:
		b.Faultf("the arc at %s has only one end; give both from and to, or remove it", input.Quote(string(from)+string(to)))
	case len(from) > input.MaxNameBytes || len(to) > input.MaxNameBytes:
		b.Faultf("a node's id is longer than %d bytes, which is the limit", input.MaxNameBytes)
		from, to = nil, nil
	}
	b.batch.Add(input.Composed(from))
	b.batch.Add(input.Composed(to))
	if b.batch.Len() == batchNames {
		b.full <- b.batch
		b.batch = <-b.empty
	}
}

// SetID gives the last arc its id, unless it has one.
func (b *Draft) SetID(id []byte) {
	if len(id) > input.MaxNameBytes || !fits(&b.ArcIDs, id) {
		b.Faultf("an arc's id is longer than %d bytes, or all of them than 4 GiB, which are the limits", input.MaxNameBytes)
	} else if len(id) > 0 && b.ArcIDs.Len() < b.Arcs {
		PadNames(&b.ArcIDs, b.Arcs-1)
		AddName(&b.ArcIDs, id)
	}
}

// SetWay closes directions of the last arc.
func (b *Draft) SetWay(way instance.Way) {
	if way != instance.TwoWay {
		b.Ways = append(b.Ways, make([]instance.Way, b.Arcs-len(b.Ways))...)
		b.Ways[b.Arcs-1] = way
	}
}

// SettleMixed ends the reading of a format that gave each arc its way, as directed or as two-way.
// A network without arcs is undirected.
func (b *Draft) SettleMixed() {
	isOther := func(way instance.Way) bool { return way != instance.OnlyForward }
	if b.Directed = b.Arcs > 0 && len(b.Ways) == b.Arcs && !slices.ContainsFunc(b.Ways, isOther); b.Directed {
		b.Ways = nil
	} else if b.Ways != nil {
		b.Direction = Mixed
	}
}

// SetShape gives an arc the points between its ends. The arcs must come in their order.
func (b *Draft) SetShape(arc int, inner []geometry.Point) {
	s := &b.Shapes
	if len(inner) == 0 || len(s.X)+len(inner) > math.MaxInt32 { // beyond that the arcs are drawn straight
		return
	}
	s.Ends, s.X, s.Y = RoomFor(s.Ends, arc+1-len(s.Ends)), RoomFor(s.X, len(inner)), RoomFor(s.Y, len(inner))
	for len(s.Ends) < arc {
		s.Ends = append(s.Ends, uint32(len(s.X)))
	}
	for _, p := range inner {
		s.X, s.Y = append(s.X, p.X), append(s.Y, p.Y)
	}
	s.Ends = append(s.Ends, uint32(len(s.X)))
}

// SetCRS says in what system the nodes' x and y are.
func (b *Draft) SetCRS(crs geometry.CRS) {
	b.CRS, b.Nodes.Geographic = crs.CRS, crs.Known() && !crs.Planar
}

// Column returns the arcs' column of a name, which is made if new.
func (b *Draft) Column(name string) *Column { return b.AliasedColumn(name, "") }

// AliasedColumn is Column for one that may answer to a second name.
func (b *Draft) AliasedColumn(name, alias string) *Column {
	if c := b.Columns.ByHeading[name]; c != nil {
		return c
	}
	c, err := b.Columns.add(name, alias, b.Place, b.Expected)
	if len(name) > input.MaxNameBytes {
		b.Faults.Stop(err)
	}
	b.Faults.Add(err)
	return c
}

// Set gives the last arc a cell.
func (b *Draft) Set(c *Column, text []byte, notation input.Notation) {
	if c.IsID {
		b.SetID(text)
	} else {
		c.set(b.Arcs-1, text, notation, b.Line)
	}
}

// SetNamed is Set for a format that names each value, and writes numbers as programs do.
func (b *Draft) SetNamed(name string, text []byte) {
	b.Set(b.Column(name), input.Trim(text), input.Plain)
}
