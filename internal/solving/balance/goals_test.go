package balance

import (
	"math"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
)

func TestGoalsPadNoMoreThanTheRuleNeeds(t *testing.T) {
	in := &instance.Instance{
		Requests: make([]instance.Request, 3),
		Balance:  []instance.Balance{{Requests: []int{0, 1, 2}, HasWithin: true, Within: 0.2}},
	}
	samples := []Sample{{0, []float64{10}}, {1, []float64{100}}, {2, []float64{100}}}
	// x = 0.8 (x + 200) / 3
	const want = 160 / 2.2
	if goals := PlanGoals(in, []float64{1}, samples, 0); len(goals) != 1 || math.Abs(goals[0].Low-want) > 1e-6 {
		t.Errorf("%+v, want a minimum of %v", goals, want)
	}
	if samples[1].Lengths[0] != 100 {
		t.Errorf("a long path grew to %v", samples[1].Lengths[0])
	}
}
