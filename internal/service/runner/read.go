package runner

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/running/child"
	"github.com/skein-solver/skein/internal/telling/planner"
	"github.com/skein-solver/skein/internal/telling/report"
	"github.com/skein-solver/skein/network"
	"github.com/skein-solver/skein/problem"
)

func (w *work) do() (err error) {
	defer door.Recover(&err)
	defer func() {
		if unread := w.unread.Load(); unread != nil && err != nil {
			err = *unread
		}
	}()
	switch w.Verb {
	case Solve:
		return w.solve()
	case Run:
		return w.run()
	case Study:
		return w.study()
	}
	// The other verbs have nothing to give when they are stopped, so they need not end first.
	verb := map[Verb]func() error{
		Load: w.describe, Facts: w.facts, DrawNetwork: w.drawNetwork, Inspect: w.inspect, Pack: w.pack, Check: w.check,
		Recall: w.recall, Report: w.report, BeginSweep: w.beginSweep, BeginFailures: w.beginFailures, Tabulate: w.tabulate,
	}[w.Verb]
	_, err = door.Read(w.ctx, func(context.Context) (any, error) { return nil, verb() })
	return err
}

func (n Network) source() (planner.Source, error) {
	source := planner.Source{Arcs: n.Arcs, Nodes: n.Nodes}
	return source, json.Unmarshal(n.Settings, &source.Settings)
}

// load returns a network, which it reads unless the runner has it.
func (w *work) load(n Network) (*network.Network, error) {
	w.mu.Lock()
	if !w.finished && w.held.Network != n.Key {
		w.held, w.network = ready{}, nil
	}
	loaded, finished := w.network, w.finished
	w.mu.Unlock()
	if finished {
		return nil, context.Canceled
	} else if loaded != nil {
		return loaded, nil
	}
	source, err := n.source()
	if err != nil {
		return nil, err
	}
	began := child.ProcessorTime()
	loaded, err = door.LoadNetwork(w.ctx, source.Arcs, source.Nodes, source.Settings)
	w.mu.Lock()
	defer w.mu.Unlock()
	if err == nil && !w.finished {
		w.held, w.network = ready{n.Key, child.ProcessorTime() - began}, loaded
	}
	return loaded, err
}

// find asks the service for the network of a name.
func (w *work) find(ref string) (Network, error) {
	w.say(reply{Find: ref})
	select {
	case f := <-w.found:
		if f.WhyNone != "" {
			return f.Network, errors.New(f.WhyNone)
		}
		return f.Network, nil
	case <-w.ctx.Done():
		return Network{}, w.ctx.Err()
	}
}

// source returns a problem that came over HTTP, which can name loaded networks but no file.
func (w *work) source(text []byte) door.Source {
	networks := func(ref string) (*network.Network, error) {
		n, err := w.find(ref)
		if err != nil {
			return nil, err
		}
		loaded, err := w.load(n)
		if err != nil && w.ctx.Err() == nil {
			w.unread.Store(new(fmt.Errorf("cannot read the network again: %v", err))) //nolint:errorlint // no mistake of the client's
		}
		return loaded, err
	}
	return door.Source{Text: text, Options: problem.DecodeOptions{NoFiles: true, Networks: networks, Set: w.Settings.Set}}
}

// Description is what was read of a network.
type Description struct {
	network.Summary
	Weights  []string `json:"weights" doc:"What a problem can minimise, limit and balance"`
	Warnings []string `json:"warnings"`
}

func (w *work) outputJSON(value any) error {
	return w.output(func(out io.Writer) error { return json.NewEncoder(out).Encode(value) })
}

func (w *work) describe() error {
	loaded, err := w.load(*w.Network)
	if err != nil {
		return err
	}
	return w.outputJSON(Description{loaded.Summary(), loaded.Weights(), w.shortenAll(loaded.Warnings())})
}

func (w *work) facts() error {
	loaded, err := w.load(*w.Network)
	if err != nil {
		return err
	}
	source, err := w.Network.source()
	if err != nil {
		return err
	}
	return w.outputJSON(planner.Describe(loaded, source))
}

func (w *work) drawNetwork() error {
	loaded, err := w.load(*w.Network)
	if err != nil {
		return err
	}
	return w.output(func(out io.Writer) error { return report.WriteDrawing(out, loaded.Instance(), nil) })
}

func (w *work) inspect() (err error) {
	var loaded *network.Network
	if w.Network != nil {
		loaded, err = w.load(*w.Network)
	}
	if err != nil {
		return err
	}
	contents, err := planner.Inspect(w.ctx, w.File, w.Reading, loaded)
	if err != nil {
		return err
	}
	return w.outputJSON(contents)
}

func (w *work) pack() error {
	find := func(ref string) (planner.Source, error) {
		n, err := w.find(ref)
		if err != nil {
			return planner.Source{}, input.Place{}.Mistakef("network.ref", ref, "%v", err)
		}
		return n.source()
	}
	return w.output(func(out io.Writer) error { return planner.Pack(out, w.problem, w.Settings.flags(), find) })
}

func (w *work) check() error {
	_, err := w.source(w.problem).Compile(w.ctx)
	return err
}

// ownFolders matches the way from the service's folder to an uploaded file.
var ownFolders = regexp.MustCompile(`(networks|runs|uploads)/[0-9a-f]{32}/(network/)?files/`)

// Shorten makes a text call the files in a service's folder by the names that their senders gave them.
func Shorten(folder, text string) string {
	return ownFolders.ReplaceAllString(door.Without(folder, text), "")
}

func (w *work) shortenAll(texts []string) []string {
	short := make([]string, len(texts))
	for i, text := range texts {
		short[i] = Shorten(w.Folder, text)
	}
	return short
}
