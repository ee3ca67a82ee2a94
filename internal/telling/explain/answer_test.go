package explain

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/testing/oracle"
	"github.com/skein-solver/skein/problem"
)

// optional returns a random problem whose requests ask for at most two paths and need none.
func optional(seed uint64) *instance.Instance {
	in := oracle.Mixed(seed)
	for r := range in.Requests {
		in.Requests[r].Name = fmt.Sprint("r", r)
		in.Requests[r].Min, in.Requests[r].Max = 0, min(in.Requests[r].Max, 2)
	}
	return in
}

// fitsAlone tells by exhaustive search whether a request can have count paths while the others have none.
func fitsAlone(in *instance.Instance, request, count int) bool {
	alone := *in
	alone.Requests = slices.Clone(in.Requests)
	for r := range alone.Requests {
		alone.Requests[r].Max = 0
	}
	alone.Requests[request].Min, alone.Requests[request].Max = count, count
	return oracle.Solve(&alone).Feasible()
}

func TestReasonsForUnroutedRequestsAreTrue(t *testing.T) {
	said := map[string]int{}
	for seed := range uint64(600) {
		in := optional(seed)
		candidates := oracle.Candidates(in)
		var paths []instance.Path
		for i, path := range candidates {
			if more := append(slices.Clip(paths), path); (uint64(i)+seed)%4 != 0 && verify.Valid(in, more) {
				paths = more
			}
		}
		result := &problem.Result{PathsBound: math.MaxInt32}
		Answer(t.Context(), result, in, paths, 0)
		for _, u := range result.Unrouted {
			r := slices.IndexFunc(in.Requests, func(r instance.Request) bool { return r.Name == u.Name })
			alone := fitsAlone(in, r, in.Requests[r].Max-u.Missing+1)
			room := slices.ContainsFunc(candidates, func(p instance.Path) bool {
				return p.Request == r && verify.Valid(in, append(slices.Clip(paths), p))
			})
			for claim, holds := range map[string]bool{
				"even alone": !alone, "Alone it": alone, "are in the way": !room, "There is room": room, "%!": false,
			} {
				if !strings.Contains(u.Reason, claim) {
					continue
				}
				said[claim]++
				if !holds {
					t.Errorf("seed %d: untrue of %s: %s", seed, u.Name, u.Reason)
				}
			}
		}
	}
	for _, claim := range []string{"even alone", "Alone it", "are in the way", "There is room"} {
		if said[claim] < 5 {
			t.Errorf("only %d reasons say %q", said[claim], claim)
		}
	}
}
