package service

import (
	"errors"
	"io"
	"net/http"
	"os"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
)

// patience is how long a client may be silent in the middle of its body.
const patience = time.Minute

// Exchange gives a handler the request itself. Bodies are read by skein's own readers, which keep
// names as written and know YAML, and not by huma.
type Exchange struct {
	request  *http.Request
	response http.ResponseWriter
}

// Resolve implements huma.Resolver.
func (e *Exchange) Resolve(ctx huma.Context) []error {
	e.request, e.response = humago.Unwrap(ctx)
	return nil
}

// body returns the request's body, whose failures are all an *Error.
func (e *Exchange) body(limit int64, flag string) io.Reader {
	return &boundedBody{
		source:   http.MaxBytesReader(e.response, e.request.Body, limit),
		control:  http.NewResponseController(e.response),
		declared: e.request.ContentLength, limit: limit, flag: flag,
	}
}

type boundedBody struct {
	source          io.Reader
	control         *http.ResponseController
	declared, limit int64
	flag            string // that sets the limit
}

func (b *boundedBody) Read(p []byte) (n int, err error) {
	if b.declared <= b.limit {
		_ = b.control.SetReadDeadline(time.Now().Add(patience)) // not every connection has deadlines
		n, err = b.source.Read(p)
		_ = b.control.SetReadDeadline(time.Time{}) // one left behind would cancel a long solve
	}
	_, tooLarge := errors.AsType[*http.MaxBytesError](err)
	switch {
	case tooLarge || b.declared > b.limit:
		return n, refuse(http.StatusRequestEntityTooLarge, "the body has more than %d bytes, which is the limit; "+
			"send less, or start the service with a larger %s", b.limit, b.flag)
	case errors.Is(err, os.ErrDeadlineExceeded):
		return n, refuse(http.StatusRequestTimeout, "the body stopped coming")
	case err != nil && !errors.Is(err, io.EOF):
		return n, refuse(http.StatusBadRequest, "the body cannot be read: %v", err)
	}
	return n, err
}
