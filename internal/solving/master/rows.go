package master

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

const (
	// mostRows keeps out a rule with a class for each of very many requests.
	mostRows = 2_000_000

	// leeway is the share by which every room is enlarged, so that rounding in a load cannot overfill it.
	leeway = 1e-10
)

// Rows states the sharing rules as the rows of a linear program: each path uses some of each row, and the uses
// add up to at most the row's room. Paths that meet the rows keep the rules behind them. A soft rule, or one between
// two sides, has no such form and gets no rows; a bound that ignores it stays true. It is not safe for concurrent use.
type Rows struct {
	Room []float64 // by row; +Inf if it binds nothing

	// Quantity is the mean of the requests', and Grain divides them all, unless it is 0.
	Quantity float64
	Grain    instance.Grain

	table     *resource.Table
	requests  []instance.Request
	first     []int32   // by rule: its first row, or -1
	layers    [][]layer // by request; neighbours with the same layers share the slice
	firstLoad int32     // the rows from here on are capacities
	share     []float64 // by row: what a path uses that holds it at an end; nil without such rows
	spread    []float64 // by row: the part of a risk's price that each of its arcs and nodes bears; or nil

	direct []bool // by arc: whether it may be a whole path; made for a Guarded rule

	held   []resource.Holding
	things []int32
}

// layer is the rows of one rule, for one class of paths: a row for each thing, from first on.
type layer struct {
	*resource.Rule
	index, first int32
}

// Use is how much of a row a path takes.
type Use struct {
	Row    int32
	Amount float64
}

// NewRows returns the rows of a table, after so many that are the caller's own. The rules that the caller
// keeps by other means get none; kept is by rule, or nil. It takes O(rows + requests × rules) time.
func NewRows(table *resource.Table, own int, kept []bool) *Rows {
	in := table.Instance()
	r := &Rows{
		Room: slices.Repeat([]float64{math.Inf(1)}, own), table: table, requests: in.Requests,
		first: slices.Repeat([]int32{-1}, len(table.Rules)), firstLoad: math.MaxInt32,
	}
	quantities := make([]float64, len(in.Requests))
	for i := range quantities {
		quantities[i] = in.Requests[i].Quantity
		r.Quantity += quantities[i] / float64(len(quantities))
	}
	r.Grain = instance.GrainOf(quantities)
	for i := range table.Rules {
		if kept == nil || !kept[i] {
			r.addRule(i)
		}
	}
	r.addLayers()
	r.shareEnds()
	r.spreadRisks()
	return r
}

func (r *Rows) addRule(index int) {
	rule, common := &r.table.Rules[index], r.table.Common()
	count := rule.Things() * r.classes(rule)
	switch {
	case rule.Penalty > 0 || rule.Between || !rule.Universal() && len(r.Room)+count > mostRows:
	case common.Nodes && common.Ends && (rule.Kind == resource.End || rule.Guarded):
		// An end then takes all of its node's row, which leaves these nothing to do.
	case rule.Guarded && !r.findDirect():
	case rule.Kind == resource.Load:
		r.first[index], r.firstLoad = int32(len(r.Room)), int32(len(r.Room))
		for a := range instance.Arc(count) {
			room := instance.Above(r.table.Room(a))
			if grain := float64(r.Grain); grain > 0 {
				room = grain * math.Floor(room/grain*(1+leeway))
			}
			r.Room = append(r.Room, room*(1+leeway))
		}
	default:
		r.first[index], r.Room = int32(len(r.Room)), append(r.Room, slices.Repeat([]float64{1 + leeway}, count)...)
	}
}

// findDirect marks the arcs that join the ends of a request, and reports whether there are any. Only they need
// a row under a Guarded rule. Every path that takes one uses that row, so that searches can price it.
func (r *Rows) findDirect() bool {
	if in := r.table.Instance(); r.direct == nil {
		r.direct = make([]bool, in.Arcs())
		for i := range r.requests {
			for _, v := range r.requests[i].From {
				for _, step := range in.Out().Of(v) {
					if _, ends := slices.BinarySearch(r.requests[i].To, step.Node); ends {
						r.direct[step.Arc] = true
					}
				}
			}
		}
	}
	return slices.Contains(r.direct, true)
}

func (r *Rows) classes(rule *resource.Rule) (count int) {
	for request := range r.requests {
		count = max(count, int(rule.Class(request))+1)
	}
	return count
}

func (r *Rows) addLayers() {
	var covering []int32
	var last, layers []layer
	for request := range r.requests {
		covering, layers = r.table.Covering(covering[:0], request), layers[:0]
		for _, i := range covering {
			if rule := &r.table.Rules[i]; r.first[i] >= 0 {
				layers = append(layers, layer{rule, i, r.first[i] + rule.Class(request)*int32(rule.Things())})
			}
		}
		if !slices.Equal(layers, last) {
			last = slices.Clone(layers)
		}
		r.layers = append(r.layers, last)
	}
}

