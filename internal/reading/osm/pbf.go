package osm

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"math"
	"slices"

	"github.com/klauspost/compress/zlib"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
)

// This file reads the PBF format of the OpenStreetMap wiki. The numbers of fields are those of its
// fileformat.proto and osmformat.proto.

// The format's own limits.
const mostHeaderBytes, mostBlockBytes = 64 << 10, 32 << 20

// mostTagBytes is what 255 characters, the longest tag of OpenStreetMap, can take.
const mostTagBytes = 4 * 255

// IsPBF reports whether a file starts as one in PBF does.
func IsPBF(start []byte) bool {
	return len(start) > 4 && bytes.HasPrefix(start[4:], []byte("\x0a\x09OSMHeader"))
}

// ReadPBF reads OpenStreetMap data in PBF.
func ReadPBF(d *draft.Draft, file *input.File) error {
	return read(d, func(e *extract) error {
		p := &pbf{extract: e, file: file}
		for more := true; more && p.err == nil; {
			more = p.nextBlock()
		}
		return p.err
	})
}

type pbf struct {
	*extract
	file             *input.File
	packed, unpacked bytes.Buffer
	sizes            [2]int64 // so far: in the file, and unpacked
	err              error

	strings              []string // of the current block
	granularity          int64
	latOffset, lonOffset int64
	lists                [3][]int64
	text                 tags
}

func (p *pbf) fail(err error) { p.err = cmp.Or(p.err, err) }

func (p *pbf) damaged(why string) {
	p.fail(p.Errorf("is an OpenStreetMap PBF file that is damaged or cut short (%s); fetch it again", why))
}

// field is one field of a message: a number, or else bytes.
type field struct {
	number uint64
	bytes  []byte
}

func (p *pbf) fields(message []byte) iter.Seq2[protowire.Number, field] {
	return func(yield func(protowire.Number, field) bool) {
		for len(message) > 0 && p.err == nil {
			var f field
			name, kind, size := protowire.ConsumeTag(message)
			switch message = message[max(size, 0):]; {
			case size < 0 || kind == protowire.StartGroupType:
				size = -1
			case kind == protowire.VarintType:
				f.number, size = protowire.ConsumeVarint(message)
				f.bytes = message[:max(size, 0)] // so that a list need not be packed
			case kind == protowire.BytesType:
				f.bytes, size = protowire.ConsumeBytes(message)
			default:
				size = protowire.ConsumeFieldValue(name, kind, message)
			}
			if size < 0 {
				p.damaged("a field is malformed")
				return
			}
			if message = message[size:]; !yield(name, f) {
				return
			}
		}
	}
}

// appendList appends packed numbers, which may be signed steps from the one before.
func (p *pbf) appendList(list []int64, packed []byte, areSteps bool) []int64 {
	for len(packed) > 0 {
		number, size := protowire.ConsumeVarint(packed)
		if size < 0 {
			p.damaged("a list is malformed")
			break
		}
		value := int64(number)
		if areSteps {
			if value = protowire.DecodeZigZag(number); len(list) > 0 {
				value += list[len(list)-1]
			}
		}
		list, packed = append(list, value), packed[size:]
	}
	return list
}

// take reads the next bytes of the file. They are valid until the next call.
func (p *pbf) take(size, most uint64) []byte {
	if p.packed.Reset(); size > most {
		p.damaged("a block is too large")
	} else if _, err := io.CopyN(&p.packed, p.file, int64(size)); errors.Is(err, io.EOF) {
		p.damaged("it ends inside a block")
	} else {
		p.fail(err)
	}
	p.sizes[0] += int64(p.packed.Len())
	return p.packed.Bytes()
}

