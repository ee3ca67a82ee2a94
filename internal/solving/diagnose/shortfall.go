package diagnose

import (
	"cmp"
	"context"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/solve"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// The work that looking into all unrouted requests may take.
const (
	reachWork      = 15_000_000 // steps of searches
	aloneWork      = 500_000    // nodes and arcs of the problems of one request that are solved
	leastAloneWork = 2_000      // what the smallest of those counts for
)

// Shortfall is what is known of why an answer has no further path of a request.
type Shortfall struct {
	Routed int // its paths in the answer

	// Blockage, unless nil, leaves it no path even alone.
	Blockage *Blockage

	// Reason, unless nil, is why Alone has no answer: the problem of only this request, with one path more.
	Alone  *instance.Instance
	Reason *instance.Reason

	FitsAlone bool
	Held      []Held   // every way that is open to it meets one of these
	Room      bool     // a further path fits beside the answer's
	WholePath []Clause // its rules that no single step shows
}

// Held is a thing that the paths of an answer leave no room on.
type Held struct {
	Rule  *resource.Rule
	Thing int32
	Load  float64 // of a resource.Load
}

// inquiry looks into the requests that one answer leaves unrouted.
type inquiry struct {
	ctx       context.Context
	in        *instance.Instance
	routed    []int   // by request
	balances  [][]int // by request: the rules that cover it
	aroundAll []int   // the rules whose centre every path moves
	plain     bool    // every clash shows at a single step

	gate           *crowdedGate
	alone, crowded *reach
	steps, solving int // the work that is left
}

// Shortfalls returns a function that tells why a valid answer has no further path of a request. All its calls
// together do about a second's work. After that, or once ctx has ended, they tell only what needs no search.
func Shortfalls(ctx context.Context, in *instance.Instance, paths []instance.Path) func(request int) Shortfall {
	s := &inquiry{
		ctx: ctx, in: in, routed: make([]int, len(in.Requests)), balances: make([][]int, len(in.Requests)),
		gate: newCrowdedGate(in, aloneGate(in), paths), steps: reachWork, solving: aloneWork,
	}
	s.plain = s.gate.held.Plain()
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
	return s.shortfall
}

func (s *inquiry) shortfall(r int) Shortfall {
	request := &s.in.Requests[r]
	found := Shortfall{Routed: s.routed[r], WholePath: s.wholePathRules(r)}
	// Past the work for searches, as much again goes to the pockets and ways that they have found.
	if s.steps <= -reachWork || s.ctx.Err() != nil {
		return found
	}
	s.gate.choose(r)
	if found.Routed == 0 {
		closed, known := s.alone.find(request)
		if closed != nil {
			s.steps -= len(closed.steps)
			found.Blockage = new(closedOff(s.in, request, s.gate.ownGate, closed))
			return found
		}
		found.FitsAlone = known && len(found.WholePath) == 0
	}
	if !found.FitsAlone {
		s.solveAlone(r, &found)
	}
	if found.Reason != nil {
		return found
	}
	held, known := s.crowded.find(request)
	if held != nil {
		found.Held = s.heldThings(held)
	}
	found.Room = known && held == nil && len(found.WholePath) == 0 && s.plain
	return found
}

func (s *inquiry) wholePathRules(r int) (rules []Clause) {
	request := &s.in.Requests[r]
	for _, limit := range request.Limits {
		rules = append(rules, Clause{ClauseMax, r, limit.Weight})
	}
	if request.HasVia() {
		rules = append(rules, Clause{Kind: ClauseVia, Index: r})
	}
	if _, twice := repeated(request.Route); twice {
		rules = append(rules, Clause{Kind: ClauseRoute, Index: r})
	}
	if len(s.in.Avoid.Turns)+len(request.Avoid.Turns) > 0 {
		rules = append(rules, Clause{Kind: ClauseTurns, Index: r})
	}
	for _, i := range s.balances[r] {
		rules = append(rules, Clause{Kind: ClauseBalance, Index: i})
	}
	if at := slices.IndexFunc(s.aroundAll, func(i int) bool { return !s.in.Balance[i].Covers(r) }); at >= 0 {
		rules = append(rules, Clause{Kind: ClauseBalance, Index: s.aroundAll[at]})
	}
	return rules
}

// solveAlone gives the solver's opening the request alone, with one path more than it has.
func (s *inquiry) solveAlone(r int, found *Shortfall) {
	request, count := &s.in.Requests[r], found.Routed+1
	stops := len(request.ViaNodes) + len(request.ViaArcs) + len(request.ViaDarts)
	price := max(leastAloneWork, s.in.Nodes+s.in.Arcs()+len(s.in.Apart)) * count * (1 + stops)
	if price > s.solving {
		return
	}
	s.solving -= price
	alone := s.isolate(r, count)
	outcome, err := solve.Serial(s.ctx, alone, solve.Options{Method: "auto", Seed: 1}, method.Outcome{}, opening)
	if err == nil {
		found.FitsAlone, found.Alone, found.Reason = outcome.Found, alone, outcome.Infeasible
	}
}

// isolate returns the problem of exactly count paths of one request, and no others.
func (s *inquiry) isolate(r, count int) *instance.Instance {
	alone := *s.in
	alone.Requests = []instance.Request{s.in.Requests[r]}
	alone.Requests[0].Min, alone.Requests[0].Max = count, count
	alone.Previous, alone.MovePenalty, alone.Balance = nil, 0, nil
	for _, i := range s.balances[r] {
		rule := s.in.Balance[i]
		rule.Requests, rule.Place = []int{0}, cmp.Or(rule.Place, i+1)
		alone.Balance = append(alone.Balance, rule)
	}
	alone.Apart = make([]instance.Apart, len(s.in.Apart)) // each keeps its place, for messages
	for _, index := range s.gate.rules {
		if rule := &s.gate.held.Rules[index]; rule.Source >= 0 && !rule.Between {
			alone.Apart[rule.Source] = s.in.Apart[rule.Source]
			alone.Apart[rule.Source].Classes = [][]int{{0}}
		}
	}
	return &alone
}

// heldThings returns what other paths hold of a barrier. The rest of it is closed by the request's own rules.
func (s *inquiry) heldThings(b *barrier) (things []Held) {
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
	for _, id := range slices.Compact(held) {
		thing := Held{Rule: &s.gate.held.Rules[id.Rule], Thing: id.Thing}
		if thing.Rule.Kind == resource.Load {
			thing.Load = s.gate.held.Load(instance.Arc(id.Thing))
		}
		things = append(things, thing)
	}
	return things
}
