package problem

import (
	"context"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
)

// turns returns the turns that an area forbids, by every pair of parallel arcs.
func (c *compiler) turns(ctx context.Context, a *Area, k *key) []instance.Turn {
	var turns []instance.Turn
	for i, names := range a.Turns {
		turns = c.appendTurn(turns, names, k.at(i))
	}
	if a.TurnTable == "" || c.network == nil {
		return sortedTurns(turns)
	}
	listed, ok := c.turnTables[a.TurnTable]
	if !ok {
		var err error
		listed, err = c.readTurns(ctx, a.TurnTable, k)
		c.faults.Add(err)
		c.turnTables[a.TurnTable] = listed
	}
	if turns == nil {
		return listed
	}
	return sortedTurns(append(turns, listed...))
}

func sortedTurns(turns []instance.Turn) []instance.Turn {
	slices.SortFunc(turns, instance.Turn.Compare)
	return slices.Compact(turns)
}

// appendTurn passes over a turn that one-way arcs rule out already, and over a U-turn, which no path makes.
func (c *compiler) appendTurn(turns []instance.Turn, names [3]string, k *key) []instance.Turn {
	a, b, z := c.node(names[0], k), c.node(names[1], k), c.node(names[2], k)
	if a < 0 || b < 0 || z < 0 {
		return turns
	}
	entering, leaving := c.darts(a, b), c.darts(b, z)
	if len(entering) == 0 && len(c.darts(b, a)) == 0 {
		c.faultf(k, "no arc joins %s and %s; a turn is three nodes in a row",
			input.Quote(names[0]), input.Quote(names[1]))
	}
	if len(leaving) == 0 && len(c.darts(z, b)) == 0 {
		c.faultf(k, "no arc joins %s and %s; a turn is three nodes in a row",
			input.Quote(names[1]), input.Quote(names[2]))
	}
	c.turnCount += len(entering) * len(leaving)
	if c.turnCount > maxTurns {
		c.faultf(top("avoid").to("turns"), "they cover more than %d pairs of arcs in all, which is the limit", maxTurns)
		return turns
	}
	for _, in := range entering {
		for _, out := range leaving {
			if a != z && c.in.Leads(in) && c.in.Leads(out) {
				turns = append(turns, instance.Turn{At: b, In: in.Arc(), Out: out.Arc()})
			}
		}
	}
	return turns
}

const maxTurns = 50_000_000

var turnRoles = []table.Role{table.From, {Name: "via", Headings: []string{"via", "vianode", "through", "at"}}, table.To}

func (c *compiler) readTurns(ctx context.Context, path string, k *key) ([]instance.Turn, error) {
	file, err := input.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	layout := table.Layout{Required: turnRoles}
	t, err := table.Open(file, layout, table.Options{})
	if err != nil {
		return nil, err
	}
	var columns [3]int
	for i, role := range turnRoles {
		columns[i] = t.Column(layout, role)
	}
	var ignored []string
	for i, heading := range t.Headings {
		if heading != "" && !slices.Contains(columns[:], i) {
			ignored = append(ignored, heading)
		}
	}
	if ignored != nil {
		c.warnf(k, "every row of the table is a forbidden turn, whatever it has under %s", input.QuoteAll(ignored))
	}
	var turns []instance.Turn
	for !c.faults.Full() && t.Next() {
		var names [3]string
		for i, column := range columns {
			names[i] = string(t.Cells[column])
		}
		turns = c.appendTurn(turns, names, &key{word: "turn", row: &t.Place})
	}
	return sortedTurns(turns), t.Err()
}
