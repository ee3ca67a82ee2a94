package explain

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/solve"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

// The work that explaining all unrouted requests may take.
const (
	reachWork      = 15_000_000 // steps of searches
	aloneWork      = 500_000    // nodes and arcs of the problems of one request that are solved
	leastAloneWork = 2_000      // what the smallest of those counts for
)

const roomLeft = "There is room for it, but the run ended before it was routed; give it more time."

// shortfall says why requests have fewer paths than they ask for.
type shortfall struct {
	speaker
	routed    []int   // by request
	balances  [][]int // by request: the rules that cover it
	aroundAll []int   // the rules whose centre every path moves
	proven    bool    // no valid answer has more paths

	gate           *crowdedGate
	alone, crowded *reach
	steps, solving int // the work that is left
}

func newShortfall(in *instance.Instance, paths []instance.Path, proven bool) *shortfall {
	s := &shortfall{
		speaker: speaker{in: in}, routed: make([]int, len(in.Requests)), balances: make([][]int, len(in.Requests)),
		proven: proven, gate: newCrowdedGate(in, aloneGate(in), paths), steps: reachWork, solving: aloneWork,
	}
	s.alone, s.crowded = newReach(in, s.gate.ownGate, &s.steps), newReach(in, s.gate, &s.steps)
	for _, path := range paths {
		s.routed[path.Request]++
	}
	for i := range in.Balance {
		if in.Balance[i].Around == instance.AroundAll {
			s.aroundAll = append(s.aroundAll, i)
		}
		for _, r := range in.Balance[i].Requests {
			s.balances[r] = append(s.balances[r], i)
		}
	}
	return s
}

// fill gives a reason to each of some requests, which are in the problem's order.
func (s *shortfall) fill(unrouted []problem.Unrouted) {
	r := 0
	for i := range unrouted {
		for s.in.Requests[r].Name != unrouted[i].Name {
			r++
		}
		unrouted[i].Reason = s.reason(r)
		r++
	}
}

func (s *shortfall) reason(r int) string {
	request := &s.in.Requests[r]
	s.gate.choose(r)
	fitsAlone := false
	if s.routed[r] == 0 {
		closed, known := s.alone.find(request)
		if closed != nil {
			s.steps -= len(closed.steps)
			return fmt.Sprintf("No way %s even alone: %s.", s.ends(r), s.closedOff(r, s.gate.ownGate, closed))
		}
		fitsAlone = known && len(s.wholePathRules(r)) == 0
	}
	if !fitsAlone {
		var cause string
		if fitsAlone, cause = s.solveAlone(r); cause != "" {
			return cause
		}
	}
	text := s.amongOthers(r)
	switch {
	case !fitsAlone || text == roomLeft:
		return text
	case s.routed[r] == 0:
		return text + " Alone it has a way."
	}
	return text + " Alone it could have more."
}

// amongOthers says what keeps a further path of a request out of the answer.
func (s *shortfall) amongOthers(r int) string {
	others, way := "other paths", "way"
	if s.routed[r] > 0 {
		others, way = "other paths, its own among them,", "further way"
	}
	held, known := s.crowded.find(&s.in.Requests[r])
	if held != nil {
		if things := s.heldThings(held); things != "" {
			return fmt.Sprintf("The %s are in the way: every %s that is open to it meets %s.", others, way, things)
		}
	}
	keeping := ""
	if rules := s.wholePathRules(r); len(rules) > 0 {
		keeping = " that keeps to " + words.List(rules, "and")
	}
	switch {
	case s.proven:
		return fmt.Sprintf("Beside the %s there is no %s%s, and no answer has more paths.", others, way, keeping)
	case known && keeping == "" && s.gate.held.Plain():
		return roomLeft
	}
	return fmt.Sprintf("Beside the %s no %s was found%s; more time may find one.", others, way, keeping)
}

// wholePathRules names the rules of a request that no single step shows.
func (s *shortfall) wholePathRules(r int) (rules []string) {
	request := &s.in.Requests[r]
	for _, limit := range request.Limits {
		rules = append(rules, "its limit on "+s.in.Weights[limit.Weight].Name)
	}
	if request.HasVia() {
		rules = append(rules, "its via")
	}
	if _, twice := repeated(request.Route); twice {
		rules = append(rules, "its route")
	}
	if len(s.in.Avoid.Turns)+len(request.Avoid.Turns) > 0 {
		rules = append(rules, "the forbidden turns")
	}
	for _, i := range s.balances[r] {
		rules = append(rules, s.in.BalanceKey(i))
	}
	if i := slices.IndexFunc(s.aroundAll, func(i int) bool { return !slices.Contains(s.balances[r], i) }); i >= 0 {
		rules = append(rules, s.in.BalanceKey(s.aroundAll[i]))
	}
	return rules
}

