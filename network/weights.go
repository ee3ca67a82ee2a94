package network

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
)

// Weights returns the names of the numeric columns, then km where positions give it, then hops.
func (n *Network) Weights() []string {
	var names []string
	for _, c := range n.columns.List {
		if c.IsWeight() {
			names = append(names, c.Name)
		}
	}
	if n.derivesKM() {
		names = append(names, "km")
	}
	return append(names, "hops")
}

func (n *Network) derivesKM() bool { return n.places.Geographic && len(n.columns.Find("km")) == 0 }

// WeightName returns the network's own spelling of a weight, in which letter case may differ,
// or "" if it has no such weight.
func (n *Network) WeightName(name string) string {
	if found := n.columns.Find(name); len(found) > 0 {
		return found[0].Name
	}
	if folded := input.Fold(name); folded == "hops" || folded == "km" && n.derivesKM() {
		return folded
	}
	if n.isNodeWeight(name) {
		return input.Fold(name)
	}
	return ""
}

// Weight returns a weight's value on each arc, all finite and not negative.
// A column must have been named to Read.
func (n *Network) Weight(name string) ([]float64, error) {
	switch own := n.WeightName(name); {
	case own == "hops":
		return remember(n, own, func() ([]float64, error) { return slices.Repeat([]float64{1}, n.graph.Arcs()), nil })
	case own == "km" && n.derivesKM():
		return remember(n, own, n.distances)
	case own != "" && len(n.columns.Find(name)) == 0: // only the nodes have it
		return make([]float64, n.graph.Arcs()), nil
	}
	return n.numbers(name, forwards)
}

// Capacity returns each arc's capacity, +Inf for no limit, or nil if there is no such column.
func (n *Network) Capacity() ([]float64, error) {
	if len(n.columns.Named("capacity")) == 0 {
		return nil, nil
	}
	return n.numbers("capacity", unlimited)
}

// Numbers returns the numbers in a column of the arcs, of either sign and NaN for a blank.
// The column must have been named to Read.
func (n *Network) Numbers(name string) ([]float64, error) {
	if len(n.columns.Find(name)) == 0 {
		return n.Weight(name)
	}
	return n.numbers(name, compared)
}

// purpose is what a column's numbers are read for.
type purpose uint8

const (
	forwards  purpose = iota // a weight
	backwards                // a weight against the arcs
	unlimited                // a limit, which a blank lifts
	signed                   // a cost, whose sign may close a direction
	compared                 // any number, or none
)

const weightRemedy = "use a number that is 0 or more, and at most 1e100"

// numbers returns a column that is about to be used. The parts of a cut line share its weights.
func (n *Network) numbers(name string, goal purpose) ([]float64, error) {
	c, err := n.columns.Only(name, n.file)
	switch at := (input.Place{File: n.file}); {
	case err != nil:
		return nil, err
	case c == nil:
		return nil, at.Errorf("unknown weight %s; %s", input.Quote(name), input.Suggest(name, n.Weights()))
	case !c.Keep:
		return nil, notKept(n.file, name)
	}
	return remember(n, fmt.Sprint(goal, " ", c.Name), func() ([]float64, error) {
		values, err := n.checked(c, goal)
		if err != nil || n.shares == nil || goal > backwards || c.Whole {
			return values, err
		}
		values = slices.Clone(values)
		for a, share := range n.shares {
			values[a] *= share
		}
		return values, nil
	})
}

func unitRemedy(c *draft.Column) string {
	return fmt.Sprintf("the column mixes units, among them %s: give all its cells in the same one", c.Units.Name)
}

// checked returns a column's numbers if they are fit for a purpose, with its blanks filled.
func (n *Network) checked(c *draft.Column, goal purpose) ([]float64, error) {
	var faults input.Faults
	n.report(&faults, c, c.OtherUnit, unitRemedy(c))
	if bad, advice := c.Doubt(n.marks); advice != "" {
		n.report(&faults, c, []draft.Cell{bad}, advice)
	}
	blank := n.blank(c)
	switch {
	case !math.IsNaN(blank):
	case goal == unlimited:
		blank = math.Inf(1)
	case goal != compared && (n.isNodeWeight(c.Name) ||
		n.isNodeWeight(strings.TrimPrefix(input.Fold(c.Name), "reverse_"))):
		blank = 0
	}
	hasGaps := c.Numbers < len(c.Values) || len(c.Infinite) > 0
	if goal <= backwards && (n.reversible && (n.graph.Ways != nil || hasGaps) || hasGaps && n.hasUnusable()) {
		return n.openNumbers(c, goal, blank, &faults)
	}
	wrong := slices.Clone(c.Text)
	if goal <= unlimited {
		wrong = append(wrong, c.Negative...)
	}
	slices.SortFunc(wrong, func(a, b draft.Cell) int { return a.Arc - b.Arc })
	n.report(&faults, c, wrong, weightRemedy)
	if goal <= backwards {
		n.report(&faults, c, c.Infinite, weightRemedy)
	}
	if math.IsNaN(blank) && goal == signed {
		n.report(&faults, c, c.Blank, fmt.Sprintf("fill it in, or let an empty cell close that direction with "+
			"network.blank: {%s: -1} (--blank %[1]s=-1)", c.Name))
	} else if math.IsNaN(blank) && goal != compared {
		n.report(&faults, c, c.Blank, blankRemedy(c))
	}
	if err := faults.Err(); err != nil || c.Numbers == len(c.Values) {
		return c.Values, err
	}
	values := slices.Clone(c.Values)
	for a, value := range values {
		if math.IsNaN(value) {
			values[a] = blank
		}
	}
	return values, nil
}

