package route

import (
	"context"
	"math"
	"testing"
)

func TestABudgetRunsOutWithItsStepsOrItsContext(t *testing.T) {
	b := NewBudget(t.Context(), 10)
	b.Within(4, func(part *Budget) {
		if !part.Spend(4) || part.Spend(1) {
			t.Error("a part of 4 steps did not end after 4")
		}
	})
	if b.Left() != 5 || !b.Spend(5) || b.Spend(1) || !b.Out() {
		t.Errorf("a budget of 10 did not end after 10: %+v", b)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if NewBudget(ctx, math.MaxInt64).Spend(1) {
		t.Error("a budget outlived its context")
	}
}
