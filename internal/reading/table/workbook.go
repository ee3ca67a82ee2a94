package table

import (
	"path"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/input"
)

// Workbook is an Office Open XML spreadsheet (ECMA-376, part 1, clause 18).
type Workbook struct {
	file    *input.File
	archive *input.Archive
	strings []string // shared by all sheets
	styles  []style
	stale   bool     // it asks to be calculated on opening
	sheets  []string // their names, the hidden ones last
	visible int
	parts   map[string]string
}

// style is what the look of a cell says of its content.
type style struct{ date, struck bool }

func (b *Workbook) styleOf(cell *input.Element) style {
	if _, number := cellAddress(cell.Bytes("s")); cell.Bytes("s") != nil && number < len(b.styles) {
		return b.styles[number]
	}
	return style{}
}

// Sheets returns the names of the sheets that are not hidden.
func (b *Workbook) Sheets() []string { return b.sheets[:b.visible] }

// Has reports whether the workbook has a sheet of a name.
func (b *Workbook) Has(sheet string) bool { return b.find(sheet) >= 0 }

func (b *Workbook) find(sheet string) int {
	return slices.IndexFunc(b.sheets, func(name string) bool { return input.Fold(name) == input.Fold(sheet) })
}

// Table takes the sheet that the options name, or else the likeliest of those with the layout's headings.
func (b *Workbook) Table(layout Layout, options Options) (*Table, error) {
	notation, err := options.Notation(b.file.Name)
	if err != nil {
		return nil, err
	}
	sheets := b.sheets
	if options.Sheet != "" {
		i := b.find(options.Sheet)
		if i < 0 {
			return nil, input.Place{File: b.file.Name}.Errorf("no sheet is named %s; %s",
				input.Quote(options.Sheet), input.Suggest(options.Sheet, sheets))
		}
		sheets = sheets[i : i+1]
	}
	var best *Table
	var widest, fitting []string
	var chosen string
	for i, name := range sheets {
		x, err := b.open(b.parts[name])
		t := &Table{Place: input.Place{File: b.file.Name}, Sheet: name, notation: notation}
		if t.faults.Add(err); err == nil {
			t.rows = newSheet(b, b.parts[name], x)
		}
		if err == nil && t.findHeadings(layout, &widest) {
			if fitting = append(fitting, name); best == nil || i < b.visible && layout.rank(name) > layout.rank(chosen) {
				best, chosen = t, name
			}
		} else if t.Err() != nil && (best == nil || layout.rank(name) > layout.rank(chosen)) {
			return nil, t.Err()
		}
	}
	if best == nil && layout.Other != nil {
		if t, err := b.Table(layout.otherwise(), options); err == nil {
			return t, nil
		}
	}
	if best == nil {
		return b.orMatrix(layout, sheets, notation, layout.missing(b.file.Name, widest))
	}
	if layout.rank(chosen) < 0 { // the sheet of links, where that of the requests may be a matrix
		if t, err := b.orMatrix(layout, sheets, notation, input.Err); err == nil {
			return t, nil
		}
	}
	if others := slices.DeleteFunc(fitting, func(name string) bool { return name == chosen }); len(others) > 0 {
		advice := "save it in a file of its own"
		if layout.Setting != "" {
			advice = "set " + strings.Replace(layout.Setting, "columns", "sheet", 1)
		}
		best.Warnf("the sheet %s is read, though %s would fit too; to read another, %s",
			input.Quote(chosen), input.QuoteAll(others), advice)
	}
	return best.begin(layout), nil
}

// orMatrix returns the likeliest of some sheets that is a table of origins and destinations, or else a mistake.
func (b *Workbook) orMatrix(layout Layout, sheets []string, notation input.Notation, mistake error) (*Table, error) {
	if !layout.Matrix {
		return nil, mistake
	}
	sheets = slices.Clone(sheets)
	slices.SortStableFunc(sheets, func(x, y string) int { return layout.rank(y) - layout.rank(x) })
	for _, name := range sheets {
		x, err := b.open(b.parts[name])
		if err != nil {
			return nil, err
		}
		if m, found := findMatrix(newSheet(b, b.parts[name], x)); found {
			t := m.table(b.file.Name, notation)
			if len(sheets) > 1 {
				t.Warnf("the sheet %s is read, as a table of origins and destinations; to read another, set paths.sheet",
					input.Quote(name))
			}
			return t, nil
		}
	}
	return nil, mistake
}

