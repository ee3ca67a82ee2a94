// Package wire turns instances, jobs and messages into bytes and back. Everything it writes
// starts with a version, and everything it reads is bounded in size before it is decompressed.
package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"sync"

	"github.com/fxamacker/cbor/v2"
	"github.com/klauspost/compress/zstd"
)

// Version is the first byte of all packed data. Checkpoints hold packed data too.
const Version = 1

// The largest sizes that are read, both compressed and decompressed.
const (
	MessageLimit  = 8 << 20
	ResultLimit   = 512 << 20
	InstanceLimit = 1<<31 - 1
)

const (
	compressFrom = 2 << 10 // below this, compressing takes longer than sending
	window       = 1 << 20
	mostElements = 1 << 26
)

// The second byte of packed data.
const (
	plain byte = iota
	compressed
)

var (
	// ErrVersion means that the data comes from another release.
	ErrVersion = errors.New("written by another version of skein")
	// ErrMalformed means that the data is damaged, too large, or not what it should be.
	ErrMalformed = errors.New("malformed data")
)

func malformed(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrMalformed, fmt.Sprintf(format, args...))
}

// must is for constructors whose options are constants.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var (
	encoders = sync.Pool{New: func() any {
		return must(zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
			zstd.WithWindowSize(window), zstd.WithLowerEncoderMem(true)))
	}}
	decoders = sync.Pool{New: func() any {
		return must(zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(window),
			zstd.WithDecodeAllCapLimit(true)))
	}}

	cborEncoder = must(cbor.EncOptions{Sort: cbor.SortBytewiseLexical, ShortestFloat: cbor.ShortestFloat16}.EncMode())
	cborDecoder = must(cbor.DecOptions{
		MaxArrayElements:  mostElements,
		UTF8:              cbor.UTF8DecodeInvalid,
		ExtraReturnErrors: cbor.ExtraDecErrorUnknownField,
	}.DecMode())
)

// Pack encodes plain data.
func Pack(value any) ([]byte, error) {
	raw, err := cborEncoder.Marshal(value)
	if err != nil {
		return nil, fmt.Errorf("encoding %T: %w", value, err)
	}
	return seal(raw), nil
}

// Unpack decodes what Pack wrote, unless that takes more than limit bytes.
func Unpack(data []byte, limit int, value any) error {
	raw, err := unseal(data, limit)
	if err != nil {
		return err
	}
	if err := cborDecoder.Unmarshal(raw, value); err != nil {
		return malformed("%v", err)
	}
	return nil
}

func seal(raw []byte) []byte {
	if len(raw) < compressFrom {
		return append([]byte{Version, plain}, raw...)
	}
	encoder := encoders.Get().(*zstd.Encoder)
	defer encoders.Put(encoder)
	return encoder.EncodeAll(raw, binary.AppendUvarint([]byte{Version, compressed}, uint64(len(raw))))
}

func unseal(data []byte, limit int) ([]byte, error) {
	switch {
	case len(data) < 2 || len(data) > limit:
		return nil, malformed("%d bytes", len(data))
	case data[0] != Version:
		return nil, fmt.Errorf("%w: format %d, where this one reads %d", ErrVersion, data[0], Version)
	case data[1] == plain:
		return data[2:], nil
	case data[1] != compressed:
		return nil, malformed("unknown compression %d", data[1])
	}
	size, used := binary.Uvarint(data[2:])
	if used <= 0 || size > uint64(limit) {
		return nil, malformed("over %d bytes when decompressed", limit)
	}
	decoder := decoders.Get().(*zstd.Decoder)
	defer decoders.Put(decoder)
	raw, err := decoder.DecodeAll(data[2+used:], make([]byte, 0, size))
	if err != nil {
		return nil, malformed("%v", err)
	}
	if uint64(len(raw)) != size {
		return nil, malformed("%d bytes where %d were declared", len(raw), size)
	}
	return raw, nil
}
