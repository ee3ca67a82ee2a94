package problem

import (
	"maps"
	"slices"

	"github.com/skein-solver/skein/internal/reading/use"
)

// columns lists what the problem reads of its network.
func (p *Problem) columns() use.Columns {
	numbers, words := map[string]bool{"capacity": true}, map[string]bool{}
	noteFilters := func(where map[string]Filter) {
		for column, f := range where {
			if f.compares() {
				numbers[column] = true
			}
			if f.matches() {
				words[column] = true
			}
		}
	}
	noteFilters(p.Where)
	for i := range p.Paths {
		noteFilters(p.Paths[i].Where)
		for name := range p.Paths[i].Limits {
			numbers[name] = true
		}
	}
	for _, rule := range p.Balance {
		numbers[rule.Weight] = true
	}
	for _, rule := range p.Apart {
		for _, name := range rule.By {
			if !slices.Contains(apartKinds, name) {
				words[name] = true
			}
		}
	}
	read := use.Columns{IDs: p.arcIDs(), Words: slices.Sorted(maps.Keys(words))}
	if p.Minimize == "" {
		read.FirstOf = use.DefaultWeights
	} else {
		numbers[p.Minimize] = true
	}
	read.Numbers = slices.Sorted(maps.Keys(numbers))
	return read
}

// arcIDs returns the ids that the problem names.
func (p *Problem) arcIDs() []string {
	ids := slices.Clone(p.Avoid.IDs)
	for i := range p.Paths {
		ids = append(append(ids, p.Paths[i].Via.IDs...), p.Paths[i].Avoid.IDs...)
	}
	for i, id := range ids {
		ids[i] = composed(id)
	}
	return ids
}