// rank tells how well a sheet's name suits the layout.
func (l Layout) rank(sheet string) int {
	words := strings.Split(input.Fold(sheet), "_")
	hasAny := func(names []string) bool {
		return slices.ContainsFunc(words, func(word string) bool {
			return slices.Contains(names, strings.TrimSuffix(word, "s"))
		})
	}
	switch {
	case hasAny(l.Sheets) && len(words) == 1:
		return 2
	case hasAny(l.Sheets) && !hasAny(l.Rivals):
		return 1
	case hasAny(l.Rivals) && !hasAny(l.Sheets):
		return -1
	}
	return 0
}

// OpenWorkbook reads what all sheets of a workbook share.
func OpenWorkbook(file *input.File) (*Workbook, error) {
	archive, err := file.Archive()
	if err != nil {
		return nil, err
	}
	book := &Workbook{file: file, archive: archive, parts: map[string]string{}}
	targets := map[string]string{}
	var faults input.Faults
	faults.Add(book.each("xl/_rels/workbook.xml.rels", func(_ *input.XML, e *input.Element) {
		target := e.Attribute("Target")
		if !path.IsAbs(target) {
			target = path.Join("/xl", target)
		}
		targets[e.Attribute("Id")], targets[path.Base(e.Attribute("Type"))] = target[1:], target[1:]
	}))
	faults.Add(book.readSheetNames(targets))
	if part := targets["sharedStrings"]; part != "" {
		faults.Add(book.each(part, func(x *input.XML, _ *input.Element) {
			book.strings = append(book.strings, string(appendRichText(nil, x)))
		}))
	}
	if part := targets["styles"]; part != "" {
		faults.Add(book.readStyles(part))
	}
	return book, faults.Err()
}

func (b *Workbook) readSheetNames(targets map[string]string) error {
	const most = 1000
	var hidden []string
	err := b.each("xl/workbook.xml", func(x *input.XML, e *input.Element) {
		b.stale = b.stale || e.Name == "calcPr" && isTrue(e.Bytes("fullCalcOnLoad"))
		if e.Name != "sheets" {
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
	b.visible, b.sheets = len(b.sheets), append(b.sheets, hidden...)
	return err
}

func (b *Workbook) readStyles(part string) error {
	codes := map[string]string{}
	var struck []bool // by font
	return b.each(part, func(x *input.XML, list *input.Element) {
		for e := range x.Children {
			switch id := e.Attribute("numFmtId"); list.Name {
			case "numFmts":
				codes[id] = e.Attribute("formatCode")
			case "fonts":
				struck = append(struck, isStruck(x))
			case "cellXfs":
				_, font := cellAddress(e.Bytes("fontId"))
				b.styles = append(b.styles, style{date: showsDate(id, codes[id]), struck: font < len(struck) && struck[font]})
			}
		}
	})
}

func isStruck(font *input.XML) (struck bool) {
	for e := range font.Children {
		struck = struck || e.Name == "strike" && (e.Bytes("val") == nil || isTrue(e.Bytes("val")))
	}
	return struck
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

func (b *Workbook) part(name string) (*input.File, error) {
	file, err := b.archive.Open(name)
	if file == nil && err == nil {
		err = input.Place{File: b.file.Name}.Errorf("is an archive, but not a whole Excel workbook, a KMZ file or " +
			"a shapefile; unpack it, or save it as .xlsx or CSV")
	}
	return file, err
}

// open starts reading a part, inside its root element.
func (b *Workbook) open(part string) (*input.XML, error) {
	file, err := b.part(part)
	if err != nil {
		return nil, err
	}
	x := input.NewXML(b.file.Name, file.Reader)
	for range x.Children {
		break
	}
	return x, x.Err()
}

// each visits the children of a part's root.
func (b *Workbook) each(part string, visit func(*input.XML, *input.Element)) error {
	x, err := b.open(part)
	if err != nil {
		return err
	}
	for e := range x.Children {
		visit(x, e)
	}
	return x.Err()
}
