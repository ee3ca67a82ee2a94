package service

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/service/runner"
)

const errorType = "application/problem+json"

// statusHungUp is what the metrics show, as nginx does, for a client that left before its answer.
const statusHungUp = 499

// Error is the body of every answer that is no success (RFC 9457).
type Error struct {
	Title    string          `json:"title"`
	Status   int             `json:"status"`
	Detail   string          `json:"detail"`
	Mistakes []input.Mistake `json:"errors,omitempty" doc:"Each mistake in the request"`

	headers http.Header
}

func (e *Error) Error() string { return e.Detail }

// GetStatus implements huma.StatusError.
func (e *Error) GetStatus() int { return e.Status }

// GetHeaders implements huma.HeadersError.
func (e *Error) GetHeaders() http.Header { return e.headers }

// ContentType implements huma.ContentTypeFilter.
func (e *Error) ContentType(string) string { return errorType }

func refuse(status int, format string, args ...any) *Error {
	return &Error{Title: http.StatusText(status), Status: status, Detail: fmt.Sprintf(format, args...)}
}

func (e *Error) with(header, value string) *Error {
	e.headers = http.Header{header: {value}}
	return e
}

func (e *Error) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	for header := range e.headers {
		w.Header().Set(header, e.headers.Get(header))
	}
	w.Header().Set("Content-Type", errorType)
	w.WriteHeader(e.Status)
	_ = json.NewEncoder(w).Encode(e) // the client has left
}

func badInput(mistakes []input.Mistake) *Error {
	lines := make([]string, len(mistakes))
	for i, m := range mistakes {
		lines[i] = m.Error()
	}
	e := refuse(http.StatusBadRequest, "%s", strings.Join(lines, "\n"))
	e.Mistakes = mistakes
	return e
}

// What huma itself refuses takes the same form as the rest.
func init() {
	huma.NewError = func(status int, message string, causes ...error) huma.StatusError {
		var mistakes []input.Mistake
		for _, cause := range causes {
			if detail, ok := errors.AsType[*huma.ErrorDetail](cause); ok {
				_, key, _ := strings.Cut(detail.Location, ".")
				mistakes = append(mistakes, input.Mistake{
					Key: key, Value: fmt.Sprint(detail.Value), Message: key + ": " + detail.Message,
				})
			}
		}
		if len(mistakes) > 0 {
			return badInput(mistakes)
		}
		return refuse(status, "%s", message)
	}
}

// whyFailed puts the error of a task in words for its client.
func (s *Service) whyFailed(err error) string {
	if death, died := errors.AsType[*runner.DeathError](err); died && death.OutOfMemory {
		return fmt.Sprintf("it needs more memory than one request may have (%d MB at most); "+
			"ask for less, or start the service with a larger --max-memory", s.config.Limits.MemoryBytes>>20)
	}
	return s.shorten(err.Error())
}

// blameFile takes the death of a runner for a mistake in the file that it was reading. Other errors stay as they are.
func (s *Service) blameFile(err error, name string) error {
	if _, died := errors.AsType[*runner.DeathError](err); !died {
		return err
	}
	s.log.Warn(fmt.Sprintf("reading %s: %v", input.Quote(name), err))
	return input.Place{File: name}.Errorf("is damaged or too large, and cannot be read: %s", s.whyFailed(err))
}

// answerTo returns what a client is told of an error.
func (s *Service) answerTo(ctx context.Context, err error) *Error {
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refusal
	}
	if mistakes := door.Mistakes(err, ""); mistakes != nil {
		for i := range mistakes {
			mistakes[i].File, mistakes[i].Message = s.shorten(mistakes[i].File), s.shorten(mistakes[i].Message)
		}
		return badInput(mistakes)
	}
	death, died := errors.AsType[*runner.DeathError](err)
	switch {
	case errors.Is(err, runner.ErrNoNetwork):
		return refuse(http.StatusNotFound, "%v", err)
	case died && death.OutOfMemory:
		return refuse(http.StatusRequestEntityTooLarge, "%s", s.whyFailed(err))
	case ctx.Err() != nil:
		return refuse(statusHungUp, "the client has hung up")
	case s.ctx.Err() != nil:
		return refuse(http.StatusServiceUnavailable, "the service is stopping").with("Retry-After", "1")
	}
	s.log.Error(fmt.Sprintf("a request failed: %v", err))
	if checkpoint.NoRoom(err) {
		return refuse(http.StatusInsufficientStorage, "the service's disk is full; try again once it has room")
	}
	return refuse(http.StatusInternalServerError, "the service has failed; its log has the cause")
}
