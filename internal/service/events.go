package service

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
)

// keepAlive is well under the minute after which proxies drop a silent stream.
const keepAlive = 15 * time.Second

// getEvents sends server-sent events. huma's own leave a write deadline set, at which HTTP/2 resets an idle stream.
func (s *Service) getEvents(_ context.Context, r *run) (*content, error) {
	return &content{func(exchange huma.Context) {
		request, response := humago.Unwrap(exchange)
		response.Header().Set("Content-Type", "text/event-stream")
		response.Header().Set("Cache-Control", "no-cache")
		response.Header().Set("X-Accel-Buffering", "no") // nginx would hold the events back
		for {
			view, changed := r.watch()
			if view.State.ended() {
				_ = sendEvent(response, "end", view) // the client has left
				return
			}
			if sendEvent(response, "progress", view) != nil {
				return
			}
			select {
			case <-changed:
			case <-time.After(keepAlive):
			case <-request.Context().Done():
				return
			case <-s.ctx.Done():
				return
			}
		}
	}}, nil
}

func sendEvent(response http.ResponseWriter, name string, view Run) error {
	data, err := json.Marshal(view)
	if err != nil {
		return err
	}
	control := http.NewResponseController(response)
	_ = control.SetWriteDeadline(time.Now().Add(patience)) // not every connection has deadlines
	defer control.SetWriteDeadline(time.Time{})            //nolint:errcheck // likewise
	fmt.Fprintf(response, "event: %s\ndata: %s\n\n", name, data)
	return control.Flush()
}
