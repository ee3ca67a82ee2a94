package table

import (
	"cmp"
	"encoding/binary"
	"errors"

	"github.com/parquet-go/parquet-go/encoding/thrift"
)

var (
	errCutShort = errors.New("a description is cut short")
	errSizes    = errors.New("its sizes do not agree")
)

// decodeThrift decodes a structure in Thrift's compact protocol, and returns its size in bytes. It first walks
// through it, since the decoder trusts the sizes that it reads, and recurses as deep as it is told.
func decodeThrift(data []byte, into any) (size int, err error) {
	w := thriftWalker{data: data}
	w.value(thriftStruct, 0)
	size = len(data) - len(w.data)
	if w.err == nil && w.items > 64+size/3 { // a structure in a list takes hundreds of bytes once it is decoded
		return 0, errSizes
	}
	if w.err != nil {
		return 0, w.err
	}
	return size, thrift.Unmarshal(&thrift.CompactProtocol{}, data[:size], into)
}

// The types of the compact protocol that Parquet uses.
const (
	thriftTrue = iota + 1
	thriftFalse
	thriftByte
	thriftI16
	thriftI32
	thriftI64
	thriftDouble
	thriftBinary
	thriftList
	thriftStruct = 12
)

type thriftWalker struct {
	data  []byte
	items int // the structures in lists
	err   error
}

func (w *thriftWalker) skip(count uint64) {
	if count > uint64(len(w.data)) {
		w.data, w.err = nil, cmp.Or(w.err, errCutShort)
	} else {
		w.data = w.data[count:]
	}
}

func (w *thriftWalker) byte() (b byte) {
	if len(w.data) > 0 {
		b = w.data[0]
	}
	w.skip(1)
	return b
}

func (w *thriftWalker) varint() uint64 {
	value, size := binary.Uvarint(w.data)
	if size <= 0 {
		size = len(w.data) + 1
	}
	w.skip(uint64(size))
	return value
}

func (w *thriftWalker) value(kind byte, depth int) {
	const deepest = 20
	switch {
	case w.err != nil:
	case depth > deepest:
		w.err = errors.New("a description nests too deep")
	case kind == thriftTrue || kind == thriftFalse || kind == thriftByte:
		w.skip(1)
	case kind == thriftI16 || kind == thriftI32 || kind == thriftI64:
		w.varint()
	case kind == thriftDouble:
		w.skip(8)
	case kind == thriftBinary:
		w.skip(w.varint())
	case kind == thriftList:
		w.list(depth)
	case kind == thriftStruct:
		w.fields(depth)
	default:
		w.err = errors.New("a description has a value of no known type")
	}
}

func (w *thriftWalker) list(depth int) {
	head := w.byte()
	count := uint64(head >> 4)
	if count == 15 {
		count = w.varint()
	}
	for ; count > 0 && w.err == nil; count-- {
		if head&15 == thriftStruct {
			w.items++
		}
		w.value(head&15, depth+1)
	}
}

func (w *thriftWalker) fields(depth int) {
	for head := w.byte(); head != 0 && w.err == nil; head = w.byte() {
		if head>>4 == 0 {
			w.varint()
		}
		if kind := head & 15; kind != thriftTrue && kind != thriftFalse {
			w.value(kind, depth+1)
		}
	}
}
