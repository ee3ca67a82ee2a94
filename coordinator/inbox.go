package coordinator

import "sync"

// inbox holds the events of one run. It never makes a sender wait, so a run that thinks for long
// holds up no other run of its pool.
type inbox struct {
	mu     sync.Mutex
	events []func()
	bell   chan struct{}
}

func (b *inbox) put(event func()) {
	b.mu.Lock()
	b.events = append(b.events, event)
	b.mu.Unlock()
	b.ring()
}

func (b *inbox) ring() {
	select {
	case b.bell <- struct{}{}:
	default:
	}
}

// take returns the oldest event, or nil.
func (b *inbox) take() (event func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.events) > 0 {
		event, b.events[0] = b.events[0], nil
		b.events = b.events[1:]
	}
	return event
}
