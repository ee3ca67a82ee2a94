package input

import (
	"bufio"
	"encoding/xml"
	"errors"
	"io"
)

// XML walks a document's elements as it streams by. It expands no entity that a document
// declares, fetches nothing, and keeps to the limits on depth and on the size of a token.
// After a failure every method returns at once, and Err tells why.
type XML struct {
	name    string
	decoder *xml.Decoder
	source  *tokenSource
	depth   int
	text    []byte
	err     error
}

// tokenSource fails once a single token has taken too many bytes.
type tokenSource struct {
	*bufio.Reader
	left int
}

var errLongToken = errors.New("a tag or text is longer than 16 MiB, which is the limit")

func (s *tokenSource) ReadByte() (byte, error) {
	if s.left--; s.left < 0 {
		return 0, errLongToken
	}
	return s.Reader.ReadByte()
}

// NewXML reads a document that is in UTF-8 by now, whatever it declares.
func NewXML(name string, text *bufio.Reader) *XML {
	x := &XML{name: name, source: &tokenSource{Reader: text}}
	x.decoder = xml.NewDecoder(x.source)
	x.decoder.Entity = xml.HTMLEntity
	x.decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return x
}

// Place returns the line that reading has reached.
func (x *XML) Place() Place {
	line, _ := x.decoder.InputPos()
	return Place{x.name, line}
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

func (x *XML) token() xml.Token {
	if x.err != nil {
		return nil
	}
	x.source.left = MaxLineBytes
	token, err := x.decoder.Token()
	if x.err = err; err != nil {
		if _, failure := x.source.Peek(1); !errors.Is(err, io.EOF) && !errors.Is(err, failure) {
			x.err = x.Place().Errorf("%s; mend the XML, or save it again", describeXML(err))
		}
		return nil
	}
	switch token.(type) {
	case xml.StartElement:
		if x.depth++; x.depth > MaxDepth {
			x.err = x.Place().Errorf("elements nest more than %d deep, which is the limit", MaxDepth)
		}
	case xml.EndElement:
		x.depth--
	}
	return token
}

func describeXML(err error) string {
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return Quote(syntax.Msg)
	}
	return err.Error()
}

// Element is the start of an element.
type Element xml.StartElement

// Attribute returns the value of an attribute, whatever its namespace, or "".
func (e Element) Attribute(name string) string {
	for _, attribute := range e.Attr {
		if attribute.Name.Local == name {
			return attribute.Value
		}
	}
	return ""
}

// Children yields the elements directly inside the current one, or the root at the start.
// What the caller leaves unread of a child is skipped.
func (x *XML) Children(yield func(Element) bool) {
	for depth := x.depth; x.err == nil && x.depth >= depth; {
		if start, ok := x.token().(xml.StartElement); ok && x.depth == depth+1 && !yield(Element(start)) {
			return
		}
	}
}

// Text reads the current element to its end and returns its own text, valid until the next call.
func (x *XML) Text() []byte {
	x.text = x.text[:0]
	for depth := x.depth; x.err == nil && x.depth >= depth; {
		if text, ok := x.token().(xml.CharData); ok && x.depth == depth {
			if x.text = append(x.text, text...); len(x.text) > MaxLineBytes {
				x.err = x.Place().Errorf("%v", errLongToken)
			}
		}
	}
	return x.text
}
