package checkpoint

import (
	"bytes"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newFolder(t *testing.T) *Folder {
	t.Helper()
	folder, err := Lock(t.TempDir())
	must(t, err)
	folder.Scratch = true
	t.Cleanup(folder.Unlock)
	return folder
}

// fill writes rounds of a run, and returns what the checkpoint held after each write.
func fill(t *testing.T, folder *Folder, rounds int) []Contents {
	t.Helper()
	random := rand.NewChaCha8([32]byte{})
	record := func(size int) []byte {
		data := make([]byte, size)
		_, _ = random.Read(data) // it never fails
		return data
	}
	held := Contents{Run: record(100), Snapshot: record(5000)}
	store, err := folder.Create(held)
	must(t, err)
	states := []Contents{held}
	for step := 1; step < 10*rounds; step++ {
		change := Contents{Run: record(100), Results: [][]byte{record(2000)}}
		if step%10 == 0 {
			change = Contents{Snapshot: record(5000), Best: record(500), History: [][]byte{record(20)}}
		}
		must(t, store.Write(change))
		held.Apply(change)
		states = append(states, held)
	}
	must(t, store.Close())
	return states
}

func TestOldRoundsArePruned(t *testing.T) {
	folder := newFolder(t)
	states := fill(t, folder, 200) // 5 MB in all
	got, err := folder.Read()
	must(t, err)
	if diff := cmp.Diff(states[len(states)-1], got); diff != "" || len(got.Results) != 9 {
		t.Errorf("%d results (-written +read):\n%s", len(got.Results), diff)
	}
	info, err := os.Stat(filepath.Join(folder.Path, databaseFile))
	must(t, err)
	if info.Size() > 256<<10 {
		t.Errorf("the file has grown to %d bytes", info.Size())
	}
}

// Damage either shows, or leaves a state that the run really had: it struck an unused byte,
// or the newer of bbolt's two meta pages.
func TestDamageNeverGivesOtherContents(t *testing.T) {
	folder := newFolder(t)
	states := fill(t, folder, 2)
	sound := database(t, folder)
	found := 0
	try := func(what string, at int, content []byte) {
		switch got, err := readAs(t, folder, content); {
		case errors.Is(err, ErrDamaged):
			found++
		case err != nil:
			t.Errorf("%s at %d: %v", what, at, err)
		case !cmp.Equal(got, states[len(states)-1], sameBytes) && !cmp.Equal(got, states[len(states)-2], sameBytes):
			t.Errorf("%s at %d gives other contents", what, at)
		}
	}
	for page := 0; page < len(bytes.TrimRight(sound, "\x00")); page += os.Getpagesize() {
		try("a cut", page, sound[:page])
		zeroed := bytes.Clone(sound)
		clear(zeroed[page : page+os.Getpagesize()])
		try("a zeroed page", page, zeroed)
		for at := page; at < page+96; at++ { // the page's header, and the places of its records
			flipped := bytes.Clone(sound)
			flipped[at] ^= 1 << (at % 8)
			try("a flipped bit", at, flipped)
		}
	}
	loops := 0
	for page := 2 * os.Getpagesize(); page < len(sound); page += os.Getpagesize() {
		if sound[page+flagsOffset] == branchFlag {
			looped := bytes.Clone(sound)
			copy(looped[page+pageHeader+branchElement-8:], sound[page:page+8])
			try("a branch that is its own child", page, looped)
			loops++
		}
	}
	if found < 100 || loops == 0 {
		t.Errorf("only %d cases of damage were found", found)
	}
}

var sameBytes = cmp.Comparer(bytes.Equal)

func TestAnyDamageToTheProblemShows(t *testing.T) {
	folder := t.TempDir()
	want := Problem{Instance: []byte("instance"), Places: []byte("places")}
	must(t, WriteProblem(folder, want, true))
	if got, err := ReadProblem(folder); err != nil || !cmp.Equal(want, got) {
		t.Fatalf("read %q, %v", got, err)
	}
	path := filepath.Join(folder, problemFile)
	sound, err := os.ReadFile(path)
	must(t, err)
	for at := range sound {
		flipped := bytes.Clone(sound)
		flipped[at] ^= 1
		for _, content := range [][]byte{flipped, sound[:at]} {
			must(t, os.WriteFile(path, content, 0o600))
			if _, err := ReadProblem(folder); !errors.Is(err, ErrDamaged) {
				t.Errorf("at %d: %v", at, err)
			}
		}
	}
}

func TestOneRunHasAFolder(t *testing.T) {
	folder := newFolder(t)
	if _, err := Lock(folder.Path); !errors.Is(err, ErrInUse) || !Live(folder.Path) {
		t.Errorf("a second lock gives %v; live: %v", err, Live(folder.Path))
	}
	folder.Unlock()
	if Live(folder.Path) {
		t.Error("the folder is still live")
	}
}

var freeze = flag.Bool("freeze", false, "write the sample of today's format if testdata lacks it")

// Each sample holds what fill writes in two rounds.
func TestFrozenDatabases(t *testing.T) {
	written := newFolder(t)
	states := fill(t, written, 2)
	for format := 1; format <= databaseFormat; format++ {
		sample := filepath.Join("testdata", fmt.Sprintf("format-%d.db", format))
		if _, err := os.Stat(sample); *freeze && format == databaseFormat && err != nil {
			must(t, os.WriteFile(sample, database(t, written), 0o600))
		}
		data, err := os.ReadFile(sample)
		must(t, err)
		got, err := readAs(t, newFolder(t), data)
		must(t, err)
		if !cmp.Equal(states[len(states)-1], got, sameBytes) {
			t.Errorf("%s gives other contents", sample)
		}
	}
}

func database(t *testing.T, folder *Folder) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(folder.Path, databaseFile))
	must(t, err)
	return data
}

