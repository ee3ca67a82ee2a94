package document

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
)

// maxValues bounds the memory of a value that is held whole.
const maxValues = 20_000_000

// JSON walks a document (RFC 8259) as it streams by. It also takes what Python writes and people
// type: NaN, Infinity, // comments and a comma before a closing bracket.
// After a failure every method returns at once, and End tells why.
type JSON struct {
	input.Place
	source  *bufio.Reader
	window  []byte // the unread part of source's buffer
	text    []byte
	depth   int
	started int // counts the values begun, which tells whether the caller has read one
	held    int
	stack   []Value
	keys    map[string]string
	err     error
}

// NewJSON returns a reader at the start of a text.
func NewJSON(name string, text *bufio.Reader) *JSON {
	return &JSON{Place: input.Place{File: name, Line: 1}, source: text, keys: map[string]string{}}
}

// Fail ends reading with an error, unless that is nil or reading has already failed.
func (j *JSON) Fail(err error) {
	if j.err == nil && err != nil {
		j.err, j.window = err, nil
	}
}

// End checks that nothing follows the document, and returns the first failure.
func (j *JSON) End() error {
	if j.peek() != 0 {
		j.unexpected("the end of the file")
	}
	return j.err
}

// More reports whether another value follows.
func (j *JSON) More() bool { return j.peek() != 0 }

func (j *JSON) fill() bool {
	if len(j.window) > 0 || j.err != nil {
		return j.err == nil
	}
	if _, err := j.source.Peek(1); err != nil {
		if !errors.Is(err, io.EOF) {
			j.Fail(err)
		}
		return false
	}
	j.window, _ = j.source.Peek(j.source.Buffered()) // neither call can fail within the buffer
	_, _ = j.source.Discard(len(j.window))
	return true
}

// peek returns the first byte of the next token, or 0 at the end.
func (j *JSON) peek() byte {
	for comment := false; j.fill(); j.window = j.window[1:] {
		switch b := j.window[0]; {
		case b == '\n':
			j.Line++
			comment = false
		case b == '/' && (len(j.window) == 1 || j.window[1] == '/'):
			comment = true
		case b != ' ' && b != '\t' && b != recordSeparator && !comment:
			return b
		}
	}
	return 0
}

// recordSeparator stands before each value of a JSON text sequence (RFC 7464).
const recordSeparator = 0x1e

func (j *JSON) unexpected(wanted string) {
	found := "the end of the file"
	if j.peek() != 0 {
		rest := j.window[:min(len(j.window), 20)]
		if end := slices.Index(rest, '\n'); end >= 0 {
			rest = rest[:end]
		}
		found = input.Quote(rest)
	}
	j.Fail(j.Errorf("expected %s, but found %s; mend the JSON", wanted, found))
}

func (j *JSON) take(b byte) bool {
	if j.peek() != b {
		return false
	}
	j.window = j.window[1:]
	return true
}

// Kind tells what the next value is.
func (j *JSON) Kind() Kind {
	switch j.peek() {
	case '{':
		return Map
	case '[':
		return List
	case '"':
		return Quoted
	}
	return Bare
}

// Scalar reads a scalar and returns its text, which is valid until the next call.
func (j *JSON) Scalar() []byte {
	j.started++
	j.text = j.text[:0]
	if j.take('"') {
		return j.quoted()
	}
	for j.fill() && len(j.text) < input.MaxNameBytes && isBare(j.window[0]) {
		j.text, j.window = append(j.text, j.window[0]), j.window[1:]
	}
	if _, _, ok := input.Number(j.text, input.Plain); len(j.text) == 0 {
		j.unexpected("a number or a text in double quotes")
	} else if !ok && string(j.text) != "true" && string(j.text) != "false" && string(j.text) != "-Infinity" {
		j.Fail(j.Errorf("%s is not a JSON value; put text in double quotes", input.Quote(j.text)))
	}
	return j.text
}

func isBare(b byte) bool { return b-'0' <= 9 || b|0x20-'a' < 26 || b == '.' || b == '-' || b == '+' }

