package instance

import "slices"

// Features is a set of kinds of rule. A method lists those that it knows, so a rule that it
// has never heard of keeps it from claiming anything.
type Features uint32

// The kinds of rule. Ends, counts, quantities, avoided nodes and arcs, and Disjoint need no flag:
// every method knows them.
const (
	Limits         Features = 1 << iota
	Balances                // balance rules
	Capacities              // on arcs
	PrivateEnds             // no node is an end of two paths
	Stops                   // nodes or arcs to pass, in any order
	OrderedStops            // nodes to pass in a given order
	DirectedStops           // arcs to pass in a given direction
	Routes                  // requests whose nodes are fixed
	OneWays                 // arcs of an undirected graph that are closed in a direction, for all or for one request
	Turns                   // forbidden turns
	ReverseWeights          // weights that depend on the direction
	NodeWeights             // weights on nodes
	HardApart               // apart rules that must hold
	SoftApart               // apart rules with a penalty
	Replanning              // earlier paths to keep

	// AllFeatures is for tests and for the verifier. A method must list its own.
	AllFeatures Features = 1<<iota - 1

	// Classic are the rules on lengths and unordered stops, between paths that all keep apart alike.
	Classic = Limits | Balances | Capacities | PrivateEnds | Stops

	// Restrictions are the rules that can only remove answers or add to their penalty, and leave
	// every length as it is. A cap or a bound that ignores them stays true.
	Restrictions = Classic | OrderedStops | DirectedStops | Routes | OneWays | Turns | HardApart | Penalties

	// Planners are the rules that add to Classic: directions, orders, who keeps apart from whom, and penalties.
	Planners = OrderedStops | DirectedStops | Routes | OneWays | Turns | ReverseWeights | NodeWeights | HardApart | Penalties

	// Penalties are the rules that make one answer better than a cheaper one.
	Penalties = SoftApart | Replanning
)

// Has reports whether the sets have a feature in common.
func (f Features) Has(some Features) bool { return f&some != 0 }

// Within reports whether every feature is one of the known.
func (f Features) Within(known Features) bool { return f&^known == 0 }

func (f Features) when(used bool) Features {
	if used {
		return f
	}
	return 0
}

// Features returns the kinds of rule that the instance uses, in O(requests + rules) time.
func (in *Instance) Features() Features {
	f := in.Avoid.features() | Balances.when(len(in.Balance) > 0) | Capacities.when(in.Capacity != nil) |
		PrivateEnds.when(!in.SharedEnds) | OneWays.when(in.Ways != nil) | Replanning.when(len(in.Previous) > 0) |
		HardApart.when(slices.ContainsFunc(in.Apart, func(rule Apart) bool { return rule.Penalty == 0 })) |
		SoftApart.when(slices.ContainsFunc(in.Apart, func(rule Apart) bool { return rule.Penalty > 0 }))
	for i := range in.Weights {
		f |= ReverseWeights.when(in.Weights[i].Reverse != nil) | NodeWeights.when(in.Weights[i].OfNode != nil)
	}
	for i := range in.Requests {
		f |= in.Requests[i].Features()
	}
	return f
}

// Features returns the kinds of rule that the request itself has.
func (r *Request) Features() Features {
	return r.Avoid.features() | Limits.when(len(r.Limits) > 0) | Stops.when(len(r.ViaNodes)+len(r.ViaArcs) > 0) |
		OrderedStops.when(len(r.Order) > 0) | DirectedStops.when(len(r.ViaDarts) > 0) | Routes.when(len(r.Route) > 0)
}

func (a *Area) features() Features {
	return OneWays.when(len(a.Darts) > 0) | Turns.when(len(a.Turns) > 0)
}
