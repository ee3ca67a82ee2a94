package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/telling/itinerary"
	"github.com/skein-solver/skein/internal/words"
)

// everyPath is the request of a filter that holds for all.
const everyPath = -1

// rules says what was asked, a sentence for each rule: first those for all paths, then each request's.
func (s *scene) rules() []string {
	in := s.in
	rules := []string{s.goal()}
	switch {
	case in.Disjoint == instance.NodeDisjoint:
		rules = append(rules, "Paths share no arc, and no node but their ends.")
	case in.Disjoint == instance.ArcDisjoint:
		rules = append(rules, "Paths share no arc.")
	case len(in.Apart) == 0:
		rules = append(rules, "Paths may share nodes and arcs.")
	}
	if !in.SharedEnds {
		rules = append(rules, "No node is an end of two paths.")
	}
	for i := range in.Apart {
		rules = append(rules, fmt.Sprintf("%s (apart[%d]).", s.apart(&in.Apart[i]), i))
	}
	if in.Capacity != nil {
		rules = append(rules, "The quantities on an arc add up to at most its capacity.")
	}
	rules = append(rules, s.balances()...)
	filters := s.filters()
	if terms := s.keepingOut(&in.Avoid, filters[everyPath]); len(terms) > 0 {
		rules = append(rules, "Every path "+strings.Join(terms, "; ")+".")
	}
	if len(in.Previous) > 0 {
		rules = append(rules, fmt.Sprintf("Keep to the earlier plan of %s, at a penalty of %s for each that moves.",
			words.Count(len(in.Previous), "path"), words.Int(in.MovePenalty)))
	}
	rules = slices.Concat(rules, s.networkRules(), s.requestRules(filters))
	if in.Places != nil {
		rules = append(rules, in.Places.Notes...)
	}
	return rules
}

func (s *scene) goal() string {
	var aims []string
	if slices.ContainsFunc(s.in.Requests, func(r instance.Request) bool { return r.Max > r.Min }) {
		aims = append(aims, "as many paths as possible")
	}
	if s.in.Features().Has(instance.Penalties) {
		aims = append(aims, "the least penalty")
	}
	return "Find " + strings.Join(append(aims, "the least total "+s.objective()), ", then ") + "."
}

func (s *scene) apart(rule *instance.Apart) string {
	var things []string
	if rule.Nodes {
		things = append(things, "node")
	}
	if rule.Arcs {
		things = append(things, "arc")
	}
	if rule.Spans {
		things = append(things, "span")
	}
	for _, column := range rule.Risks {
		things = append(things, s.in.Risks[column].Name)
	}
	text := " share no " + words.List(things, "or")
	if rule.Between {
		text = "The paths of " + s.requests(rule.Classes[0]) + text + " with those of " + s.requests(rule.Classes[1])
	} else {
		text = s.scope(rule.Classes) + text
	}
	if rule.Nodes {
		text += ", their common ends aside"
	}
	if rule.Penalty > 0 {
		text += ", where possible, at a penalty of " + words.Int(rule.Penalty) + " a time"
	}
	return text
}

// scope names the paths of a rule that holds within each of some classes of requests.
func (s *scene) scope(classes [][]int) string {
	all := slices.Concat(classes...)
	switch {
	case len(classes) == 1 && len(all) == len(s.in.Requests):
		return "The paths"
	case len(all) == 0:
		return "The paths of no request"
	case len(classes) == 1:
		return "The paths of " + s.requests(all)
	case len(classes) == len(all) && len(all) == len(s.in.Requests):
		return "Each request’s own paths"
	case len(classes) == len(all):
		return "For each of " + s.requests(all) + ", its own paths"
	}
	group := func(class []int) string { return "(" + s.requests(class) + ")" }
	return "Within each of the groups " + list(classes, "and", group) + ", the paths"
}

// balances words the balance rules. Those that came from one, for each request or group, stand together.
func (s *scene) balances() (rules []string) {
	var classes [][]int
	for i := range s.in.Balance {
		classes = append(classes, s.in.Balance[i].Requests)
		if key := s.in.BalanceKey(i); i+1 == len(s.in.Balance) || s.in.BalanceKey(i+1) != key {
			rules = append(rules, fmt.Sprintf("%s%s (%s).", s.scope(classes), s.balance(&s.in.Balance[i]), key))
			classes = nil
		}
	}
	return rules
}

