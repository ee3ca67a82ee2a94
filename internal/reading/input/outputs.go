package input

import (
	"context"
	"io/fs"
	"os"
)

type outputsKey struct{}

// WithOutputs returns a context in which Open refuses the files that a command is going to write.
// Which files a problem names is known only as it is read, so this is where a clash shows.
func WithOutputs(ctx context.Context, paths []string) context.Context {
	return context.WithValue(ctx, outputsKey{}, paths)
}

func refuseOutput(ctx context.Context, opened fs.FileInfo) error {
	paths, _ := ctx.Value(outputsKey{}).([]string)
	for _, path := range paths {
		if old, err := os.Stat(path); err == nil && old.Mode().IsRegular() && os.SameFile(old, opened) {
			return Errorf("%s is an input, and would be overwritten; write to another file", path)
		}
	}
	return nil
}
