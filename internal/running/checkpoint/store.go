package checkpoint

import (
	"encoding/binary"
	"errors"
	"fmt"
	"path/filepath"
	"runtime/debug"

	bolt "go.etcd.io/bbolt"
)

// Store is an open checkpoint. It is not safe for concurrent use.
type Store struct {
	db    *bolt.DB
	index index
}

// Create makes the folder's checkpoint anew, and puts it in place only once it holds contents.
// A resume also goes through here: so the file shrinks, and no write trusts a page that was not checked.
func (f *Folder) Create(contents Contents) (*Store, error) {
	path := filepath.Join(f.Path, databaseFile)
	s := &Store{index: index{Format: Format}}
	err := replace(path, !f.Scratch, func(draft string) error {
		if err := s.open(draft, false); err != nil {
			return err
		}
		return errors.Join(s.write(contents), s.db.Close())
	})
	if err != nil {
		return nil, err
	}
	if err := s.open(path, !f.Scratch); err != nil {
		return nil, unwritten(path, err)
	}
	return s, nil
}

func (s *Store) open(path string, durable bool) (err error) {
	s.db, err = bolt.Open(path, 0o644, &bolt.Options{
		Timeout: lockPatience, NoSync: !durable, NoGrowSync: !durable, FreelistType: bolt.FreelistMapType,
	})
	return err
}

// Write makes a change, whole or not at all.
func (s *Store) Write(change Contents) error { return unwritten(s.db.Path(), s.write(change)) }

func (s *Store) write(change Contents) error {
	next := s.index
	next.HasBest = next.HasBest || change.Best != nil
	err := guarded(func() error {
		return s.db.Update(func(tx *bolt.Tx) error {
			w := writer{tx: tx}
			if change.Snapshot != nil && next.Results > 0 {
				w.err, next.Results = tx.DeleteBucket([]byte(resultsBucket)), 0
			}
			next.Results = w.extend(resultsBucket, next.Results, change.Results)
			next.History = w.extend(historyBucket, next.History, change.History)
			w.put(headBucket, []byte(runKey), change.Run)
			w.put(headBucket, []byte(snapshotKey), change.Snapshot)
			w.put(headBucket, []byte(bestKey), change.Best)
			counts, err := binary.Append(nil, binary.BigEndian, next)
			w.put(headBucket, []byte(indexKey), counts)
			return errors.Join(err, w.err)
		})
	})
	if err == nil {
		s.index = next
	}
	return err
}

// Close releases the file.
func (s *Store) Close() error { return s.db.Close() }

// writer puts records until one fails.
type writer struct {
	tx  *bolt.Tx
	err error
}

func (w *writer) put(bucket string, key, record []byte) {
	if w.err != nil || record == nil {
		return
	}
	var b *bolt.Bucket
	if b, w.err = w.tx.CreateBucketIfNotExists([]byte(bucket)); w.err == nil {
		b.FillPercent = 1 // keys only ever come last
		w.err = b.Put(key, append(binary.BigEndian.AppendUint32(nil, checksum(bucket, key, record)), record...))
	}
}

func (w *writer) extend(bucket string, length uint64, records [][]byte) uint64 {
	for _, record := range records {
		w.put(bucket, listKey(length), record)
		length++
	}
	return length
}

// errPages marks what bbolt does on meeting a bad page: it panics, or touches memory past the file's end.
var errPages = errors.New("its pages are broken")

func guarded(use func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", errPages, cause)
		}
	}()
	return use()
}
