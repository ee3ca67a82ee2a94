package checkpoint

import (
	"encoding/binary"
	"hash/crc32"
)

// Contents is what a checkpoint holds, or a change to it. The records are the caller's to encode.
type Contents struct {
	// Each of these, unless nil, replaces the one held.
	Run, Snapshot, Best []byte

	// Results are those accepted since the Snapshot, in order. A new Snapshot drops those held.
	Results [][]byte

	// History only grows.
	History [][]byte
}

// Apply makes a later change. A Store does the same on disk, so changes can be gathered before a write.
func (c *Contents) Apply(change Contents) {
	if change.Run != nil {
		c.Run = change.Run
	}
	if change.Best != nil {
		c.Best = change.Best
	}
	if change.Snapshot != nil {
		c.Snapshot, c.Results = change.Snapshot, nil
	}
	c.Results = append(c.Results, change.Results...)
	c.History = append(c.History, change.History...)
}

// The buckets, and the keys of the first.
const (
	headBucket    = "head"
	resultsBucket = "results"
	historyBucket = "history"

	indexKey    = "index"
	runKey      = "run"
	snapshotKey = "snapshot"
	bestKey     = "best"
)

// databaseFormat is the version of the database's records. In format 1 the index has no seal.
const databaseFormat = 2

// index is written with every change.
type index struct {
	Counts counts
	Seal   seal
}

// counts says which records there must be, so that a lost one cannot go unnoticed.
type counts struct {
	Format, Results, History uint64
	HasBest                  bool
}

// seal binds the records to the write that bbolt's meta page names. Freed pages still hold older
// records with good checksums, and a damaged offset or page number can lead to one.
type seal struct {
	Transaction uint64

	Run, Snapshot, Best, Results, History fingerprint
}

// fingerprint is a checksum of the checksums of some records, in their order.
type fingerprint uint32

func (f *fingerprint) add(checksum []byte) {
	*f = fingerprint(crc32.Update(uint32(*f), crc32.IEEETable, checksum))
}

func listKey(position uint64) []byte { return binary.BigEndian.AppendUint64(nil, position) }

// checksum covers a record and its place. bbolt checks only its two meta pages.
func checksum(bucket string, key, record []byte) uint32 {
	sum := crc32.Update(crc32.ChecksumIEEE([]byte(bucket)), crc32.IEEETable, key)
	return crc32.Update(sum, crc32.IEEETable, record)
}
