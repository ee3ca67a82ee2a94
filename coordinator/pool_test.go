package coordinator

import (
	"context"
	"errors"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/internal/wire"
	"github.com/skein-solver/skein/problem"
)

func openTestPool(t *testing.T, options Options) *Pool {
	t.Helper()
	pool, err := OpenPool(options)
	noError(t, err)
	t.Cleanup(pool.Close)
	return pool
}

func TestRunsInAPoolFindThePathsThatTheyFindAlone(t *testing.T) {
	pool := openTestPool(t, Options{Workers: 2})
	var all sync.WaitGroup
	for seed, regions := range []int{1, 6, 1, 4} {
		in, options := smallBoard(t, uint64(seed)), inRegions("")
		options.Regions = regions
		alone, err := Run(t.Context(), in, options)
		noError(t, err)
		options.Pool = pool
		all.Go(func() {
			if shared, err := Run(t.Context(), in, options); err != nil {
				t.Error(err)
			} else if diff := cmp.Diff(alone.Paths, shared.Paths); diff != "" || len(alone.Paths) != len(in.Requests) {
				t.Errorf("seed %d (-alone +in the pool):\n%s", seed, diff)
			}
		})
	}
	all.Wait()
	if a := pool.announcement(); len(a.Wanted) > 0 || len(pool.tenants) > 0 {
		t.Errorf("the runs have left %+v", a)
	}
}

func TestSmallRunPassesOneThatFillsTheWorkers(t *testing.T) {
	pool := openTestPool(t, Options{Workers: 1, Child: []string{"sleep", "600"}}) // a solver that never answers
	state := killedSample(t, "undivided")                                         // which has had its direct work
	filled, watched, failed := make(chan struct{}), make(chan func() *problem.Result, 1), make(chan error)
	fill := sync.OnceFunc(func() { close(filled) })
	go func() {
		_, _, err := Resume(context.Background(), Options{
			Pool: pool, State: state, Gap: Auto, Watch: func(best func() *problem.Result) { watched <- best },
			Progress: func(Progress) {
				if pool.Workers()[0].Busy == 1 {
					fill()
				}
			},
		})
		failed <- err
	}()
	select {
	case <-filled:
	case err := <-failed:
		t.Fatal("the long run ended:", err)
	}

	in, _, err := board.Planted(board.Spec{Width: 4, Height: 4, Paths: 1, Hops: 2, Within: -1, Seed: 1})
	noError(t, err)
	if result, err := Run(t.Context(), in, Options{Pool: pool}); err != nil || result.Status != problem.Optimal {
		t.Errorf("the small run gave %+v, %v", result, err)
	}
	if best := (<-watched)(); len(best.Paths) != 22 {
		t.Errorf("the long run's best answer has %d paths", len(best.Paths))
	}
	if pool.Close(); !errors.Is(<-failed, errPoolClosed) {
		t.Error("a run outlived its pool")
	}
}

// idlePool has workers of both kinds, and no broker.
func idlePool(with, without int) *Pool {
	p := &Pool{
		roster: roster{members: map[string]*member{}}, tenants: map[uint64]*tenant{},
		window: window{places: map[wire.Ticket]*place{}},
	}
	p.roster.add("with", &member{slots: with})
	p.roster.add("without", &member{slots: without, lane: wire.WithoutHiGHS})
	return p
}

func admitAll(p *Pool, t *tenant, need demand) (admitted []admission) {
	for {
		next, ok := p.admit(t, need)
		if !ok {
			return admitted
		}
		admitted = append(admitted, next)
	}
}

func TestLateRunGetsAPlaceAtOnceAndThenAnEvenPart(t *testing.T) {
	p := idlePool(8, 0)
	early, late := p.join(&driver{}, ""), p.join(&driver{}, "")
	held := admitAll(p, early, demand{})
	if first := admitAll(p, late, demand{}); len(first) != 1 {
		t.Fatalf("a full window gave a new run %d places", len(first))
	}
	for _, done := range held {
		p.vacate(done.ticket)
		admitAll(p, early, demand{}) // it hears of the place first
		admitAll(p, late, demand{})
	}
	if early.held != len(held)/2 || late.held != len(held)/2 {
		t.Errorf("of %d places the runs hold %d and %d", len(held), early.held, late.held)
	}
}

func TestJobsGoToTheWorkersThatCanDoThem(t *testing.T) {
	for name, c := range map[string]struct {
		with, without int
		need          demand
		want          [wire.Lanes]bool
		lacking       bool
	}{
		"any worker":          {2, 2, demand{}, [...]bool{true, true}, false},
		"HiGHS":               {2, 2, demand{highs: true}, [...]bool{true, false}, false},
		"HiGHS, and none has": {0, 2, demand{highs: true}, [...]bool{false, true}, true},
		"failed without": {
			2, 2, demand{failedOn: map[string]bool{"without": true}}, [...]bool{true, false}, false,
		},
	} {
		p := idlePool(c.with, c.without)
		var got [wire.Lanes]bool
		for _, admitted := range admitAll(p, p.join(&driver{}, ""), c.need) {
			if got[admitted.lane] = true; admitted.lacking != c.lacking {
				t.Errorf("%s: %+v", name, admitted)
			}
		}
		if got != c.want {
			t.Errorf("%s: lanes %v, want %v", name, got, c.want)
		}
	}
}
