package network

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/solving/instance"
)

// Weights returns the names of the numeric columns, then km where positions give it, then hops.
func (n *Network) Weights() []string {
	var names []string
	for _, c := range n.columns.list {
		if c.isWeight() {
			names = append(names, c.name)
		}
	}
	if n.derivesKM() {
		names = append(names, "km")
	}
	return append(names, "hops")
}

func (n *Network) derivesKM() bool { return n.places.Geographic && len(n.columns.find("km")) == 0 }

// WeightName returns the network's own spelling of a weight, in which letter case may differ,
// or "" if it has no such weight.
func (n *Network) WeightName(name string) string {
	if found := n.columns.find(name); len(found) > 0 {
		return found[0].name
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
		return slices.Repeat([]float64{1}, n.graph.Arcs()), nil
	case own == "km" && n.derivesKM():
		return n.distances()
	case own != "" && len(n.columns.find(name)) == 0: // only the nodes have it
		return make([]float64, n.graph.Arcs()), nil
	}
	return n.numbers(name, forwards)
}

// Capacity returns each arc's capacity, +Inf for no limit, or nil if there is no such column.
func (n *Network) Capacity() ([]float64, error) {
	if n.WeightName("capacity") == "" {
		return nil, nil
	}
	return n.numbers("capacity", unlimited)
}

// Numbers returns the numbers in a column of the arcs, of either sign and NaN for a blank.
// The column must have been named to Read.
func (n *Network) Numbers(name string) ([]float64, error) {
	if len(n.columns.find(name)) == 0 {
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

// numbers checks a column that is about to be used, and fills its blanks.
func (n *Network) numbers(name string, goal purpose) ([]float64, error) {
	c, err := n.columns.only(name, n.file)
	switch at := (input.Place{File: n.file}); {
	case err != nil:
		return nil, err
	case c == nil:
		return nil, at.Errorf("unknown weight %s; %s", input.Quote(name), input.Suggest(name, n.Weights()))
	case !c.keep:
		return nil, at.Errorf("the weight %s was not kept while reading; give each column a name of its own", input.Quote(name))
	}
	var faults input.Faults
	if bad, advice := c.doubt(n.marks); advice != "" {
		n.report(&faults, c, []cell{bad}, advice)
	}
	blank := n.blank(c)
	switch {
	case !math.IsNaN(blank):
	case goal == unlimited:
		blank = math.Inf(1)
	case goal != compared && n.isNodeWeight(strings.TrimPrefix(input.Fold(c.name), "reverse_")):
		blank = 0
	}
	if goal <= backwards && n.reversible && (n.graph.Ways != nil || c.numbers < len(c.values)) {
		return n.openNumbers(c, goal, blank, &faults)
	}
	wrong := slices.Clone(c.text)
	if goal <= unlimited {
		wrong = append(wrong, c.negative...)
	}
	slices.SortFunc(wrong, func(a, b cell) int { return a.arc - b.arc })
	n.report(&faults, c, wrong, weightRemedy)
	if goal <= backwards {
		n.report(&faults, c, c.infinite, weightRemedy)
	}
	if math.IsNaN(blank) && goal != compared {
		n.report(&faults, c, c.blank, blankRemedy(c))
	}
	if err := faults.Err(); err != nil || c.numbers == len(c.values) {
		return c.values, err
	}
	values := slices.Clone(c.values)
	for a, value := range values {
		if math.IsNaN(value) {
			values[a] = blank
		}
	}
	return values, nil
}

func blankRemedy(c *column) string {
	return fmt.Sprintf("fill it in, or say what an empty cell means with network.blank: {%s: 0} (--blank %[1]s=0)", c.name)
}

// openNumbers is numbers for a weight that counts only where its direction is open, and is 0 elsewhere.
func (n *Network) openNumbers(c *column, goal purpose, blank float64, faults *input.Faults) ([]float64, error) {
	closed := instance.OnlyForward
	if goal == forwards {
		if closed = instance.OnlyBackward; len(n.columns.find("reverse_"+c.name)) == 0 {
			closed = instance.Closed
		}
	}
	n.report(faults, c, c.text, weightRemedy)
	values := slices.Clone(c.values)
	for a, value := range values {
		switch {
		case n.graph.Ways != nil && n.graph.Ways[a]&closed == closed:
			values[a] = 0
		case value >= 0 && !math.IsInf(value, 1):
		case !math.IsNaN(value):
			n.report(faults, c, []cell{{arc: a, text: fmt.Sprint(value)}}, weightRemedy)
		case !math.IsNaN(blank):
			values[a] = blank
		case len(c.text) == 0:
			n.report(faults, c, []cell{{arc: a, text: "empty"}}, blankRemedy(c))
		}
	}
	return values, faults.Err()
}

func (n *Network) report(faults *input.Faults, c *column, cells []cell, advice string) {
	for _, cell := range cells {
		if cell.text == `""` {
			cell.text = "empty"
		}
		if list := n.source.ArcList; list != nil {
			cell.line = list[cell.arc].Line
		}
		faults.Addf(input.Place{File: n.file, Line: cell.line}, "%s of %s is %s; %s", input.Quote(c.name), n.arcName(cell.arc), cell.text, advice)
	}
}

// blank returns what the user says a column's empty cells stand for, or NaN.
func (n *Network) blank(c *column) float64 {
	if value, ok := n.source.Blank[c.name]; ok {
		return value
	}
	blank := math.Inf(1)
	for name, value := range n.source.Blank {
		if slices.Contains(n.columns.find(name), c) {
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
				faults.Addf(at, "node %s has no position, which km needs; give it lon and lat in a table of nodes, or use another weight", name)
			} else {
				faults.Addf(at, "node %s is at longitude %v and latitude %v, off the globe, and km needs it; give degrees, and check that the two are not swapped", name, x[v], y[v])
			}
		}
		km[a] = greatCircle(x[u], y[u], x[w], y[w])
	}
	return km, faults.Err()
}

func onGlobe(lon, lat float64) bool { return math.Abs(lon) <= 360 && math.Abs(lat) <= 90 }

// greatCircle is the haversine formula on a sphere of the Earth's mean radius, in km.
func greatCircle(lon1, lat1, lon2, lat2 float64) float64 {
	const radius, radians = 6371.0088, math.Pi / 180
	north, east := math.Sin((lat2-lat1)*radians/2), math.Sin((lon2-lon1)*radians/2)
	h := north*north + math.Cos(lat1*radians)*math.Cos(lat2*radians)*east*east
	return 2 * radius * math.Asin(math.Sqrt(max(0, min(1, h))))
}
