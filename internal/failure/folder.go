package failure

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/running/atomicfile"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/problem"
)

// The files of a study's state folder, besides its problem. docs/state-format.md describes them.
const (
	recordFormat = 1

	recordFile   = "failures.json"
	planFile     = "plan.json"
	outcomesFile = "outcomes.jsonl"
)

// Settings are what each run of a study is solved with. They are a stored format.
type Settings struct {
	sweep.Setting
	sweep.Effort
	Gap float64 `json:"gap"`
}

type record struct {
	Format   int      `json:"format"`
	Scope    Scope    `json:"scope"`
	Settings Settings `json:"settings"`
}

// Holds reports whether a state folder is that of a study of failures.
func Holds(state string) bool {
	_, err := os.Stat(filepath.Join(state, recordFile))
	return err == nil
}

// Store writes a new study to a folder that has its problem already.
func (s *Study) Store(state string, settings Settings) error {
	if err := s.Plan.WriteFile(filepath.Join(state, planFile)); err != nil {
		return err
	}
	return s.StoreSettings(state, settings)
}

// StoreSettings replaces the settings of a stored study.
func (s *Study) StoreSettings(state string, settings Settings) error {
	return atomicfile.Write(filepath.Join(state, recordFile), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(record{recordFormat, s.Scope, settings})
	})
}

// Append stores an outcome. Its line begins with a line feed, so that one which was cut short spoils no other.
func Append(state string, outcome Outcome, durable bool) error {
	line, err := json.Marshal(outcome)
	if err != nil {
		return err
	}
	file, err := os.OpenFile(filepath.Join(state, outcomesFile), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return err
	}
	_, err = file.Write(append([]byte("\n"), line...))
	if err == nil && durable {
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}

// Read returns the study in a folder, live or not, with every outcome verified again.
func Read(state string) (*Study, Settings, error) {
	stored, err := readRecord(state)
	if err != nil {
		return nil, Settings{}, input.Errorf("cannot read the study in %s: %v", state, err)
	}
	s, err := stored.open(state)
	if err != nil {
		return nil, Settings{}, input.Errorf("the study in %s is damaged (%v); start it again in another folder", state, err)
	}
	return s, stored.Settings, nil
}

func readRecord(state string) (stored record, err error) {
	content, err := os.ReadFile(filepath.Join(state, recordFile))
	if err == nil {
		err = json.Unmarshal(content, &stored)
	}
	if err == nil && stored.Format != recordFormat {
		err = fmt.Errorf("it has format %d, and this skein reads format %d; use the release that wrote it",
			stored.Format, recordFormat)
	}
	return stored, err
}

func (r *record) open(state string) (*Study, error) {
	packed, err := checkpoint.ReadProblem(state)
	if err != nil {
		return nil, err
	}
	in, err := packed.Unpack()
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(r.Scope.Risks, func(column int) bool { return column < 0 || column >= len(in.Risks) }) {
		return nil, errors.New("it names a column that its problem lacks")
	}
	plan, err := problem.ReadResult(filepath.Join(state, planFile))
	if err != nil {
		return nil, err
	}
	s, err := New(in, plan, r.Scope)
	if err != nil {
		return nil, err
	}
	lines, err := os.ReadFile(filepath.Join(state, outcomesFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for line := range bytes.Lines(lines) {
		var outcome Outcome
		if json.Unmarshal(line, &outcome) != nil {
			continue // a kill has cut it short, so its run is done again
		}
		if err := s.Record(outcome); err != nil {
			return nil, fmt.Errorf("run %d: %w", outcome.Run+1, err)
		}
	}
	return s, nil
}
