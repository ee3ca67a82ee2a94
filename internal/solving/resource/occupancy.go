package resource

import "github.com/skein-solver/skein/internal/instance"

// Clashes is what a further path would run into.
type Clashes struct {
	Hard    int32 // holders that it may not share with; an exceeded capacity counts as one
	Penalty int   // that it would add
}

// Occupancy counts what some paths hold. They need not be valid together: a heuristic may let them clash
// for a while. It takes O(nodes + arcs) to make, and is not safe for concurrent use.
type Occupancy struct {
	*Table
	counts  store[count]
	load    []float64 // by arc; nil without a Load rule
	penalty int

	selection
	quantity float64
	scratch  []Holding
}

// count is the holders of a resource.
type count struct{ inside, atEnd int32 }

// NewOccupancy returns the occupancy of no paths, with no request selected.
func NewOccupancy(t *Table) *Occupancy {
	o := &Occupancy{Table: t, counts: newStore[count](t), selection: selection{request: -1}}
	for i := range t.Rules {
		if t.Rules[i].Kind == Load {
			o.load = make([]float64, t.in.Arcs())
		}
	}
	return o
}

// Add records a path.
func (o *Occupancy) Add(p instance.Path) {
	o.scratch = o.Holdings(o.scratch[:0], p)
	o.Take(o.scratch, o.in.Requests[p.Request].Quantity)
}

// Remove forgets a path that was added.
func (o *Occupancy) Remove(p instance.Path) {
	o.scratch = o.Holdings(o.scratch[:0], p)
	o.Release(o.scratch, o.in.Requests[p.Request].Quantity)
}

// Take records holdings, as Add does for those of a path.
func (o *Occupancy) Take(holdings []Holding, quantity float64) {
	for _, h := range holdings {
		if o.Rules[h.Rule].Penalty > 0 {
			o.penalty += o.Against(h, quantity).Penalty
		}
		o.change(h, 1, quantity)
	}
}

// Release forgets holdings that were taken.
func (o *Occupancy) Release(holdings []Holding, quantity float64) {
	for _, h := range holdings {
		o.change(h, -1, -quantity)
		if o.Rules[h.Rule].Penalty > 0 {
			o.penalty -= o.Against(h, quantity).Penalty
		}
	}
}

func (o *Occupancy) change(h Holding, by int32, quantity float64) {
	c := o.counts.get(h.ID)
	if h.AtEnd {
		c.atEnd += by
	} else {
		c.inside += by
	}
	o.counts.set(h.ID, c)
	if o.Rules[h.Rule].Kind == Load {
		o.load[h.Thing] += quantity
		if c.inside == 0 {
			o.load[h.Thing] = 0 // rounding must not pile up
		}
	}
}

// Penalty returns what the recorded paths owe under the soft rules.
func (o *Occupancy) Penalty() int { return o.penalty }

// Load returns the quantity on an arc, or 0 where no Load rule counts it.
func (o *Occupancy) Load(a instance.Arc) float64 {
	if o.load == nil {
		return 0
	}
	return o.load[a]
}

// Holders returns how many recorded paths hold a resource inside, and how many AtEnd.
func (o *Occupancy) Holders(id ID) (inside, atEnd int) {
	c := o.counts.get(id)
	return int(c.inside), int(c.atEnd)
}

// Against returns what a further holder of one resource would run into.
func (o *Occupancy) Against(h Holding, quantity float64) Clashes {
	rule := &o.Rules[h.Rule]
	if rule.Kind == Load {
		return o.overload(instance.Arc(h.Thing), quantity)
	}
	rivals := o.counts.get(ID{h.Rule, rule.Rival(h.Class), h.Thing})
	clashing := rivals.inside
	if !h.AtEnd {
		clashing += rivals.atEnd
	}
	switch {
	case clashing == 0:
		return Clashes{}
	case rule.Penalty == 0:
		return Clashes{Hard: clashing}
	case rule.Between:
		if own := o.counts.get(h.ID); own.inside > 0 || own.atEnd > 0 && rivals.inside > 0 {
			return Clashes{} // the sides clash here already
		}
	case h.AtEnd && rivals.atEnd > 0:
		return Clashes{}
	}
	return Clashes{Penalty: rule.Penalty}
}

func (o *Occupancy) overload(a instance.Arc, quantity float64) Clashes {
	if instance.AtMost(o.load[a]+quantity, o.in.Capacity[a]) {
		return Clashes{}
	}
	return Clashes{Hard: 1}
}

// Meets returns exactly what a path that is not recorded would run into.
func (o *Occupancy) Meets(p instance.Path) Clashes {
	o.scratch = o.Holdings(o.scratch[:0], p)
	return o.total(o.scratch, o.in.Requests[p.Request].Quantity)
}

// Fits reports whether a path that is not recorded breaks no hard rule with those that are.
func (o *Occupancy) Fits(p instance.Path) bool { return o.Meets(p).Hard == 0 }

func (o *Occupancy) total(holdings []Holding, quantity float64) (sum Clashes) {
	for _, h := range holdings {
		c := o.Against(h, quantity)
		sum.Hard, sum.Penalty = sum.Hard+c.Hard, sum.Penalty+c.Penalty
	}
	return sum
}

// Select makes At speak of one request.
func (o *Occupancy) Select(request int) {
	if request != o.request {
		o.choose(o.Table, request)
		o.quantity = o.in.Requests[request].Quantity
	}
}

// At returns what a step of the selected request's path would run into. It guides searches: summed
// over a path it counts a risk each time that it is met, and may miss a clash on a risk that lies at an end
// which the path does not choose. A path that Fits has no Hard clash at any step.
func (o *Occupancy) At(stage Stage, step instance.Step) Clashes {
	if stage == Through && o.sole >= 0 {
		switch o.Rules[o.sole].Kind {
		case Node:
			c := o.counts.dense[o.sole][step.Node]
			return Clashes{Hard: c.inside + c.atEnd}
		case Arc:
			return Clashes{Hard: o.counts.dense[o.sole][step.Arc].inside}
		default:
			return o.overload(step.Arc, o.quantity)
		}
	}
	o.scratch = o.met(o.Table, o.scratch[:0], stage, step)
	return o.total(o.scratch, o.quantity)
}

// Met appends the holdings that At judges.
func (o *Occupancy) Met(list []Holding, stage Stage, step instance.Step) []Holding {
	return o.met(o.Table, list, stage, step)
}
