package problem

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/running/atomicfile"
)

// resultFormat is the version of the result file. Keys may be added without changing it.
const resultFormat = 1

// storedResult is a result as its file has it, where some figures may be left out.
type storedResult struct {
	Format     int      `json:"format"`
	Status     Status   `json:"status"`
	Objective  *float64 `json:"objective,omitempty"`
	Bound      *float64 `json:"bound,omitempty"`
	PathsBound *int     `json:"paths_bound,omitempty"`
	Result
}

func (s Status) hasAnswer() bool { return s == Optimal || s == Feasible }

// WriteFile writes a result file. A reader, or a crash, finds the old file or the whole new one.
func (r *Result) WriteFile(path string) error { return atomicfile.Write(path, r.Write) }

// Write writes the result as JSON in the current format, with a line for each path and each unrouted request.
func (r *Result) Write(w io.Writer) error {
	stored := storedResult{Format: resultFormat, Status: r.Status, Result: *r}
	if r.Status.hasAnswer() {
		stored.Objective, stored.Bound, stored.PathsBound = &r.Objective, &r.Bound, &r.PathsBound
	}
	// Indenting takes most of the time, so the long lists only hold their places.
	stored.Paths, stored.Unrouted = []Path{}, r.Unrouted[:min(len(r.Unrouted), 1)]
	text, err := json.MarshalIndent(stored, "", "  ")
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 1<<16) // keeps its first error for Flush
	text, err = writeUpTo(out, text, "unrouted", r.Unrouted)
	if err != nil {
		return err
	}
	text, err = writeUpTo(out, text, "paths", r.Paths)
	if err != nil {
		return err
	}
	_, _ = out.Write(append(text, '\n'))
	return out.Flush()
}

// writeUpTo writes an indented object up to the end of one of its lists, which gets a line for each
// of the items. It returns the rest of the text.
func writeUpTo[T any](out *bufio.Writer, text []byte, key string, items []T) (rest []byte, err error) {
	if len(items) == 0 {
		return text, nil
	}
	// Only the top level is indented so, and a string cannot hold a line end.
	opening, closing := "\n  \""+key+"\": [", "\n  ]"
	head, rest, _ := bytes.Cut(text, []byte(opening))
	rest, empty := bytes.CutPrefix(rest, []byte("]"))
	if !empty {
		_, rest, _ = bytes.Cut(rest, []byte(closing))
	}
	_, _ = out.Write(head)
	var line bytes.Buffer
	encoder, before := json.NewEncoder(&line), opening+"\n    "
	for i := range items {
		line.Reset()
		line.WriteString(before)
		if err := encoder.Encode(&items[i]); err != nil {
			return nil, err
		}
		_, _ = out.Write(line.Bytes()[:line.Len()-1])
		before = ",\n    "
	}
	_, _ = out.WriteString(closing)
	return rest, nil
}

// ReadResult reads a result file. It checks the file's form; Verify checks what it says.
func ReadResult(path string) (*Result, error) { return readResult(context.Background(), path) }

func readResult(ctx context.Context, path string) (*Result, error) {
	file, err := input.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := file.Text("")
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(text)
	if err != nil {
		return nil, err
	}
	return parseResult(input.NameOf(path), content)
}

func parseResult(path string, content []byte) (*Result, error) {
	const remedy = "give the file that skein solve -o wrote"
	at := input.Place{File: path}
	lineAt := func(offset int64) int {
		return 1 + bytes.Count(content[:min(offset, int64(len(content)))], []byte("\n"))
	}
	var stored storedResult
	err := json.Unmarshal(content, &stored)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		at.Line = lineAt(syntax.Offset)
		return nil, at.Errorf("not valid JSON (%v); %s", err, remedy)
	}
	switch mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); {
	case stored.Format > resultFormat:
		return nil, at.Errorf("has format %d, but this skein reads format %d; use a newer skein",
			stored.Format, resultFormat)
	case stored.Format != resultFormat:
		return nil, at.Errorf(`is not a result: it lacks "format": %d; %s`, resultFormat, remedy)
	case ok:
		at.Line = lineAt(mismatch.Offset)
		return nil, at.Errorf("%s cannot hold this %.60s; %s",
			bytes.TrimPrefix([]byte(mismatch.Field), []byte("Result.")), mismatch.Value, remedy)
	case err != nil:
		return nil, at.Errorf("%v; %s", err, remedy)
	}
	r := &stored.Result
	r.Format, r.Status = stored.Format, stored.Status
	if r.Paths == nil {
		r.Paths = []Path{}
	}
	switch {
	case r.Status == Infeasible || r.Status == Unknown:
	case !r.Status.hasAnswer():
		return nil, at.Errorf("has the status %s; it must be optimal, feasible, infeasible or unknown",
			input.Quote(string(r.Status)))
	case stored.Objective == nil || stored.Bound == nil || stored.PathsBound == nil:
		return nil, at.Errorf("is %s, but lacks objective, bound or paths_bound; %s", r.Status, remedy)
	default:
		r.Objective, r.Bound, r.PathsBound = *stored.Objective, *stored.Bound, *stored.PathsBound
	}
	return r, nil
}
