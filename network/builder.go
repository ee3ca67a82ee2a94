package network

import (
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/use"
	"github.com/skein-solver/skein/internal/solving/instance"
)

// batchNames is how many ends are handed over for numbering at once.
const batchNames = 8192

// builder is what every reader fills. The reader's goroutine parses; another one numbers the
// ends of the arcs, and owns ids, from and to until finish.
type builder struct {
	input.Place // of what is being read
	source      *Source
	faults      input.Faults

	arcs     int
	expected int // arcs, if the file's size tells
	directed bool
	columns  columns
	arcIDs   instance.Names
	nodes    nodeList
	declared bool        // the format lists its nodes, so an arc may name no other
	zones    []string    // nodes that no path may pass through
	marks    input.Marks // what a table as a whole says of its decimal mark

	batch       *instance.Names
	full, empty chan *instance.Names
	ids         *index
	from, to    []instance.Node
}

func newBuilder(source *Source, used use.Columns) *builder {
	const batches = 8
	b := &builder{source: source, directed: true, ids: newIndex(), batch: &instance.Names{}}
	b.columns, b.nodes.columns = newColumns(source, used), newNodeColumns(source, used)
	b.full, b.empty = make(chan *instance.Names, batches), make(chan *instance.Names, batches+1)
	for range batches {
		b.empty <- &instance.Names{}
	}
	go b.numberEnds()
	return b
}

func (b *builder) numberEnds() {
	defer close(b.empty)
	var ends []instance.Node
	for batch := range b.full {
		ends = b.ids.number(ends[:0], batch)
		room := max(len(ends)/2, b.expected-len(b.from))
		b.from, b.to = roomFor(b.from, room), roomFor(b.to, room)
		for i := 0; i < len(ends); i += 2 {
			b.from, b.to = append(b.from, ends[i]), append(b.to, ends[i+1])
		}
		batch.Text, batch.Ends = batch.Text[:0], batch.Ends[:0]
		b.empty <- batch
	}
}

// finish waits until every arc's ends have their numbers.
func (b *builder) finish() {
	b.full <- b.batch
	close(b.full)
	for batch := range b.empty {
		b.batch = batch
	}
}

func (b *builder) faultf(format string, args ...any) { b.faults.Addf(b.Place, format, args...) }

// addArc starts an arc. Its id and its cells follow.
func (b *builder) addArc(from, to []byte) {
	switch {
	case len(from) == 0 && len(to) == 0:
		b.faultf("an arc has neither from nor to; give both, or remove it")
	case len(from) == 0 || len(to) == 0:
		b.faultf("the arc at %s has only one end; give both from and to, or remove it", input.Quote(string(from)+string(to)))
	case len(from) > input.MaxNameBytes || len(to) > input.MaxNameBytes:
		b.faultf("a node's id is longer than %d bytes, which is the limit", input.MaxNameBytes)
		from, to = nil, nil
	case b.arcs >= input.MaxArcs:
		b.faultf("there are more than %d arcs, which is the limit", input.MaxArcs)
	}
	b.batch.Add(input.Composed(from))
	b.batch.Add(input.Composed(to))
	if b.arcs++; b.batch.Len() == batchNames {
		b.full <- b.batch
		b.batch = <-b.empty
	}
}

// setID gives the last arc its id, unless it has one.
func (b *builder) setID(id []byte) {
	if len(id) > input.MaxNameBytes || !fits(&b.arcIDs, id) {
		b.faultf("an arc's id is longer than %d bytes, or all of them than 4 GiB, which are the limits", input.MaxNameBytes)
	} else if len(id) > 0 && b.arcIDs.Len() < b.arcs {
		padNames(&b.arcIDs, b.arcs-1)
		addName(&b.arcIDs, id)
	}
}

// column returns the arcs' column of a name, which is made if new.
func (b *builder) column(name string) *column {
	if c := b.columns.byHeading[name]; c != nil {
		return c
	}
	c, err := b.columns.add(name, b.Place, b.expected)
	b.faults.Add(err)
	return c
}

// set gives the last arc a cell.
func (b *builder) set(c *column, text []byte, notation input.Notation) {
	if c.isID {
		b.setID(text)
	} else {
		c.set(b.arcs-1, text, notation, b.Line)
	}
}

// setNamed is set for a format that names each value, and writes numbers as programs do.
func (b *builder) setNamed(name string, text []byte) {
	b.set(b.column(name), input.Trim(text), input.Plain)
}