func (p *pbf) nextBlock() bool {
	if _, err := p.file.Peek(1); errors.Is(err, io.EOF) {
		return false
	}
	length := p.take(4, 4)
	if p.err != nil {
		return false
	}
	var kind string
	var size uint64
	for name, f := range p.fields(p.take(uint64(binary.BigEndian.Uint32(length)), mostHeaderBytes)) {
		switch name {
		case 1:
			kind = string(f.bytes)
		case 3:
			size = f.number
		}
	}
	switch block := p.unpack(p.take(size, mostBlockBytes)); kind {
	case "OSMHeader":
		p.readHeader(block)
	case "OSMData":
		p.readBlock(block)
	default:
		p.damaged("a block is of no known kind")
	}
	return true
}

func (p *pbf) unpack(blob []byte) []byte {
	for name, f := range p.fields(blob) {
		switch name {
		case 1:
			return f.bytes
		case 3:
			p.unpacked.Reset()
			inflated, err := zlib.NewReader(bytes.NewReader(f.bytes))
			if err == nil {
				_, err = p.unpacked.ReadFrom(io.LimitReader(inflated, mostBlockBytes+1))
			}
			if err != nil || p.unpacked.Len() > mostBlockBytes {
				p.damaged("a block cannot be unpacked")
			}
			p.sizes[1] += int64(p.unpacked.Len())
			p.fail(p.file.CheckGrowth(p.sizes[1], p.sizes[0]))
			return p.unpacked.Bytes()
		case 4, 5, 6, 7:
			p.fail(p.Errorf("is an OpenStreetMap PBF file that is not packed with zlib; " +
				"convert it with: osmium cat FILE -o network.osm.pbf"))
		}
	}
	p.damaged("a block is empty")
	return nil
}

func (p *pbf) readHeader(block []byte) {
	const requiredFeatures = 4
	for name, f := range p.fields(block) {
		if feature := string(f.bytes); name == requiredFeatures && feature != "OsmSchema-V0.6" && feature != "DenseNodes" {
			p.fail(p.Errorf("is an OpenStreetMap PBF file with %s, which skein does not read; "+
				"take its present state with: osmium time-filter FILE -o network.osm.pbf", input.Quote(feature)))
		}
	}
}

func (p *pbf) readBlock(block []byte) {
	p.strings, p.granularity, p.latOffset, p.lonOffset = p.strings[:0], 100, 0, 0
	var groups [][]byte
	for name, f := range p.fields(block) {
		switch name {
		case 1:
			for _, text := range p.fields(f.bytes) {
				p.strings = append(p.strings, string(text.bytes))
			}
		case 2:
			groups = append(groups, f.bytes)
		case 17:
			p.granularity = int64(f.number)
		case 19:
			p.latOffset = int64(f.number)
		case 20:
			p.lonOffset = int64(f.number)
		}
	}
	for _, group := range groups {
		for name, f := range p.fields(group) {
			switch name {
			case 1: // a single node has its fields where dense ones have their lists
				p.readLists(f.bytes, 1, 8, 9)
				p.addNodes()
				if id, _ := p.readTags(f.bytes); len(p.text) > 0 {
					p.addNodeTags(protowire.DecodeZigZag(uint64(id)), p.text)
				}
			case 2:
				p.readLists(f.bytes, 1, 8, 9)
				p.addNodes()
				p.readDenseTags(f.bytes)
			case 3:
				p.readWay(f.bytes)
			case 4:
				p.readRelation(f.bytes)
			}
		}
	}
}

// readLists reads three lists of steps from a message: ids, latitudes and longitudes.
func (p *pbf) readLists(message []byte, names ...protowire.Number) {
	for i := range p.lists {
		p.lists[i] = p.lists[i][:0]
	}
	for name, f := range p.fields(message) {
		if i := slices.Index(names, name); i >= 0 {
			p.lists[i] = p.appendList(p.lists[i], f.bytes, true)
		}
	}
}

