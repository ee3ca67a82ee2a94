package solve

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

const (
	arcOnly = "arc"

	// The opening runs the cheap methods one after another, so that an easy instance costs one job.
	opening     = "opening"
	baseOpening = "base-opening"

	// hugeNetwork is the size from which a method's arrays are freed before the next makes its own.
	hugeNetwork = 200_000
)

// retired are methods of earlier releases, whose tasks a stored run may still hold.
var retired = []string{"tally", "neighbourhoods"}

// Run does one task. Emit may be nil.
func Run(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	if emit == nil {
		emit = func([]instance.Path) {}
	}
	if task.Method == opening || task.Method == baseOpening {
		return open(ctx, in, task, emit)
	}
	for _, e := range table() {
		if e.Name == task.Method {
			return e.Do(ctx, in, task, emit)
		}
	}
	if slices.Contains(retired, task.Method) {
		return method.Report{Spent: true}, nil
	}
	return method.Report{}, fmt.Errorf("this build has no method %q", task.Method)
}

// open runs the opening. Its cursor lists the methods that it has spent.
func open(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	var spent []string
	known := task.Known
	known.Stats = method.Stats{}
	shape := newShape(in, &known, 0)
	waiting := slices.DeleteFunc(table(), func(e entry) bool {
		return task.Method == baseOpening && !isBase(e.Name) || !e.use(shape).opens || !e.Handles(in)
	})
	for len(waiting) > 0 && !known.Settled(in, 0) {
		// What each method finds changes the fit of the others.
		e := slices.MinFunc(waiting, func(a, b entry) int { return int(a.use(shape).fit - b.use(shape).fit) })
		waiting = slices.DeleteFunc(waiting, func(other entry) bool { return other.Name == e.Name })
		u := e.use(shape)
		if u.fit >= remote {
			break
		}
		if in.Nodes >= hugeNetwork {
			runtime.GC()
		}
		step := method.Task{Method: e.Name, Seed: task.Seed, Effort: u.effort, Known: known}
		step.Known.Stats = method.Stats{}
		report, err := e.Do(ctx, in, step, emit)
		if err != nil {
			return method.Report{}, err
		}
		known.Merge(in, report.Outcome)
		if report.Spent {
			spent = append(spent, e.Name)
		}
	}
	return method.Report{Outcome: known, Cursor: []byte(strings.Join(spent, " "))}, nil
}

func spentInOpening(report method.Report) []string { return strings.Fields(string(report.Cursor)) }

// lastRound returns how many rounds take about as long as the first that has some effort, and all before it.
// Past the top effort, a level is a number of rounds that doubles.
func lastRound(effort int) int {
	reached := min(effort, topEffort)
	return max(1, reached+max(reached-steadyEffort, 0)-firstEffort+1+1<<min(max(effort-topEffort, 0), 20))
}

// Serial runs the rounds of a search in this goroutine, from what is known, until the instance
// is settled or a round would take more than maxEffort. The opening has effort 0.
func Serial(ctx context.Context, in *instance.Instance, options Options, known method.Outcome, maxEffort int) (method.Outcome, error) {
	s := NewSearch(in, options)
	for {
		tasks := s.Next(in, known)
		if len(tasks) == 0 || s.Round > lastRound(maxEffort) {
			return known, nil
		}
		for _, task := range tasks {
			report, err := Run(ctx, in, task, nil)
			if err != nil {
				return known, err
			}
			gained := known.Gains(in, report.Outcome)
			known.Merge(in, report.Outcome)
			if known.Settled(in, 0) {
				return known, nil
			}
			s.Record(task, report, gained)
		}
	}
}
