// Package method is what the solving methods have in common: the task that one is given,
// and the outcome in which it passes answers and bounds to the others.
package method

import (
	"context"
	"fmt"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/tree"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Task is one bounded piece of work on an instance. The same instance and task always give
// the same outcome: no method reads a clock, ranges over a map or starts a racing goroutine.
type Task struct {
	Method string
	Seed   uint64

	// Effort sizes the work, which a method counts in labels, nodes or iterations.
	// Effort 0 is about 10 ms of one core and each further level doubles it.
	Effort int

	// Part and Parts let a method split one search: this is part Part of Parts, from 0.
	// Parts is 0 for a search that is not split.
	Part, Parts int

	// Known is what the finished tasks have established. Its paths, if any, are valid.
	Known Outcome

	// Cursor is where this method's last task stopped, in the method's own encoding.
	Cursor []byte
}

// Report is what a task gives back.
type Report struct {
	Outcome

	// Cursor lets the method's next task go on from here.
	Cursor []byte

	// Spent says that further tasks of this method can add nothing. That is a fact about the problem.
	Spent bool

	// Unable says that the task was not done, for want of HiGHS or of a worker that could finish it.
	// That is a fact about machines: the method keeps its cursor, and is offered again.
	Unable bool `cbor:",omitempty"`
}

// Emit receives valid answers as a method finds them. They are shown to the user,
// and saved if the run is stopped, but never feed later work.
type Emit func(paths []instance.Path)

// Method is one way to solve an instance.
type Method struct {
	Name string

	// Finds and Proves are the kinds of rule that the method knows. The runner drops its answers, or its
	// claims, on an instance that has any other. A bound may ignore a rule of instance.Restrictions.
	Finds, Proves instance.Features

	// NeedsHiGHS says that the method does less without it, or nothing.
	NeedsHiGHS bool

	// Suits reports whether the instance has a shape and size for the method. It takes linear time and does
	// no search. Nil means always.
	Suits func(in *instance.Instance) bool

	// Run does a task. It returns soon after ctx ends, with ctx's error.
	Run func(ctx context.Context, in *instance.Instance, task Task, emit Emit) (Report, error)
}

// Handles reports whether the method can add anything on an instance.
func (m *Method) Handles(in *instance.Instance) bool {
	features := in.Features()
	return (features.Within(m.Finds) || features.Within(m.Proves)) && (m.Suits == nil || m.Suits(in))
}

// Do runs a task, and lets through only what the method may say: verified answers under the
// rules that it Finds, and claims under those that it Proves.
func (m *Method) Do(ctx context.Context, in *instance.Instance, task Task, emit Emit) (Report, error) {
	if !m.Handles(in) {
		return Report{Spent: true}, nil
	}
	features := in.Features()
	finds := features.Within(m.Finds)
	report, err := m.Run(ctx, in, task, func(paths []instance.Path) {
		if finds {
			emit(paths)
		}
	})
	if !features.Within(m.Proves) {
		report.Capped, report.PathsBound, report.Bounds, report.Infeasible = false, 0, nil, nil
		report.Stats.Relaxed = false
	}
	// An answer that the task was given need not travel back.
	if given := task.Known.Paths; !finds || len(given) > 0 && len(report.Paths) == len(given) && &report.Paths[0] == &given[0] {
		report.Found, report.Paths, report.Winner = false, nil, ""
	}
	if err == nil && report.Found {
		if broken := verify.Violations(in, report.Paths); len(broken) > 0 {
			return Report{}, fmt.Errorf("%s gave an invalid answer: %s", m.Name, broken[0])
		}
	}
	return report, err
}

// Share returns the part of a tree that the task works on.
func (t Task) Share() tree.Share { return tree.Share{Part: t.Part, Parts: t.Parts} }
