package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/x448/float16"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/skein-solver/skein/internal/reading/input"
)

// Parquet is an Apache Parquet file. Its cells come as text, and the items of a list with bars between.
type Parquet struct {
	Headings []string
	Shapes   map[int]string // by column: the coordinate system of one that Parquet itself types as geometry

	source    *input.File
	file      *parquet.File
	writers   []func([]byte, parquet.Value) []byte // by column
	columns   []*parquet.Column
	leaves    []format.SchemaElement // they have the types that the decoder drops
	durations map[string]string      // by heading: the unit
	groups    []parquet.RowGroup     // those not yet begun
	rows      parquet.Rows
	batch     []parquet.Row
	ready     []parquet.Row
	texts     [][]byte
	row       int
}

// IsParquet reports whether a file starts as Parquet does.
func IsParquet(file *input.File) bool {
	return bytes.HasPrefix(input.Sample(file.Reader), []byte("PAR1\x15"))
}

// OpenParquet reads a file's description of itself.
func OpenParquet(file *input.File) (p *Parquet, err error) {
	content, size, err := file.Seekable()
	if err != nil {
		return nil, err
	}
	p = &Parquet{source: file, Shapes: map[int]string{}, batch: make([]parquet.Row, 256)}
	defer p.recoverTo(&err)
	if err := checkFooter(content, size); err != nil {
		return nil, p.damaged(err)
	}
	p.file, err = parquet.OpenFile(content, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, p.damaged(err)
	}
	p.durations = arrowDurations(p.Lookup("ARROW:schema"))
	p.leaves = slices.DeleteFunc(slices.Clone(p.file.Metadata().Schema), func(e format.SchemaElement) bool {
		return !e.Type.Valid || e.NumChildren.V > 0
	})
	p.addColumns(p.file.Root(), "")
	if err := checkPages(file, content, p.file, p.columns); err != nil {
		return nil, p.damaged(err)
	}
	p.groups = slices.DeleteFunc(slices.Clone(p.file.RowGroups()), func(g parquet.RowGroup) bool { return g.NumRows() == 0 })
	p.texts = make([][]byte, len(p.Headings))
	return p, nil
}

// recoverTo turns a panic of the decoder, which trusts the sizes in a file, into a mistake.
func (p *Parquet) recoverTo(err *error) {
	if recover() != nil {
		*err = p.damaged(errSizes)
	}
}

func (p *Parquet) damaged(err error) error {
	if errors.Is(err, input.Err) || errors.Is(err, p.source.Context().Err()) {
		return err
	}
	return input.Place{File: p.source.Name}.Errorf("is a Parquet file that is damaged or cut short (%.100s); "+
		"save it again",
		strings.ReplaceAll(err.Error(), "\n", " "))
}

// Lookup returns an entry of the file's metadata, or "".
func (p *Parquet) Lookup(key string) string {
	value, _ := p.file.Lookup(key)
	return value
}

// addColumns names a list after itself, and the fields of a group as group.field.
func (p *Parquet) addColumns(column *parquet.Column, name string) {
	if column.Leaf() {
		if logical := column.Type().LogicalType(); logical != nil {
			switch kind := logical.Value.(type) {
			case *format.GeometryType:
				p.Shapes[len(p.Headings)] = kind.CRS
			case *format.GeographyType:
				p.Shapes[len(p.Headings)] = kind.CRS
			}
		}
		p.Headings, p.columns = append(p.Headings, name), append(p.columns, column)
		p.writers = append(p.writers, cellWriter(column.Type(), p.leaves[len(p.writers)], p.durations[name]))
	}
	for _, child := range column.Columns() {
		switch {
		case name == "":
			p.addColumns(child, strings.ToValidUTF8(child.Name(), "?"))
		case len(column.Columns()) == 1 && (child.Repeated() || column.Repeated()):
			p.addColumns(child, name)
		default:
			p.addColumns(child, name+"."+strings.ToValidUTF8(child.Name(), "?"))
		}
	}
}

// cellWriter returns what appends the values of a type as text. A duration is no number,
// since nothing says in what unit the problem counts.
func cellWriter(kind parquet.Type, leaf format.SchemaElement, durationUnit string) func([]byte, parquet.Value) []byte {
	if durationUnit != "" {
		return func(text []byte, v parquet.Value) []byte {
			return append(appendValue(append(text, "a duration: "...), v), " "+durationUnit...)
		}
	}
	if _, isHalf := leaf.LogicalType.Value.(*format.Float16Type); isHalf {
		return appendHalf
	}
	if leaf.ConvertedType.Valid && leaf.ConvertedType.V == deprecated.Interval {
		return func(text []byte, v parquet.Value) []byte { return fmt.Appendf(text, "a duration: %x", v.ByteArray()) }
	}
	if logical := kind.LogicalType(); logical != nil {
		switch logical := logical.Value.(type) {
		case *format.DecimalType:
			return func(text []byte, v parquet.Value) []byte { return appendDecimal(text, v, int(logical.Scale)) }
		case *format.DateType, *format.TimeType, *format.TimestampType:
			return func(text []byte, v parquet.Value) []byte { return appendValue(append(text, "a date or time: "...), v) }
		case *format.UUIDType:
			return appendUUID
		case *format.IntType:
			if !logical.IsSigned && kind.Kind() == parquet.Int32 {
				return func(text []byte, v parquet.Value) []byte { return strconv.AppendUint(text, uint64(v.Uint32()), 10) }
			} else if !logical.IsSigned {
				return func(text []byte, v parquet.Value) []byte { return strconv.AppendUint(text, v.Uint64(), 10) }
			}
		}
	}
	return appendValue
}

