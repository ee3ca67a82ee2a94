package problem

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
)

// rulesForEach has as many requests as rules of each kind, and every rule holds for each request.
func rulesForEach(t *testing.T, count int) *Problem {
	t.Helper()
	p, err := Decode(t.Context(), "", strings.NewReader(`network: {arcs: [{from: A, to: B}]}
paths: [{from: A, to: B, count: 2}]
balance: [{weight: hops, spread: 1, per_request: true}]
apart: [{by: arc, per_request: true}]`), DecodeOptions{})
	if err != nil {
		t.Fatal(err)
	}
	p.Paths, p.Balance, p.Apart = slices.Repeat(p.Paths, count), slices.Repeat(p.Balance, count), slices.Repeat(p.Apart, count)
	return p
}

func TestRulesForEachRequestHaveALimit(t *testing.T) {
	_, err := Compile(rulesForEach(t, 4000))
	if err == nil || !strings.Contains(err.Error(), "balance[2500]") || !strings.Contains(err.Error(), "the limit") {
		t.Errorf("got %v", err)
	}
}

func TestCompilingRulesEndsWithItsContext(t *testing.T) {
	p := rulesForEach(t, 10)
	c := &compiler{Problem: p, in: &instance.Instance{Requests: make([]instance.Request, len(p.Paths))}}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	c.balance(ctx)
	c.apart(ctx)
	if len(c.in.Balance)+len(c.in.Apart) > 0 {
		t.Errorf("it compiled %d and %d rules", len(c.in.Balance), len(c.in.Apart))
	}
}
