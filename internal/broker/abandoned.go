package broker

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/skein-solver/skein/internal/wire"
)

// probeTime is how long the broker has to say that nobody takes a run's reports.
const probeTime = time.Second

// RemoveAbandoned deletes the queues of runs whose coordinators are gone, as after a kill with no
// resume. A coordinator that was only cut off loses nothing by that: it makes its queue again.
func (c *Conn) RemoveAbandoned(ctx context.Context) {
	listing, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	runs := map[wire.RunID]bool{}
	for name := range c.js.StreamNames(listing).Name() {
		name = strings.TrimSuffix(strings.TrimPrefix(name, formerStorePrefix), storeSuffix)
		if id, ours := strings.CutPrefix(name, queuePrefix); ours && wire.RunID(id).Valid() {
			runs[wire.RunID(id)] = true
		}
	}
	for run := range runs {
		if c.abandoned(ctx, run) && c.Queue(run).Remove(ctx) == nil {
			c.log.Info("removed an abandoned queue", "run", run)
		}
	}
}

func (c *Conn) abandoned(ctx context.Context, run wire.RunID) bool {
	ctx, cancel := context.WithTimeout(ctx, probeTime)
	defer cancel()
	probe, _ := c.envelop(wire.Report{}) // plain data always packs
	_, err := c.nats.RequestWithContext(ctx, reportSubject(run), probe)
	return errors.Is(err, nats.ErrNoResponders)
}
