package stops

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// clique is some tours whose legs all compete with each other for one kind of thing.
// That a path visits no node twice is a clique of that one tour.
type clique struct {
	index int32
	rule  *resource.Rule
	tours []*tour
}

// thing is one node, arc, span or risk of a clique.
type thing struct{ Clique, Item int32 }

// held is a thing that some leg has held.
type held struct {
	thing
	*clique
	room float64
}

// additive reports whether the holders of a thing are the legs that hold it. A risk may lie on several legs of a tour.
func (c *clique) additive() bool { return c.rule.Kind != resource.Risk }

// load returns the room that a leg of a tour takes.
func (c *clique) load(t *tour) float64 {
	if c.rule.Kind == resource.Load {
		return t.quantity
	}
	return 1
}

// findCliques states the sharing rules as cliques. It leaves out what they cannot state, which the verifier catches.
func (p *problem) findCliques() {
	for i := range p.table.Rules {
		rule := &p.table.Rules[i]
		covered := slices.DeleteFunc(slices.Clone(p.tours), func(t *tour) bool {
			return rule.Class(t.request) < 0 || rule.Guarded && len(t.stations) > 2
		})
		if rule.Penalty > 0 && (rule.Kind == resource.Risk || rule.Between && len(covered) > 2) {
			continue
		}
		for _, tours := range rivals(rule, covered) {
			p.addClique(rule, tours)
		}
	}
	for _, t := range p.tours {
		if len(t.stations) > 2 && !slices.ContainsFunc(t.cliques, (*clique).excludesNodes) {
			p.addClique(&resource.Rule{Kind: resource.Node}, []*tour{t})
		}
	}
}

func (c *clique) excludesNodes() bool { return c.rule.Kind == resource.Node && c.rule.Penalty == 0 }

// rivals returns the groups of two or more tours that compete under a rule.
func rivals(rule *resource.Rule, tours []*tour) (groups [][]*tour) {
	for i, t := range tours {
		binds := func(other *tour) bool { return rule.Binds(t.request, other.request) }
		group := []*tour{t}
		for _, other := range tours[i+1:] {
			if binds(other) && rule.Between {
				groups = append(groups, []*tour{t, other})
			} else if binds(other) {
				group = append(group, other)
			}
		}
		if len(group) > 1 && !slices.ContainsFunc(tours[:i], binds) {
			groups = append(groups, group)
		}
	}
	return groups
}

func (p *problem) addClique(rule *resource.Rule, tours []*tour) {
	c := &clique{index: int32(len(p.cliques)), rule: rule, tours: tours}
	p.cliques = append(p.cliques, c)
	var taken []instance.Node
	for _, t := range tours {
		t.cliques = append(t.cliques, c)
		for _, nodes := range t.stations {
			if len(nodes) == 1 && rule.Kind == resource.Node {
				taken = append(taken, nodes[0])
			}
		}
	}
	for _, v := range instance.SortedSet(taken) {
		excess := c.stationed(v) - 1
		p.leastPenalty += excess * rule.Penalty
		if rule.Penalty > 0 {
			continue
		}
		p.impossible = p.impossible || excess > 0
		for _, t := range tours {
			for _, d := range p.dartsOf(t, thing{c.index, int32(v)}) {
				t.cost[d] = math.Inf(1)
			}
		}
	}
}

// stationed returns how many holders a node has in every answer. All that end there count as one.
func (c *clique) stationed(v instance.Node) int {
	stops, ends := 0, 0
	for _, t := range c.tours {
		switch station := int(t.station[v]); {
		case station == noStation:
		case station != source && station != t.terminal():
			stops++
		case len(t.stations[station]) == 1:
			ends = 1
		}
	}
	return stops + ends
}

// resourceFor returns a thing's index in p.resources.
func (p *problem) resourceFor(th thing) int32 {
	id, met := p.resourceOf[th]
	if met {
		return id
	}
	c := held{thing: th, clique: p.cliques[th.Clique], room: 1}
	switch c.rule.Kind {
	case resource.Node:
		c.room = float64(max(0, 1-c.stationed(instance.Node(th.Item))))
	case resource.Load:
		c.room = instance.Above(p.table.Room(instance.Arc(th.Item)))
	default:
	}
	id = int32(len(p.resources))
	p.resourceOf[th], p.resources = id, append(p.resources, c)
	return id
}

// itemsOn appends the things of a clique that a tour holds by taking a dart. The nodes of its stations are no leg's.
func (p *problem) itemsOn(items []int32, c *clique, t *tour, d instance.Dart) []int32 {
	u, v := p.in.Ends(d)
	switch c.rule.Kind {
	case resource.Node:
		if t.station[v] == noStation {
			items = append(items, int32(v))
		}
	case resource.End:
		if t.station[u] == source {
			items = append(items, int32(u))
		}
		if int(t.station[v]) == t.terminal() {
			items = append(items, int32(v))
		}
	case resource.Risk:
		items = p.table.OnArc(items, c.rule, d.Arc())
		items = p.table.OnNode(p.table.OnNode(items, c.rule, u, false), c.rule, v, false)
		items = slices.DeleteFunc(items, func(risk int32) bool { return p.mayShare(c, risk) })
	default:
		items = p.table.OnArc(items, c.rule, d.Arc())
	}
	return items
}

// mayShare reports whether two tours can have a risk at their ends, where it is no clash.
func (p *problem) mayShare(c *clique, risk int32) bool {
	enders := 0
	for _, t := range c.tours {
		if p.table.MayEndOn(c.rule, risk, t.request) {
			enders++
		}
	}
	return enders > 1
}

// dartsOf returns the darts by which a tour holds a thing, until the next call. It is the inverse of itemsOn.
func (p *problem) dartsOf(t *tour, th thing) []instance.Dart {
	rule := p.cliques[th.Clique].rule
	p.nodes, p.arcs = p.table.Extent(p.nodes[:0], p.arcs[:0], rule, th.Item)
	p.darts = p.darts[:0]
	for _, a := range p.arcs {
		p.darts = append(p.darts, instance.Dart(2*a), instance.Dart(2*a+1))
	}
	for _, v := range p.nodes {
		station, risk, end := int(t.station[v]), rule.Kind == resource.Risk, rule.Kind == resource.End
		if risk || end && station == t.terminal() || !end && station == noStation {
			for _, step := range p.in.In().Of(v) {
				p.darts = append(p.darts, p.in.Dart(step.Arc, step.Node))
			}
		}
		if risk || end && station == source {
			for _, step := range p.in.Out().Of(v) {
				p.darts = append(p.darts, p.in.Dart(step.Arc, v))
			}
		}
	}
	return p.darts
}
