// Generate writes a two-layer circuit board and a problem on it into a folder,
// to try regions, workers and sweeps on:
//
//	go run ./examples/generate -side 225 -paths 600 board
//	skein solve board/problem.json --gap 0.02
package main

import (
	"flag"
	"fmt"
	"os"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/testing/board"
)

func main() {
	var spec board.Spec
	flag.IntVar(&spec.Width, "side", 225, "cells along a side; 225 gives 95,000 nodes and 730 a million")
	flag.IntVar(&spec.Height, "height", 0, "cells along the other side, if the board is not square")
	flag.IntVar(&spec.Paths, "paths", 600, "pairs of pins to join, or pins to escape")
	flag.IntVar(&spec.Hops, "hops", 40, "typical arcs on a path of the hidden answer")
	flag.Float64Var(&spec.Within, "within", 0.2, "how far a length may lie from the mean; negative for no such rule")
	flag.BoolVar(&spec.Weighted, "weighted", false, "arcs are 10 to 20 long instead of 1")
	flag.Uint64Var(&spec.Seed, "seed", 1, "the same seed gives the same board")
	escape := flag.Bool("escape", false, "lead each pin to any free pad on the rim, instead of joining pairs")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: generate [flags] FOLDER")
		flag.PrintDefaults()
	}
	flag.Parse()
	if flag.NArg() != 1 {
		flag.Usage()
		os.Exit(2)
	}
	if spec.Height == 0 {
		spec.Height = spec.Width
	}
	if err := generate(spec, *escape, flag.Arg(0)); err != nil {
		fmt.Fprintln(os.Stderr, "generate:", err)
		os.Exit(1)
	}
}

func generate(spec board.Spec, escape bool, folder string) (err error) {
	var in *instance.Instance
	var hidden []instance.Path
	if escape {
		in, err = board.Escape(spec)
	} else {
		in, hidden, err = board.Planted(spec)
	}
	if err != nil {
		return err
	}
	path, err := board.Write(folder, in)
	if err != nil {
		return err
	}
	fmt.Printf("%s: %d nodes, %d arcs, %d paths", path, in.Nodes, in.Arcs(), len(in.Requests))
	if hidden != nil {
		fmt.Printf("; an answer of length %.0f exists", in.Objective(hidden))
	}
	fmt.Println()
	return nil
}
