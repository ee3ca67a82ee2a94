package broker

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	// Chunks that take longer than sluggish delay the heartbeats behind them.
	brisk, sluggish = 150 * time.Millisecond, 600 * time.Millisecond

	firstWindow, mostWindow = 4, 256

	// mostPatience is the longest wait for one message.
	mostPatience = 40 * time.Second
)

// pace fits the chunks that a connection has on their way to the speed of its link, as TCP's congestion
// window does: a brisk one widens the window by one, and a sluggish one halves it.
type pace struct {
	mu           sync.Mutex
	room         sync.Cond
	window, used int
}

func newPace() *pace {
	p := &pace{window: firstWindow}
	p.room.L = &p.mu
	return p
}

func (p *pace) enter() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for p.used >= p.window {
		p.room.Wait()
	}
	p.used++
}

func (p *pace) leave(took time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if took > sluggish {
		p.window = max(p.window/2, 1)
	} else if took < brisk && 2*p.used > p.window {
		p.window = min(p.window+1, mostWindow)
	}
	p.used--
	p.room.Broadcast()
}

// transfer moves so many chunks. Only each chunk has a deadline, so a transfer lasts as long as it makes progress.
func (p *pace) transfer(ctx context.Context, chunks int, move func(ctx context.Context, chunk int) error) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var all sync.WaitGroup
	for chunk := 0; chunk < chunks && ctx.Err() == nil; chunk++ {
		p.enter()
		all.Go(func() {
			began := time.Now()
			if err := persist(ctx, func(ctx context.Context) error { return move(ctx, chunk) }); err != nil {
				fail(err)
			}
			p.leave(time.Since(began))
		})
	}
	all.Wait()
	return context.Cause(ctx)
}

// persist repeats an exchange that a slow or broken link has cut short, with twice the patience each time.
func persist(ctx context.Context, exchange func(context.Context) error) error {
	began := time.Now()
	for patience := callTimeout; ; {
		try, cancel := context.WithTimeout(ctx, patience)
		err := exchange(try)
		cancel()
		switch {
		case errors.Is(err, context.DeadlineExceeded) && patience < mostPatience:
			patience *= 2
		case errors.Is(err, nats.ErrReconnectBufExceeded) && time.Since(began) < mostPatience && Pause(ctx):
		default:
			return err
		}
	}
}