// readAs reads a folder after putting other data in the place of its database.
func readAs(t *testing.T, folder *Folder, data []byte) (Contents, error) {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(folder.Path, databaseFile), data, 0o600))
	return folder.Read()
}

// A freed page keeps its records, and their checksums are as good as ever.
func TestOlderRecordsAreRefused(t *testing.T) {
	folder := newFolder(t)
	states := fill(t, folder, 3)
	sound := database(t, folder)
	now, before := states[len(states)-1], states[len(states)-11]
	for _, c := range []struct {
		bucket      string
		key         []byte
		now, before []byte
	}{
		{headBucket, []byte(runKey), now.Run, before.Run},
		{headBucket, []byte(snapshotKey), now.Snapshot, before.Snapshot},
		{headBucket, []byte(bestKey), now.Best, before.Best},
		{resultsBucket, listKey(3), now.Results[3], before.Results[3]},
		{historyBucket, listKey(1), now.History[1], before.History[0]},
	} {
		stored := func(record []byte) []byte {
			return append(binary.BigEndian.AppendUint32(nil, checksum(c.bucket, c.key, record)), record...)
		}
		_, err := readAs(t, folder, bytes.ReplaceAll(sound, stored(c.now), stored(c.before)))
		if !errors.Is(err, ErrDamaged) {
			t.Errorf("an older %q in the %s gives %v", c.key, c.bucket, err)
		}
	}
}

// An older index agrees with the older records beside it, but not with the meta page.
func TestOlderPagesAreRefused(t *testing.T) {
	folder := newFolder(t)
	states := fill(t, folder, 2)
	sound := database(t, folder)
	size := os.Getpagesize()
	used := len(bytes.TrimRight(sound, "\x00"))
	for to := 2 * size; to < used; to += size {
		for from := 2 * size; from < used; from += size {
			mixed := bytes.Clone(sound)
			// All but the page's number, and the page that it may flow over into.
			copy(mixed[to+flagsOffset:], sound[from+flagsOffset:min(from+2*size, len(sound))])
			got, err := readAs(t, folder, mixed)
			if !errors.Is(err, ErrDamaged) && !cmp.Equal(got, states[len(states)-1], sameBytes) {
				t.Errorf("page %d in the place of page %d gives other contents, and %v", from/size, to/size, err)
			}
		}
	}
}