// hasUnusable reports whether the problem, or else the file, closes some arc altogether.
func (n *Network) hasUnusable() bool {
	return slices.Contains(n.unusable, true) || n.wholeLinks && slices.Contains(n.graph.Ways, instance.Closed)
}

func blankRemedy(c *draft.Column) string {
	return fmt.Sprintf("fill it in, or say what an empty cell means with network.blank: {%s: 0} (--blank %[1]s=0)", c.Name)
}

// openNumbers is numbers for a weight that counts only where its direction is open, and is 0 elsewhere.
func (n *Network) openNumbers(c *draft.Column, goal purpose, blank float64, faults *input.Faults) ([]float64, error) {
	closed := instance.OnlyForward
	if goal == forwards {
		closed = instance.OnlyBackward
		if !n.reversed || len(n.columns.Find("reverse_"+c.Name)) == 0 {
			closed = instance.Closed
		}
	}
	n.report(faults, c, c.Text, weightRemedy)
	values := slices.Clone(c.Values)
	for a, value := range values {
		switch {
		case n.graph.Ways != nil && n.graph.Ways[a]&closed == closed:
			values[a] = 0
		case value >= 0 && !math.IsInf(value, 1):
		case n.unusable != nil && n.unusable[a] && !(value < 0):
			values[a] = 0
		case !math.IsNaN(value):
			n.report(faults, c, []draft.Cell{c.Noted(a, fmt.Sprint(value))}, weightRemedy)
		case !math.IsNaN(blank):
			values[a] = blank
		case len(c.Text) == 0:
			n.report(faults, c, []draft.Cell{c.Noted(a, "empty")}, blankRemedy(c))
		}
	}
	return values, faults.Err()
}

func (n *Network) report(faults *input.Faults, c *draft.Column, cells []draft.Cell, advice string) {
	for _, cell := range cells {
		if faults.Full() {
			return
		}
		if cell.Text == `""` {
			cell.Text = "empty"
		}
		if list := n.source.ArcList; list != nil {
			cell.Line = list[cell.Arc].Line
		}
		value, _ := strconv.Unquote(cell.Text) // "" for a blank, and for a text that is cut short
		faults.Add(input.Place{File: n.file, Line: cell.Line}.Mistakef(c.Name, value,
			"%s of %s is %s; %s", input.Quote(c.Name), n.arcName(cell.Arc), cell.Text, advice))
	}
}

// blank returns what the user says a column's empty cells stand for, or NaN.
func (n *Network) blank(c *draft.Column) float64 {
	if value, ok := n.source.Blank[c.Name]; ok {
		return value
	}
	blank := math.Inf(1)
	for name, value := range n.source.Blank {
		if slices.Contains(n.columns.Find(name), c) {
			blank = min(blank, value) // of several spellings the same one each time
		}
	}
	if math.IsInf(blank, 1) {
		return math.NaN()
	}
	return blank
}

// distances returns the great-circle length of each arc in km.
func (n *Network) distances() ([]float64, error) {
	var faults input.Faults
	at := input.Place{File: cmp.Or(n.source.Nodes, n.file)}
	x, y := n.places.X, n.places.Y
	named := make([]bool, n.graph.Nodes)
	km := make([]float64, n.graph.Arcs())
	for a, u := range n.graph.From {
		w := n.graph.To[a]
		for _, v := range [2]int{int(u), int(w)} {
			if onGlobe(x[v], y[v]) || named[v] {
				continue
			}
			named[v] = true
			name := input.Quote(n.places.IDs.Bytes(v))
			if n.places.Labels.Len() > 0 && n.places.Labels.At(v) != "" {
				name += " (" + input.Quote(n.places.Labels.Bytes(v)) + ")"
			}
			if math.IsNaN(x[v]) {
				faults.Addf(at, "node %s has no position, which km needs; "+
					"give it lon and lat in a table of nodes, or use another weight", name)
			} else {
				faults.Addf(at, "node %s is at longitude %v and latitude %v, off the globe, and km needs it; "+
					"give degrees, and check that the two are not swapped", name, x[v], y[v])
			}
		}
		km[a] = geometry.GreatCircle(geometry.Point{X: x[u], Y: y[u]}, geometry.Point{X: x[w], Y: y[w]})
	}
	return km, faults.Err()
}

func onGlobe(lon, lat float64) bool { return math.Abs(lon) <= 360 && math.Abs(lat) <= 90 }
