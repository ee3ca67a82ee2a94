package checkpoint

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

// Read returns the folder's checkpoint, every record checked. It changes nothing.
func (f *Folder) Read() (Contents, error) {
	path := filepath.Join(f.Path, databaseFile)
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return Contents{}, NoRun(f.Path)
	case err != nil:
		return Contents{}, err
	case info.Size() == 0:
		return Contents{}, Damaged(path, "the file is empty")
	}
	r := reader{size: info.Size()}
	err = guarded(func() error {
		db, err := bolt.Open(path, 0, &bolt.Options{ReadOnly: true, Timeout: lockPatience})
		if err != nil {
			return err
		}
		defer db.Close() //nolint:errcheck // it was only read
		return db.View(r.readAll)
	})
	switch {
	case errors.Is(err, fs.ErrPermission) || errors.Is(err, bolterrors.ErrTimeout):
		return Contents{}, fmt.Errorf("cannot open the checkpoint %s: %w", path, err)
	case err != nil:
		return Contents{}, Damaged(path, err)
	case r.format > databaseFormat:
		return Contents{}, otherFormat(path, int(r.format), databaseFormat)
	}
	return r.contents, nil
}

// reader gets records until one fails.
type reader struct {
	size     int64
	tx       *bolt.Tx
	err      error
	format   uint64
	contents Contents
}

func (r *reader) readAll(tx *bolt.Tx) error {
	r.tx = tx
	if tx.Size() > r.size {
		return fmt.Errorf("it is cut short, to %d of %d bytes", r.size, tx.Size())
	}
	if err := checkPages(tx); err != nil {
		return err
	}
	record := r.get(headBucket, []byte(indexKey), new(fingerprint))
	// Only the format is sure to be where it is in every release.
	if _, err := binary.Decode(record, binary.BigEndian, &r.format); err != nil || r.format > databaseFormat {
		return cmp.Or(r.err, err)
	}
	var stored index
	size, err := binary.Decode(record, binary.BigEndian, &stored.Counts)
	if err != nil {
		return err
	}
	found := r.readRecords(stored.Counts)
	if r.err != nil || r.format == 1 {
		return r.err
	}
	if _, err := binary.Decode(record[size:], binary.BigEndian, &stored.Seal); err != nil {
		return err
	}
	if found != stored.Seal {
		return errors.New("a record is not the one that was written last")
	}
	return nil
}

// readRecords fills the contents, and returns the seal that fits them.
func (r *reader) readRecords(c counts) seal {
	found := seal{Transaction: uint64(r.tx.ID())}
	r.contents = Contents{
		Run:      r.get(headBucket, []byte(runKey), &found.Run),
		Snapshot: r.get(headBucket, []byte(snapshotKey), &found.Snapshot),
		Results:  r.list(resultsBucket, c.Results, &found.Results),
		History:  r.list(historyBucket, c.History, &found.History),
	}
	if c.HasBest {
		r.contents.Best = r.get(headBucket, []byte(bestKey), &found.Best)
	}
	return found
}

func checkPages(tx *bolt.Tx) error {
	file, err := os.Open(tx.DB().Path())
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // it was only read
	check := treeCheck{file: file, pageSize: tx.DB().Info().PageSize, seen: map[uint64]bool{}}
	err = check.walk(uint64(tx.Cursor().Bucket().Root()))
	for _, name := range []string{headBucket, resultsBucket, historyBucket} {
		if err != nil {
			break
		}
		if b := tx.Bucket([]byte(name)); b != nil && b.Root() != 0 { // a small bucket has no page of its own
			err = check.walk(uint64(b.Root()))
		}
	}
	return err
}

func (r *reader) get(bucket string, key []byte, sum *fingerprint) []byte {
	if r.err != nil {
		return nil
	}
	var value []byte
	if b := r.tx.Bucket([]byte(bucket)); b != nil {
		value = b.Get(key)
	}
	if len(value) < 4 || int64(len(value)) > r.size ||
		binary.BigEndian.Uint32(value) != checksum(bucket, key, value[4:]) {
		r.err = fmt.Errorf("a record of its %s is missing or has the wrong checksum", bucket)
		return nil
	}
	sum.add(value[:4])
	return bytes.Clone(value[4:])
}

func (r *reader) list(bucket string, length uint64, sum *fingerprint) (records [][]byte) {
	for position := uint64(0); position < length && r.err == nil; position++ {
		records = append(records, r.get(bucket, listKey(position), sum))
	}
	return records
}
