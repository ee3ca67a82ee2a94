package coordinator

import (
	"errors"
	"fmt"
	"path/filepath"
	"strconv"

	"github.com/skein-solver/skein/coordinator/internal/machine"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/wire"
)

// refusal is an ErrOptions that keeps its own words.
type refusal struct{ error }

func (r refusal) Unwrap() []error { return []error{r.error, ErrOptions} }

func lockState(options Options) (*checkpoint.Folder, error) {
	folder, err := checkpoint.Lock(options.State)
	if err != nil {
		return nil, refusal{err}
	}
	folder.Scratch = options.scratch
	return folder, nil
}

// packedProblem is an instance with its encodings, each made once and only when asked for.
type packedProblem struct {
	in     *instance.Instance
	whole  *cargo
	digest checkpoint.Digest // of its file, if it was read from one or is that of a sweep
}

func newPackedProblem(in *instance.Instance) packedProblem {
	return packedProblem{in: in, whole: newCargo(func() ([]byte, error) { return wire.PackInstance(in) })}
}

func (p packedProblem) stored() (checkpoint.Problem, error) {
	packed, err := p.whole.pack()
	return checkpoint.Problem{Instance: packed, Places: wire.PackPlaces(p.in.Places)}, err
}

// storeProblem writes the problem that the runs of a sweep share.
func storeProblem(folder string, in *instance.Instance, durable bool) (packedProblem, error) {
	p := newPackedProblem(in)
	stored, err := p.stored()
	if err != nil {
		return p, err
	}
	p.digest = stored.Digest()
	return p, checkpoint.WriteProblem(folder, stored, durable)
}

func readProblem(folder string) (packedProblem, error) {
	stored, err := checkpoint.ReadProblem(folder)
	if err != nil {
		return packedProblem{}, refusal{err}
	}
	in, err := stored.Unpack()
	whole := newCargo(func() ([]byte, error) { return stored.Instance, nil })
	return packedProblem{in, whole, stored.Digest()}, unreadable(folder, err)
}

// loadProblem reads the problem of a run.
func loadProblem(folder string, run runRecord) (packedProblem, error) {
	if run.SharedInstance {
		folder = filepath.Join(folder, "..")
	}
	p, err := readProblem(folder)
	if err == nil && p.digest != run.Problem {
		err = refusal{checkpoint.Damaged(folder, "its problem belongs to another run")}
	}
	return p, err
}

// isProblemOf reports whether a problem is that of a stored run, which another release may have packed otherwise.
func (p packedProblem) isProblemOf(folder string, run runRecord) (bool, error) {
	if p.digest == (checkpoint.Digest{}) {
		stored, err := p.stored()
		if err != nil {
			return false, err
		}
		p.digest = stored.Digest()
	}
	if p.digest == run.Problem {
		return true, nil
	}
	held, err := loadProblem(folder, run)
	return err == nil && wire.SameProblem(held.in, p.in), err
}

// unreadable explains why a record with a good checksum cannot be used.
func unreadable(folder string, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, wire.ErrVersion):
		return refusal{fmt.Errorf("the checkpoint %s was %w; use the release that wrote it", folder, err)}
	}
	return refusal{checkpoint.Damaged(folder, err)}
}

// savedRun is a run as a start finds it. A new run has no Snapshot.
type savedRun struct {
	run runRecord
	checkpoint.Contents
}

func newSavedRun(options Options) savedRun {
	return savedRun{run: runRecord{Settings: settingsOf(options), SharedInstance: options.shared != nil}}
}

func loadRun(folder *checkpoint.Folder) (saved savedRun, err error) {
	if saved.Contents, err = folder.Read(); err != nil {
		return saved, refusal{err}
	}
	return saved, unreadable(folder.Path, wire.Unpack(saved.Run, wire.MessageLimit, &saved.run))
}

// loadSameRun loads a folder's run, and refuses it unless it is the one that the options would start.
func loadSameRun(folder *checkpoint.Folder, p packedProblem, options Options) (savedRun, error) {
	saved, err := loadRun(folder)
	if err != nil {
		return saved, err
	}
	same, err := p.isProblemOf(folder.Path, saved.run)
	if err != nil {
		return saved, err
	}
	holds := ""
	if have := flagsOf(saved.run.Settings); !same {
		holds = "another problem"
	} else if have != flagsOf(settingsOf(options)) {
		holds = "this problem with other settings (" + have + ")"
	}
	if holds != "" {
		return saved, refusal{fmt.Errorf(
			"the state folder %s holds %s; go on with that by skein resume, or use another folder", folder.Path, holds)}
	}
	return saved, nil
}

// flagsOf spells out the settings that a run cannot change.
func flagsOf(s machine.Settings) string {
	orAuto := func(n int) string {
		if n == Auto {
			return "auto"
		}
		return strconv.Itoa(n)
	}
	flags := fmt.Sprintf("--regions %s --overlap %s --method %s --seed %d", orAuto(s.Regions), orAuto(s.Overlap),
		s.Method, s.Seed)
	if s.NoRepair {
		flags += " --no-repair"
	}
	return flags
}
