package gis

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/facts"
	"github.com/skein-solver/skein/internal/reading/input"
)

// dbf reads the table of a shapefile, in the layout of dBASE III. Without a file it gives no properties.
type dbf struct {
	file    *input.File
	fields  []dbfField
	row     []byte
	left    int64 // rows
	decoder *encoding.Decoder
	garbled error // what to say of text beyond ASCII, if the code page cannot be decoded
	err     error
}

type dbfField struct {
	name       string
	kind       byte
	start, end int
}

func openDBF(l *layers, beside func(extension string) (*input.File, error)) (*dbf, error) {
	named, err := smallText(beside(".cpg"))
	if err != nil {
		return nil, err
	}
	d := &dbf{}
	if d.file, err = beside(".dbf"); d.file == nil {
		l.warnf("the shapefile has no .dbf beside it, so it has no properties, one-way marks among them")
		return d, err
	}
	err = d.readHeader(cmp.Or(l.settings.Encoding, named))
	if err == nil {
		err = d.completeNames(l.settings.Columns)
	}
	if err != nil {
		d.close()
	}
	return d, err
}

func (d *dbf) close() { d.file.Close() }

func (d *dbf) readHeader(encodingName string) error {
	const entry = 32
	header := make([]byte, entry)
	if _, err := io.ReadFull(d.file, header); err != nil || binary.LittleEndian.Uint16(header[8:]) <= entry {
		return damagedShapefile(d.file, "its .dbf has no header", err)
	}
	if err := d.setEncoding(encodingName); err != nil {
		return err
	}
	// Many programs mark UTF-8 as Latin-1, which is the fallback anyway.
	if page := facts.CodePage(header[29]); encodingName == "" && page != "CP1252" && page != "ISO-8859-1" {
		d.garbled = d.setEncoding(cmp.Or(page, laterDrivers[header[29]]))
	}
	d.left, d.row = int64(binary.LittleEndian.Uint32(header[4:])), make([]byte, binary.LittleEndian.Uint16(header[10:]))
	entries := make([]byte, binary.LittleEndian.Uint16(header[8:])-entry)
	_, err := io.ReadFull(d.file, entries)
	end := 1 // a row starts with its mark of deletion
	for ; len(entries) >= entry && entries[0] != '\r'; entries = entries[entry:] {
		name, _, _ := bytes.Cut(entries[:11], []byte{0})
		f := dbfField{name: string(d.decode(name)), kind: entries[11], start: end, end: end + int(entries[16])}
		d.fields, end = append(d.fields, f), f.end
	}
	if err != nil || end > len(d.row) {
		return damagedShapefile(d.file, "the header of its .dbf is not whole", err)
	}
	return nil
}

// laterDrivers are the language drivers that Visual FoxPro added, and that GDAL lacks.
var laterDrivers = map[byte]string{0x7d: "1255", 0x7e: "1256"}

// completeNames gives the columns reverse_W their whole names, which a .dbf cuts to ten letters.
// They count only beside cost and reverse_cost.
func (d *dbf) completeNames(renamed map[string]string) error {
	const longest, prefix = 10, "reverse_"
	isCost := func(f dbfField) bool { return strings.EqualFold(f.name, "reverse_co") }
	counts := slices.ContainsFunc(d.fields, isCost)
	for i, f := range d.fields {
		start, isReverse := strings.CutPrefix(strings.ToLower(f.name), prefix)
		if isCost(f) {
			d.fields[i].name = "reverse_cost"
		}
		if isCost(f) || !isReverse || len(f.name) < longest || slices.Contains(slices.Collect(maps.Values(renamed)), f.name) {
			continue
		}
		var weights []string
		for _, other := range d.fields {
			name := strings.ToLower(other.name)
			if strings.HasPrefix(name, start) && !strings.HasPrefix(name, prefix) && (other.kind == 'N' || other.kind == 'F') {
				weights = append(weights, other.name)
			}
		}
		if len(weights) == 1 {
			d.fields[i].name = prefix + weights[0]
		} else if counts && (len(weights) > 1 || f.kind == 'N' || f.kind == 'F') {
			return input.Place{File: d.file.Name}.Errorf("the name of the column %s was cut to ten letters, and does not tell "+
				"which weight it gives against the lines; say so with network.columns: {reverse_WEIGHT: %s}",
				input.Quote(f.name), f.name)
		}
	}
	return nil
}

// setEncoding takes a name as a .cpg file has it: UTF-8, 1250, ANSI 1250 or 88592.
func (d *dbf) setEncoding(name string) error {
	number := strings.TrimPrefix(strings.TrimLeft(strings.ToUpper(name), "ANSIOEM "), "CP")
	if name == "" || number == "65001" || strings.EqualFold(name, "system") {
		return nil
	}
	named := map[string]string{
		"932": "shift_jis", "936": "gbk", "949": "euc-kr", "950": "big5", "10000": "macintosh", "10007": "x-mac-cyrillic",
	}
	for _, spelling := range []string{name, "windows-" + number, "ibm" + number, named[number],
		"iso-8859-" + strings.Trim(strings.TrimPrefix(number, "8859"), "-_")} {
		if coding := input.NamedEncoding(spelling); coding != nil {
			d.decoder = coding.NewDecoder()
			return nil
		}
	}
	return input.Place{File: d.file.Name}.Errorf("the shapefile's encoding %s is unknown; "+
		"set network.encoding (--encoding) to a name such as utf-8 or windows-1250", input.Quote(name))
}

func (d *dbf) decode(text []byte) []byte {
	if d.garbled != nil && !utf8.Valid(text) {
		d.err = d.garbled
	}
	if d.decoder != nil && !input.IsASCII(text) {
		if decoded, err := d.decoder.Bytes(text); err == nil {
			return decoded
		}
	}
	return input.Valid(text)
}

// next adds the next row to a record.
func (d *dbf) next(r *draft.Record) (deleted bool, err error) {
	if d.file == nil {
		return false, nil
	}
	if _, err := io.ReadFull(d.file, d.row); err != nil || d.left == 0 {
		return false, damagedShapefile(d.file, "its .dbf has fewer rows than there are shapes", err)
	}
	d.left--
	for _, f := range d.fields {
		r.Add(f.name, d.value(f))
	}
	return d.row[0] == '*', d.err
}

func (d *dbf) value(f dbfField) []byte {
	text := bytes.Trim(d.row[f.start:f.end], " \x00")
	switch {
	case len(text) == 0:
	case f.kind == 'L' && strings.IndexByte("TtYy", text[0]) >= 0:
		return []byte("true")
	case f.kind == 'L' && strings.IndexByte("FfNn", text[0]) >= 0:
		return []byte("false")
	case f.kind == 'L', f.kind != 'C' && text[0] == '*':
		return nil
	case f.kind == 'D':
		return append([]byte("a date or time: "), input.Valid(text)...)
	case (f.kind == 'N' || f.kind == 'F') && bytes.IndexByte(text, '.') > 0 && !bytes.ContainsAny(text, "eE"):
		text = bytes.TrimSuffix(bytes.TrimRight(text, "0"), []byte(".")) // 7.000 names the node 7
	}
	return d.decode(text)
}