// solveAlone gives the solver's opening the request alone, with one path more than it has.
// It returns whether that has an answer, or else a reason if it is proven to have none.
func (s *shortfall) solveAlone(r int) (fits bool, cause string) {
	request, count := &s.in.Requests[r], s.routed[r]+1
	stops := len(request.ViaNodes) + len(request.ViaArcs) + len(request.ViaDarts)
	price := max(leastAloneWork, s.in.Nodes+s.in.Arcs()+len(s.in.Apart)) * count * (1 + stops)
	if price > s.solving {
		return false, ""
	}
	s.solving -= price
	alone := s.isolate(r, count)
	outcome, err := solve.Serial(context.Background(), alone, solve.Options{Method: "auto", Seed: 1}, method.Outcome{},
		opening)
	switch {
	case err != nil || outcome.Infeasible == nil:
		return outcome.Found, ""
	case count == 1:
		return false, "No way even alone. " + newSpeaker(alone, outcome.Infeasible).sentence()
	}
	return false, fmt.Sprintf("No way to have %d paths even alone. %s",
		count, newSpeaker(alone, outcome.Infeasible).sentence())
}

// isolate returns the problem of exactly count paths of one request, and no others.
func (s *shortfall) isolate(r, count int) *instance.Instance {
	alone := *s.in
	alone.Requests = []instance.Request{s.in.Requests[r]}
	alone.Requests[0].Min, alone.Requests[0].Max = count, count
	alone.Previous, alone.MovePenalty, alone.Balance = nil, 0, nil
	for _, i := range s.balances[r] {
		rule := s.in.Balance[i]
		if rule.Requests = []int{0}; rule.Place == 0 {
			rule.Place = i + 1
		}
		alone.Balance = append(alone.Balance, rule)
	}
	alone.Apart = make([]instance.Apart, len(s.in.Apart)) // each keeps its place, for messages
	for _, index := range s.gate.rules {
		if rule := &s.gate.held.Rules[index]; rule.Source >= 0 && !rule.Between {
			alone.Apart[rule.Source] = s.in.Apart[rule.Source]
			alone.Apart[rule.Source].Classes = [][]int{{0}}
		}
	}
	if s.in.Places != nil {
		places := *s.in.Places
		places.Filters = []instance.Filter{{Request: everyRequest, Words: s.filter(everyRequest)},
			{Request: 0, Words: s.filter(r)}}
		alone.Places = &places
	}
	return &alone
}

// heldThings names what other paths hold of a barrier. The rest of it is closed by the request's own rules.
func (s *shortfall) heldThings(b *barrier) string {
	var held []resource.ID
	note := func(id resource.ID, clashes bool) bool {
		if clashes {
			held = append(held, id)
		}
		return clashes
	}
	own := s.gate.ownGate
	for _, v := range b.ends {
		if own.visits(v) {
			note(s.gate.clashAt(v))
		}
	}
	s.steps -= len(b.steps)
	for _, c := range b.steps {
		if own.takes(c.arc, c.from, c.to) && own.visits(c.from) && own.visits(c.to) {
			_ = note(s.gate.clashAt(c.to)) || note(s.gate.clashAt(c.from)) || note(s.gate.clashOn(c.arc))
		}
	}
	slices.SortFunc(held, func(a, b resource.ID) int {
		return cmp.Or(cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.Thing, b.Thing))
	})
	return firstFew(slices.Compact(held), s.heldThing, "or")
}

func (s *shortfall) heldThing(id resource.ID) string {
	rule, a := &s.gate.held.Rules[id.Rule], instance.Arc(id.Thing)
	under := fmt.Sprintf(" (apart[%d])", rule.Source)
	if rule.Source < 0 {
		under = " (taken)"
	}
	switch rule.Kind {
	case resource.Load:
		return fmt.Sprintf("%s with %s of its %s in use",
			s.arc(a), words.Number(s.gate.held.Load(a)), words.Number(s.in.Capacity[a]))
	case resource.End:
		return s.in.NodeName(instance.Node(id.Thing)) + " (another path's end, with `shared_ends: false`)"
	case resource.Node:
		return s.in.NodeName(instance.Node(id.Thing)) + under
	case resource.Span:
		return s.span(s.in.From[a], s.in.To[a]) + under
	case resource.Risk:
		return s.risk(instance.Risk{Column: int32(rule.Column), Number: id.Thing}) + under
	default:
		return s.arc(a) + under
	}
}