func (j *JSON) quoted() []byte {
	escapes, escaped := false, false
	for j.fill() && len(j.text) <= input.MaxLineBytes {
		for i, b := range j.window {
			if b == '\n' {
				j.Fail(j.Errorf("a text in quotes does not end on its line; close the quote"))
				return nil
			}
			if b == '"' && !escaped {
				j.text, j.window = append(j.text, j.window[:i]...), j.window[i+1:]
				if escapes {
					j.unescape()
				}
				return j.text
			}
			escaped = b == '\\' && !escaped
			escapes = escapes || escaped
		}
		j.text, j.window = append(j.text, j.window...), nil
	}
	j.Fail(j.Errorf("a text in quotes does not end within the file, or within the limit of %d MiB; close the quote", input.MaxLineBytes>>20))
	return nil
}

func (j *JSON) unescape() {
	var text string
	if json.Unmarshal(slices.Concat([]byte(`"`), j.text, []byte(`"`)), &text) != nil {
		j.Fail(j.Errorf(`the text %s has a bad escape; write a backslash as \\, or use / in a file's path`, input.Quote(j.text)))
	}
	j.text = append(j.text[:0], text...)
}

// sequence reads what is between two brackets, calling item for each part.
func (j *JSON) sequence(opening, closing byte, item func() bool) {
	j.started++
	if !j.take(opening) {
		j.unexpected(string(opening))
	}
	if j.depth++; j.depth > input.MaxDepth {
		j.Fail(tooDeep(j.Place))
	}
	for j.err == nil && !j.take(closing) && item() {
		if !j.take(',') && j.peek() != closing {
			j.unexpected("a comma or " + string(closing))
		}
	}
	j.depth--
}

// Items yields before each item of a list. An item that the caller does not read is skipped.
func (j *JSON) Items(yield func() bool) {
	j.sequence('[', ']', func() bool {
		j.peek()
		return j.offer(yield)
	})
}

// Entries yields each key of a map. A value that the caller does not read is skipped.
func (j *JSON) Entries(yield func(key string) bool) {
	j.sequence('{', '}', func() bool {
		if j.Kind() != Quoted {
			j.unexpected("a key in double quotes")
		}
		key := j.intern(j.Scalar())
		if !j.take(':') {
			j.unexpected("a colon")
		}
		return j.err == nil && j.offer(func() bool { return yield(key) })
	})
}

// intern spares a copy of the few keys that a document repeats.
func (j *JSON) intern(text []byte) string {
	key, ok := j.keys[string(text)]
	if !ok {
		if key = string(text); len(j.keys) < 1000 {
			j.keys[key] = key
		}
	}
	return key
}

// offer lets the caller read the next value, and skips it otherwise. It reports whether to go on.
func (j *JSON) offer(yield func() bool) bool {
	before := j.started
	if goOn := yield(); !goOn || j.started != before {
		return goOn
	}
	switch j.Kind() {
	case Map:
		j.Entries(func(string) bool { return true })
	case List:
		j.Items(func() bool { return true })
	default:
		j.Scalar()
	}
	return true
}

// Value reads the next value whole.
func (j *JSON) Value() Value {
	j.held = 0
	return j.value()
}

func (j *JSON) value() Value {
	kind := j.Kind()
	v, base := Value{Kind: kind, Line: int32(j.Line)}, len(j.stack)
	if j.held++; j.held > maxValues {
		j.Fail(j.Errorf("holds more than %d million values, which is the limit; put arcs and requests in tables", maxValues/1_000_000))
	}
	switch kind {
	case Map:
		for key := range j.Entries {
			item := j.value()
			item.Key = key
			j.stack = append(j.stack, item)
		}
	case List:
		for range j.Items {
			item := j.value()
			j.stack = append(j.stack, item)
		}
	default:
		v.Text = string(j.Scalar())
		return v
	}
	v.Items, j.stack = slices.Clone(j.stack[base:]), j.stack[:base]
	return v
}
