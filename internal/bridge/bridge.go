// Package bridge answers the calls of the Python package, in one process that lasts.
//
// A call is a line of JSON, followed by the raw arrays of its tables. Each reply is a line of JSON
// with the call's id. Calls run side by side, and all end when the input does, so that no process
// outlives Python. Both sides ship in one wheel, so the protocol is no promise to anyone.
package bridge

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"sync"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/sweep"
)

// Settings are those of a run, or of a sweep.
type Settings struct {
	Options    coordinator.Options
	Grid       sweep.Grid
	OwnWorkers bool // the call says how jobs are to be solved, so it cannot share the pool
}

// Parser reads keywords as the command line reads its flags.
type Parser func(keywords map[string]string, lists bool, log *slog.Logger) (Settings, error)

// call is what Python asks. Each verb reads the fields that it needs.
type call struct {
	ID   int
	Verb string

	Folder   string         // Python's working folder
	File     string         // a problem file, in place of Problem
	State    string         // a state folder, likewise
	Problem  map[string]any // its tables are filled in
	Tables   []table
	Keywords map[string]string

	Set      []string // as --set takes them
	Vary     []sweep.Axis
	Question failure.Question

	Result json.RawMessage // to report or draw
	Path   string          // where it goes
	Title  string

	Output, Report string // the files that a run ends with

	Name     string // of a loaded network
	Headings []string
	Objects  []int // the headings of lines whose cells are objects; nil for a table
	Columns  map[string]string
	Tests    []string // as --where takes them

	scratch  string // holds the tables as files
	warnings warnings
}

// reply has one field besides ID. After Progress or Log more replies follow.
type reply struct {
	ID       int             `json:"id"`
	Progress *progress       `json:"progress,omitempty"`
	Log      string          `json:"log,omitempty"`
	Answer   any             `json:"answer,omitempty"`
	Mistakes []input.Mistake `json:"mistakes,omitempty"`
	Failure  string          `json:"failure,omitempty"`
}

type bridge struct {
	parse    Parser
	networks sync.Map // of *network.Network, by name
	cancels  sync.Map // of context.CancelFunc, by call

	opening sync.Mutex
	pool    *coordinator.Pool // nil until a call needs it

	writing sync.Mutex
	out     *json.Encoder
}

// Serve answers calls until the input or ctx ends, and then stops those under way.
func Serve(ctx context.Context, in io.Reader, out io.Writer, parse Parser) error {
	b := &bridge{parse: parse, out: json.NewEncoder(out)}
	ctx, stop := context.WithCancel(ctx)
	var answering sync.WaitGroup
	defer func() {
		stop()
		answering.Wait()
		if b.pool != nil {
			b.pool.Close()
		}
	}()
	calls, ended := make(chan *call), make(chan error, 1)
	go func() { ended <- readCalls(ctx, bufio.NewReaderSize(in, 1<<16), calls) }()
	for {
		select {
		case c := <-calls:
			b.begin(ctx, c, &answering)
		case err := <-ended:
			if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
				return nil
			}
			return err
		case <-ctx.Done():
			return nil
		}
	}
}

func readCalls(ctx context.Context, in *bufio.Reader, calls chan<- *call) error {
	for {
		line, err := in.ReadBytes('\n')
		if err != nil {
			return err
		}
		c := &call{}
		decoder := json.NewDecoder(bytes.NewReader(line))
		decoder.UseNumber() // a number may be a name, and must keep every digit
		if err := decoder.Decode(c); err != nil {
			return fmt.Errorf("a call cannot be read: %w", err)
		}
		for i := range c.Tables {
			if err := c.Tables[i].readArrays(in); err != nil {
				return err
			}
		}
		select {
		case calls <- c:
		case <-ctx.Done():
			return nil
		}
	}
}

func (b *bridge) begin(ctx context.Context, c *call, answering *sync.WaitGroup) {
	switch c.Verb {
	case "drop":
		b.networks.Delete(c.Name)
		return
	case "cancel":
		if cancel, ok := b.cancels.Load(c.ID); ok {
			cancel.(context.CancelFunc)()
		}
		return
	}
	ctx, cancel := context.WithCancel(ctx)
	b.cancels.Store(c.ID, cancel)
	answering.Go(func() {
		defer cancel()
		defer b.cancels.Delete(c.ID)
		answer, err := b.answer(ctx, c)
		if c.scratch != "" {
			_ = os.RemoveAll(c.scratch) // the system clears what is left
		}
		last := reply{ID: c.ID, Answer: answer}
		if err != nil {
			last = reply{ID: c.ID, Mistakes: door.Mistakes(err, c.scratch), Failure: err.Error()}
		}
		b.send(last)
	})
}

func (b *bridge) answer(ctx context.Context, c *call) (answer any, err error) {
	defer door.Recover(&err)
	verbs := map[string]func(context.Context, *call) (any, error){
		"ends": findEnds, "where": parseTests, "load": b.load, "solve": b.solve, "sweep": b.sweep, "resume": b.resume,
		"failures": b.failures, "save": save, "report": b.report, "draw": b.draw, "lines": b.draw,
		"geographic": isGeographic,
	}
	if verbs[c.Verb] == nil {
		return nil, fmt.Errorf("this skein does not know the call %q; install the package again", c.Verb)
	}
	return verbs[c.Verb](ctx, c)
}

func (b *bridge) send(r reply) {
	b.writing.Lock()
	defer b.writing.Unlock()
	if err := b.out.Encode(r); err != nil {
		_ = b.out.Encode(reply{ID: r.ID, Failure: err.Error()}) // if Python has gone, the input ends too
	}
}
