package paths

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
)

// values holds the values that answers can have.
type values balance.Lattice

// up returns the least value that is not under x by more than the error of a solver.
func (v values) up(x float64) float64 {
	return instance.Measure{Grain: v.Step}.Up(x-v.Offset) + v.Offset
}

// objectives returns those that answers with so many paths of one quantity can have. On a grid all
// paths between two nodes have the same parity, so they are two grains apart.
func (s *shape) objectives(paths int, quantity float64) values {
	grain, most := s.measures[s.in.Minimize].Grain, 0
	for _, r := range s.in.Requests {
		most += r.Max
	}
	if grain == 0 || paths != most && paths != s.in.Required() {
		return values{Step: grain * quantity}
	}
	residues := balance.NewResidues(s.in, s.in.Minimize)
	var offset, step int64
	for i := range s.in.Requests {
		r := &s.in.Requests[i]
		count, lengths := int64(r.Min), residues.Of(r)
		if paths == most {
			count = int64(r.Max)
		}
		for rest := int64(math.Round(lengths.Step / grain)); count > 0 && rest != 0; {
			step, rest = rest, step%rest
		}
		offset += count * int64(math.Round(lengths.Offset/grain))
	}
	step = max(step, 1)
	return values{Offset: float64(offset%step) * grain * quantity, Step: float64(step) * grain * quantity}
}
