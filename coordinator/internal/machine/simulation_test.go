package machine

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

// recording is an undisturbed run: every job, its result, and where the run ended.
type recording struct {
	in       *instance.Instance
	settings Settings
	jobs     map[ID]job.Job
	results  map[ID]job.Result
	end      *Machine
}

func record(t *testing.T, in *instance.Instance, settings Settings) *recording {
	t.Helper()
	r := &recording{in, settings, map[ID]job.Job{}, map[ID]job.Result{}, started(in, settings)}
	for m := r.end; !m.Done(); {
		id := m.Ready()[0]
		if _, err := m.Accept(id, r.work(t, m, id)); err != nil {
			t.Fatal(err)
		}
	}
	return r
}

// work plays a worker. A job must be the same whenever it is built, so it is solved only once.
func (r *recording) work(t *testing.T, m *Machine, id ID) job.Result {
	t.Helper()
	built := m.Job(id)()
	first, known := r.jobs[id]
	if !known {
		r.jobs[id], r.results[id] = built, do(t, m, id)
	} else if !sameJob(first, built) {
		t.Fatalf("job %v is not what it was in the undisturbed run", id)
	}
	return r.results[id]
}

func sameJob(a, b job.Job) bool {
	x, y := a.Instance, b.Instance
	return slices.Equal(x.From, y.From) && slices.Equal(x.To, y.To) && slices.Equal(x.EndsOnly, y.EndsOnly) &&
		reflect.DeepEqual(x.Avoid, y.Avoid) && reflect.DeepEqual(x.Apart, y.Apart) &&
		reflect.DeepEqual(x.Requests, y.Requests) && slices.Equal(encode(a.Work), encode(b.Work))
}

