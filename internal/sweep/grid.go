// Package sweep lists the runs of a sweep and ranks their results. The coordinator carries them out.
package sweep

import (
	"math"
	"slices"
	"time"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/setting"
)

// Setting is how one run of a sweep divides its network. Regions and Overlap may be coordinator.Auto.
type Setting struct {
	Regions int    `json:"regions"`
	Overlap int    `json:"overlap"`
	Seed    uint64 `json:"seed"`
}

// Effort is what all runs of a study have in common. It is a stored format.
type Effort struct {
	Method    string        `json:"method"`
	NoRepair  bool          `json:"no_repair"`
	TimeLimit time.Duration `json:"time_limit_nanoseconds"`
	Parallel  int           `json:"parallel,omitempty"`
}

// Grid lists the values of which a sweep runs every combination.
type Grid struct {
	Regions  []int    `json:"regions"`
	Overlaps []int    `json:"overlaps"`
	Seeds    []uint64 `json:"seeds"`
	Vary     []Axis   `json:"vary,omitempty"`
}

// Axis is a key of the problem, with the values to try, in YAML.
type Axis struct {
	Key    string   `json:"key"`
	Values []string `json:"values"`
}

// ParseAxes reads each KEY=V1,V2,… of --vary.
func ParseAxes(texts []string) (axes []Axis, err error) {
	for _, text := range texts {
		key, list, err := setting.Cut(text)
		if err != nil {
			return nil, err
		}
		axis := Axis{key, setting.Split(list)}
		switch {
		case slices.Contains(axis.Values, ""):
			return nil, input.Place{}.Mistakef("vary", text,
				"%s has an empty value; write it as in balance[0].within=0.05,0.1, with null for none", input.Quote(text))
		case slices.ContainsFunc(axes, func(other Axis) bool { return other.Key == key }):
			return nil, input.Place{}.Mistakef("vary", text, "%s is varied twice; give all its values in one list", key)
		}
		axes = append(axes, axis)
	}
	return axes, nil
}

// Size returns the number of combinations.
func (g Grid) Size() int { return product(g.Variants(), g.PerVariant()) }

// Variants returns the number of problems: one for each combination of the varied keys.
func (g Grid) Variants() int {
	count := 1
	for _, axis := range g.Vary {
		count = product(count, len(axis.Values))
	}
	return count
}

// PerVariant returns the number of runs of each problem. They follow one another.
func (g Grid) PerVariant() int {
	return product(product(len(g.Regions), len(g.Overlaps)), len(g.Seeds))
}

// product stops at a size that no sweep may have, and so cannot overflow.
func product(a, b int) int { return int(min(int64(a)*int64(b), math.MaxInt32)) }

// Setting returns that of run i. The seed varies fastest, and the regions slowest.
func (g Grid) Setting(i int) Setting {
	seeds, overlaps := len(g.Seeds), len(g.Overlaps)
	i %= g.PerVariant()
	return Setting{Regions: g.Regions[i/seeds/overlaps], Overlap: g.Overlaps[i/seeds%overlaps], Seed: g.Seeds[i%seeds]}
}

// Values returns what each varied key has in run i. The last varies fastest.
func (g Grid) Values(i int) []string {
	if len(g.Vary) == 0 {
		return nil
	}
	values, rest := make([]string, len(g.Vary)), i/g.PerVariant()
	for k, axis := range slices.Backward(g.Vary) {
		values[k], rest = axis.Values[rest%len(axis.Values)], rest/len(axis.Values)
	}
	return values
}

// Changes returns the values of run i as --set takes them.
func (g Grid) Changes(i int) []string {
	changes := g.Values(i)
	for k, value := range changes {
		changes[k] = g.Vary[k].Key + "=" + value
	}
	return changes
}
