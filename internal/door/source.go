package door

import (
	"bytes"
	"context"
	"io"
	"log/slog"
	"os"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/network"
	"github.com/skein-solver/skein/problem"
)

// Source is a problem in YAML or JSON, which can be read again with some keys changed.
type Source struct {
	Name    string // messages call it so, and the files that it names lie beside that
	Text    []byte
	Options problem.DecodeOptions

	Amend func(*problem.Problem) error // adds what flags say; may be nil
}

// ReadSource reads a problem file.
func ReadSource(ctx context.Context, path string) (*Source, error) {
	return input.Until(ctx, func() (*Source, error) {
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
		return &Source{Name: input.NameOf(path), Text: content}, err
	})
}

// ReadPlan reads a result file, unless that is one of the outputs that ctx names.
func ReadPlan(ctx context.Context, path string) (*problem.Result, error) {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() { // a pipe can be read only once
		file, err := input.Open(ctx, path)
		if err != nil {
			return nil, err
		}
		file.Close()
	}
	return problem.ReadResult(path)
}

// Problem returns the problem, with the changes of its options.
func (s Source) Problem(ctx context.Context) (*problem.Problem, error) {
	p, err := problem.Decode(ctx, s.Name, bytes.NewReader(s.Text), s.Options)
	if err == nil && s.Amend != nil {
		err = s.Amend(p)
	}
	return p, err
}

// Compile is a Reader.
func (s Source) Compile(ctx context.Context) (*instance.Instance, error) {
	p, err := s.Problem(ctx)
	if err != nil {
		return nil, err
	}
	return problem.CompileContext(ctx, p)
}

// Variants returns the function by which coordinator.Vary compiles the problems of a grid. It logs each
// warning once. Unless a key of the network varies, all but the first share one reading of that.
func (s Source) Variants(ctx context.Context, grid sweep.Grid, log *slog.Logger) func([]string) (*instance.Instance, error) {
	var toShare *network.Source
	shares := grid.Variants() > 2 && !slices.ContainsFunc(grid.Vary, func(axis sweep.Axis) bool {
		return strings.HasPrefix(input.Fold(strings.TrimLeft(axis.Key, `["`)), "network")
	})
	warned := map[string]bool{}
	return func(changes []string) (*instance.Instance, error) {
		if toShare != nil {
			loaded, err := Read(ctx, func(ctx context.Context) (*network.Network, error) { return network.Load(ctx, *toShare) })
			if err != nil {
				return nil, err
			}
			s.Options.Networks = func(string) (*network.Network, error) { return loaded, nil }
			s.Options.Set, toShare = append(slices.Clip(s.Options.Set), "network={ref: shared}"), nil
		}
		variant := s
		variant.Options.Set = slices.Concat(s.Options.Set, changes)
		p, err := variant.Problem(ctx)
		if err != nil {
			return nil, err
		}
		if shares && p.Network.Arcs != "" {
			toShare = &p.Network
		}
		in, err := problem.CompileContext(ctx, p)
		for _, warning := range in.Warnings() {
			if !warned[warning] {
				warned[warning] = true
				log.Warn(warning)
			}
		}
		return in, err
	}
}
