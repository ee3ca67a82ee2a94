package coordinator

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/skein-solver/skein/internal/running/atomicfile"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/problem"
)

const (
	// In format 1 the finished runs are the first ones of the grid. Format 2 numbers them.
	sweepFormat       = 2
	sweepStatusFormat = 1

	sweepFile = "sweep.json"
	bestFile  = "best.json"
)

// sweepRecord is the content of sweepFile.
type sweepRecord struct {
	Format int `json:"format"`
	sweep.Table
	Method    string        `json:"method"`
	NoRepair  bool          `json:"no_repair"`
	TimeLimit time.Duration `json:"time_limit_nanoseconds"`
	Parallel  int           `json:"parallel,omitempty"`
}

func runFolder(state string, i int) string { return filepath.Join(state, fmt.Sprintf("run-%d", i+1)) }

// HoldsSweep reports whether a state folder is a sweep's, not a single run's.
func HoldsSweep(state string) bool {
	_, err := os.Stat(filepath.Join(state, sweepFile))
	return err == nil
}

func (r *sweepRecord) write(state string) error {
	r.Format = sweepFormat
	return atomicfile.Write(filepath.Join(state, sweepFile), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(r)
	})
}

func readSweepRecord(state string) (record sweepRecord, err error) {
	path := filepath.Join(state, sweepFile)
	content, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(content, &record)
	}
	if record.Format == 1 {
		for i := range record.Runs {
			record.Runs[i].Number = i + 1
		}
	}
	switch {
	case record.Format > sweepFormat:
		err = fmt.Errorf("it has format %d, and this skein reads format %d; use a newer one", record.Format,
			sweepFormat)
	case err == nil && (record.Format < 1 || !record.Sound()):
		err = errors.New("it is damaged; start the sweep again in another folder")
	}
	if err != nil {
		return record, fmt.Errorf("%w: cannot read %s: %w", ErrOptions, path, err)
	}
	return record, nil
}

// keep records a finished run. The best result is stored first, so the record never
// lists a run whose result is lost.
func (s *sweeper) keep(index int, result *problem.Result) error {
	state := s.options.State
	if at := s.record.Add(index, result); at == s.record.BestRun() {
		s.best = result
		if err := result.WriteFile(filepath.Join(state, bestFile)); err != nil {
			return err
		}
	}
	if err := s.record.write(state); err != nil {
		return err
	}
	return os.RemoveAll(runFolder(state, index))
}

// readBest returns the best result of the finished runs, verified again, or nil before the first.
func (s *sweeper) readBest() (*problem.Result, error) {
	if len(s.record.Runs) == 0 {
		return nil, nil
	}
	path := filepath.Join(s.options.State, bestFile)
	best, err := problem.ReadResult(path)
	if err != nil || !sweep.NewRun(sweep.Setting{}, best).Answered() {
		return best, err
	}
	if broken := problem.Verify(s.problem.in, best); len(broken) > 0 {
		return nil, fmt.Errorf("%w: %s is damaged: %s", ErrOptions, path, strings.Join(broken, "; "))
	}
	return best, nil
}

// SweepStatus is what a state folder says of its sweep.
type SweepStatus struct {
	Format int   `json:"format"`
	Stage  Stage `json:"stage"`
	sweep.Table

	// Current is the first run that is not finished, if it has begun.
	Current *Status `json:"current,omitempty"`
}

// ReadSweepStatus returns the status of a live or stopped sweep.
func ReadSweepStatus(state string) (*SweepStatus, error) {
	record, err := readSweepRecord(state)
	if err != nil {
		return nil, err
	}
	status := &SweepStatus{Format: sweepStatusFormat, Stage: Finished, Table: record.Table}
	if len(record.Runs) == record.Grid.Size() {
		return status, nil
	}
	status.Stage = Stopped
	if unlock, err := flockFolder(state, syscall.LOCK_SH); err == nil {
		unlock()
	} else {
		status.Stage = Running
	}
	if current, err := ReadStatus(runFolder(state, record.FirstUnfinished())); err == nil {
		status.Current = current
	}
	return status, nil
}

// claimEmptyFolder makes and locks the folder of a new sweep.
func claimEmptyFolder(state string) (unlock func(), err error) {
	if err := os.MkdirAll(state, 0o777); err != nil {
		return nil, fmt.Errorf("%w: --state: %w", ErrOptions, err)
	}
	if unlock, err = lockFolder(state); err != nil {
		return nil, err
	}
	if entries, err := os.ReadDir(state); err != nil || len(entries) > 0 {
		unlock()
		return nil, fmt.Errorf("%w: --state %s is not empty; go on with `skein resume`, or name a new folder",
			ErrOptions, state)
	}
	return unlock, nil
}

// lockFolder keeps other sweeps out of a folder. It outwaits a look by ReadSweepStatus.
func lockFolder(state string) (unlock func(), err error) {
	for range 20 {
		if unlock, err = flockFolder(state, syscall.LOCK_EX); err == nil {
			return unlock, nil
		} else if !errors.Is(err, syscall.EWOULDBLOCK) {
			return nil, fmt.Errorf("%w: cannot lock %s: %w", ErrOptions, state, err)
		}
		time.Sleep(10 * time.Millisecond)
	}
	return nil, fmt.Errorf("%w: a sweep is running in %s; see `skein status`", ErrOptions, state)
}

func flockFolder(state string, how int) (unlock func(), err error) {
	folder, err := os.Open(state)
	if err != nil {
		return nil, err
	}
	if err := syscall.Flock(int(folder.Fd()), how|syscall.LOCK_NB); err != nil {
		return nil, errors.Join(err, folder.Close())
	}
	return func() { _ = folder.Close() }, nil
}
