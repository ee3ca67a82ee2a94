package resource_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

// sharingOnly returns an instance without the rules that are not about sharing, and its valid paths.
func sharingOnly(seed uint64) (*instance.Instance, []instance.Path) {
	in := oracle.Mixed(seed)
	in.Balance, in.Previous = nil, nil
	for i := range in.Requests {
		in.Requests[i].Min, in.Requests[i].Max = 0, instance.Unlimited
	}
	return in, oracle.Candidates(in)
}

func TestOccupancyAgreesWithTheVerifier(t *testing.T) {
	refused, penalised := 0, 0
	for seed := range uint64(4000) {
		in, candidates := sharingOnly(seed)
		o, random := resource.NewOccupancy(resource.NewTable(in)), rand.New(rand.NewPCG(seed, 1))
		var laid []instance.Path
		for range min(len(candidates), 1) * 12 {
			p := candidates[random.IntN(len(candidates))]
			meets, before := o.Meets(p), o.Penalty()
			if valid := verify.Valid(in, append(laid, p)); valid != (meets.Hard == 0) {
				t.Fatalf("seed %d: %v beside %v is valid: %v, but meets %+v", seed, p, laid, valid, meets)
			} else if !valid {
				refused++
				continue
			}
			if hard := clashesOnTheWay(o, p); hard > 0 {
				t.Fatalf("seed %d: %v fits, but its steps meet %d", seed, p, hard)
			}
			o.Add(p)
			laid = append(laid, p)
			if o.Penalty() != before+meets.Penalty {
				t.Fatalf("seed %d: the penalty went from %d to %d, not by %d", seed, before, o.Penalty(), meets.Penalty)
			}
			if i := random.IntN(3 * len(laid)); i < len(laid) {
				o.Remove(laid[i])
				laid = slices.Delete(laid, i, i+1)
			}
			if want := verify.ScoreOf(in, laid).Penalty; o.Penalty() != want {
				t.Fatalf("seed %d: the penalty of %v is %d, not %d", seed, laid, want, o.Penalty())
			}
			penalised += min(o.Penalty(), 1)
		}
	}
	if refused < 1000 || penalised < 1000 {
		t.Errorf("only %d paths were refused and %d penalised", refused, penalised)
	}
}

func clashesOnTheWay(o *resource.Occupancy, p instance.Path) int32 {
	o.Select(p.Request)
	hard := o.At(resource.Start, instance.Step{Node: p.Nodes[0]}).Hard
	for i, a := range p.Arcs {
		stage := resource.Through
		if i == len(p.Arcs)-1 {
			stage = resource.Finish
		}
		hard += o.At(stage, instance.Step{Arc: a, Node: p.Nodes[i+1]}).Hard
	}
	return hard
}