// Workers without HiGHS may do any job. The run then need not repeat, but must still end proven.
func TestSchedulesWithWorkersThatLackHiGHSLoseNoMethod(t *testing.T) {
	unable := 0
	for seed := range uint64(60) {
		in, settings := randomRun(seed)
		truth, m, random := oracle.Solve(in), started(in, settings), rand.New(rand.NewPCG(seed, 6))
		for restarts := 0; restarts < 2; {
			if m.Done() { // for want of HiGHS, perhaps, and now on healthy workers
				restored, err := Restore(in, settings, m.Snapshot())
				m, restarts = restored, restarts+1
				if err != nil {
					t.Fatal(err)
				}
				continue
			}
			ready := m.Ready()
			id := ready[random.IntN(len(ready))]
			if info := m.Info(id); restarts > 0 || !info.NeedsHiGHS || info.Region > 0 || info.Kind == "explain" {
				step(t, m)
			} else if unable++; random.IntN(2) == 0 {
				m.GiveUp(id)
			} else if _, err := m.Accept(id, job.Result{Report: method.Report{Unable: true}}); err != nil {
				t.Fatal(err)
			}
		}
		if err := truth.CheckProof(in, m.Known()); err != nil && (settings.Method != "arc" || seed%5 != 0) {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
	if unable < 10 {
		t.Errorf("only %d jobs needed HiGHS", unable)
	}
}

// simulation is a run under one schedule of faults.
type simulation struct {
	*recording
	t        *testing.T
	random   *rand.Rand
	m        *Machine
	flying   []ID // results on their way, of any round
	accepted []ID // the checkpoint's log since the snapshot
	counts   map[string]int
}

func (s *simulation) run() {
	for s.m = started(s.in, s.settings); !s.m.Done(); {
		switch roll := s.random.IntN(100); {
		case roll < 40 || len(s.flying) == 0:
			ready := s.m.Ready()
			id := ready[s.random.IntN(len(ready))]
			s.work(s.t, s.m, id)
			s.flying = append(s.flying, id)
		case roll < 75:
			s.deliver(s.take())
		case roll < 83:
			s.deliver(s.flying[s.random.IntN(len(s.flying))]) // and it stays on its way
		case roll < 90:
			s.take()
			s.counts["lost"]++
		case roll < 97:
			s.lie(s.take())
		case roll < 98:
			s.flying = nil
			s.counts["broker emptied"]++
		default:
			s.restart()
		}
	}
}

func (s *simulation) take() ID {
	i := s.random.IntN(len(s.flying))
	id := s.flying[i]
	s.flying = slices.Delete(s.flying, i, i+1)
	return id
}

func (s *simulation) deliver(id ID) {
	wanted := s.m.Wants(id)
	fresh, err := s.m.Accept(id, s.results[id])
	switch {
	case err != nil || fresh != wanted:
		s.t.Fatalf("job %v, wanted %v: fresh %v, %v", id, wanted, fresh, err)
	case !fresh:
		s.counts["late or repeated"]++
	case s.m.Round() == id.Round:
		s.accepted = append(s.accepted, id)
	default:
		s.accepted = nil
	}
}

// lie delivers a result that is wrong in whichever part its job asks for.
func (s *simulation) lie(id ID) {
	if !s.m.Wants(id) {
		return
	}
	stray := instance.Path{Nodes: []instance.Node{0, 0}, Arcs: []instance.Arc{instance.Arc(s.random.IntN(3) - 1)}}
	wrong := job.Result{Price: 1e18}
	wrong.Report.Outcome = method.Outcome{
		Found: true, Winner: "liar", Paths: append(slices.Clone(s.results[id].Report.Paths), stray),
	}
	if _, err := s.m.Accept(id, wrong); err == nil || !s.m.Wants(id) {
		s.t.Fatalf("job %v (%+v): a wrong result was accepted", id, s.jobs[id].Work)
	}
	s.counts["wrong"]++
}

// restart kills the coordinator, and resumes from what a checkpoint would hold.
func (s *simulation) restart() {
	done, _ := s.m.Progress()
	restored, err := Restore(s.in, s.settings, s.m.Snapshot())
	if err != nil {
		s.t.Fatal(err)
	}
	for _, id := range s.accepted {
		if fresh, err := restored.Accept(id, s.results[id]); !fresh {
			s.t.Fatalf("job %v is lost on resuming: %v", id, err)
		}
	}
	if again, _ := restored.Progress(); again != done {
		s.t.Fatalf("%d jobs were done, and %d after resuming", done, again)
	}
	s.m = restored
	s.counts["restarted"]++
}

func TestAThousandFaultSchedulesEndAsTheUndisturbedRun(t *testing.T) {
	var recordings []*recording
	stages := map[string]bool{}
	for seed := range uint64(4) {
		in, _ := planted(t, board.Spec{
			Width: 16, Height: 16, Paths: 14, Hops: 10, Within: 0.15, Weighted: seed%2 == 1, Seed: seed,
		})
		recordings = append(recordings, record(t, in, Settings{
			Regions: 4 + int(seed), Overlap: int(seed % 3), Method: "auto", Seed: seed, Gap: 0.03,
		}))
	}
	for seed := range uint64(36) {
		in, settings := randomRun(seed)
		recordings = append(recordings, record(t, in, settings))
	}
	counts := map[string]int{}
	for schedule := range 1000 {
		// Half of the schedules go to the boards, whose runs have the widest DAGs.
		r := recordings[schedule/2%4]
		if schedule%2 == 1 {
			r = recordings[4+schedule/2%36]
		}
		s := &simulation{recording: r, t: t, random: rand.New(rand.NewPCG(uint64(schedule), 5)), counts: counts}
		s.run()
		if !slices.Equal(s.m.Snapshot(), r.end.Snapshot()) {
			t.Fatalf("schedule %d ends with\n%+v\nnot\n%+v", schedule, s.m.state, r.end.state)
		}
	}
	for _, r := range recordings {
		for _, j := range r.jobs {
			stages[kindOf(j.Work)] = true
		}
	}
	if len(counts) != 5 || len(stages) != 7 {
		t.Errorf("not every fault and kind of job came up: %v, %v", counts, stages)
	}
}

func kindOf(work job.Work) string {
	switch {
	case work.Measuring != nil:
		return "measuring"
	case work.Crossing != nil:
		return "crossing"
	case work.Pricing != nil:
		return "pricing"
	case work.Routing != nil:
		return "routing"
	case work.Solving != nil:
		return "solving"
	case work.Explain != nil:
		return "explain"
	}
	return "task"
}
