package table

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/skein-solver/skein/internal/reading/input"
)

// This file holds every size in a Parquet file against the file before the decoder sees it. That one allocates
// what it is told to, and running out of memory or stack is no panic that could be recovered.

// checkFooter checks the description at the end of a file.
func checkFooter(content io.ReaderAt, size int64) error {
	var tail [8]byte
	if _, err := content.ReadAt(tail[:], max(0, size-8)); err != nil || string(tail[4:]) != "PAR1" {
		return errors.New("it does not end as one does")
	}
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	if length > size-8 {
		return errSizes
	}
	footer := make([]byte, length)
	if _, err := content.ReadAt(footer, size-8-length); err != nil {
		return err
	}
	var metadata format.FileMetaData
	if _, err := decodeThrift(footer, &metadata); err != nil {
		return err
	}
	return checkSchema(&metadata)
}

func checkSchema(metadata *format.FileMetaData) error {
	const longestValue = 1 << 20
	var open []int32 // by level: the children that are yet to come
	leaves := 0
	for _, element := range metadata.Schema {
		children := element.NumChildren.V
		if children < 0 || int(children) >= len(metadata.Schema) || uint32(element.TypeLength.V) > longestValue {
			return errSizes
		}
		if len(open) > 0 {
			open[len(open)-1]--
		}
		if children == 0 {
			leaves++
		}
		open = append(open, children)
		if len(open) > input.MaxDepth || leaves > input.MaxColumns {
			return fmt.Errorf("its columns nest more than %d deep or are more than %d, which are the limits",
				input.MaxDepth, input.MaxColumns)
		}
		for len(open) > 0 && open[len(open)-1] == 0 {
			open = open[:len(open)-1]
		}
	}
	for _, group := range metadata.RowGroups {
		if len(group.Columns) != leaves {
			return errSizes
		}
	}
	if len(open) > 0 {
		return errSizes
	}
	return nil
}

// pageChecker unpacks each page within the size that it announces, and counts the values that it stands for.
type pageChecker struct {
	source  *input.File
	content io.ReaderAt
	size    int64
	total   int64 // bytes, once decoded

	packed, plain []byte
	zstd          *zstd.Decoder
}

