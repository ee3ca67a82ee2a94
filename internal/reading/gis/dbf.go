package gis

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
)

// dbf reads the table of a shapefile, in the layout of dBASE III. Without a file it gives no properties.
type dbf struct {
	file    *input.File
	fields  []dbfField
	row     []byte
	left    int64 // rows
	decoder *encoding.Decoder
}

type dbfField struct {
	name       string
	kind       byte
	start, end int
}

// codePages are the usual values of the header's language driver, but for those of Windows-1252.
var codePages = map[byte]string{
	0x01: "ibm437", 0x02: "ibm850", 0x13: "shift_jis", 0x4d: "gbk", 0x4e: "euc-kr", 0x4f: "big5",
	0x64: "ibm852", 0x65: "ibm866",
	0x26: "ibm866", 0x7d: "windows-1255", 0x7e: "windows-1256", 0xc8: "windows-1250", 0xc9: "windows-1251",
	0xca: "windows-1254", 0xcb: "windows-1253", 0xcc: "windows-1257",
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
	if err = d.readHeader(cmp.Or(l.settings.Encoding, named)); err != nil {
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
	if err := d.setEncoding(cmp.Or(encodingName, codePages[header[29]])); err != nil {
		return err
	}
	d.left, d.row = int64(binary.LittleEndian.Uint32(header[4:])), make([]byte, binary.LittleEndian.Uint16(header[10:]))
	entries := make([]byte, binary.LittleEndian.Uint16(header[8:])-entry)
	_, err := io.ReadFull(d.file, entries)
	end := 1 // a row starts with its mark of deletion
	for ; len(entries) >= entry && entries[0] != '\r'; entries = entries[entry:] {
		name, _, _ := bytes.Cut(entries[:11], []byte{0})
		f := dbfField{name: string(d.decode(name)), kind: entries[11], start: end, end: end + int(entries[16])}
		if strings.EqualFold(f.name, "reverse_co") { // names are cut to ten letters
			f.name = "reverse_cost"
		}
		d.fields, end = append(d.fields, f), f.end
	}
	if err != nil || end > len(d.row) {
		return damagedShapefile(d.file, "the header of its .dbf is not whole", err)
	}
	return nil
}

// setEncoding takes a name as a .cpg file has it: UTF-8, 1250, ANSI 1250 or 88592.
func (d *dbf) setEncoding(name string) error {
	number := strings.TrimLeft(strings.ToUpper(name), "ANSIOEM ")
	if name == "" || number == "65001" || strings.EqualFold(name, "system") {
		return nil
	}
	eastern := map[string]string{"932": "shift_jis", "936": "gbk", "949": "euc-kr", "950": "big5"}
	for _, spelling := range []string{name, "windows-" + number, "ibm" + number, eastern[strings.TrimPrefix(number, "CP")],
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
	return d.row[0] == '*', nil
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