func (s *scene) balance(rule *instance.Balance) string {
	var terms []string
	switch centre := [...]string{"their mean", "the mean of all paths", number(rule.Number)}[rule.Around]; {
	case rule.HasWithin && rule.Within == 0 && rule.Around == instance.AroundGroup:
		terms = append(terms, "equal")
	case rule.HasWithin:
		terms = append(terms, fmt.Sprintf("within %s%% of %s", number(100*rule.Within), centre))
	}
	if rule.HasSpread {
		terms = append(terms, "at most "+number(rule.Spread)+" apart")
	}
	return fmt.Sprintf(" are %s in %s", strings.Join(terms, " and "), s.in.Weights[rule.Weight].Name)
}

// networkRules words what the network itself says about directions and lengths.
func (s *scene) networkRules() (rules []string) {
	oneWay := 0
	for _, way := range s.in.Ways {
		if way == instance.OnlyForward || way == instance.OnlyBackward {
			oneWay++
		}
	}
	if s.in.Directed {
		rules = append(rules, "Arcs lead only in their own direction.")
	} else if oneWay > 0 {
		rules = append(rules, "Paths keep to the direction of "+words.Count(oneWay, "one-way arc")+".")
	}
	if len(s.in.EndsOnly) > 0 {
		rules = append(rules,
			"No path passes through "+list(s.in.EndsOnly, "or", s.in.NodeName)+", but it may end there.")
	}
	for _, weight := range s.in.Weights {
		if weight.Reverse != nil {
			rules = append(rules, "An arc’s "+weight.Name+" depends on the direction in which it is taken.")
		}
		if weight.OfNode != nil {
			rules = append(rules, "A path’s "+weight.Name+" includes that of its nodes.")
		}
	}
	return rules
}

// requestRules gives a few requests a sentence each, and of many, one to those that differ only in ends and quantity.
func (s *scene) requestRules(filters map[int]string) (rules []string) {
	const mostSingled = 12
	var kinds []string
	alike := map[string][]int{}
	for r := range s.in.Requests {
		request := &s.in.Requests[r]
		terms := ""
		if own := s.ownRules(request, filters[r]); len(own) > 0 {
			terms = map[bool]string{true: "; it ", false: "; each "}[request.Max == 1] + strings.Join(own, "; ")
		}
		if len(s.in.Requests) <= mostSingled {
			rules = append(rules, request.Name+": "+wanted(request)+s.trip(request)+terms+".")
			continue
		}
		kind := wanted(request) + " each" + terms
		if alike[kind] = append(alike[kind], r); len(alike[kind]) == 1 {
			kinds = append(kinds, kind)
		}
	}
	for _, kind := range kinds {
		members := alike[kind]
		if request := &s.in.Requests[members[0]]; len(members) == 1 {
			kind = strings.Replace(kind, " each", s.trip(request), 1)
		}
		rules = append(rules, s.requests(members)+": "+kind+".")
	}
	return rules
}

func wanted(r *instance.Request) string {
	switch {
	case r.Max == instance.Unlimited && r.Min == 0:
		return "as many paths as fit"
	case r.Max == instance.Unlimited:
		return "at least " + words.Count(r.Min, "path")
	case r.Min == r.Max:
		return words.Count(r.Max, "path")
	case r.Min == 0:
		return "up to " + words.Count(r.Max, "path")
	}
	return words.Int(r.Min) + " to " + words.Count(r.Max, "path")
}

func (s *scene) trip(r *instance.Request) string {
	text := " from " + list(r.From, "or", s.in.NodeName) + " to " + list(r.To, "or", s.in.NodeName)
	if r.Quantity != 1 {
		text += ", of quantity " + number(r.Quantity)
	}
	return text
}

