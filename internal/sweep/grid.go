// Package sweep lists the runs of a sweep and ranks their results. The coordinator carries them out.
package sweep

// Setting is what differs between the runs of a sweep. Regions and Overlap may be coordinator.Auto.
type Setting struct {
	Regions int    `json:"regions"`
	Overlap int    `json:"overlap"`
	Seed    uint64 `json:"seed"`
}

// Grid lists the values of which a sweep runs every combination.
type Grid struct {
	Regions  []int    `json:"regions"`
	Overlaps []int    `json:"overlaps"`
	Seeds    []uint64 `json:"seeds"`
}

// Size returns the number of combinations.
func (g Grid) Size() int { return len(g.Regions) * len(g.Overlaps) * len(g.Seeds) }

// Setting returns combination i. The seed varies fastest, and the regions slowest.
func (g Grid) Setting(i int) Setting {
	seeds, overlaps := len(g.Seeds), len(g.Overlaps)
	return Setting{Regions: g.Regions[i/seeds/overlaps], Overlap: g.Overlaps[i/seeds%overlaps], Seed: g.Seeds[i%seeds]}
}
