package columns

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/packing"
)

// The first two rows add up what an answer is judged by before its cost. The resources follow.
const (
	unroutedRow = iota
	penaltyRow
	firstResourceRow
)

// rounding is more than the relative error of any sum of loads or prices.
const rounding = 1e-11

// program is the master problem: each block takes one column, and no row's load may exceed its room.
type program struct {
	*decomposition
	*packing.Rows

	measure     instance.Measure // of the minimised weight
	typicalCost float64          // of an arc, for the mean quantity
	noPrices    packing.Tariff
	scratch     []packing.Use
}

func newProgram(d *decomposition) *program {
	p := &program{
		decomposition: d, Rows: packing.NewRows(d.table, firstResourceRow, d.private),
		measure: d.in.Measure(d.in.Minimize),
	}
	p.typicalCost, p.noPrices.Price = p.measure.Typical*p.Quantity, make([]float64, len(p.Room))
	return p
}

// tariff is what a column pays: so much for its cost, and its tolls.
type tariff struct {
	perCost float64
	packing.Tariff
}

// value returns all that a column pays.
func (t *tariff) value(c *column) float64 {
	value := t.perCost * c.cost
	if t.Excess == nil {
		for _, use := range c.uses {
			value += t.Price[use.Row] * use.Amount
		}
		return value
	}
	for _, use := range c.uses {
		value += t.Toll(use.Row, use.Amount)
	}
	return value
}
