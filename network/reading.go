package network

import (
	"fmt"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/use"
	"github.com/skein-solver/skein/internal/words"
)

// Decision is one choice that reading made: About is its subject, such as direction, ReadAs the choice,
// and Setting the key that changes it.
type Decision = instance.Decision

func (n *Network) decide(about, setting, format string, args ...any) {
	n.decisions = append(n.decisions, Decision{About: about, ReadAs: fmt.Sprintf(format, args...), Setting: setting})
}

// Account returns how the network was read, in the view of For. It serves skein's own packages.
func (n *Network) Account() instance.Account {
	account := instance.Account{Decisions: n.decisions, LeftOut: n.leftOut}
	for _, d := range n.doubts {
		account.Doubts = append(account.Doubts, d.Doubt)
	}
	return account
}

func (n *Network) decidePositions() {
	system := ""
	if crs := n.places.CRS; crs.Authority != "" {
		system = fmt.Sprintf(" (%s:%d)", crs.Authority, crs.Code)
	}
	switch {
	case n.places.X == nil:
	case n.places.Geographic:
		n.decide("coordinates", "network.geographic", "longitude and latitude%s", system)
	default:
		n.decide("coordinates", "network.geographic", "x and y on a plane%s", system)
	}
}

// accountFor keeps the doubts that concern a problem, and notes which columns it reads.
func (n *Network) accountFor(used use.Columns) {
	var read []*draft.Column
	for _, name := range slices.Concat(used.Numbers, used.Words, n.source.NodeWeights) {
		read = append(read, n.columns.Find(name)...)
		if n.reversed {
			read = append(read, n.columns.Find("reverse_"+name)...)
		}
		for _, l := range n.lists {
			read = append(read, l.Columns.Find(name)...)
		}
	}
	n.doubts = slices.DeleteFunc(slices.Clone(n.doubts), func(d *draft.Doubt) bool {
		return slices.Contains(read, d.Column) || d.Only != nil && !slices.ContainsFunc(read, d.Only)
	})
	if n.defaultWeight != "" {
		n.decideWeight(n.defaultWeight)
	}
	var taken, unused []string
	for _, c := range n.columns.List {
		if slices.Contains(read, c) || slices.Contains(n.heeded, c) || c.IsID {
			taken = append(taken, c.Name)
			n.decideUnit(c)
		} else {
			unused = append(unused, c.Name)
		}
	}
	if taken != nil {
		n.decide("columns used", "network.columns", "%s", listNames(taken))
	}
	if unused != nil {
		n.decide("columns unused", "minimize, limits, where, apart", "%s", listNames(unused))
	}
}

func (n *Network) decideWeight(name string) {
	n.decide("default weight", "minimize", "%s, the first there is of %s", name, words.List(use.DefaultWeights, "and"))
}

func (n *Network) decideUnit(c *draft.Column) {
	if c.Units.Name != "" {
		n.decide("units", "", "%s in %s", input.Quote(c.Name), c.Units.Name)
	}
}

func listNames(names []string) string {
	const most = 40 // OpenStreetMap has hundreds
	text := strings.Join(names[:min(len(names), most)], ", ")
	if len(names) > most {
		text += " and " + words.Int(len(names)-most) + " more"
	}
	return text
}

// reading lists the decisions, and all that was not understood or left out. Where no problem is known,
// it says what would hold for one.
func (n *Network) reading() []Decision {
	view := *n
	view.decisions = slices.Clone(n.decisions)
	if !n.isView {
		view.foreseeTwins()
		view.decideWeight(n.firstOf(use.DefaultWeights))
		for _, c := range n.columns.List {
			if c.IsWeight() {
				view.decideUnit(c)
			}
		}
	}
	const most = 200
	for _, d := range n.doubts[:min(len(n.doubts), most)] {
		things := words.Count(len(d.Nodes), "node")
		if d.Before != nil {
			things = "a turn"
		} else if d.Nodes == nil {
			things = words.Count(len(d.Arcs), "arc")
		}
		view.decide("not understood", "", "%s %s", things, d.What)
	}
	if len(n.doubts) > most {
		view.decide("not understood", "", "%s more", words.Int(len(n.doubts)-most))
	}
	return view.decisions
}
