package machine

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/testing/board"
)

// mixedBoard returns a board too large for exhaustive search, with random rules that its hidden answer keeps.
func mixedBoard(t *testing.T, seed uint64) (*instance.Instance, []instance.Path) {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 7))
	within := []float64{-1, 0.1, 0.3}[random.IntN(3)]
	in, hidden := planted(t, board.Spec{
		Width: 50, Height: 50, Paths: 36, Hops: 16, Within: within, Weighted: seed%2 == 1, Seed: seed,
	})
	in.Disjoint, in.SharedEnds, in.Minimize = instance.Disjoint(random.IntN(3)), random.IntN(2) == 0, random.IntN(2)
	if in.Disjoint == instance.NotDisjoint {
		in.Capacity = slices.Repeat([]float64{3}, in.Arcs())
	}
	for _, path := range hidden {
		r, length := &in.Requests[path.Request], in.Length(path, board.Length)
		r.Quantity = float64(1 + random.IntN(3))
		switch random.IntN(12) {
		case 0:
			r.Min = 0
		case 1:
			r.ViaNodes = []instance.Node{path.Nodes[len(path.Nodes)/2]}
		case 2:
			r.Limits = []instance.Limit{{Weight: board.Length, Min: length, Max: math.Inf(1)}}
		case 3:
			r.Limits = []instance.Limit{{Weight: board.Length, Max: length}}
		case 4:
			if other := hidden[random.IntN(len(hidden))]; other.Request != path.Request {
				r.To = instance.SortedSet(append(r.To, other.Nodes[len(other.Arcs)]))
			}
		}
	}
	if seed%2 == 0 {
		addPlannersRules(in, hidden, random)
	}
	if broken := verify.Violations(in, hidden); len(broken) > 0 {
		t.Fatalf("seed %d: %v", seed, broken)
	}
	return in, hidden
}

// addPlannersRules lays ducts that lie in distant places, and adds rules that an answer keeps or pays for.
func addPlannersRules(in *instance.Instance, answer []instance.Path, random *rand.Rand) {
	ducts := instance.RiskColumn{Name: "duct", Count: in.Arcs() / 12}
	for a := range in.Arcs() {
		ducts.OfArc.Add(int32(a / 4 % ducts.Count))
	}
	in.Risks = []instance.RiskColumn{ducts}
	in.Apart = []instance.Apart{{Risks: []int{0}, Classes: make([][]int, 4)}}
	for _, path := range answer {
		class := &in.Apart[0].Classes[random.IntN(4)]
		*class = append(*class, path.Request)
		if len(verify.Violations(in, answer)) > 0 {
			*class = (*class)[:len(*class)-1]
		}
	}
	for _, class := range in.Apart[0].Classes {
		slices.Sort(class)
	}
	if random.IntN(2) == 0 {
		in.Apart = append(in.Apart, instance.Apart{Risks: []int{0}, Classes: [][]int{{0, 1, 2, 3, 4, 5}}, Penalty: 2})
	}
	for _, path := range answer {
		switch r := &in.Requests[path.Request]; random.IntN(12) {
		case 0:
			in.Previous, in.MovePenalty = append(in.Previous, instance.OldPath{Request: path.Request, Nodes: path.Nodes}), 1
		case 1:
			r.Route, r.To = path.Nodes, path.Nodes[len(path.Arcs):]
		case 2:
			r.Order = []instance.Node{path.Nodes[2], path.Nodes[len(path.Arcs)-2]}
			r.ViaNodes = instance.SortedSet(slices.Clone(r.Order))
		}
	}
}

func TestNoAnswerRefutesWhatPassesClaimOnABoardOfMixedRules(t *testing.T) {
	for seed := range *seeds / 50 {
		in, hidden := mixedBoard(t, seed)
		m := started(in, Settings{Regions: 2 + int(seed%7), Overlap: int(seed%4) - 1, Method: "auto", Seed: seed, Timed: true})
		// The machine drops a claim that an answer refutes, so each is kept here as it was made.
		var claims []method.Outcome
		for !m.Done() && m.state.Stage != searching && m.state.Division.Cycle < 2 {
			step(t, m)
			claims = append(claims, m.Known())
		}
		// Mends only lengthen, so they cannot bring the mean down to a fixed route. The whole network is then searched.
		if !m.Known().Found && (len(in.Balance) == 0 || !in.Features().Has(instance.Routes)) {
			t.Errorf("seed %d: the passes gave no answer: %s", seed, m.Course().Failure)
		}
		for _, claim := range claims {
			for _, witness := range []method.Outcome{m.Known(), {Found: true, Paths: hidden}} {
				if err := refute(in, claim, witness); err != nil {
					t.Fatalf("seed %d: %v", seed, err)
				}
			}
		}
	}
}
