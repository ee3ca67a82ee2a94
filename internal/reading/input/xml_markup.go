package input

import (
	"bytes"
	"encoding/xml"
	"strconv"
	"unicode/utf8"
)

// This file scans the parts of XML 1.0: tags, references, and the markup that is skipped.

// endsName marks the bytes that cannot be part of a name.
var endsName = [256]bool{' ': true, '\t': true, '\n': true, '\r': true, '/': true, '>': true, '<': true, '=': true,
	'"': true, '\'': true}

// scanName returns where a name ends, and where its part after any prefix starts.
func scanName(tag []byte, start int) (local, end int) {
	local = start
	for end = start; end < len(tag) && !endsName[tag[end]]; end++ {
		if tag[end] == ':' {
			local = end + 1
		}
	}
	return local, end
}

func skipSpace(tag []byte, at int) int {
	for at < len(tag) && tag[at] <= ' ' {
		at++
	}
	return at
}

// startElement reads a start tag, whose first > is some way on.
func (x *XML) startElement(end int) {
	if x.depth == MaxDepth {
		x.Fail(x.Place().Errorf("elements nest more than %d deep, which is the limit", MaxDepth))
		return
	}
	if x.depth == len(x.open) {
		x.open = append(x.open, &Element{})
	}
	e := x.open[x.depth]
	tag := x.block[x.at+1 : x.at+end]
	local, at := scanName(tag, 0)
	if e.Name != string(tag[local:at]) {
		e.Name = x.intern(tag[local:at])
	}
	e.nameLength, e.attributes = at, e.attributes[:0]
	for at = skipSpace(tag, at); at < len(tag) && tag[at] != '/' && e.nameLength > 0; at = skipSpace(tag, at) {
		name, nameEnd := scanName(tag, at)
		equals := skipSpace(tag, nameEnd)
		quote := skipSpace(tag, equals+1)
		if name == nameEnd || quote >= len(tag) || tag[equals] != '=' || tag[quote] != '"' && tag[quote] != '\'' {
			break
		}
		length := bytes.IndexByte(tag[quote+1:], tag[quote])
		if length < 0 { // the > is part of the value
			closing := x.find(tag[quote], end)
			if end = -1; closing >= 0 {
				end = x.find('>', closing)
			}
			if end < 0 {
				x.cutShort()
				return
			}
			tag, length = x.block[x.at+1:x.at+end], closing-quote-2
		}
		at = quote + 2 + length
		e.attributes = append(e.attributes, attribute{int32(name), int32(nameEnd), int32(quote + 1), int32(at - 1)})
	}
	x.closing = at == len(tag)-1 && tag[at] == '/'
	if e.nameLength == 0 || at < len(tag) && !x.closing || bytes.IndexByte(tag, '<') >= 0 {
		x.malformed("the tag " + Quote(x.block[x.at:x.at+end+1]) + " is malformed")
		return
	}
	if e.tag = append(e.tag[:0], tag...); bytes.IndexByte(tag, '&') >= 0 {
		for i, a := range e.attributes {
			e.attributes[i].value = int32(len(e.tag))
			e.tag = x.appendDecoded(e.tag, tag[a.value:a.valueEnd])
			e.attributes[i].valueEnd = int32(len(e.tag))
		}
	}
	x.at, x.depth = x.at+end+1, x.depth+1
}

// intern spares a copy of the few names that a document repeats.
func (x *XML) intern(text []byte) string {
	name, ok := x.names[string(text)]
	if !ok {
		if name = string(text); len(x.names) < 1000 && len(name) < 100 {
			x.names[name] = name
		}
	}
	return name
}

// appendDecoded appends a text with its references resolved. It knows the entities of XML and HTML.
func (x *XML) appendDecoded(to, text []byte) []byte {
	for {
		plain, rest, found := bytes.Cut(text, []byte("&"))
		if to = append(to, plain...); !found {
			return to
		}
		name, rest, closed := bytes.Cut(rest, []byte(";"))
		meaning := entity(string(name))
		if !closed || meaning == "" {
			x.malformed("the entity " + Quote("&"+string(name)+";") + " is unknown; write & as &amp;")
			return to
		}
		to, text = append(to, meaning...), rest
	}
}

func entity(name string) string {
	if len(name) < 2 || name[0] != '#' {
		switch name {
		case "amp":
			return "&"
		case "lt":
			return "<"
		case "gt":
			return ">"
		case "quot":
			return `"`
		case "apos":
			return "'"
		}
		return xml.HTMLEntity[name]
	}
	digits, base := name[1:], 10
	if name[1] == 'x' {
		digits, base = name[2:], 16
	}
	if code, err := strconv.ParseUint(digits, base, 21); err == nil && code > 0 && code <= utf8.MaxRune {
		return string(rune(code))
	}
	return ""
}

// skipMarkup passes a comment, an instruction, a declaration or a section of character data.
func (x *XML) skipMarkup(keepText bool) {
	switch {
	case x.startsWith("<?"):
		x.skipPast(len("<?"), "?>")
	case x.startsWith("<!--"):
		x.skipPast(len("<!--"), "-->")
	case x.startsWith("<![CDATA["):
		if text := x.skipPast(len("<![CDATA["), "]]>"); keepText {
			x.text = append(x.text, text...)
		}
	default:
		x.skipDeclaration()
	}
}

// skipPast passes an opening of some length and all up to a closing, and returns what is between.
func (x *XML) skipPast(opening int, closing string) []byte {
	for end := x.find('>', opening); end >= 0; end = x.find('>', end+1) {
		if inside, ok := bytes.CutSuffix(x.block[x.at+opening:x.at+end+1], []byte(closing)); ok {
			x.at += end + 1
			return inside
		}
	}
	x.cutShort()
	return nil
}

// skipDeclaration passes <!DOCTYPE …>, with all that it declares.
func (x *XML) skipDeclaration() {
	var quote byte
	for depth := 0; x.at < len(x.block) || x.more(); {
		if quote == 0 && x.startsWith("<!--") {
			x.skipPast(len("<!--"), "-->")
			continue
		}
		b := x.block[x.at]
		switch x.at++; {
		case quote != 0:
			if b == quote {
				quote = 0
			}
		case b == '"' || b == '\'':
			quote = b
		case b == '<':
			depth++
		case b == '>':
			if depth--; depth == 0 {
				return
			}
		}
	}
	x.cutShort()
}
