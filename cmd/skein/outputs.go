package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/running/atomicfile"
	"github.com/skein-solver/skein/problem"
)

// standardOutput is the file name that stands for it.
const standardOutput = "-"

// claimOutputs refuses files that cannot be written, before any time is spent, and keeps the
// command from reading one of them as an input. An empty name is no output.
func claimOutputs(cmd *cobra.Command, outputs ...string) error {
	var files []string
	seen := map[string]bool{}
	for _, path := range outputs {
		if path == "" {
			continue
		}
		if seen[filepath.Clean(path)] {
			return usageErrorf("two outputs would go to %s; give each its own file", path)
		}
		if seen[filepath.Clean(path)] = true; path == standardOutput {
			continue
		}
		if err := atomicfile.Check(path); err != nil {
			return usageError{err}
		}
		files = append(files, path)
	}
	cmd.SetContext(input.WithOutputs(cmd.Context(), files))
	return nil
}

// writeResult writes a result where -o says. If that fails, as when the folder has gone during a
// long run, it tries a temporary file, and the error names it.
func writeResult(cmd *cobra.Command, path string, result *problem.Result) error {
	switch path {
	case "":
		return nil
	case standardOutput:
		return result.Write(cmd.OutOrStdout())
	}
	err := result.WriteFile(path)
	if err == nil {
		return nil
	}
	spare, spareErr := os.CreateTemp("", "skein-result-*.json")
	if spareErr != nil {
		return err
	}
	if errors.Join(result.Write(spare), spare.Close()) != nil {
		_ = os.Remove(spare.Name()) // half a result is of no use
		return err
	}
	return fmt.Errorf("%w; the result is in %s instead", err, spare.Name())
}
