package coordinator

import (
	"context"
	"errors"
)

// Wait returns nil once the pool is closed, or else why it has failed for good, as when the broker refuses its token.
func (p *Pool) Wait() error {
	<-p.ctx.Done()
	if err := context.Cause(p.ctx); !errors.Is(err, errPoolClosed) {
		return err
	}
	return nil
}