// checkPages checks every page of a file, whose columns are given.
func checkPages(source *input.File, content io.ReaderAt, file *parquet.File, columns []*parquet.Column) (err error) {
	c := &pageChecker{source: source, content: content, size: file.Size()}
	c.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
	if err != nil {
		return err
	}
	defer c.zstd.Close()
	for _, group := range file.Metadata().RowGroups {
		for i := 0; i < len(group.Columns) && group.NumRows != 0; i++ {
			if err := c.checkChunk(columns[i], &group.Columns[i].MetaData); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *pageChecker) checkChunk(column *parquet.Column, chunk *format.ColumnMetaData) error {
	at := cmp.Or(chunk.DictionaryPageOffset, chunk.DataPageOffset)
	if at < 0 || chunk.TotalCompressedSize < 0 || chunk.TotalCompressedSize > c.size-at {
		return errSizes
	}
	for end := at + chunk.TotalCompressedSize; at < end; {
		header, size, err := c.readHeader(at, end)
		if err != nil {
			return err
		}
		at += size
		if header.CompressedPageSize < 0 || header.UncompressedPageSize < 0 || int64(header.CompressedPageSize) > end-at {
			return errSizes
		}
		if err := cmp.Or(c.read(at, int64(header.CompressedPageSize)), c.source.Context().Err()); err != nil {
			return err
		}
		if err := c.checkPage(column, header); err != nil {
			return err
		}
		at += int64(header.CompressedPageSize)
	}
	return nil
}

func (c *pageChecker) read(at, size int64) error {
	c.packed = slices.Grow(c.packed[:0], int(size))[:size]
	if read, err := c.content.ReadAt(c.packed, at); read < len(c.packed) {
		return err
	}
	return nil
}

func (c *pageChecker) readHeader(at, end int64) (*format.PageHeader, int64, error) {
	for window := int64(256); ; window *= 16 {
		if err := c.read(at, min(window, end-at)); err != nil {
			return nil, 0, err
		}
		header := &format.PageHeader{}
		size, err := decodeThrift(c.packed, header)
		if !errors.Is(err, errCutShort) || window >= end-at {
			return header, int64(size), cmp.Or(err, c.grow(int64(size)))
		}
	}
}

func (c *pageChecker) grow(bytes int64) error {
	c.total += bytes
	return c.source.CheckGrowth(c.total, c.size)
}

// checkPage checks the page in c.packed.
func (c *pageChecker) checkPage(column *parquet.Column, header *format.PageHeader) error {
	page, isPacked := pageData{column: column}, true
	v1, v2, dictionary := header.DataPageHeader.V, header.DataPageHeaderV2.V, header.DictionaryPageHeader.V
	switch header.Type {
	case format.DataPage:
		page.values, page.encoding = int64(v1.NumValues), v1.Encoding
	case format.DataPageV2:
		page.values, page.encoding, isPacked = int64(v2.NumValues), v2.Encoding, v2.IsCompressed.V || !v2.IsCompressed.Valid
		page.data = c.packed
		page.levels(column.MaxRepetitionLevel(), int64(v2.RepetitionLevelsByteLength))
		page.levels(column.MaxDefinitionLevel(), int64(v2.DefinitionLevelsByteLength))
		page.broken = page.broken || v2.NumNulls < 0 || v2.NumNulls > v2.NumValues
	case format.DictionaryPage:
		page.values, page.encoding = int64(dictionary.NumValues), format.Plain
		page.broken = dictionary.Encoding != format.Plain && dictionary.Encoding != plainDictionary
	default:
		return errors.New("a page is of no known kind")
	}
	if page.broken || page.values < 0 {
		return errSizes
	}
	if header.Type != format.DataPageV2 {
		page.data = c.packed
	}
	if err := c.grow(int64(header.UncompressedPageSize) + page.decodedSize()); err != nil {
		return err
	}
	if isPacked && len(page.data) > 0 {
		var err error
		page.data, err = c.unpack(column.Compression().CompressionCodec(), page.data, int(header.UncompressedPageSize))
		if err != nil {
			return err
		}
	}
	if header.Type == format.DataPage {
		page.prefixedLevels(column.MaxRepetitionLevel(), v1.RepetitionLevelEncoding)
		page.prefixedLevels(column.MaxDefinitionLevel(), v1.DefinitionLevelEncoding)
	}
	repeated := page.checkValues()
	if page.broken {
		return errSizes
	}
	return c.grow(repeated)
}

// unpack fails where a page takes more than its size.
func (c *pageChecker) unpack(codec format.CompressionCodec, packed []byte, size int) ([]byte, error) {
	c.plain = slices.Grow(c.plain[:0], size+1)[:size+1]
	var stream io.Reader
	switch codec {
	case format.Uncompressed:
		return packed, nil
	case format.Snappy:
		if length, err := snappy.DecodedLen(packed); err != nil || length > size {
			return nil, errSizes
		}
		return snappy.Decode(c.plain, packed)
	case format.Zstd:
		return c.zstd.DecodeAll(packed, c.plain[:0:size])
	case format.Lz4Raw:
		length, err := lz4.UncompressBlock(packed, c.plain[:size])
		return c.plain[:max(0, length)], err
	case format.Brotli:
		stream = brotli.NewReader(bytes.NewReader(packed))
	case format.Gzip:
		unzipped, err := gzip.NewReader(bytes.NewReader(packed))
		if err != nil {
			return nil, err
		}
		stream = unzipped
	default:
		return nil, input.Place{File: c.source.Name}.Errorf("is a Parquet file packed with %v, which skein does not read; "+
			"save it with snappy or zstd", codec)
	}
	length, err := io.ReadFull(stream, c.plain)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return c.plain[:length], nil
	}
	return nil, cmp.Or(err, errSizes)
}