// shareEnds divides each resource among all the paths that might hold it at an end. Together they then
// fit, and leave no room for a path that holds it inside.
func (r *Rows) shareEnds() {
	private := r.table.Common().Ends
	for request, layers := range r.layers {
		for _, l := range layers {
			if l.Kind != resource.Node && l.Kind != resource.Risk {
				continue
			}
			r.things = r.things[:0]
			if r.share == nil {
				r.share = make([]float64, len(r.Room))
			}
			if l.Kind == resource.Node && private {
				continue
			}
			for _, v := range slices.Concat(r.requests[request].From, r.requests[request].To) {
				r.things = r.table.OnNode(r.things, l.Rule, v, true)
			}
			slices.Sort(r.things)
			most := float64(MostPaths(r.table, request))
			for _, thing := range slices.Compact(r.things) {
				r.share[l.first+thing] += most
			}
		}
	}
	for row, paths := range r.share {
		r.share[row] = 1 / max(paths, 1)
	}
}

// spreadRisks lets a search pay for a risk at each of its arcs and nodes. A path pays for it only once,
// however many of them it meets, so no larger part than an even one would give a lower bound.
func (r *Rows) spreadRisks() {
	for i, first := range r.first {
		rule := &r.table.Rules[i]
		if first < 0 || rule.Kind != resource.Risk {
			continue
		}
		if r.spread == nil {
			r.spread = make([]float64, len(r.Room))
		}
		classes := r.classes(rule)
		for thing := range rule.Things() {
			nodes, arcs := r.table.Extent(nil, nil, rule, int32(thing))
			for class := range classes {
				row := int(first) + class*rule.Things() + thing
				r.spread[row] = r.share[row] / float64(max(len(nodes)+len(arcs), 1))
			}
		}
	}
}

// MostPaths bounds the paths of a request by what can leave its sources. It is never under the request's Min.
func MostPaths(table *resource.Table, request int) int {
	in := table.Instance()
	r := &in.Requests[request]
	if r.Max == r.Min {
		return r.Max
	}
	room, apart := 0, table.Among([]int{request})
	for _, v := range r.From {
		for _, step := range in.Out().Of(v) {
			room = min(room+table.MostOn(step.Arc, r.Quantity, apart), r.Max)
		}
	}
	return max(room, r.Min)
}

// AppendUses appends what a path uses, each row once.
func (r *Rows) AppendUses(uses []Use, path instance.Path) []Use {
	for _, l := range r.layers[path.Request] {
		if l.Kind == resource.Load || l.Kind == resource.Arc {
			uses = r.appendArcs(uses, l, path)
			continue
		}
		r.held = r.table.HoldingsUnder(r.held[:0], l.index, path)
		for _, h := range r.held {
			use := Use{l.first + h.Thing, 1}
			if h.AtEnd {
				use.Amount = r.share[use.Row]
			}
			uses = append(uses, use)
		}
	}
	return uses
}

// IsLoad reports whether a row is the capacity of an arc. Any other has room for 1.
func (r *Rows) IsLoad(row int32) bool { return row >= r.firstLoad }

// Typical returns about how much of a row a path uses.
func (r *Rows) Typical(row int32) float64 {
	if r.IsLoad(row) {
		return r.Quantity
	}
	return 1
}

// Resource returns the resource of a row that is not the caller's own.
func (r *Rows) Resource(row int32) (id resource.ID) {
	for i, first := range r.first {
		if things := int32(r.table.Rules[i].Things()); first >= 0 && first <= row && things > 0 {
			id = resource.ID{Rule: int32(i), Class: (row - first) / things, Thing: (row - first) % things}
		}
	}
	return id
}

// AppendLayers appends numbers that are the same for two requests just if their paths compete for the same rows.
func (r *Rows) AppendLayers(numbers []int32, request int) []int32 {
	for _, l := range r.layers[request] {
		numbers = append(numbers, l.first)
	}
	return numbers
}

func (r *Rows) appendArcs(uses []Use, l layer, path instance.Path) []Use {
	amount := 1.0
	if l.Kind == resource.Load {
		amount = r.requests[path.Request].Quantity
	}
	for _, a := range path.Arcs {
		if row := l.first + int32(a); (!l.Guarded || r.direct[a]) && !math.IsInf(r.Room[row], 1) {
			uses = append(uses, Use{row, amount})
		}
	}
	return uses
}

// OnlyLoads reports whether a request's paths use no rows but capacities, so that all they pay is by their quantity.
func (r *Rows) OnlyLoads(request int) bool {
	return !slices.ContainsFunc(r.layers[request], func(l layer) bool { return l.Kind != resource.Load })
}
