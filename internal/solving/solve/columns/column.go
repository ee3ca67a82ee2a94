package columns

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/packing"
)

// column is one way to route a block.
type column struct {
	paths []instance.Path
	cost  float64
	uses  []packing.Use // sorted by row
	key   uint64        // a hash of its paths, whatever their order

	share float64 // its value in the relaxation
	value float64 // what it paid when last asked
}

// newColumn returns the column of a block with some paths, which owe a penalty for what they share.
func (p *program) newColumn(b *block, paths []instance.Path, penalty int) *column {
	c := &column{paths: paths}
	uses := p.scratch[:0]
	if unrouted := b.paths - len(paths); unrouted > 0 {
		uses = append(uses, packing.Use{Row: unroutedRow, Amount: float64(unrouted)})
	}
	if penalty += p.in.MovePenalty * b.lost(paths); penalty > 0 {
		uses = append(uses, packing.Use{Row: penaltyRow, Amount: float64(penalty)})
	}
	for _, path := range paths {
		quantity := p.in.Requests[path.Request].Quantity
		c.cost, c.key = c.cost+quantity*p.in.Length(path, p.in.Minimize), c.key+hash(path)
		uses = p.AppendUses(uses, path)
	}
	slices.SortFunc(uses, func(a, b packing.Use) int { return int(a.Row - b.Row) })
	p.scratch, c.uses = uses, make([]packing.Use, 0, len(uses))
	for _, next := range uses {
		if last := len(c.uses) - 1; last >= 0 && c.uses[last].Row == next.Row {
			c.uses[last].Amount += next.Amount
		} else {
			c.uses = append(c.uses, next)
		}
	}
	return c
}

// lost counts the block's old paths that none of the given ones keeps.
func (b *block) lost(paths []instance.Path) (lost int) {
	var matched [mostInBundle]bool
	for _, demand := range b.demands {
	olds:
		for _, old := range demand.old {
			for i, path := range paths {
				if !matched[i] && path.Request == demand.request && slices.Equal(old, path.Nodes) {
					matched[i] = true
					continue olds
				}
			}
			lost++
		}
	}
	return lost
}

// hash mixes a path into 64 bits.
func hash(path instance.Path) uint64 {
	const prime = 0x9e3779b97f4a7c15
	h := (uint64(path.Request)<<32 | uint64(path.Nodes[0]) + 1) * prime
	for _, a := range path.Arcs {
		h = (h ^ h>>29 + uint64(a) + 1) * prime
	}
	return h ^ h>>32
}

// equals reports whether two columns have the same paths.
func (c *column) equals(other *column) bool {
	missing := func(p instance.Path) bool {
		return !slices.ContainsFunc(other.paths, func(q instance.Path) bool {
			return p.Request == q.Request && p.Nodes[0] == q.Nodes[0] && slices.Equal(p.Arcs, q.Arcs)
		})
	}
	return c.key == other.key && len(c.paths) == len(other.paths) && !slices.ContainsFunc(c.paths, missing)
}

// pool is the columns of a block that are at hand.
type pool []*column

// add returns the pool's copy of a column, which it takes in if it is new.
func (p *pool) add(c *column) *column {
	if i := slices.IndexFunc(*p, c.equals); i >= 0 {
		return (*p)[i]
	}
	*p = append(*p, c)
	return c
}

// cheapest sets the value of each column, and returns one with the least, or nil, and the rows it has read.
func (p pool) cheapest(t *tariff) (best *column, work int) {
	for _, c := range p {
		if c.value, work = t.value(c), work+2+len(c.uses); best == nil || c.value < best.value {
			best = c
		}
	}
	return best, work
}

// usesPerStep is how many rows of a column are read in the time of one step of a search.
const usesPerStep = 32

// amountOf returns how much the column takes of one of the first two rows.
func (c *column) amountOf(row int32) float64 {
	for _, use := range c.uses[:min(len(c.uses), firstResourceRow)] {
		if use.Row == row {
			return use.Amount
		}
	}
	return 0
}