func (p *pbf) addNodes() {
	const degree = 1e9
	ids, lats, lons := p.lists[0], p.lists[1], p.lists[2]
	if len(lats) != len(ids) || len(lons) != len(ids) {
		p.damaged("its nodes do not each have a position")
	}
	for i := 0; i < len(ids) && p.err == nil; i++ {
		if lats[i] != math.MaxInt32 { // how osmium marks a node of a way that it does not have
			p.err = p.addNode(ids[i], float64(p.lonOffset+p.granularity*lons[i])/degree,
				float64(p.latOffset+p.granularity*lats[i])/degree)
		}
	}
}

// readDenseTags reads the keys and values of the nodes that were just read. A 0 ends those of each.
func (p *pbf) readDenseTags(message []byte) {
	const keysAndValues = 10
	ids, numbers := p.lists[0], p.lists[1][:0]
	for name, f := range p.fields(message) {
		if name == keysAndValues {
			numbers = p.appendList(numbers, f.bytes, false)
		}
	}
	p.lists[1] = numbers
	for i := 0; i < len(ids) && len(numbers) > 0 && p.err == nil; i++ {
		p.text = p.text[:0]
		for ; len(numbers) > 1 && numbers[0] != 0; numbers = numbers[2:] {
			p.text = append(p.text, p.string(numbers[0]), p.string(numbers[1]))
		}
		numbers = numbers[min(1, len(numbers)):]
		if len(p.text) > 0 {
			p.addNodeTags(ids[i], p.text)
		}
	}
}

func (p *pbf) string(number int64) string {
	if number < 0 || number >= int64(len(p.strings)) {
		p.damaged("a tag has no text")
		return ""
	}
	if text := p.strings[number]; len(text) > mostTagBytes {
		p.fail(p.file.Expand(len(text)))
	}
	return p.strings[number]
}

// readTags reads the tags of an element, and returns its id and its version.
func (p *pbf) readTags(message []byte) (id int64, version int32) {
	keys, values := p.lists[0][:0], p.lists[1][:0]
	for name, f := range p.fields(message) {
		switch name {
		case 1:
			id = int64(f.number)
		case 2:
			keys = p.appendList(keys, f.bytes, false)
		case 3:
			values = p.appendList(values, f.bytes, false)
		case 4:
			for name, info := range p.fields(f.bytes) {
				if name == 1 {
					version = max(0, int32(info.number))
				}
			}
		}
	}
	if p.lists[0], p.lists[1], p.text = keys, values, p.text[:0]; len(keys) != len(values) {
		p.damaged("a tag has no value")
		return id, version
	}
	for i, key := range keys {
		p.text = append(p.text, p.string(key), p.string(values[i]))
	}
	return id, version
}

func (p *pbf) readWay(message []byte) {
	id, version := p.readTags(message)
	role := p.profile.role(p.text)
	if role != ignored {
		p.readLists(message, 8, 9, 10)
		if len(p.lists[1]) > 0 { // the way carries its nodes' positions
			p.addNodes()
		}
	}
	p.fail(p.addWay(id, version, role, p.text, p.lists[0]))
}

func (p *pbf) readRelation(message []byte) {
	const isNode, isWay = 0, 1
	relation, version := p.readTags(message)
	p.noteRelation(relation, version)
	kind := p.profile.restricts(p.text)
	if kind == "" {
		return
	}
	var roles, ids, kinds []int64
	for name, f := range p.fields(message) {
		switch name {
		case 8:
			roles = p.appendList(roles, f.bytes, false)
		case 9:
			ids = p.appendList(ids, f.bytes, true)
		case 10:
			kinds = p.appendList(kinds, f.bytes, false)
		}
	}
	if len(roles) != len(ids) || len(kinds) != len(ids) {
		p.damaged("a relation's members are not whole")
		return
	}
	var members []member
	for i, id := range ids {
		if kinds[i] == isNode || kinds[i] == isWay {
			members = append(members, member{id, kinds[i] == isWay, p.string(roles[i])})
		}
	}
	p.addRestriction(relation, version, kind, members)
}
