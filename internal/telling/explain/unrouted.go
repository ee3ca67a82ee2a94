package explain

import (
	"context"
	"fmt"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/diagnose"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

// fillUnrouted gives a reason to each unrouted request of a result. They are in the problem's order.
func fillUnrouted(ctx context.Context, result *problem.Result, in *instance.Instance, paths []instance.Path) {
	s, shortfallOf := &speaker{in: in}, diagnose.Shortfalls(ctx, in, paths)
	proven := result.PathsBound == len(paths)
	r := 0
	for i := range result.Unrouted {
		for in.Requests[r].Name != result.Unrouted[i].Name {
			r++
		}
		result.Unrouted[i].Reason = s.shortfall(r, shortfallOf(r), proven)
		r++
	}
}

// shortfall words why a request has no further path. If proven, no valid answer has more paths.
func (s *speaker) shortfall(r int, found diagnose.Shortfall, proven bool) string {
	switch {
	case found.Blockage != nil:
		return fmt.Sprintf("No way %s even alone: %s.", s.ends(r), s.blockage(r, *found.Blockage))
	case found.Reason != nil && found.Routed == 0:
		return "No way even alone. " + s.alone(r, found)
	case found.Reason != nil:
		return fmt.Sprintf("No way to have %d paths even alone. %s", found.Routed+1, s.alone(r, found))
	case found.Room && !proven:
		return "There is room for it, but the run ended before it was routed; give it more time."
	case !found.FitsAlone:
		return s.amongOthers(found, proven)
	case found.Routed == 0:
		return s.amongOthers(found, proven) + " Alone it has a way."
	}
	return s.amongOthers(found, proven) + " Alone it could have more."
}

// alone words why the problem of only one request has no answer.
func (s *speaker) alone(r int, found diagnose.Shortfall) string {
	alone := *found.Alone
	if s.in.Places != nil {
		alone.Places = new(*s.in.Places)
		alone.Places.Filters = []instance.Filter{
			{Request: diagnose.EveryRequest, Words: s.filter(diagnose.EveryRequest)}, {Request: 0, Words: s.filter(r)},
		}
	}
	return newSpeaker(&alone, found.Reason).sentence()
}

// amongOthers says what keeps a further path of a request out of the answer.
func (s *speaker) amongOthers(found diagnose.Shortfall, proven bool) string {
	others, way := "other paths", "way"
	if found.Routed > 0 {
		others, way = "other paths, its own among them,", "further way"
	}
	if len(found.Held) > 0 {
		return fmt.Sprintf("The %s are in the way: every %s that is open to it meets %s.",
			others, way, firstFew(found.Held, s.heldThing, "or"))
	}
	keeping := ""
	if len(found.WholePath) > 0 {
		keeping = " that keeps to " + firstFew(found.WholePath, s.wholePathRule, "and")
	}
	if proven {
		return "Beside the " + others + " there is no " + way + keeping + ", and no answer has more paths."
	}
	return "Beside the " + others + " no " + way + " was found" + keeping + "; more time may find one."
}

func (s *speaker) wholePathRule(c diagnose.Clause) string {
	switch c.Kind {
	case diagnose.ClauseVia:
		return "its via"
	case diagnose.ClauseRoute:
		return "its route"
	case diagnose.ClauseTurns:
		return "the forbidden turns"
	case diagnose.ClauseBalance:
		return s.in.BalanceKey(c.Index)
	}
	return "its limit on " + s.in.Weights[c.Weight].Name
}

func (s *speaker) heldThing(held diagnose.Held) string {
	rule, a := held.Rule, instance.Arc(held.Thing)
	under := fmt.Sprintf(" (apart[%d])", rule.Source)
	if rule.Source < 0 {
		under = " (taken)"
	}
	switch rule.Kind {
	case resource.Load:
		return fmt.Sprintf("%s with %s of its %s in use",
			s.arc(a), words.Number(held.Load), words.Number(s.in.Capacity[a]))
	case resource.End:
		return s.in.NodeName(instance.Node(held.Thing)) + " (another path's end, with `shared_ends: false`)"
	case resource.Node:
		return s.in.NodeName(instance.Node(held.Thing)) + under
	case resource.Span:
		return s.span(s.in.From[a], s.in.To[a]) + under
	case resource.Risk:
		return s.risk(instance.Risk{Column: int32(rule.Column), Number: held.Thing}) + under
	default:
		return s.arc(a) + under
	}
}
