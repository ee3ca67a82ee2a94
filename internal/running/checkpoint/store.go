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
	s := &Store{index: index{Counts: counts{Format: databaseFormat}}}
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
	w := writer{index: s.index}
	err := guarded(func() error {
		return s.db.Update(func(tx *bolt.Tx) error { return w.writeAll(tx, change) })
	})
	if err == nil {
		s.index = w.index
	}
	return err
}

// Close releases the file.
func (s *Store) Close() error { return s.db.Close() }

// writer puts records until one fails.
type writer struct {
	tx    *bolt.Tx
	err   error
	index index
}

func (w *writer) writeAll(tx *bolt.Tx, change Contents) error {
	w.tx = tx
	counts, seal := &w.index.Counts, &w.index.Seal
	if change.Snapshot != nil && counts.Results > 0 {
		w.err = tx.DeleteBucket([]byte(resultsBucket))
		counts.Results, seal.Results = 0, 0
	}
	counts.HasBest = counts.HasBest || change.Best != nil
	seal.Transaction = uint64(tx.ID())
	w.extend(resultsBucket, change.Results, &counts.Results, &seal.Results)
	w.extend(historyBucket, change.History, &counts.History, &seal.History)
	w.replace(runKey, change.Run, &seal.Run)
	w.replace(snapshotKey, change.Snapshot, &seal.Snapshot)
	w.replace(bestKey, change.Best, &seal.Best)
	record, err := binary.Append(nil, binary.BigEndian, w.index)
	w.replace(indexKey, record, new(fingerprint))
	return errors.Join(err, w.err)
}

func (w *writer) replace(key string, record []byte, sum *fingerprint) {
	if record != nil {
		*sum = 0
		w.put(headBucket, []byte(key), record, sum)
	}
}

func (w *writer) extend(bucket string, records [][]byte, length *uint64, sum *fingerprint) {
	for _, record := range records {
		w.put(bucket, listKey(*length), record, sum)
		*length++
	}
}

func (w *writer) put(bucket string, key, record []byte, sum *fingerprint) {
	if w.err != nil {
		return
	}
	b, err := w.tx.CreateBucketIfNotExists([]byte(bucket))
	if err != nil {
		w.err = err
		return
	}
	b.FillPercent = 1 // keys only ever come last
	value := binary.BigEndian.AppendUint32(nil, checksum(bucket, key, record))
	sum.add(value)
	w.err = b.Put(key, append(value, record...))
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
