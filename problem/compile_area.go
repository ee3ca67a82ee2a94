package problem

import (
	"context"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
)

// avoidForAll compiles what every path keeps out of, on top of the network's own turn restrictions.
func (c *compiler) avoidForAll(ctx context.Context) {
	area := c.avoid(ctx, &c.Avoid, c.Where, nil)
	if own := c.in.Avoid.Turns; len(area.Turns) == 0 {
		area.Turns = own
	} else if len(own) > 0 {
		area.Turns = sortedTurns(slices.Concat(own, area.Turns))
	}
	c.in.Avoid = area
}

// avoid compiles the keys avoid and where of a request, or with a nil owner those of the problem.
func (c *compiler) avoid(ctx context.Context, a *Area, where map[string]Filter, owner *key) instance.Area {
	k := owner.to("avoid")
	if a.Ordered {
		c.faultf(k.to("ordered"), "only via has an order; remove it")
	}
	area := instance.Area{Nodes: instance.SortedSet(c.nodeList(a.Nodes, k.to("nodes")))}
	area.Turns = c.turns(ctx, a, k.to("turns"))
	arcs, darts := c.arcSets(a, k)
	area.Darts = instance.SortedSet(slices.Concat(darts...))
	area.Arcs = c.filtered(where, owner.to("where"))
	if len(arcs) > 0 {
		area.Arcs = instance.SortedSet(slices.Concat(append(arcs, area.Arcs)...))
		c.countAvoided(len(area.Arcs), k)
	}
	return area
}

func (c *compiler) via(compiled *instance.Request, a *Area, k *key) {
	if a.Turns != nil || a.TurnTable != "" {
		c.faultf(k.to("turns"), "only avoid takes turns; to make a path take one, list its two arcs")
	}
	nodes := c.nodeList(a.Nodes, k.to("nodes"))
	if order := slices.Compact(slices.Clone(nodes)); a.Ordered && len(order) > 1 {
		compiled.Order = order
	}
	if a.Ordered && len(a.Arcs)+len(a.IDs) > 1 {
		c.warnf(k.to("ordered"),
			"it orders the nodes only, and the arcs may come in any order; to order them, list their nodes")
	}
	compiled.ViaNodes = instance.SortedSet(nodes)
	arcs, darts := c.arcSets(a, k)
	compiled.ViaArcs, compiled.ViaDarts = distinct(arcs), distinct(darts)
}

func distinct[T instance.Arc | instance.Dart](sets [][]T) [][]T {
	slices.SortFunc(sets, slices.Compare)
	return slices.CompactFunc(sets, slices.Equal)
}

// arcSets returns the arcs that each pair of nodes and each id of an area stands for. Where arcs lead
// both ways but a pair means one direction, as with reverse_cost, the pair stands for darts instead.
func (c *compiler) arcSets(a *Area, k *key) (arcs [][]instance.Arc, darts [][]instance.Dart) {
	for i, pair := range a.Arcs {
		switch found := c.pair(pair, k.to("arcs").at(i)); {
		case found == nil:
		case c.network.Directed() && !c.in.Directed:
			darts = append(darts, found)
		default:
			set := make([]instance.Arc, len(found))
			for j, d := range found {
				set[j] = d.Arc()
			}
			arcs = append(arcs, set)
		}
	}
	for i, id := range a.IDs {
		if set := c.withID(id, k.to("ids").at(i)); set != nil {
			arcs = append(arcs, set)
		}
	}
	return arcs, darts
}

func (c *compiler) pair(names [2]string, k *key) []instance.Dart {
	u, v := c.node(names[0], k), c.node(names[1], k)
	if u < 0 || v < 0 {
		return nil
	}
	darts := c.darts(u, v)
	switch from, to := input.Quote(names[0]), input.Quote(names[1]); {
	case darts != nil:
	case c.darts(v, u) != nil:
		c.faultf(k, "no arc leads from %s to %s, only the other way; swap the two, or set network.directed: false",
			from, to)
	default:
		c.faultf(k, "no arc joins %s and %s; name the two ends of one arc", from, to)
	}
	return darts
}

// darts returns, sorted, the arcs from u to v. Loops and closed directions are among them:
// a rule may name them, though no path takes them.
func (c *compiler) darts(u, v instance.Node) (darts []instance.Dart) {
	if u == v { // the lists of steps leave loops out
		for a, tail := range c.in.From {
			if tail == u && c.in.To[a] == u {
				darts = append(darts, instance.Dart(2*a))
			}
		}
		return darts
	}
	if c.unclosed == nil {
		c.unclosed = c.in.Graph
		if c.in.Ways != nil {
			c.unclosed = &instance.Graph{Nodes: c.in.Nodes, From: c.in.From, To: c.in.To}
		}
	}
	steps, other := c.unclosed.Out().Of(u), v
	if entering := c.unclosed.In().Of(v); len(entering) < len(steps) {
		steps, other = entering, u
	}
	for _, step := range steps {
		if step.Node == other {
			darts = append(darts, c.in.Dart(step.Arc, u))
		}
	}
	return darts
}

// withID returns the arcs that have an id. The parts of a line that was cut share one.
func (c *compiler) withID(id string, k *key) []instance.Arc {
	if c.network == nil || c.faults.Full() {
		return nil
	}
	ids := &c.in.Places.ArcIDs
	if c.arcsByID == nil {
		c.arcsByID = map[string][]instance.Arc{}
		for _, named := range c.arcIDs() {
			c.arcsByID[named] = nil
		}
		for a := range ids.Len() {
			own := input.Composed(ids.Bytes(a))
			if arcs, wanted := c.arcsByID[string(own)]; wanted && len(own) > 0 {
				c.arcsByID[string(own)] = append(arcs, instance.Arc(a))
			}
		}
	}
	arcs := c.arcsByID[composed(id)]
	switch unknown := "unknown arc id " + input.Quote(id); {
	case arcs != nil:
	case ids.Len() == 0:
		c.unknownName(id, k, unknown+"; the arcs have no id column, so name one with network.columns: {id: HEADING}, "+
			"or give the arc by its ends, as in arcs: [[A, B]]")
	default:
		c.unknownName(id, k,
			unknown+"; "+spell(id, ids).Advice("use one from the id column, such as "+input.Quote(ids.Bytes(0))))
	}
	return arcs
}

func spell(typed string, known *instance.Names) *input.Speller {
	speller := input.NewSpeller(typed)
	for i := range known.Len() {
		speller.Offer(known.Bytes(i))
	}
	return speller
}
