package stops

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

var seeds = flag.Uint64("seeds", 400, "how many random instances to try")

func ignore([]instance.Path) {}

// withStops gives the requests of an instance stops, mostly from a path that each could take alone.
func withStops(in *instance.Instance, seed uint64) *instance.Instance {
	random, candidates := rand.New(rand.NewPCG(seed, 1)), oracle.Candidates(in)
	for i := range in.Requests {
		r := &in.Requests[i]
		r.Max = min(r.Max, 3)
		own := slices.DeleteFunc(slices.Clone(candidates), func(p instance.Path) bool { return p.Request != i })
		if len(own) == 0 || r.HasVia() || i > 0 && random.IntN(2) == 0 {
			continue
		}
		path := own[random.IntN(len(own))]
		stops := slices.DeleteFunc(slices.Clone(path.Nodes), func(instance.Node) bool { return random.IntN(2) == 0 })
		r.ViaNodes = instance.SortedSet(slices.Clone(stops))
		if random.IntN(4) == 0 {
			r.Order = stops
		}
		if random.IntN(5) == 0 {
			r.ViaArcs = [][]instance.Arc{{path.Arcs[random.IntN(len(path.Arcs))]}}
		}
	}
	return in
}

// maze returns a grid with one or two paths through random stops, in order for every fourth seed.
func maze(side, stops int, seed uint64) *instance.Instance {
	in, random := oracle.Grid(side, seed), rand.New(rand.NewPCG(seed, 2))
	var nodes []instance.Node
	for _, v := range random.Perm(in.Nodes) {
		nodes = append(nodes, instance.Node(v))
	}
	in.Disjoint = []instance.Disjoint{instance.NodeDisjoint, instance.ArcDisjoint}[random.IntN(2)]
	paths := 1 + int(seed%2)
	for range paths {
		r := instance.Request{From: nodes[:1], To: nodes[1:2], Min: 1, Max: 1, Quantity: 1}
		via := nodes[2:][:stops/paths]
		if seed%4 == 0 {
			via = via[:4]
			r.Order = via
		}
		r.ViaNodes, nodes = instance.SortedSet(slices.Clone(via)), nodes[2+len(via):]
		in.Requests = append(in.Requests, r)
	}
	return in
}

// settle runs rounds of tasks with so many steps each, until the method is spent or has no further count to try.
func settle(t *testing.T, in *instance.Instance, parts int, steps int64) (known method.Outcome, rounds int) {
	t.Helper()
	var cursor []byte
	for spent := false; !spent && !known.Settled(in, 0) && Wanted(in, &known); rounds++ {
		task := method.Task{Effort: 1, Known: known, Cursor: cursor, Parts: parts}
		cursor = nil
		for task.Part = range parts {
			report, err := solveWithin(t.Context(), in, task, route.NewBudget(t.Context(), steps), ignore)
			if err != nil || report.Unable || rounds > 5000 {
				t.Fatalf("round %d: %+v, %v", rounds, report.Outcome, err)
			}
			known.Merge(in, report.Outcome)
			cursor, spent = append(cursor, report.Cursor...), spent || report.Spent
		}
	}
	return known, rounds
}

// agreeWithOracle checks the claims of one task of each method, and if asked that the search comes to a proof.
func agreeWithOracle(t *testing.T, in *instance.Instance, seed uint64, prove bool) {
	t.Helper()
	truth := oracle.Solve(in)
	for _, m := range []method.Method{Method, Tours} {
		report, err := m.Do(t.Context(), in, method.Task{Seed: seed}, ignore)
		if err == nil {
			err = truth.Check(in, report.Outcome)
		}
		if err != nil {
			t.Errorf("seed %d, %s: %v", seed, m.Name, err)
		}
	}
	if !prove || slices.ContainsFunc(in.Requests, func(r instance.Request) bool { return r.Min < r.Max }) {
		return
	}
	steps := int64(math.MaxInt32)
	if seed%4 == 0 {
		steps = 1 // each task solves one linear program
	}
	got, _ := settle(t, in, 1+int(seed%3), steps)
	if err := truth.CheckProof(in, got); err != nil {
		t.Errorf("seed %d: %v", seed, err)
	}
}

