package network

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/formats"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/use"
)

// Read reads a network. Of its columns it keeps the numbers of those named, for Weight and
// Capacity, and of the others only a summary. Nodes are numbered as the arcs first name them.
//
// A mistake in the input matches problem.ErrInput. If the context ends, so does reading.
func Read(ctx context.Context, source Source, weights ...string) (*Network, error) {
	return read(ctx, source, use.Columns{Numbers: weights})
}

// Load is Read that keeps every column, for any number of problems to come. It needs its files no more.
func Load(ctx context.Context, source Source) (*Network, error) {
	return read(ctx, source, use.Columns{All: true})
}

// ReadFor reads what one problem uses, and returns the view of For. It serves skein's own packages.
func ReadFor(ctx context.Context, source Source, used use.Columns) (*Network, error) {
	n, err := read(ctx, source, used)
	if err != nil {
		return nil, err
	}
	return n.For(used), nil
}

func read(ctx context.Context, source Source, used use.Columns) (*Network, error) {
	n := &Network{source: source, file: cmp.Or(input.NameOf(source.Arcs), source.ListFile), known: &sync.Map{}}
	if err := source.check(input.Place{File: cmp.Or(source.ListFile, n.file)}); err != nil {
		return nil, err
	}
	b := draft.New(source.settings(), used)
	err := n.fill(ctx, b)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if n.format = b.Format; err == nil {
		err = n.assemble(b)
	}
	if err != nil {
		return nil, err
	}
	return n, nil
}

func (n *Network) fill(ctx context.Context, b *draft.Draft) error {
	defer b.Finish()
	b.File = n.file
	readNodeList(&b.Listed, &n.source)
	if n.source.Arcs == "" {
		b.Format = "list"
		readArcList(b, n.source.ArcList)
	}
	err := formats.Read(ctx, b)
	return errors.Join(b.Faults.Err(), err)
}
