package input

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// outline writes the elements inside the current one, with the attribute a and the text of those named t.
func outline(x *XML, out *strings.Builder) {
	for e := range x.Children {
		fmt.Fprintf(out, "<%s %q>", e.Name, e.Bytes("a"))
		if e.Name == "t" {
			fmt.Fprintf(out, "%q", x.Text())
		} else {
			outline(x, out)
		}
		out.WriteString("</>")
	}
}

// standardOutline is outline by encoding/xml. It reports false where the two may differ: it
// takes odd names, repeated attributes and declarations in its own way.
func standardOutline(text string) (string, bool) {
	var out, own strings.Builder
	decoder := xml.NewDecoder(strings.NewReader(text))
	inside := 0 // how deep within a t
	for {
		token, err := decoder.Token()
		switch token := token.(type) {
		case nil:
			return out.String(), errors.Is(err, io.EOF)
		case xml.Directive:
			return "", false
		case xml.StartElement:
			a, isPlain := attributeA(token)
			if !isPlain {
				return "", false
			}
			if inside == 0 {
				fmt.Fprintf(&out, "<%s %q>", token.Name.Local, a)
			}
			if inside > 0 || token.Name.Local == "t" {
				inside++
			}
		case xml.CharData:
			if inside == 1 {
				own.Write(token)
			}
		case xml.EndElement:
			if inside == 1 {
				fmt.Fprintf(&out, "%q", own.String())
				own.Reset()
			}
			if inside = max(0, inside-1); inside == 0 {
				out.WriteString("</>")
			}
		}
	}
}

// attributeA returns an element's first attribute a, and whether all its names are well formed.
func attributeA(e xml.StartElement) (value string, isPlain bool) {
	isPlain = !strings.Contains(e.Name.Local, ":")
	for _, attribute := range slices.Backward(e.Attr) {
		if attribute.Name.Local == "a" {
			value = attribute.Value
		}
		isPlain = isPlain && !strings.Contains(attribute.Name.Local, ":")
	}
	return value, isPlain
}

// FuzzXML holds the scanner to encoding/xml on every document that that one takes,
// whether it comes whole or a byte at a time.
func FuzzXML(f *testing.F) {
	f.Add(`<?xml version="1.0"?><!-- > --><r xmlns:n="u"><n:e b='>' n:a = "x&amp;&#xe9;>y" ` +
		`/><t>1<![CDATA[<]]>]]&gt;<i>no</i> 2</t ></r>`)
	f.Add(`<!DOCTYPE r [<!ENTITY e "<>"><!-- ' -->]><r a="&e;"/>`)
	f.Add("<r><t></r>")
	f.Add("<t>&am<![CDATA[<]]>")
	f.Fuzz(func(t *testing.T, text string) {
		var whole, slow strings.Builder
		x := NewXML("", bufio.NewReader(strings.NewReader(text)))
		outline(x, &whole)
		y := NewXML("", bufio.NewReader(iotest.OneByteReader(strings.NewReader(text))))
		outline(y, &slow)
		if whole.String() != slow.String() || fmt.Sprint(x.Err()) != fmt.Sprint(y.Err()) {
			t.Fatalf("whole it is %s (%v), in bytes %s (%v)", &whole, x.Err(), &slow, y.Err())
		}
		if x.Err() != nil && !errors.Is(x.Err(), Err) {
			t.Fatalf("not reported as bad input: %v", x.Err())
		}
		// Files lose their carriage returns before they come here, and skein has limits of its own.
		want, ok := standardOutline(text)
		if ok && !strings.Contains(text, "\r") && strings.Count(text, "<") < MaxDepth &&
			(whole.String() != want || x.Err() != nil) {
			t.Fatalf("got %s (%v), want %s", &whole, x.Err(), want)
		}
	})
}
