package input

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// XML walks a document's elements as it streams by. It expands no entity that a document
// declares, fetches nothing, and keeps to the limits on depth and on the size of a token.
// After a failure every method returns at once, and Err tells why.
//
// It scans whole blocks and allocates nothing for an element, which makes it several times
// as fast as encoding/xml. Namespaces are not resolved: a name counts without its prefix.
type XML struct {
	name   string
	source io.Reader
	block  []byte // read so far; the part from at on is not yet scanned
	at     int
	line   int // of block[lineAt]
	lineAt int

	open    []*Element // by depth; those past the current depth wait to be used again
	depth   int
	closing bool // the current element was an empty one, whose end comes next
	names   map[string]string
	text    []byte
	err     error
}

// Element is the start of an element. It is valid until the next one at its depth starts.
type Element struct {
	Name       string // without its prefix
	tag        []byte // a copy of the tag, and then the attributes that needed decoding
	nameLength int
	attributes []attribute
}

// attribute is where an attribute's name, without its prefix, and its value stand in a tag.
type attribute struct{ name, nameEnd, value, valueEnd int32 }

// Bytes returns the value of an attribute, whatever its namespace, or nothing.
func (e *Element) Bytes(name string) []byte {
	for _, a := range e.attributes {
		if string(e.tag[a.name:a.nameEnd]) == name {
			return e.tag[a.value:a.valueEnd:a.valueEnd]
		}
	}
	return nil
}

// Attribute is Bytes as a string.
func (e *Element) Attribute(name string) string { return string(e.Bytes(name)) }

// NewXML reads a document that is in UTF-8 by now, whatever it declares.
func NewXML(name string, text *bufio.Reader) *XML {
	return &XML{name: name, source: text, line: 1, block: make([]byte, 0, SampleBytes), names: map[string]string{}}
}

// Place returns the line that reading has reached.
func (x *XML) Place() Place {
	x.line += bytes.Count(x.block[x.lineAt:x.at], []byte("\n"))
	x.lineAt = x.at
	return Place{x.name, x.line}
}

// Err returns the failure that ended reading, if any.
func (x *XML) Err() error {
	if errors.Is(x.err, io.EOF) {
		return nil
	}
	return x.err
}

// Fail ends reading with an error, unless that is nil or reading has already failed.
func (x *XML) Fail(err error) {
	if err != nil && x.Err() == nil {
		x.err = err
	}
}

func (x *XML) malformed(reason string) {
	x.Fail(x.Place().Errorf("%s; mend the XML, or save it again", reason))
}

// Children yields the elements directly inside the current one, or the root at the start.
// What the caller leaves unread of a child is skipped.
func (x *XML) Children(yield func(*Element) bool) {
	for depth := x.depth; x.err == nil && x.depth >= depth; {
		if x.step(false) && x.depth == depth+1 && !yield(x.open[depth]) {
			return
		}
	}
}

// Text reads the current element to its end and returns its own text, valid until the next call.
func (x *XML) Text() []byte {
	x.text = x.text[:0]
	for depth := x.depth; x.err == nil && x.depth >= depth; {
		if x.step(x.depth == depth); len(x.text) > MaxLineBytes {
			x.malformed(longToken)
		}
	}
	return x.text
}

const longToken = "a tag or text is longer than 16 MiB, which is the limit"

// more reads on, and keeps what is not yet scanned. It reports false if there is no more.
func (x *XML) more() bool {
	if len(x.block)-x.at > MaxLineBytes {
		x.malformed(longToken)
	}
	if x.err != nil {
		return false
	}
	x.Place()
	rest := x.block[x.at:]
	if len(rest) > cap(x.block)/2 {
		x.block = make([]byte, 0, 2*cap(x.block))
	}
	x.block, x.at, x.lineAt = append(x.block[:0], rest...), 0, 0
	n, err := 0, error(nil)
	for n == 0 && err == nil {
		n, err = x.source.Read(x.block[len(x.block):cap(x.block)])
	}
	x.block = x.block[:len(x.block)+n]
	if n == 0 && !errors.Is(err, io.EOF) {
		x.err = err
	}
	return n > 0
}

// find returns how far on a byte is, looking from some way on, or -1.
func (x *XML) find(b byte, from int) int {
	for {
		if i := bytes.IndexByte(x.block[x.at+from:], b); i >= 0 {
			return from + i
		}
		if from = len(x.block) - x.at; !x.more() {
			return -1
		}
	}
}

// startsWith reports whether a text comes next.
func (x *XML) startsWith(text string) bool {
	for len(x.block)-x.at < len(text) {
		if !x.more() {
			return false
		}
	}
	return string(x.block[x.at:x.at+len(text)]) == text
}

func (x *XML) cutShort() {
	x.at = len(x.block)
	x.malformed("the file ends inside an element")
}

// step reads up to the end of the next piece of markup, and reports whether that starts an element.
// If asked, it adds the text on the way to x.text.
func (x *XML) step(keepText bool) bool {
	if x.closing {
		x.closing, x.depth = false, x.depth-1
		return false
	}
	if x.at == len(x.block) || x.block[x.at] != '<' {
		length := x.find('<', 0)
		if length < 0 {
			if x.depth > 0 {
				x.cutShort()
			}
			x.Fail(io.EOF)
			return false
		}
		if keepText {
			x.text = x.appendDecoded(x.text, x.block[x.at:x.at+length])
		}
		if x.at += length; x.err != nil {
			return false
		}
	}
	end := x.find('>', 0)
	switch {
	case end < 0:
		x.cutShort()
	case x.block[x.at+1] == '/':
		x.endElement(end)
	case x.block[x.at+1] == '!' || x.block[x.at+1] == '?':
		x.skipMarkup(keepText)
	default:
		x.startElement(end)
		return x.err == nil
	}
	return false
}

func (x *XML) endElement(end int) {
	name := x.block[x.at+2 : x.at+end]
	x.at += end + 1
	if x.depth == 0 {
		x.malformed("the tag " + Quote("</"+string(name)+">") + " closes no element")
		return
	}
	x.depth--
	if e := x.open[x.depth]; !bytes.Equal(Trim(name), e.tag[:e.nameLength]) {
		x.malformed("the element " + Quote(e.tag[:e.nameLength]) + " is closed by " + Quote("</"+string(name)+">"))
	}
}