// ownRules words what each path of a request does.
func (s *scene) ownRules(r *instance.Request, filter string) (terms []string) {
	if len(r.Route) > 0 {
		terms = append(terms, "keeps to its fixed route of "+words.Count(len(r.Route), "node"))
	}
	if len(r.Order) > 0 {
		terms = append(terms, "passes "+list(r.Order, "and", s.in.NodeName)+" in that order")
	} else if len(r.ViaNodes) > 0 {
		terms = append(terms, "passes "+list(r.ViaNodes, "and", s.in.NodeName))
	}
	if len(r.ViaArcs) > 0 {
		terms = append(terms,
			"takes "+list(r.ViaArcs, "and", func(set []instance.Arc) string { return oneOf(set, s.arc) }))
	}
	if len(r.ViaDarts) > 0 {
		terms = append(terms,
			"takes "+list(r.ViaDarts, "and", func(set []instance.Dart) string { return oneOf(set, s.dart) }))
	}
	terms = append(terms, s.keepingOut(&r.Avoid, filter)...)
	for _, limit := range r.Limits {
		terms = append(terms, "is "+window(limit)+" in "+s.in.Weights[limit.Weight].Name)
	}
	return terms
}

func window(limit instance.Limit) string {
	switch {
	case limit.Min == limit.Max:
		return "exactly " + number(limit.Min)
	case math.IsInf(limit.Max, 1):
		return "at least " + number(limit.Min)
	case limit.Min <= 0:
		return "at most " + number(limit.Max)
	}
	return "between " + number(limit.Min) + " and " + number(limit.Max)
}

// keepingOut words an area. With a filter its arcs are mostly those that fail it, so they are only counted.
func (s *scene) keepingOut(area *instance.Area, filter string) (terms []string) {
	if len(area.Nodes) > 0 {
		terms = append(terms, "avoids "+list(area.Nodes, "and", s.in.NodeName))
	}
	if filter != "" {
		terms = append(terms, "takes only arcs with "+filter+", and in all avoids "+words.Count(len(area.Arcs), "arc"))
	} else if len(area.Arcs) > 0 {
		terms = append(terms, "avoids "+list(area.Arcs, "and", s.arc))
	}
	if len(area.Darts) > 0 {
		terms = append(terms, "avoids going "+list(area.Darts, "or", s.dart))
	}
	const mostTurns = 3
	if len(area.Turns) > mostTurns {
		terms = append(terms, "avoids "+words.Count(len(area.Turns), "forbidden turn"))
	} else if len(area.Turns) > 0 {
		terms = append(terms, "avoids turning "+list(area.Turns, "or", s.turn))
	}
	return terms
}

// filters returns the where keys in words, by request.
func (s *scene) filters() map[int]string {
	filters := map[int]string{}
	if s.in.Places != nil {
		for _, filter := range s.in.Places.Filters {
			filters[filter.Request] = filter.Words
		}
	}
	return filters
}

func (s *scene) requests(requests []int) string {
	return list(requests, "and", func(r int) string { return s.in.Requests[r].Name })
}

func (s *scene) arc(a instance.Arc) string {
	if s.in.Directed {
		return s.dart(instance.Dart(2 * a))
	}
	return s.withID(s.in.NodeName(s.in.From[a])+" – "+s.in.NodeName(s.in.To[a]), a)
}

func (s *scene) dart(d instance.Dart) string {
	tail, head := s.in.Ends(d)
	return s.withID(s.in.NodeName(tail)+" → "+s.in.NodeName(head), d.Arc())
}

func (s *scene) withID(text string, a instance.Arc) string {
	if id := itinerary.ArcID(s.in, a); id != "" {
		return text + " (" + id + ")"
	}
	return text
}

func (s *scene) turn(t instance.Turn) string {
	name := s.in.NodeName
	return name(s.in.Other(t.In, t.At)) + " → " + name(t.At) + " → " + name(s.in.Other(t.Out, t.At))
}

func oneOf[T any](set []T, name func(T) string) string {
	if len(set) == 0 {
		return "an arc that cannot be taken"
	}
	return list(set, "or", name)
}

// list is words.List that names only the items that it shows, of what may be millions.
func list[T any](items []T, conjunction string, name func(T) string) string {
	const longest = 6
	shown := items
	if len(items) > longest {
		shown = items[:longest-1]
	}
	names := make([]string, len(shown), longest)
	for i, item := range shown {
		names[i] = name(item)
	}
	if rest := len(items) - len(shown); rest > 0 {
		names = append(names, words.Int(rest)+" others")
	}
	return words.List(names, conjunction)
}
