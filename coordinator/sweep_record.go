package coordinator

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/skein-solver/skein/internal/running/atomicfile"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/problem"
)

const (
	// In format 1 the finished runs are the first ones of the grid. Format 2 numbers them.
	// Only a sweep that varies keys has format 3, so earlier releases can still finish the others.
	sweepFormat       = 2
	variedSweepFormat = 3
	sweepStatusFormat = 1

	sweepFile = "sweep.json"
	bestFile  = "best.json"
)

// sweepRecord is the content of sweepFile.
type sweepRecord struct {
	Format int `json:"format"`
	sweep.Table
	sweep.Effort
}

// problemFolder returns the folder of a variant's problem, which also has the folders of its runs.
func (r *sweepRecord) problemFolder(state string, variant int) string {
	if len(r.Grid.Vary) == 0 {
		return state
	}
	return filepath.Join(state, fmt.Sprintf("variant-%d", variant+1))
}

func (r *sweepRecord) runFolder(state string, i int) string {
	return runFolder(r.problemFolder(state, i/r.Grid.PerVariant()), i)
}

// HoldsSweep reports whether a state folder is a sweep's, not a single run's.
func HoldsSweep(state string) bool {
	_, err := os.Stat(filepath.Join(state, sweepFile))
	return err == nil
}

func (r *sweepRecord) write(state string) error {
	r.Format = sweepFormat
	if len(r.Grid.Vary) > 0 {
		r.Format = variedSweepFormat
	}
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
	case record.Format > variedSweepFormat:
		err = fmt.Errorf("it has format %d, and this skein reads format %d; use a newer one", record.Format,
			variedSweepFormat)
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
	return s.record.write(state)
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
	// After a kill between the two writes of keep, it is that of a run which has no row yet.
	var broken []string
	runs := append([]int{s.record.Runs[s.record.BestRun()].Number - 1}, s.record.Unfinished()...)
	for _, i := range runs {
		p, err := s.problemOf(i)
		if err != nil {
			return nil, err
		}
		broken = problem.Verify(p.in, best)
		if len(broken) == 0 {
			return best, nil
		}
	}
	return nil, fmt.Errorf("%w: %s is damaged: %s", ErrOptions, path, strings.Join(broken, "; "))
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
	if checkpoint.StudyLive(state) {
		status.Stage = Running
	}
	if current, err := ReadStatus(record.runFolder(state, record.FirstUnfinished())); err == nil {
		status.Current = current
	}
	return status, nil
}
