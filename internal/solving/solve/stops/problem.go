package stops

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// problem is an instance as tours, for one number of paths of each request, and the best answer to it.
// It values an answer by one number: its cost, plus its penalty times more than any cost.
type problem struct {
	in     *instance.Instance
	table  *resource.Table
	view   *route.View
	budget *route.Budget

	tours      []*tour
	links      int
	cliques    []*clique
	resources  []held
	resourceOf map[thing]int32
	impossible bool // no answer has these paths

	grain        instance.Grain // of values
	dearest      float64        // no answer costs more
	penaltyPrice float64
	leastPenalty int // what the stations alone owe

	*method.Incumbent
	best float64 // the value of the best answer with these paths; without one, more than that of any

	finder   *search.Tree
	spreader search.Spreader
	nodes    []instance.Node // scratch, like the next two
	arcs     []instance.Arc
	darts    []instance.Dart
}

// leg is a way from one station to another that passes no third.
type leg struct {
	tour  *tour
	link  link
	darts []instance.Dart // in the link's direction
	cost  float64
	holds []int32 // indices in problem.resources
}

// newProblem asks for the most paths of every request, or for the fewest once no more can fit.
func newProblem(in *instance.Instance, best *method.Incumbent, budget *route.Budget) *problem {
	p := &problem{in: in, table: resource.NewTable(in), budget: budget, Incumbent: best, resourceOf: map[thing]int32{}}
	p.view, p.finder = route.NewView(p.table), search.NewTree(in.Graph)
	for request, count := range counts(in, &best.Outcome) {
		for range count {
			t := newTour(in, p.view, request, link(p.links))
			if t == nil {
				p.impossible = true
				return p
			}
			t.index, p.tours = len(p.tours), append(p.tours, t)
			p.links += len(t.stations) * len(t.stations)
			budget.Spend(in.Arcs() / 2)
		}
	}
	p.findCliques()
	p.setValues()
	return p
}

func (p *problem) setValues() {
	for _, t := range p.tours {
		p.dearest += t.dearest(p.in.Graph)
	}
	p.grain = p.in.ObjectiveGrain(p.in.Grain(p.in.Minimize))
	p.penaltyPrice = 2*p.dearest + math.SmallestNonzeroFloat32
	if p.grain > 0 {
		p.penaltyPrice = float64(p.grain) * math.Ceil(p.penaltyPrice/float64(p.grain))
	}
	mostPenalty := float64(p.in.MovePenalty * len(p.in.Previous))
	for i := range p.table.Rules {
		rule := &p.table.Rules[i]
		mostPenalty += float64(rule.Penalty) * float64(rule.Things()*len(p.tours))
	}
	p.best = p.penaltyPrice * (mostPenalty + 0.75)
	if p.answered() {
		p.best = p.valueOf(p.Have)
	}
}

func (p *problem) answered() bool { return p.Found && len(p.Paths) == len(p.tours) }

func (p *problem) valueOf(score verify.Score) float64 {
	return score.Cost + p.penaltyPrice*float64(score.Penalty)
}

func (p *problem) tourOf(l link) *tour {
	i, _ := slices.BinarySearchFunc(p.tours, l+1, func(t *tour, l link) int { return int(t.firstLink - l) })
	return p.tours[i-1]
}

func (p *problem) newLeg(t *tour, l link, darts []instance.Dart) *leg {
	g := &leg{tour: t, link: l, darts: darts, holds: make([]int32, 0, len(darts)*len(t.cliques))}
	var few [8]int32
	for _, d := range darts {
		g.cost += t.cost[d]
		for _, c := range t.cliques {
			for _, item := range p.itemsOn(few[:0], c, t, d) {
				if id := p.resourceFor(thing{c.index, item}); c.additive() || !slices.Contains(g.holds, id) {
					g.holds = append(g.holds, id)
				}
			}
		}
	}
	p.budget.Spend(len(g.holds))
	return g
}

// join returns the paths that some legs make, or nil if any leg is left over.
func (p *problem) join(legs []*leg) (paths []instance.Path) {
	for _, t := range p.tours {
		path, at := instance.Path{Request: t.request}, source
		rest := slices.DeleteFunc(slices.Clone(legs), func(g *leg) bool { return g.tour != t })
		for len(rest) > 0 {
			i := slices.IndexFunc(rest, func(g *leg) bool {
				from, to := t.ends(g.link)
				return from == at || to == at && t.symmetric
			})
			if i < 0 {
				return nil
			}
			at = p.extend(&path, rest[i], at)
			rest = slices.Delete(rest, i, i+1)
		}
		paths = append(paths, path)
	}
	return paths
}

// extend adds a leg to a path that has come to one of its stations, and returns the other.
func (p *problem) extend(path *instance.Path, g *leg, at int) int {
	from, to := g.tour.ends(g.link)
	for i, d := range g.darts {
		if from != at {
			d = g.darts[len(g.darts)-1-i] ^ 1
		}
		tail, head := p.in.Ends(d)
		if len(path.Nodes) == 0 {
			path.Nodes = append(path.Nodes, tail)
		}
		path.Nodes, path.Arcs = append(path.Nodes, head), append(path.Arcs, d.Arc())
	}
	return from + to - at
}

// offer keeps the answer that some legs make if it is valid and the best so far.
func (p *problem) offer(legs []*leg) {
	cost := 0.0
	for _, g := range legs {
		cost += g.cost
	}
	if cost >= p.best {
		return
	}
	p.budget.Spend(p.in.Arcs()/50 + 20*len(legs))
	if paths := p.join(legs); paths != nil && p.Try(paths) {
		p.best = p.valueOf(p.Have)
	}
}

// split returns the legs of a valid answer with a path for each tour.
func (p *problem) split(paths []instance.Path) (legs []*leg) {
	paths = slices.Clone(paths)
	slices.SortStableFunc(paths, func(a, b instance.Path) int { return a.Request - b.Request })
	for i, path := range paths {
		t, from := p.tours[i], source
		var darts []instance.Dart
		for j, a := range path.Arcs {
			darts = append(darts, p.in.Dart(a, path.Nodes[j]))
			to := int(t.station[path.Nodes[j+1]])
			if to == noStation {
				continue
			}
			if t.symmetric && from > to {
				slices.Reverse(darts)
				for k := range darts {
					darts[k] ^= 1
				}
			}
			legs, darts, from = append(legs, p.newLeg(t, t.link(from, to), darts)), nil, to
		}
	}
	return legs
}
