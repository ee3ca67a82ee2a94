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

// index is written with every change, so that a lost record cannot go unnoticed.
type index struct {
	Format, Results, History uint64
	HasBest                  bool
}

func listKey(position uint64) []byte { return binary.BigEndian.AppendUint64(nil, position) }

// checksum covers a record and its place. bbolt checks only its two meta pages.
func checksum(bucket string, key, record []byte) uint32 {
	sum := crc32.Update(crc32.ChecksumIEEE([]byte(bucket)), crc32.IEEETable, key)
	return crc32.Update(sum, crc32.IEEETable, record)
}
