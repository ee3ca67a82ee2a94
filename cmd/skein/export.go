package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/atomicfile"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/model"
)

// mostExportedColumns keeps the model, which is built in memory, to a few gigabytes.
const mostExportedColumns = 5_000_000

type exportOptions struct {
	line           problemFlags
	output, format string
}

func newExportCommand() *cobra.Command {
	var options exportOptions
	cmd := &cobra.Command{
		Use:   "export PROBLEM -o MODEL",
		Short: "Write the arc model as MPS or LP, for another solver",
		Long: `Export writes the problem as one integer program, with a binary for each path and arc.
Its optimum is the problem's: rows rule out detached cycles, a unit of penalty outweighs
any cost, and an optional path both. Comments at the top of the file explain the names.`,
		Example: `  skein export problem.yaml -o model.mps
  skein export problem.yaml -o - --format lp`,
		Args: operands("PROBLEM"),
		RunE: func(cmd *cobra.Command, args []string) error { return options.run(cmd, args[0]) },
	}
	cmd.Flags().StringVarP(&options.output, "output", "o", "", "write the model to this `FILE`, or - for standard output")
	cmd.Flags().StringVar(&options.format, "format", "", "write this `FORMAT`, mps or lp (default: the file's ending)")
	options.line.register(cmd)
	return cmd
}

func (o *exportOptions) run(cmd *cobra.Command, operand string) error {
	write, err := o.writer()
	if err != nil {
		return err
	}
	if err := claimOutputs(cmd, o.output); err != nil {
		return err
	}
	in, err := o.line.compile(cmd.Context(), operand)
	if err != nil {
		return err
	}
	options := model.Options{MostPaths: instance.Unlimited, MostColumns: mostExportedColumns, Standalone: true}
	arc, err := model.NewArcContext(cmd.Context(), in, options)
	if errors.Is(err, model.ErrTooLarge) {
		return fmt.Errorf("%w; give the paths a maximum length or count, or use skein solve, which needs no such model", err)
	} else if err != nil {
		return err
	}
	if o.output == standardOutput {
		return write(&arc.Program, cmd.OutOrStdout())
	}
	if err := atomicfile.Write(o.output, func(w io.Writer) error { return write(&arc.Program, w) }); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "wrote %s: %s, %s\n", words.Plain(o.output),
		words.Count(len(arc.Columns), "variable"), words.Count(len(arc.Rows), "row"))
	return nil
}

func (o *exportOptions) writer() (func(*model.Program, io.Writer) error, error) {
	switch format := cmp.Or(o.format, strings.TrimPrefix(filepath.Ext(o.output), ".")); {
	case o.output == "":
		return nil, usageErrorf("-o is missing; name the file to write, as in -o model.mps")
	case strings.EqualFold(format, "mps"):
		return (*model.Program).WriteMPS, nil
	case strings.EqualFold(format, "lp"):
		return (*model.Program).WriteLP, nil
	case o.format != "":
		return nil, usageErrorf("--format is %q; use mps or lp", o.format)
	}
	return nil, usageErrorf("-o %q names no format; end it in .mps or .lp, or add --format", o.output)
}
