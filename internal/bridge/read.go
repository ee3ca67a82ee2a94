package bridge

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/condition"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/network"
	"github.com/skein-solver/skein/problem"
)

// problemName is what messages call a problem made of keywords.
const problemName = "<problem>"

// writeTables makes a file of each table, and names it in the problem.
func (c *call) writeTables(ctx context.Context) (err error) {
	if len(c.Tables) == 0 {
		return nil
	}
	if c.scratch, err = os.MkdirTemp("", "skein-python-"); err != nil {
		return fmt.Errorf("cannot make a temporary folder: %w; set TMPDIR", err)
	}
	for _, t := range c.Tables {
		path := filepath.Join(c.scratch, t.fileName())
		if err := t.write(ctx, path); err != nil {
			return err
		}
		if t.Role == "paths" {
			c.Problem["paths"].(map[string]any)["file"] = path
		} else {
			c.Problem["network"].(map[string]any)[t.Role] = path
		}
	}
	c.Tables = nil
	return nil
}

// reader returns the reader of a call's problem.
func (b *bridge) reader(ctx context.Context, c *call) (door.Reader, error) {
	switch {
	case c.State != "":
		return func(context.Context) (*instance.Instance, error) {
			stored, err := checkpoint.ReadProblem(c.State)
			if err != nil {
				return nil, err
			}
			return stored.Unpack()
		}, nil
	case c.File != "" && c.Set == nil: // a large file need not be held as text
		return func(ctx context.Context) (*instance.Instance, error) {
			p, err := problem.LoadContext(ctx, c.File)
			if err != nil {
				return nil, err
			}
			return problem.CompileContext(ctx, p)
		}, nil
	}
	source, err := b.source(ctx, c)
	if err != nil {
		return nil, err
	}
	return source.Compile, nil
}

func (b *bridge) source(ctx context.Context, c *call) (*door.Source, error) {
	if c.File != "" {
		source, err := door.ReadSource(ctx, c.File)
		if err == nil {
			source.Options.Set = c.Set
		}
		return source, err
	}
	if err := c.writeTables(ctx); err != nil {
		return nil, err
	}
	text, err := json.Marshal(c.Problem)
	options := problem.DecodeOptions{Networks: b.loaded, Set: c.Set}
	return &door.Source{Name: filepath.Join(c.Folder, problemName), Text: text, Options: options}, err
}

func (b *bridge) read(ctx context.Context, c *call) (*instance.Instance, error) {
	read, err := b.reader(ctx, c)
	if err != nil {
		return nil, err
	}
	return door.Read(ctx, read)
}

func (b *bridge) loaded(name string) (*network.Network, error) {
	if loaded, ok := b.networks.Load(name); ok {
		return loaded.(*network.Network), nil
	}
	return nil, fmt.Errorf("the network %s is not loaded", name)
}

// load keeps a problem's network under a name, and describes it.
func (b *bridge) load(ctx context.Context, c *call) (any, error) {
	if err := c.writeTables(ctx); err != nil {
		return nil, err
	}
	settings := c.Problem["network"].(map[string]any)
	arcs, _ := settings["arcs"].(string)
	nodes, _ := settings["nodes"].(string)
	delete(settings, "arcs")
	delete(settings, "nodes")
	loaded, err := door.LoadNetwork(ctx, arcs, nodes, settings)
	if err != nil {
		return nil, err
	}
	b.networks.Store(c.Name, loaded)
	return struct {
		network.Summary
		Weights []string `json:"weights"`
	}{loaded.Summary(), loaded.Weights()}, nil
}

// parseTests answers with the where key that some tests, such as gbps>=100, stand for.
func parseTests(_ context.Context, c *call) (any, error) {
	where := map[string]problem.Filter{}
	for _, test := range c.Tests {
		if err := condition.Add(where, test); err != nil {
			return nil, input.Place{}.Mistakef("where", test, "where is %s; %v", input.Quote(test), err)
		}
	}
	return where, nil
}
