package coordinator

import (
	"context"
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/problem"
)

// rerouter is the kind of study that has a run for each failure of a plan.
type rerouter struct {
	failures *failure.Study
	settings failure.Settings
	options  Options
	count    func(done, runs int)

	done    int
	running map[int]*failure.Rerouting
}

// Failures reroutes each failure of a new study, or with nil goes on with the one in options.State, as Sweep
// and ResumeSweep do. It returns the study, however far it has come, and tells count, which may be nil,
// of each finished run. It serves skein's own packages.
func Failures(
	ctx context.Context, fresh *failure.Study, options Options, count func(done, runs int),
) (*failure.Study, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	r := &rerouter{failures: fresh, options: options, count: count, running: map[int]*failure.Rerouting{}}
	switch {
	case fresh == nil:
		err := r.resume(ctx)
		return r.failures, err
	case fresh.Runs() == 0 && options.State == "":
		return fresh, nil
	}
	r.settings = failure.Settings{
		Setting: sweep.Setting{Regions: options.Regions, Overlap: options.Overlap, Seed: options.Seed},
		Effort:  effortOf(options), Gap: max(0, options.Gap),
	}
	var begun *failure.Study
	err := inNewFolder(options, func(options Options) (bool, error) {
		if _, err := storeProblem(options.State, fresh.In, !options.scratch); err != nil {
			return false, err
		}
		if err := fresh.Store(options.State, r.settings); err != nil {
			return false, err
		}
		r.options, begun = options, fresh
		err := r.finish(ctx)
		return r.done < fresh.Runs(), err
	})
	return begun, err
}

func (r *rerouter) resume(ctx context.Context) error {
	state := r.options.State
	unlock, err := lockFolder(state)
	if err != nil {
		return err
	}
	defer unlock()
	r.failures, r.settings, err = failure.Read(state)
	if err != nil {
		return err
	}
	stored := r.settings
	renewEffort(&r.settings.Effort, &r.settings.Gap, r.options)
	if r.settings != stored {
		if err := r.failures.StoreSettings(state, r.settings); err != nil {
			return err
		}
	}
	return r.finish(ctx)
}

func (r *rerouter) finish(ctx context.Context) error {
	waiting := r.failures.Unfinished()
	for i := range r.failures.Runs() {
		if _, waits := slices.BinarySearch(waiting, i); !waits {
			_ = os.RemoveAll(runFolder(r.options.State, i)) // a kill may have left it, and it does no harm
		}
	}
	r.advance(r.failures.Runs() - len(waiting))
	s := &study{options: r.options, effort: &r.settings.Effort, arcs: r.failures.In.Arcs(), kind: r}
	return s.solveAll(ctx, waiting)
}

func (r *rerouter) advance(runs int) {
	r.done += runs
	if r.count != nil {
		r.count(r.done, r.failures.Runs())
	}
}

func (r *rerouter) open(i int, options *Options) (*instance.Instance, error) {
	s := r.settings
	options.Regions, options.Overlap, options.Seed, options.Gap = s.Regions, s.Overlap, s.Seed, s.Gap
	options.brief = s.TimeLimit == 0 && s.Gap == 0 // the study asks what is restored, and cost comes second
	r.running[i] = r.failures.Rerouting(i)
	return r.running[i].In, nil
}

func (r *rerouter) close(i int, result *problem.Result, finished bool) error {
	rerouting := r.running[i]
	delete(r.running, i)
	if !finished {
		return nil
	}
	outcome, err := rerouting.Outcome(result)
	if err == nil {
		err = r.failures.Record(outcome)
	}
	if err != nil {
		return fmt.Errorf("internal error; please report it with this text: %w", err)
	}
	if err := failure.Append(r.options.State, outcome, !r.options.scratch); err != nil {
		return err
	}
	r.advance(1)
	return nil
}

func (r *rerouter) follow() int { return slices.Min(slices.Collect(maps.Keys(r.running))) }
