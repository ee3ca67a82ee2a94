package runner

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/sweep"
)

// Settings are the flags of skein solve and sweep that a request may give. They are a stored format.
type Settings struct {
	TimeLimit string `query:"time_limit" json:"time_limit,omitempty" doc:"Stop after this time" example:"10s"`
	Gap       string `query:"gap" json:"gap,omitempty" doc:"Stop within this share of the best" example:"0.01"`
	Regions   string `query:"regions" json:"regions,omitempty" doc:"A number, or auto; 1 solves the network whole"`
	Overlap   string `query:"overlap" json:"overlap,omitempty" doc:"A number of hops, or auto"`
	Seed      string `query:"seed" json:"seed,omitempty" doc:"The same seed gives the same paths; by default 1"`
	Method    string `query:"method" json:"method,omitempty" enum:"auto,arc"`
	NoRepair  bool   `query:"no_repair" json:"no_repair,omitempty" doc:"Make one forward pass over the regions"`

	Set  []string `query:"set,explode" json:"set,omitempty" doc:"KEY=VALUE: changes one key of the problem"`
	Vary []string `json:"vary,omitempty"`
}

// Renewal is what a run or a study that goes on is given anew. It is a stored format.
type Renewal struct {
	TimeLimit string `query:"time_limit" json:"time_limit,omitempty" doc:"So much more time; in a study, for each run"`
	Gap       string `query:"gap" json:"gap,omitempty" doc:"In place of the gap that it had"`
}

// Apply returns the options of a run with these settings.
func (s Settings) Apply(options coordinator.Options) (coordinator.Options, error) {
	options.Regions, options.Overlap, options.Seed = coordinator.Auto, coordinator.Auto, 1
	options.Method, options.NoRepair = s.Method, s.NoRepair
	err := errors.Join(
		parse("time_limit", s.TimeLimit, door.ParseLimit, &options.TimeLimit),
		parse("gap", s.Gap, door.ParseShare, &options.Gap),
		parse("regions", s.Regions, door.ParseRegions, &options.Regions),
		parse("overlap", s.Overlap, door.ParseOverlap, &options.Overlap),
		parse("seed", s.Seed, door.ParseSeed, &options.Seed),
	)
	if err != nil {
		return options, err
	}
	return options, options.Validate()
}

// Apply returns the options with which to resume.
func (r Renewal) Apply(options coordinator.Options) (coordinator.Options, error) {
	options.TimeLimit, options.Gap = 0, coordinator.Auto
	err := errors.Join(
		parse("time_limit", r.TimeLimit, door.ParseLimit, &options.TimeLimit),
		parse("gap", r.Gap, door.ParseShare, &options.Gap),
	)
	return options, err
}

// grid reads the settings of a sweep, which are lists, and returns the rest of them too.
func (s Settings) grid() (grid sweep.Grid, rest Settings, err error) {
	grid.Vary, err = sweep.ParseAxes(s.Vary)
	err = errors.Join(err,
		parseList("regions", cmp.Or(s.Regions, "auto"), door.ParseRegions, &grid.Regions),
		parseList("overlap", cmp.Or(s.Overlap, "auto"), door.ParseOverlap, &grid.Overlaps),
		parseList("seed", cmp.Or(s.Seed, "1"), door.ParseSeed, &grid.Seeds),
	)
	s.Regions, s.Overlap, s.Seed = "", "", ""
	return grid, s, err
}

// flags spells the settings as skein solve takes them.
func (s Settings) flags() (flags []string) {
	for _, flag := range [][2]string{
		{"time-limit", s.TimeLimit}, {"gap", s.Gap}, {"regions", s.Regions}, {"overlap", s.Overlap},
		{"seed", s.Seed}, {"method", s.Method},
	} {
		if flag[1] != "" {
			flags = append(flags, "--"+flag[0]+"="+flag[1])
		}
	}
	if s.NoRepair {
		flags = append(flags, "--no-repair")
	}
	for _, change := range s.Set {
		flags = append(flags, "--set="+change)
	}
	return flags
}

func parse[T any](key, text string, read func(string) (T, error), into *T) (err error) {
	if text == "" {
		return nil
	}
	*into, err = read(text)
	if err != nil {
		return input.Place{}.Mistakef(key, text, "%s is %s; %v", key, input.Quote(text), err)
	}
	return nil
}

func parseList[T comparable](key, text string, read func(string) (T, error), into *[]T) error {
	for item := range strings.SplitSeq(text, ",") {
		var value T
		if err := parse(key, cmp.Or(strings.TrimSpace(item), text), read, &value); err != nil {
			return err
		}
		if !slices.Contains(*into, value) {
			*into = append(*into, value)
		}
	}
	return nil
}
