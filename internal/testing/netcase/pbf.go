package netcase

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"slices"
	"strconv"
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/protowire"
)

// message is a protocol buffer.
type message []byte

func (m message) bytes(field protowire.Number, value []byte) message {
	return protowire.AppendBytes(protowire.AppendTag(m, field, protowire.BytesType), value)
}

func (m message) number(field protowire.Number, value int) message {
	return protowire.AppendVarint(protowire.AppendTag(m, field, protowire.VarintType), uint64(value))
}

func (m message) list(field protowire.Number, values ...int) message {
	var packed []byte
	for _, value := range values {
		packed = protowire.AppendVarint(packed, uint64(value))
	}
	return m.bytes(field, packed)
}

func (m message) steps(field protowire.Number, values ...int) message {
	steps, last := make([]int, len(values)), 0
	for i, value := range values {
		steps[i], last = int(protowire.EncodeZigZag(int64(value-last))), value
	}
	return m.list(field, steps...)
}

func pbfBlock(tb testing.TB, kind string, block message, packed bool) []byte {
	tb.Helper()
	blob := message{}.bytes(1, block)
	if packed {
		var deflated bytes.Buffer
		w := zlib.NewWriter(&deflated)
		if _, err := w.Write(block); err != nil || w.Close() != nil {
			tb.Fatal("cannot compress:", err)
		}
		blob = message{}.number(2, len(block)).bytes(3, deflated.Bytes())
	}
	header := message{}.bytes(1, []byte(kind)).number(3, len(blob))
	return slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(header))), header, blob)
}

// GridPBF has a way for each arc, and forbids the turn at node 2 from the first way onto the third.
func GridPBF(tb testing.TB, side int, packed bool) []byte {
	tb.Helper()
	const perBlock, number = 8000, 9
	var texts message
	for text := range strings.SplitSeq(" highway residential length type restriction no_left_turn from to", " ") {
		texts = texts.bytes(1, []byte(text))
	}
	for length := range 100 {
		texts = texts.bytes(1, strconv.AppendInt(nil, int64(length), 10))
	}
	texts = texts.bytes(1, []byte("via"))
	file := pbfBlock(tb, "OSMHeader", message{}.bytes(4, []byte("OsmSchema-V0.6")).bytes(4, []byte("DenseNodes")), packed)
	addGroup := func(group message) {
		file = append(file, pbfBlock(tb, "OSMData", message{}.bytes(1, texts).bytes(2, group), packed)...)
	}
	for first := 1; first <= side*side; first += perBlock {
		var ids, lats, lons []int
		for v := first; v < min(first+perBlock, side*side+1); v++ {
			ids, lats, lons = append(ids, v), append(lats, (v-1)/side*10_000), append(lons, (v-1)%side*10_000)
		}
		addGroup(message{}.bytes(2, message{}.steps(1, ids...).steps(8, lats...).steps(9, lons...)))
	}
	var ways message
	count := 0
	GridArcs(side, func(from, to, length int) {
		count++
		ways = ways.bytes(3, message{}.number(1, count).list(2, 1, 3).list(3, 2, number+length).steps(8, from, to))
		if count%perBlock == 0 {
			addGroup(ways)
			ways = nil
		}
	})
	addGroup(ways)
	addGroup(message{}.bytes(4, message{}.number(1, 1).list(2, 4, 5).list(3, 5, 6).list(8, 7, number+100, 8).steps(9, 1,
		2, 3).list(10, 1, 0, 1)))
	return file
}