func TestItProvesWhatExhaustiveSearchFindsUnderEveryRule(t *testing.T) {
	for seed := range *seeds {
		family := []func(uint64) *instance.Instance{
			oracle.Planned, oracle.Sparse, oracle.Planned, oracle.Random, oracle.Rescaled,
		}
		if in := withStops(family[seed%5](seed), seed); Method.Handles(in) {
			// Under a rule that the program lacks, a proof for more paths may have to list all their combinations.
			agreeWithOracle(t, in, seed, seed%5 != 4 && (Fits(in) || in.Required() <= 2))
		}
	}
}

func TestItProvesInfeasibilityWhereNothingCosts(t *testing.T) {
	in := oracle.Grid(3, 1)
	in.Weights[1].Values = append(make([]float64, in.Arcs()-1), 1)
	in.Avoid.Arcs = []instance.Arc{instance.Arc(in.Arcs() - 1)}
	in.Requests = []instance.Request{{
		From: []instance.Node{0}, To: []instance.Node{2}, ViaNodes: []instance.Node{6, 8}, Min: 1, Max: 1, Quantity: 1,
	}}
	if got, _ := settle(t, in, 1, math.MaxInt32); got.Infeasible == nil {
		t.Errorf("the stop 8 is a dead end, but the outcome is %+v", got)
	}
}

func TestItProvesWhatExhaustiveSearchFindsOnGrids(t *testing.T) {
	for seed := range *seeds / 8 {
		agreeWithOracle(t, maze(4, 6, seed), seed, true)
	}
}

// byDirection makes the legs directed, by weights that depend on the direction and are the same in both.
func byDirection(in *instance.Instance, _ uint64) float64 {
	in.Weights[1].Reverse = slices.Clone(in.Weights[1].Values)
	return 1
}

func TestAProvenOptimumSurvivesEveryDisguise(t *testing.T) {
	for seed := range *seeds / 40 {
		in := maze(7, 12, seed)
		want, _ := settle(t, in, 1, math.MaxInt32)
		disguises := []oracle.Disguise{byDirection}
		for _, disguise := range oracle.Disguises {
			disguises = append(disguises, disguise.Apply)
		}
		for i, disguise := range disguises {
			changed := maze(7, 12, seed)
			factor := disguise(changed, seed)
			got, _ := settle(t, changed, 2, 50_000)
			if !got.Settled(changed, 0) || got.Found != want.Found ||
				!instance.Close(changed.Objective(got.Paths), factor*in.Objective(want.Paths)) {
				t.Errorf("seed %d, disguise %d: got %+v, want %+v", seed, i, got, want)
			}
		}
	}
}

func TestASearchInSmallPartsGoesOnFromItsCursorAndRepeats(t *testing.T) {
	in := maze(9, 24, 1)
	want, _ := settle(t, in, 1, math.MaxInt32)
	got, rounds := settle(t, in, 3, 10_000)
	if rounds < 3 || !got.Found || !got.Settled(in, 0) || got.Score(in) != want.Score(in) {
		t.Errorf("%+v after %d rounds, want %+v after several", got.Score(in), rounds, want.Score(in))
	}
	if again, _ := settle(t, in, 3, 10_000); !cmp.Equal(got, again) {
		t.Errorf("a second run differs:\n%s", cmp.Diff(got, again))
	}
}

func TestACursorOfAnotherSearchIsDropped(t *testing.T) {
	other, err := solveWithin(t.Context(), maze(9, 24, 1), method.Task{}, route.NewBudget(t.Context(), 1), ignore)
	if err != nil || len(other.Cursor) == 0 {
		t.Fatalf("%+v, %v", other, err)
	}
	in := maze(4, 6, 2)
	for _, cursor := range [][]byte{other.Cursor, other.Cursor[:9]} {
		report, err := Method.Do(t.Context(), in, method.Task{Cursor: cursor}, ignore)
		if err != nil || oracle.Solve(in).CheckProof(in, report.Outcome) != nil {
			t.Errorf("%+v, %v", report, err)
		}
	}
}

func TestTheHeuristicComesNearItsOwnBound(t *testing.T) {
	for seed := range uint64(4) {
		in := maze(16, 20, seed)
		report, err := Tours.Do(t.Context(), in, method.Task{Effort: 2}, ignore)
		cost, bound := in.Objective(report.Paths), report.Bound(len(in.Requests))
		if err != nil || !report.Found || cost > 1.25*bound {
			t.Errorf("seed %d: found %v for %v, with a bound of %v: %v", seed, report.Found, cost, bound, err)
		}
	}
}
