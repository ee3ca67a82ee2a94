package checkpoint

import (
	"bytes"
	"errors"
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
	if must(t, err); info.Size() > 256<<10 {
		t.Errorf("the file has grown to %d bytes", info.Size())
	}
}

// Damage either shows, or leaves a state that the run really had: it struck an unused byte,
// or the newer of bbolt's two meta pages.
func TestDamageNeverGivesOtherContents(t *testing.T) {
	folder := newFolder(t)
	states := fill(t, folder, 2)
	path := filepath.Join(folder.Path, databaseFile)
	sound, err := os.ReadFile(path)
	must(t, err)
	found := 0
	try := func(what string, at int, content []byte) {
		must(t, os.WriteFile(path, content, 0o600))
		switch got, err := folder.Read(); {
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
	if folder.Unlock(); Live(folder.Path) {
		t.Error("the folder is still live")
	}
}
