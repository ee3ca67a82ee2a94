package service

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
	"github.com/danielgtaylor/huma/v2/sse"

	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/telling/planner"
	"github.com/skein-solver/skein/internal/telling/report"
)

const drawingType = "application/gzip"

var reportFormats = []string{"html", "svg", "geojson", "csv", "gpkg", "kml", "xlsx"}

type handler[I, O any] = func(context.Context, *I) (*O, error)

// reply is an answer in JSON.
type reply[T any] struct{ Body T }

// content is an answer that another package has written.
type content struct {
	Type string `header:"Content-Type" hidden:"true"`
	Body []byte
}

// render writes to memory first, so that a failure can still set the status.
func render(mediaType string, write func(io.Writer) error) (*content, error) {
	var body bytes.Buffer
	err := write(&body)
	return &content{mediaType, body.Bytes()}, err
}

// Health says that the service answers.
type Health struct {
	Status  string `json:"status" enum:"ok"`
	Version string `json:"version"`
}

func (s *Service) health(context.Context, *struct{}) (*reply[Health], error) {
	return &reply[Health]{Health{"ok", s.config.Version}}, s.ctx.Err()
}

// router registers operations, each of which gives back its description to be added to.
type router struct {
	*Service
	api huma.API
}

func route[I, O any](r router, op huma.Operation, handle handler[I, O]) description {
	huma.Register(r.api, op, func(ctx context.Context, in *I) (*O, error) {
		out, err := func() (_ *O, err error) {
			defer door.Recover(&err)
			return handle(ctx, in)
		}()
		if err != nil {
			return nil, r.answerTo(ctx, err)
		}
		return out, nil
	})
	return describeOperation(r.api, op)
}

func operation(method, path, id, summary string) huma.Operation {
	return huma.Operation{
		Method: method, Path: path, OperationID: id, Summary: summary, RejectUnknownQueryParameters: true,
	}
}

func (r router) addNetworks() {
	const one = "/v1/networks/{name}"
	put := operation(http.MethodPut, one, "load-network", "Keep a network loaded")
	put.RejectUnknownQueryParameters = false // the problem's reader knows the settings
	route(r, put, r.putNetwork).takesNetwork()
	route(r, operation(http.MethodGet, "/v1/networks", "list-networks", "List the networks"), r.listNetworks)
	route(r, operation(http.MethodGet, one, "get-network", "Inspect a network"), r.getNetwork)
	route(r, operation(http.MethodDelete, one, "drop-network", "Drop a network"), r.deleteNetwork)
	route(r, operation(http.MethodGet, one+"/drawing", "draw-network", "For the page alone; its form may change"),
		r.drawNetwork).gives(drawingType)
}

func (r router) addRuns() {
	const one = "/v1/runs/{id}"
	s := r.Service
	route(r, operation(http.MethodPost, "/v1/solve", "solve", "Solve a problem, and wait for the result"),
		r.solve).takesProblem().givesResult()
	post := operation(http.MethodPost, "/v1/runs", "start-run", "Start a run")
	post.DefaultStatus = http.StatusAccepted
	route(r, post, r.postRun).takesProblem().fails(http.StatusUnprocessableEntity)
	route(r, operation(http.MethodGet, "/v1/runs", "list-runs", "List the runs"), r.listRuns)
	route(r, operation(http.MethodGet, one, "get-run", "See where a run stands"), ofRun(s, r.getRun))
	route(r, operation(http.MethodPost, one+"/cancel", "cancel-run", "Stop a run, and keep its best answer"),
		ofRun(s, r.cancelRun))
	route(r, operation(http.MethodDelete, one, "delete-run", "Stop a run, and forget it"), ofRun(s, r.deleteRun))
	route(r, operation(http.MethodGet, one+"/result", "get-result", "Get the best answer so far"),
		ofRun(s, r.getResult)).givesResult()
	route(r, operation(http.MethodGet, one+"/problem", "get-problem", "Get the problem as it was sent"),
		ofRun(s, r.getProblem)).gives("application/json", "application/yaml")
	route(r, operation(http.MethodGet, one+"/drawing", "draw-run", "For the page alone; its form may change"),
		ofRun(s, r.drawRun)).gives(drawingType)
	for _, format := range reportFormats {
		route(r, operation(http.MethodGet, one+"/report."+format, "report-"+format, "Get a report as ."+format),
			ofRun(s, r.getReport("."+format))).gives(report.MediaType("." + format))
	}
	events := operation(http.MethodGet, one+"/events", "follow-run", "Follow a run until it ends")
	events.Middlewares = huma.Middlewares{r.needRun}
	sse.Register(r.api, events, eventTypes, r.streamEvents)
	describeOperation(r.api, events).givesEvents()
}

func (s *Service) routes() http.Handler {
	mux := http.NewServeMux()
	r := router{s, humago.New(mux, apiConfig(s.config))}
	r.addNetworks()
	r.addRuns()
	route(r, operation(http.MethodGet, "/v1/workers", "list-workers", "List the workers"), r.listWorkers)
	route(r, operation(http.MethodGet, "/healthz", "health", "Tell whether the service answers"), r.health).open()
	meter := newMeter(s)
	mux.Handle("GET /metrics", meter)
	mux.Handle("GET /{$}", planner.Handler())

	return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		response := &statusWriter{ResponseWriter: w, status: http.StatusOK}
		found, pattern := mux.Handler(request)
		defer func(start time.Time) { meter.count(pattern, response.status, time.Since(start)) }(time.Now())
		w.Header().Set("X-Content-Type-Options", "nosniff")
		switch refusal := s.admit(request); {
		case refusal != nil:
			refusal.ServeHTTP(response, request)
		case pattern == "":
			unrouted(found, request).ServeHTTP(response, request)
		default:
			mux.ServeHTTP(response, request)
		}
	})
}

// unrouted puts the router's own refusal in the form of all others.
func unrouted(refusal http.Handler, request *http.Request) *Error {
	heard := headersOnly{}
	refusal.ServeHTTP(heard, request)
	if allowed := heard.Header().Get("Allow"); allowed != "" {
		return refuse(http.StatusMethodNotAllowed, "this route takes %s", allowed).with("Allow", allowed)
	}
	return refuse(http.StatusNotFound, "there is no route %s; /openapi.json lists them", input.Quote(request.URL.Path))
}

type headersOnly http.Header

func (h headersOnly) Header() http.Header         { return http.Header(h) }
func (h headersOnly) Write(p []byte) (int, error) { return len(p), nil }
func (h headersOnly) WriteHeader(int)             {}

// statusWriter notes the status of an answer.
type statusWriter struct {
	http.ResponseWriter
	status int
}

func (w *statusWriter) WriteHeader(status int) {
	w.status = status
	w.ResponseWriter.WriteHeader(status)
}

func (w *statusWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
