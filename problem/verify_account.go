package problem

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// checkAccount compares a result's penalty and its lists with what its paths give.
// A list may be left out, as other programs and earlier releases do.
func checkAccount(in *instance.Instance, r *Result, paths []instance.Path) (broken []string) {
	var actual Result
	actual.account(in, paths)
	orZero := func(n *int) int { return *cmp.Or(n, new(0)) }
	penalty, least := orZero(actual.Penalty), orZero(r.PenaltyBound)
	if penalty != orZero(r.Penalty) {
		broken = append(broken, fmt.Sprintf("the penalty is %d, not %d", penalty, orZero(r.Penalty)))
	}
	if least > penalty {
		broken = append(broken, fmt.Sprintf("penalty_bound is %d, above the penalty of %d", least, penalty))
	} else if r.Status == Optimal && least < penalty {
		broken = append(broken, "the status is optimal, but penalty_bound does not meet the penalty")
	}
	return slices.Concat(broken,
		compareLists("shared", r.Shared, actual.Shared, func(s Shared) string {
			return fmt.Sprintf("the %s %q under %s, held by %q",
				s.Kind, s.Name, s.Rule, slices.Sorted(slices.Values(s.Paths)))
		}),
		compareLists("moved", r.Moved, actual.Moved, func(name string) string {
			return fmt.Sprintf("request %q", name)
		}),
		compareLists("unrouted", r.Unrouted, actual.Unrouted, func(u Unrouted) string {
			return fmt.Sprintf("request %q with %d missing", u.Name, u.Missing)
		}))
}

// compareLists has a line for each item that only one of two lists has. Their order does not matter.
func compareLists[T any](key string, said, actual []T, describe func(T) string) (broken []string) {
	if said == nil {
		return nil
	}
	surplus := map[string]int{}
	for _, item := range said {
		surplus[describe(item)]++
	}
	for _, item := range actual {
		surplus[describe(item)]--
	}
	for _, item := range slices.Sorted(maps.Keys(surplus)) {
		if surplus[item] > 0 {
			broken = append(broken, key+" lists "+item+", which the paths do not bear out")
		} else if surplus[item] < 0 {
			broken = append(broken, key+" lacks "+item)
		}
	}
	return broken
}
