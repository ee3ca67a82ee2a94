package master

import (
	"cmp"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Column is one way to route a block: any number of paths, or a part of one.
type Column struct {
	Paths []instance.Path
	Cost  float64
	Uses  []Use  // in a Program they are sorted by row, and begin with its amounts of the levels before the cost
	Key   uint64 // a hash that tells it from others

	Share float64 // its part of its block in the relaxation
	Value float64 // what it paid when last asked
}

// Hash mixes some numbers into a key.
func Hash[T ~int32](first int, numbers []T) uint64 {
	const prime = 0x9e3779b97f4a7c15
	h := (uint64(first) + 1) * prime
	for _, n := range numbers {
		h = (h ^ h>>29 + uint64(n) + 1) * prime
	}
	return h ^ h>>32
}

// NewColumn returns the column of some paths, which have some amounts of the levels besides.
func (p *Program) NewColumn(paths []instance.Path, amounts ...Use) *Column {
	c, uses := &Column{Paths: paths}, p.scratch[:0]
	for _, amount := range amounts {
		if amount.Amount > 0 {
			uses = append(uses, amount)
		}
	}
	for _, path := range paths {
		c.Cost += p.in.Requests[path.Request].Quantity * p.in.Length(path, p.in.Minimize)
		c.Key += Hash(path.Request<<32|int(path.Nodes[0]), path.Arcs)
		uses = p.AppendUses(uses, path)
	}
	slices.SortFunc(uses, func(a, b Use) int { return int(a.Row - b.Row) })
	p.scratch, c.Uses = uses, make([]Use, 0, len(uses))
	for _, next := range uses {
		if last := len(c.Uses) - 1; last >= 0 && c.Uses[last].Row == next.Row {
			c.Uses[last].Amount += next.Amount
		} else {
			c.Uses = append(c.Uses, next)
		}
	}
	p.Budget.Spend(3 + len(uses)/2)
	return c
}

// equals reports whether two columns have the same paths.
func (c *Column) equals(other *Column) bool {
	missing := func(p instance.Path) bool {
		return !slices.ContainsFunc(other.Paths, func(q instance.Path) bool {
			return p.Request == q.Request && p.Nodes[0] == q.Nodes[0] && slices.Equal(p.Arcs, q.Arcs)
		})
	}
	return c.Key == other.Key && len(c.Paths) == len(other.Paths) && !slices.ContainsFunc(c.Paths, missing)
}

// Pool is the columns of a block that are at hand.
type Pool []*Column

// Add returns the pool's copy of a column, which it takes in if it is new.
func (p *Pool) Add(c *Column) *Column {
	if i := slices.IndexFunc(*p, c.equals); i >= 0 {
		return (*p)[i]
	}
	*p = append(*p, c)
	return c
}

// Cheapest sets the value of each column, and returns one with the least, or nil, and the rows it has read.
func (p Pool) Cheapest(t *Tariff) (best *Column, work int) {
	for _, c := range p {
		c.Value = t.Value(c)
		work += 2 + len(c.Uses)
		if best == nil || c.Value < best.Value {
			best = c
		}
	}
	return best, work
}

// Trim drops the dearest columns of a large pool, by the values last set, but for those with a share.
func (p *Pool) Trim(most int) {
	if pool := *p; len(pool) > most {
		slices.SortStableFunc(pool, func(x, y *Column) int { return cmp.Compare(x.Value, y.Value) })
		kept := slices.DeleteFunc(pool[most:], func(c *Column) bool { return c.Share == 0 })
		*p = pool[:most+len(kept)]
	}
}

// UsesPerStep is how many rows of a column are read in the time of one step of a search.
const UsesPerStep = 32

// appendContrast appends how the load of each row changes from one column to another, where it does.
func appendContrast(contrast, from, to []Use) []Use {
	for len(from) > 0 && len(to) > 0 {
		switch f, t := from[0], to[0]; {
		case f.Row < t.Row:
			contrast, from = append(contrast, Use{Row: f.Row, Amount: -f.Amount}), from[1:]
		case f.Row > t.Row:
			contrast, to = append(contrast, t), to[1:]
		default:
			from, to = from[1:], to[1:]
			if f.Amount != t.Amount {
				contrast = append(contrast, Use{Row: f.Row, Amount: t.Amount - f.Amount})
			}
		}
	}
	for _, f := range from {
		contrast = append(contrast, Use{Row: f.Row, Amount: -f.Amount})
	}
	return append(contrast, to...)
}
