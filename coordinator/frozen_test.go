package coordinator

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/wire"
	"github.com/skein-solver/skein/problem"
)

var freeze = flag.Bool("freeze", false, "write the sample of the current state format anew")

var frozenState = filepath.Join("testdata", fmt.Sprint("state-", checkpoint.Format))

// The sample is a run stopped in the midst of a pass. Later releases must be able to finish it.
func TestFrozenState(t *testing.T) {
	if *freeze {
		noError(t, os.RemoveAll(frozenState))
		options := inRegions(frozenState)
		options.Workers = 1
		interruptAt(t, smallBoard(t, 1), options, 5, "kind=route")
	}
	state := t.TempDir()
	noError(t, os.CopyFS(state, os.DirFS(frozenState)))
	status, err := ReadStatus(state)
	if err != nil || status.Stage != Stopped || status.Regions != 6 || status.RegionsDone == 0 {
		t.Fatalf("%+v, %v", status, err)
	}
	in, result, err := Resume(t.Context(), Options{State: state, Workers: 2, Gap: Auto})
	noError(t, err)
	if broken := problem.Verify(in, result); len(broken) > 0 || len(result.Paths) != 12 ||
		len(result.Jobs) <= status.JobsDone {
		t.Errorf("%s with %d paths after %d jobs; broken rules: %v", result.Status, len(result.Paths), len(result.Jobs),
			broken)
	}
}

func TestResultOfAnotherJobIsSolvedAgain(t *testing.T) {
	options := inRegions(t.TempDir())
	options.Workers = 1
	interruptAt(t, smallBoard(t, 1), options, 5, "kind=route")
	folder, err := checkpoint.Lock(options.State)
	noError(t, err)
	contents, err := folder.Read()
	noError(t, err)
	var record resultRecord
	noError(t, wire.Unpack(contents.Results[0], wire.InstanceLimit, &record))
	record.Digest[0]++
	record.Result = []byte("not to be read")
	contents.Results[0], err = wire.Pack(record)
	noError(t, err)
	store, err := folder.Create(contents)
	noError(t, err)
	noError(t, store.Close())
	folder.Unlock()

	warned := false
	options.Logger = logFunc(func(line string) {
		warned = warned || strings.Contains(line, "stored 1 result of this round")
	}).logger()
	_, result, err := Resume(t.Context(), options)
	if err != nil || !warned || len(result.Paths) != 12 {
		t.Errorf("warned: %v; %v", warned, err)
	}
}
