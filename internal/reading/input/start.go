package input

import (
	"context"
	"fmt"
	"runtime/debug"
)

// Start runs work on a goroutine of its own, and delivers its error. A panic becomes an error,
// as nothing else could recover it there.
func Start(work func() error) <-chan error {
	done := make(chan error, 1)
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				done <- fmt.Errorf("internal error while reading; please report it with this text: %v\n%s", cause, debug.Stack())
			}
		}()
		done <- work()
	}()
	return done
}

// Until returns what work returns, or the context's error as soon as that ends, even if work
// is waiting on a pipe or inside a parser. Work is then left to end by itself.
func Until[T any](ctx context.Context, work func() (*T, error)) (*T, error) {
	var result *T
	select {
	case err := <-Start(func() (err error) { result, err = work(); return err }):
		if err == nil {
			return result, nil
		}
		if ctx.Err() == nil {
			return nil, err
		}
	case <-ctx.Done():
	}
	return nil, ctx.Err()
}
