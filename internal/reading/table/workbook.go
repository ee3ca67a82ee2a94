package table

import (
	"archive/zip"
	"bufio"
	"path"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/input"
)

// oldExcel starts a compound file: an .xls workbook, or an .xlsx with a password.
const oldExcel = "\xd0\xcf\x11\xe0"

// workbook is an Office Open XML spreadsheet (ECMA-376, part 1, clause 18).
type workbook struct {
	file    *input.File
	size    int64
	archive *zip.Reader
	strings []string // shared by all sheets
	dates   []bool   // by cell style: whether it shows a date or time
	sheets  []string // their names, the hidden ones last
	parts   map[string]string
}

// openWorkbook takes the sheet that the options name, or else the first with the layout's headings.
func openWorkbook(file *input.File, layout Layout, options Options) (*Table, error) {
	notation, err := options.Notation(file.Name)
	if err != nil {
		return nil, err
	}
	book, err := readWorkbook(file)
	if err != nil {
		return nil, err
	}
	sheets := book.sheets
	if options.Sheet != "" {
		i := slices.IndexFunc(sheets, func(name string) bool { return input.Fold(name) == input.Fold(options.Sheet) })
		if i < 0 {
			return nil, input.Place{File: file.Name}.Errorf("no sheet is named %s; %s", input.Quote(options.Sheet), input.Suggest(options.Sheet, sheets))
		}
		sheets = sheets[i : i+1]
	}
	var widest []string
	for _, name := range sheets {
		x, err := book.open(book.parts[name])
		if err != nil {
			return nil, err
		}
		t := &Table{Place: input.Place{File: file.Name}, notation: notation, rows: newSheet(book, x)}
		if t.findHeadings(layout, &widest) || t.Err() != nil {
			return t, t.Err()
		}
	}
	return nil, layout.missing(file.Name, widest)
}

func readWorkbook(file *input.File) (*workbook, error) {
	at := input.Place{File: file.Name}
	if strings.HasPrefix(string(input.Sample(file.Reader)), oldExcel) {
		return nil, at.Errorf("is an .xls workbook, or has a password; save it as .xlsx without one, or as CSV")
	}
	content, size, err := file.Seekable()
	if err != nil {
		return nil, err
	}
	book := &workbook{file: file, size: size, parts: map[string]string{}}
	if book.archive, err = zip.NewReader(content, size); err != nil {
		return nil, at.Errorf("is damaged or cut short (%v); save it again", err)
	}
	targets := map[string]string{}
	var faults input.Faults
	faults.Add(book.each("xl/_rels/workbook.xml.rels", func(_ *input.XML, e input.Element) {
		target := e.Attribute("Target")
		if !path.IsAbs(target) {
			target = path.Join("/xl", target)
		}
		targets[e.Attribute("Id")], targets[path.Base(e.Attribute("Type"))] = target[1:], target[1:]
	}))
	faults.Add(book.readSheetNames(targets))
	if part := targets["sharedStrings"]; part != "" {
		faults.Add(book.each(part, func(x *input.XML, _ input.Element) {
			book.strings = append(book.strings, string(appendRichText(nil, x)))
		}))
	}
	if part := targets["styles"]; part != "" {
		faults.Add(book.readStyles(part))
	}
	return book, faults.Err()
}

func (b *workbook) readSheetNames(targets map[string]string) error {
	const most = 1000
	var hidden []string
	err := b.each("xl/workbook.xml", func(x *input.XML, e input.Element) {
		if e.Name.Local != "sheets" {
			return
		}
		for sheet := range x.Children {
			name := sheet.Attribute("name")
			b.parts[name] = targets[sheet.Attribute("id")]
			if state := sheet.Attribute("state"); state == "" || state == "visible" {
				b.sheets = append(b.sheets, name)
			} else {
				hidden = append(hidden, name)
			}
			if len(b.sheets)+len(hidden) > most {
				x.Fail(input.Place{File: b.file.Name}.Errorf("has more than %d sheets, which is the limit", most))
			}
		}
	})
	b.sheets = append(b.sheets, hidden...)
	return err
}

func (b *workbook) readStyles(part string) error {
	codes := map[string]string{}
	return b.each(part, func(x *input.XML, list input.Element) {
		for e := range x.Children {
			switch id := e.Attribute("numFmtId"); list.Name.Local {
			case "numFmts":
				codes[id] = e.Attribute("formatCode")
			case "cellXfs":
				b.dates = append(b.dates, showsDate(id, codes[id]))
			}
		}
	})
}

// showsDate reports whether a number format, built in (clause 18.8.30) or written out, is a date or time.
func showsDate(id, code string) bool {
	if code == "" { // 27 to 36 and 50 to 58 are East Asian, 71 to 81 Thai
		within := func(low, high string) bool { return len(id) == 2 && id >= low && id <= high }
		return within("14", "22") || within("27", "36") || within("45", "47") || within("50", "58") || within("71", "81")
	}
	for i := 0; i < len(code); i++ {
		switch code[i] {
		case '\\', '_', '*':
			i++
		case '"':
			i += 1 + strings.IndexByte(code[i+1:], '"')
		case '[':
			inside, _, _ := strings.Cut(code[i+1:], "]")
			if inside != "" && strings.Trim(inside, "hmsHMS") == "" { // elapsed time
				return true
			}
			i += 1 + len(inside)
		case 'y', 'm', 'd', 'h', 's', 'Y', 'M', 'D', 'H', 'S':
			return true
		}
	}
	return false
}

// open starts reading a part, inside its root element.
func (b *workbook) open(part string) (*input.XML, error) {
	at := input.Place{File: b.file.Name}
	for _, entry := range b.archive.File {
		if !strings.EqualFold(entry.Name, part) {
			continue
		}
		content, err := entry.Open() // closing it would only return a buffer to a pool
		if err != nil {
			return nil, at.Errorf("is damaged (%v); save it again", err)
		}
		packed := int64(min(entry.CompressedSize64, uint64(b.size)))
		x := input.NewXML(b.file.Name, bufio.NewReader(b.file.Unpacked(content, packed)))
		for range x.Children {
			break
		}
		return x, x.Err()
	}
	return nil, at.Errorf("is an archive, but not a whole Excel workbook; unpack it, or save it as .xlsx or CSV")
}

// each visits the children of a part's root.
func (b *workbook) each(part string, visit func(*input.XML, input.Element)) error {
	x, err := b.open(part)
	if err != nil {
		return err
	}
	for e := range x.Children {
		visit(x, e)
	}
	return x.Err()
}
