package stops

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/tree"
)

type question uint8

// What a branch node is split on. Every answer gives a yes or a no that its decision allows.
const (
	takesLink   question = iota // the tour takes the link
	takesEither                 // the tour takes the link or its reverse
	linkOwns                    // yes: no other link holds the thing; no: this one does not
	tourOwns                    // the same for the link's whole tour
	linkSteps                   // yes: the link leaves the dart's tail by no other; no: it does not take the dart
	tourSkips                   // the link's tour does not take the dart; asked of the two darts of a forbidden turn
)

// choice returns the decision as the tree keeps it.
func (d decision) choice() tree.Choice {
	c := tree.Choice{Kind: 2 * uint8(d.Question), Who: int32(d.Link), What: d.Clique, Which: d.Item}
	if d.Yes {
		c.Kind++
	}
	return c
}

// decision is one step down the tree. Its Item is a dart if its question is about one.
type decision struct {
	Question question
	Yes      bool
	Link     link
	thing
}

// nobody is the owner of a dart that no link may take.
const nobody = -1

// branch is what the decisions of the present node come to.
type branch struct {
	banned   []bool            // by link
	forced   [][2]link         // the tour takes one of each
	owner    [][]link          // by tour and dart: 0, nobody, or one more than the only link that may take it
	reserved [][]instance.Dart // by tour: the darts with an owner
	shut     map[link][]instance.Dart
	special  [][]link // by tour: the links that own a dart or have one shut
}

func newBranch(p *problem) *branch {
	b := &branch{banned: make([]bool, p.links), shut: map[link][]instance.Dart{}}
	b.reserved, b.special = make([][]instance.Dart, len(p.tours)), make([][]link, len(p.tours))
	for _, t := range p.tours {
		b.owner = append(b.owner, make([]link, len(t.cost)))
	}
	return b
}

func (b *branch) set(p *problem, choices []tree.Choice) {
	clear(b.banned)
	clear(b.shut)
	b.forced = b.forced[:0]
	for i, t := range p.tours {
		for _, d := range b.reserved[i] {
			b.owner[i][d] = 0
		}
		b.reserved[i], b.special[i] = b.reserved[i][:0], b.special[i][:0]
		for _, l := range t.viaLinks {
			b.forced = append(b.forced, linksOf(t, decision{Question: takesEither, Link: l}))
		}
	}
	for _, c := range choices {
		b.apply(p, p.tourOf(link(c.Who)), decision{question(c.Kind / 2), c.Kind%2 == 1, link(c.Who), thing{c.What, c.Which}})
	}
}

// linksOf returns the links that a decision on a link is about.
func linksOf(t *tour, d decision) [2]link {
	if d.Question == takesEither {
		return [2]link{min(d.Link, t.reverse(d.Link)), max(d.Link, t.reverse(d.Link))}
	}
	return [2]link{d.Link, d.Link}
}

func (b *branch) apply(p *problem, t *tour, d decision) {
	dart := instance.Dart(d.Item)
	switch {
	case d.Question <= takesEither && d.Yes:
		b.forced = append(b.forced, linksOf(t, d))
	case d.Question <= takesEither:
		for _, l := range linksOf(t, d) {
			b.banned[l] = true
		}
	case d.Question == tourSkips:
		b.reserve(t, nobody, dart)
	case d.Question == linkSteps && d.Yes:
		b.shutOut(t, d.Link, p.otherExits(t, dart)...)
	case d.Question == linkSteps:
		b.shutOut(t, d.Link, dart)
	case d.Yes:
		for _, other := range p.cliques[d.Clique].tours {
			if other != t {
				b.reserve(other, nobody, p.dartsOf(other, d.thing)...)
			}
		}
		if d.Question == linkOwns {
			b.reserve(t, d.Link+1, p.dartsOf(t, d.thing)...)
			b.special[t.index] = append(b.special[t.index], d.Link)
		}
	case d.Question == linkOwns:
		b.shutOut(t, d.Link, p.dartsOf(t, d.thing)...)
	default:
		b.reserve(t, nobody, p.dartsOf(t, d.thing)...)
	}
}

func (b *branch) reserve(t *tour, owner link, darts ...instance.Dart) {
	for _, d := range darts {
		if held := &b.owner[t.index][d]; *held == 0 {
			*held, b.reserved[t.index] = owner, append(b.reserved[t.index], d)
		} else if *held != owner {
			*held = nobody
		}
	}
}

func (b *branch) shutOut(t *tour, l link, darts ...instance.Dart) {
	b.shut[l], b.special[t.index] = append(b.shut[l], darts...), append(b.special[t.index], l)
}

// otherExits returns the darts that a leg cannot take if it takes a given one, as they leave the same node or station.
func (p *problem) otherExits(t *tour, taken instance.Dart) (darts []instance.Dart) {
	tail, _ := p.in.Ends(taken)
	nodes := []instance.Node{tail}
	if t.station[tail] == source {
		nodes = t.stations[source]
	}
	for _, u := range nodes {
		for _, step := range p.in.Out().Of(u) {
			if d := p.in.Dart(step.Arc, u); d != taken {
				darts = append(darts, d)
			}
		}
	}
	return darts
}

func (b *branch) allows(g *leg) bool {
	if b.banned[g.link] {
		return false
	}
	if len(b.reserved[g.tour.index])+len(b.special[g.tour.index]) == 0 {
		return true
	}
	owner, shut := b.owner[g.tour.index], b.shut[g.link]
	return !slices.ContainsFunc(g.darts, func(d instance.Dart) bool {
		return owner[d] != 0 && owner[d] != g.link+1 || slices.Contains(shut, d)
	})
}