func appendValue(text []byte, v parquet.Value) []byte {
	switch v.Kind() {
	case parquet.Boolean:
		return strconv.AppendBool(text, v.Boolean())
	case parquet.Int32:
		return strconv.AppendInt(text, int64(v.Int32()), 10)
	case parquet.Int64:
		return strconv.AppendInt(text, v.Int64(), 10)
	case parquet.Float:
		return strconv.AppendFloat(text, float64(v.Float()), 'f', -1, 32)
	case parquet.Double:
		return strconv.AppendFloat(text, v.Double(), 'f', -1, 64)
	case parquet.Int96:
		return append(text, "a date or time"...)
	}
	return append(text, v.ByteArray()...)
}

func appendUUID(text []byte, v parquet.Value) []byte {
	id := v.ByteArray()
	return fmt.Appendf(text, "%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
}

func appendHalf(text []byte, v parquet.Value) []byte {
	value := float16.Frombits(binary.LittleEndian.Uint16(v.ByteArray())).Float32()
	return strconv.AppendFloat(text, float64(value), 'f', -1, 64)
}

func appendDecimal(text []byte, v parquet.Value, scale int) []byte {
	var digits string
	if kind := v.Kind(); kind == parquet.Int32 || kind == parquet.Int64 {
		digits = string(appendValue(nil, v))
	} else if stored := v.ByteArray(); len(stored) > 0 && len(stored) <= 64 { // in two's complement
		number := new(big.Int).SetBytes(stored)
		if stored[0] >= 0x80 {
			number.Sub(number, new(big.Int).Lsh(big.NewInt(1), uint(8*len(stored))))
		}
		digits = number.String()
	}
	if value, err := strconv.ParseFloat(digits+"e"+strconv.Itoa(-scale), 64); err == nil && scale != 0 {
		return strconv.AppendFloat(text, value, 'f', -1, 64)
	}
	return append(text, digits...)
}

// Next appends the cells of the next row, as they are stored, and gives its number. At the end that is 0.
func (p *Parquet) Next(cells [][]byte) (row [][]byte, number int, err error) {
	defer p.recoverTo(&err)
	for len(p.ready) == 0 {
		if more, err := p.fill(); !more {
			return nil, 0, err
		}
	}
	for i := range p.texts {
		p.texts[i] = p.texts[i][:0]
	}
	for _, v := range p.ready[0] {
		if i := v.Column(); !v.IsNull() {
			if len(p.texts[i]) > 0 {
				p.texts[i] = append(p.texts[i], '|')
			}
			before := len(p.texts[i])
			p.texts[i] = p.writers[i](p.texts[i], v)
			if err := p.source.Expand(len(p.texts[i]) - before); err != nil {
				return nil, 0, err
			}
		}
	}
	p.ready, p.row = p.ready[1:], p.row+1
	return append(cells, p.texts...), p.row, nil
}

func (p *Parquet) fill() (more bool, err error) {
	switch {
	case p.source.Context().Err() != nil:
		return false, p.source.Context().Err()
	case p.rows == nil && len(p.groups) == 0 && int64(p.row) != p.file.NumRows(), p.row > input.MaxArcs:
		return false, p.damaged(errors.New("it does not have the rows that it announces"))
	case p.rows == nil && len(p.groups) == 0:
		return false, nil
	case p.rows == nil:
		p.rows, p.groups = p.groups[0].Rows(), p.groups[1:]
	}
	count, err := p.rows.ReadRows(p.batch)
	if err != nil && !errors.Is(err, io.EOF) {
		return false, p.damaged(err)
	}
	if p.ready = p.batch[:count]; count == 0 { // only now are its values no longer in use
		_ = p.rows.Close() // it was only read
		p.rows = nil
	}
	return true, nil
}

// Table returns the file as a table, if it has the layout's headings.
func (p *Parquet) Table(layout Layout) (*Table, error) {
	if !layout.fits(p.Headings) && (layout.Other == nil || !layout.otherwise().fits(p.Headings)) {
		return nil, layout.missing(p.source.Name, p.Headings)
	}
	return Of(p.source.Name, slices.Clone(p.Headings), func(cells [][]byte) ([][]byte, int, error) {
		row, number, err := p.Next(cells)
		for i, cell := range row {
			row[i] = input.Trim(input.Valid(cell))
		}
		return row, number, err
	}), nil
}
