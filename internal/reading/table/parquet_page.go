package table

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// pageData walks through the encodings of a page that can stand for more than they hold,
// as Encodings.md of the Parquet format describes them.
type pageData struct {
	column   *parquet.Column
	values   int64 // as its header announces
	encoding format.Encoding
	data     []byte
	broken   bool
}

const plainDictionary = format.PlainDictionary //nolint:staticcheck // files still have it

// decodedSize estimates what the values take, apart from their text. All of a list's are held at once.
func (p *pageData) decodedSize() int64 {
	const inList = 24
	width := int64(1)
	if p.column.Type().Kind() == parquet.FixedLenByteArray && p.encoding != format.RLEDictionary &&
		p.encoding != plainDictionary {
		width += int64(p.column.Type().Length())
	}
	if p.column.MaxRepetitionLevel() > 0 {
		width += inList
	}
	return p.values * width
}

func (p *pageData) take(count int64) []byte {
	if count < 0 || count > int64(len(p.data)) {
		p.data, p.broken = nil, true
		return nil
	}
	taken := p.data[:count]
	p.data = p.data[count:]
	return taken
}

func (p *pageData) varint() uint64 {
	value, size := binary.Uvarint(p.data)
	if size <= 0 {
		size = -1
	}
	p.take(int64(size))
	return value
}

// prefixedLevels is levels for a page of the first version, which gives their length before them.
func (p *pageData) prefixedLevels(highest int, encoding format.Encoding) {
	if highest == 0 {
		return
	}
	if length := p.take(4); length != nil && encoding == format.RLE {
		p.levels(highest, int64(binary.LittleEndian.Uint32(length)))
	} else {
		p.broken = true
	}
}

func (p *pageData) levels(highest int, length int64) {
	if runs := p.take(length); highest > 0 {
		p.checkRuns(runs, bits.Len(uint(highest)))
	}
}

// checkRuns checks that run-length data stand for no more values than the page has, but for padding.
func (p *pageData) checkRuns(data []byte, width int) {
	const padding = 1 << 12
	runs, left := pageData{data: data}, p.values+padding
	for len(runs.data) > 0 && left >= 0 {
		head := runs.varint()
		count := int64(min(head>>1, math.MaxInt32))
		switch {
		case count == 0:
		case head&1 == 1:
			left -= 8 * count
			runs.take(min(count*int64(width), int64(len(runs.data))))
		default:
			left -= count
			runs.take(int64(width+7) / 8)
		}
	}
	p.broken = p.broken || runs.broken || left < 0
}

// checkValues returns the bytes of text that the values repeat of each other.
func (p *pageData) checkValues() (repeated int64) {
	if len(p.data) == 0 {
		return 0
	}
	switch p.encoding {
	case plainDictionary, format.RLEDictionary:
		p.checkRuns(p.data[1:], int(p.data[0]))
	case format.RLE:
		p.broken = p.broken || p.column.Type().Kind() != parquet.Boolean
		p.take(4)
		p.checkRuns(p.data, 1)
	case format.DeltaBinaryPacked, format.DeltaLengthByteArray:
		p.skipDeltas()
	case format.DeltaByteArray:
		start := p.data
		p.skipDeltas()
		prefixes := start[:len(start)-len(p.data)]
		p.skipDeltas()
		return p.sum(prefixes)
	}
	return 0
}

// skipDeltas moves past numbers in the encoding DELTA_BINARY_PACKED.
func (p *pageData) skipDeltas() {
	blockSize, miniBlocks, count := p.varint(), p.varint(), p.varint()
	p.varint()
	if blockSize == 0 || blockSize > 1<<16 || miniBlocks == 0 || miniBlocks > blockSize || count > uint64(p.values) {
		p.broken = true
		return
	}
	each := int64(blockSize / miniBlocks)
	for left := int64(count) - 1; left > 0 && len(p.data) > 0; {
		p.varint()
		for _, width := range p.take(int64(miniBlocks)) {
			if left > 0 {
				p.take(min(each*int64(width)/8, int64(len(p.data))))
			}
			left -= each
		}
	}
}

// sum adds up lengths in that encoding, which skipDeltas has checked.
func (p *pageData) sum(deltas []byte) (total int64) {
	if p.broken {
		return 0
	}
	lengths, err := parquet.DeltaBinaryPacked.DecodeInt32(nil, deltas)
	p.broken = err != nil
	for _, length := range lengths {
		total += int64(uint32(length))
	}
	return total
}
