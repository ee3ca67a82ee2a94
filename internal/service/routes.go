package service

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/service/runner"
	"github.com/skein-solver/skein/internal/telling/planner"
	"github.com/skein-solver/skein/internal/telling/report"
)

var reportFormats = []string{"html", "svg", "geojson", "csv", "gpkg", "kml", "xlsx"}

type handler[I, O any] = func(context.Context, *I) (*O, error)

// reply is an answer in JSON.
type reply[T any] struct{ Body T }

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
}

// starting returns an operation that is answered before its work is done.
func starting(path, id, summary string) huma.Operation {
	op := operation(http.MethodPost, path, id, summary)
	op.DefaultStatus = http.StatusAccepted
	return op
}

// addLife adds the routes that runs and studies have alike.
func (r router) addLife(store *runStore) {
	one, noun := store.route+"/{id}", store.noun
	route(r, operation(http.MethodGet, one, "get-"+noun, "See where a "+noun+" stands"), ofRun(store, r.getRun))
	route(r, operation(http.MethodGet, one+"/events", "follow-"+noun, "Follow a "+noun+" until it ends"),
		ofRun(store, r.getEvents)).givesEvents()
	route(r, operation(http.MethodPost, one+"/cancel", "cancel-"+noun, "Stop a "+noun+", and keep what it has found"),
		ofRun(store, r.cancelRun))
	route(r, starting(one+"/resume", "resume-"+noun, "Go on with a "+noun+" that has ended"),
		r.resumeIn(store)).fails(http.StatusTooManyRequests)
	route(r, operation(http.MethodDelete, one, "delete-"+noun, "Stop a "+noun+", and forget it"), ofRun(store, r.deleteRun))
}

func (r router) addRuns() {
	const one = "/v1/runs/{id}"
	route(r, operation(http.MethodPost, "/v1/solve", "solve", "Solve a problem, and wait for the result"),
		r.solve).takesProblem().givesResult()
	route(r, starting("/v1/runs", "start-run", "Start a run"), r.postRun).takesProblem().fails(http.StatusUnprocessableEntity)
	route(r, operation(http.MethodGet, "/v1/runs", "list-runs", "List the runs"), r.listRuns)
	r.addLife(r.runs)
	route(r, operation(http.MethodGet, one+"/result", "get-result", "Get the best answer so far"),
		ofRun(r.runs, r.getResult)).givesResult()
	route(r, operation(http.MethodGet, one+"/problem", "get-problem", "Get the problem as it was sent"),
		ofRun(r.runs, r.getProblem)).gives(jsonType, "application/yaml")
	for _, format := range reportFormats {
		route(r, operation(http.MethodGet, one+"/report."+format, "report-"+format, "Get a report as ."+format),
			ofRun(r.runs, r.getReport("."+format))).gives(report.MediaType("." + format))
	}
}

func (r router) addStudies() {
	const one = "/v1/studies/{id}"
	route(r, starting("/v1/sweeps", "start-sweep", "Solve a problem with every combination of some values"),
		r.postSweep).takesProblem().fails(http.StatusUnprocessableEntity)
	route(r, starting("/v1/failures", "start-failures", "Fail each link, site or risk of a plan in turn"),
		r.postFailures).takesPlan().fails(http.StatusUnprocessableEntity)
	route(r, starting("/v1/runs/{id}/failures", "start-run-failures", "The same for the best answer of a run"),
		r.postRunFailures).fails(http.StatusUnprocessableEntity, http.StatusTooManyRequests)
	route(r, operation(http.MethodGet, "/v1/studies", "list-studies", "List the studies"), r.listStudies)
	r.addLife(r.studies)
	route(r, operation(http.MethodGet, one+"/result", "get-study-result", "Get the rows so far"),
		ofRun(r.studies, r.getTable(".json"))).givesTable()
	route(r, operation(http.MethodGet, one+"/problem", "get-study-problem", "Get the problem as it was sent"),
		ofRun(r.studies, r.getProblem)).gives(jsonType, "application/yaml")
	for _, format := range []string{"html", "csv", "xlsx"} {
		route(r, operation(http.MethodGet, one+"/report."+format, "study-report-"+format, "Get the rows as ."+format),
			ofRun(r.studies, r.getTable("."+format))).gives(report.MediaType("." + format))
	}
}

func (r router) addPage() {
	forPage := func(method, path, id string) huma.Operation {
		return operation(method, path, id, "For the page alone; its form may change")
	}
	route(r, forPage(http.MethodGet, "/v1/networks/{name}/drawing", "draw-network"),
		r.ofNetwork(runner.DrawNetwork, drawingType)).gives(drawingType)
	route(r, forPage(http.MethodGet, "/v1/networks/{name}/facts", "network-facts"),
		r.ofNetwork(runner.Facts, jsonType)).gives(jsonType)
	route(r, forPage(http.MethodGet, "/v1/runs/{id}/drawing", "draw-run"), ofRun(r.runs, r.getReport(""))).gives(drawingType)
	route(r, forPage(http.MethodPost, "/v1/files", "inspect-file"), r.inspectFile).takesFile().gives(jsonType)
	route(r, forPage(http.MethodPost, "/v1/problem.zip", "pack-problem"), r.packProblem).takesProblem().gives(zipType)
	route(r, forPage(http.MethodGet, "/v1/runs/{id}/problem.zip", "pack-run"), ofRun(r.runs, r.packRun)).gives(zipType)
}

func (s *Service) routes() http.Handler {
	mux := http.NewServeMux()
	r := router{s, humago.New(mux, apiConfig(s.config))}
	r.addNetworks()
	r.addRuns()
	r.addStudies()
	r.addPage()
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
