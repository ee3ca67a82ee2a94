// Package route tells where the path of one request may go, how long it is, and how much work a search has left.
package route

import "context"

// StepsAtEffortZero is about how many nodes a search settles in 10 ms.
const StepsAtEffortZero = 100_000

// Budget counts the work that a search may still do, so that it stops at the same point on
// any machine. It also runs out when its context ends.
type Budget struct {
	ctx         context.Context
	limit, used int64
	nextPoll    int64
}

// NewBudget returns a budget of so many steps. A step is about one node settled.
func NewBudget(ctx context.Context, steps int64) *Budget { return &Budget{ctx: ctx, limit: steps} }

// ForEffort returns the steps that a task of the given effort may take.
func ForEffort(effort int) int64 { return StepsAtEffortZero << min(max(effort, 0), 40) }

// Spend counts work, and reports whether the search may go on.
func (b *Budget) Spend(steps int) bool {
	b.used += int64(steps)
	if b.used >= b.nextPoll {
		b.poll()
	}
	return b.used <= b.limit
}

func (b *Budget) poll() {
	b.nextPoll = b.used + StepsAtEffortZero/10
	if b.ctx.Err() != nil {
		b.limit = -1
	}
}

// Out reports whether the budget has run out.
func (b *Budget) Out() bool { return b.used > b.limit }

// Used returns the steps spent so far.
func (b *Budget) Used() int64 { return b.used }

// Left returns the steps that remain.
func (b *Budget) Left() int64 { return max(b.limit-b.used, 0) }

// Within runs a search on at most so many of the remaining steps.
func (b *Budget) Within(steps int64, search func(*Budget)) {
	part := Budget{ctx: b.ctx, limit: min(steps, b.limit-b.used)}
	search(&part)
	b.Spend(int(part.used))
}

// Cap lets only so many more steps be taken, until the result is called.
func (b *Budget) Cap(steps int64) (lift func()) {
	limit := b.limit
	b.limit = b.used + min(steps, limit-b.used)
	return func() {
		b.limit = limit
		b.poll()
	}
}

// Cancelled reports whether the context has ended, for work that goes on past the budget until it has a result.
func (b *Budget) Cancelled() bool { return b.ctx.Err() != nil }
