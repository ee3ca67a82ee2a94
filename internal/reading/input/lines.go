package input

import (
	"bufio"
	"errors"
	"io"
)

// Lines reads a text line by line, without allocating.
type Lines struct {
	Place        // of Text
	Text  []byte // without its line end; valid until Next

	source *bufio.Reader
	long   []byte
	err    error
}

// NewLines returns the lines of a text, as File.Text gives it.
func NewLines(name string, text *bufio.Reader) *Lines {
	return &Lines{Place: Place{File: name}, source: text}
}

// Next moves to the next line. It reports false at the end and after a failure.
func (l *Lines) Next() bool {
	if l.err != nil {
		return false
	}
	l.Line++
	l.Text, l.err = l.source.ReadSlice('\n')
	if l.err != nil && !l.readRest() {
		return false
	}
	if l.err == nil {
		l.Text = l.Text[:len(l.Text)-1]
	}
	return true
}

// readRest completes a line that is the last, or longer than the buffer.
func (l *Lines) readRest() bool {
	l.long = append(l.long[:0], l.Text...)
	for errors.Is(l.err, bufio.ErrBufferFull) {
		if len(l.long) > MaxLineBytes {
			l.err = l.Errorf("the line is longer than %d MiB, which is the limit", MaxLineBytes>>20)
			return false
		}
		l.Text, l.err = l.source.ReadSlice('\n')
		l.long = append(l.long, l.Text...)
	}
	l.Text = l.long
	return l.err == nil || errors.Is(l.err, io.EOF) && len(l.Text) > 0
}

// Err returns the failure that ended the lines, if any.
func (l *Lines) Err() error {
	if errors.Is(l.err, io.EOF) {
		return nil
	}
	return l.err
}

// AppendFields appends the parts of a text that spaces or tabs separate.
func AppendFields(fields [][]byte, text []byte) [][]byte {
	start := 0
	for i, b := range text {
		if b == ' ' || b == '\t' {
			if i > start {
				fields = append(fields, text[start:i])
			}
			start = i + 1
		}
	}
	if start < len(text) {
		fields = append(fields, text[start:])
	}
	return fields
}
