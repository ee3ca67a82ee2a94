package input

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"
)

const byteOrderMark = "\ufeff"

// Text returns the file's content as UTF-8 whose lines end in \n. A byte-order mark decides the
// encoding, then the name given, if any. Otherwise bytes that are not UTF-8 are Windows-1252.
func (f *File) Text(encodingName string) (*bufio.Reader, error) {
	start := Sample(f.Reader)
	coding := wideEncoding(start)
	if coding == nil && encodingName != "" && !bytes.HasPrefix(start, []byte(byteOrderMark)) {
		if coding = NamedEncoding(encodingName); coding == nil {
			return nil, Place{File: f.Name}.Errorf("unknown encoding %s; use a name such as utf-8, windows-1250 or macintosh",
				Quote(encodingName))
		}
	}
	var source io.Reader = f
	if coding != nil && coding != utf.UTF8 {
		source = transform.NewReader(f, coding.NewDecoder())
	}
	text := bufio.NewReaderSize(&cleaner{name: f.Name, source: source, raw: make([]byte, 0, SampleBytes)}, SampleBytes)
	for bytes.HasPrefix(Sample(text), []byte(byteOrderMark)) {
		_, _ = text.Discard(len(byteOrderMark)) // they are in the buffer
	}
	sample, err := text.Peek(SampleBytes)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case err != nil && len(Trim(sample)) == 0:
		return nil, Place{File: f.Name}.Errorf("is empty; check that it was saved, and that it is the right file")
	}
	return text, nil
}

var declaredEncoding = regexp.MustCompile(`\A<\?xml[^>]*encoding=["']([\w.-]+)`)

// XMLEncoding returns the encoding that is set, or else the one that the file declares as XML.
func (f *File) XMLEncoding(setting string) string {
	match := declaredEncoding.FindSubmatch(Sample(f.Reader))
	// A declaration that can be read as ASCII is not in UTF-16, whatever it says.
	if setting == "" && match != nil && !bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) {
		return string(match[1])
	}
	return setting
}

// NamedEncoding returns the encoding of a name, or nil.
func NamedEncoding(name string) encoding.Encoding {
	if coding, err := htmlindex.Get(name); err == nil {
		return coding
	}
	coding, _ := ianaindex.IANA.Encoding(name) // nil if unknown
	return coding
}

// wideEncoding tells UTF-16 and UTF-32 by their mark, or by the zeros beside ASCII letters.
func wideEncoding(start []byte) encoding.Encoding {
	has := func(prefix string) bool { return bytes.HasPrefix(start, []byte(prefix)) }
	zeros := func(at int) bool { return len(start) >= 4 && start[at] == 0 && start[at+2] == 0 && start[1-at] != 0 }
	switch {
	case has("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case has("\xff\xfe") || zeros(1):
		return utf.UTF16(utf.LittleEndian, utf.IgnoreBOM)
	case has("\xfe\xff") || zeros(0):
		return utf.UTF16(utf.BigEndian, utf.IgnoreBOM)
	}
	return nil
}

// cleaner mends encoding and line ends a block at a time. A block that needs neither is passed on.
type cleaner struct {
	name    string
	source  io.Reader
	raw     []byte // the last block
	used    int    // of raw; the rest is a character that the block cut in two
	mended  []byte
	ready   []byte
	afterCR bool
	lines   int // before the last block
	err     error
}

func (c *cleaner) Read(p []byte) (int, error) {
	for len(c.ready) == 0 {
		if c.err != nil {
			return 0, c.err
		}
		c.fill()
	}
	n := copy(p, c.ready)
	c.ready = c.ready[n:]
	return n, nil
}

func (c *cleaner) fill() {
	kept := copy(c.raw, c.raw[c.used:])
	n, err := c.source.Read(c.raw[kept:cap(c.raw)])
	c.raw, c.used, c.err = c.raw[:kept+n], kept+n, err
	for back := 1; err == nil && back < utf8.UTFMax && back <= len(c.raw); back++ {
		if tail := c.raw[len(c.raw)-back:]; !utf8.FullRune(tail) {
			c.used = len(c.raw) - back
		}
	}
	block := c.raw[:c.used]
	switch {
	case bytes.IndexByte(block, 0) >= 0:
		c.err = Place{File: c.name}.Errorf("is not a text file: it holds zero bytes; " +
			"save it as CSV, .xlsx or another format that skein reads")
	case !c.afterCR && bytes.IndexByte(block, '\r') < 0 && bytes.IndexByte(block, endOfFile) < 0 && utf8.Valid(block):
		c.ready = block
	default:
		c.mend(block)
	}
	c.lines += bytes.Count(c.ready, []byte("\n"))
}

// endOfFile is the Ctrl-Z with which DOS programs end a file.
const endOfFile = 0x1a

func (c *cleaner) mend(block []byte) {
	out := c.mended[:0]
	for i := 0; i < len(block); i++ {
		b := block[i]
		switch {
		case b == '\n' && c.afterCR, b == endOfFile:
		case b == '\r':
			out = append(out, '\n')
		case b < utf8.RuneSelf:
			out = append(out, b)
		default:
			r, size := utf8.DecodeRune(block[i:])
			if size == 1 {
				r = charmap.Windows1252.DecodeByte(b)
				if isForeign(block[i:]) {
					c.err = Place{c.name, c.lines + 1 + bytes.Count(out, []byte("\n"))}.Errorf(
						"the text %q is neither UTF-8 nor likely Windows-1252; "+
							"save the file as UTF-8, or for a table set encoding (--encoding), such as windows-1251 or gbk",
						block[i:i+foreignRun])
					return
				}
			}
			out = utf8.AppendRune(out, r)
			i += size - 1
		}
		c.afterCR = b == '\r'
	}
	c.mended, c.ready = out, out
}

const foreignRun = 4

// isForeign reports whether a text starts with more accented letters in a row than western words have.
func isForeign(text []byte) bool {
	if len(text) < foreignRun || text[0] == text[1] && text[1] == text[2] {
		return false
	}
	return min(text[0], text[1], text[2], text[3]) > 0xa0
}

// IsASCII reports whether a text has no character above 127.
func IsASCII(text []byte) bool {
	var all byte
	for _, b := range text {
		all |= b
	}
	return all < utf8.RuneSelf
}

// Composed returns a name in the one form in which names are kept, since the others look
// the same: with its accents composed (NFC), and with plain spaces for no-break ones.
func Composed(name []byte) []byte {
	if IsASCII(name) {
		return name
	}
	for _, space := range [...]string{"\u00a0", "\u202f"} {
		if bytes.Contains(name, []byte(space)) {
			name = bytes.ReplaceAll(name, []byte(space), []byte(" "))
		}
	}
	return norm.NFC.Bytes(name)
}

func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

// Trim removes the spaces around a text, the invisible ones too.
func Trim(text []byte) []byte {
	if n := len(text); n == 0 || text[0]-'!' < 0x5f && text[n-1]-'!' < 0x5f {
		return text
	}
	return bytes.TrimFunc(text, isPadding)
}

// Valid returns a text from a binary format as UTF-8. If it is not that, it is taken for Windows-1252.
func Valid(text []byte) []byte {
	if utf8.Valid(text) {
		return text
	}
	var decoded []byte
	for _, b := range text {
		decoded = utf8.AppendRune(decoded, charmap.Windows1252.DecodeByte(b))
	}
	return decoded
}
