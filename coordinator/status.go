package coordinator

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/running/metrics"
	"github.com/skein-solver/skein/problem"
)

// ReadStatus returns what a state folder says of its run, live or not. It does not disturb the run.
func ReadStatus(folder string) (*Status, error) {
	// The lock is looked at first, so that a run that ends meanwhile is not taken for a killed one.
	live := checkpoint.Live(folder)
	status, err := readStatus(folder)
	switch missing := errors.Is(err, checkpoint.ErrNoRun); {
	case missing && !live && !checkpoint.Exists(folder):
		return nil, refusal{err}
	case missing:
		starting := Progress{Phase: "starting", Status: problem.Unknown}
		status = &Status{Format: checkpoint.Format, Stage: Running, Progress: starting}
	case err != nil:
		return nil, err
	}
	if status.Stage == Running && !live {
		status.stop(Stopped)
	}
	return status, nil
}

func readStatus(folder string) (*Status, error) {
	data, err := checkpoint.ReadStatus(folder)
	if err != nil {
		return nil, err
	}
	var status Status
	if err := json.Unmarshal(data, &status); err != nil || status.Format != checkpoint.Format {
		return nil, fmt.Errorf("the status file in %s is damaged or from another release; skein resume writes it anew",
			folder)
	}
	return &status, nil
}

func writeStatus(folder *checkpoint.Folder, status Status) error {
	data, err := json.Marshal(status)
	if err != nil {
		return err
	}
	return folder.WriteStatus(append(data, '\n'))
}

// stop clears what only a running run has.
func (s *Status) stop(stage Stage) {
	s.Stage, s.Phase, s.Broker, s.Present = stage, string(stage), "", nil
	s.JobsRunning, s.JobsWaiting, s.Workers = 0, 0, 0
}

// counts are the mishaps since this start.
type counts struct {
	retried, rejected, givenUp int
}

// published is what other goroutines may read of the run.
type published struct {
	Progress
	counts
	standing standing
}

func (d *driver) status() Status {
	f := d.ledger.figures
	s := Status{Format: checkpoint.Format, Stage: d.stage, Updated: time.Now().UTC(), Progress: Progress{
		Seconds: seconds(d.clock()), Round: d.round.number,
		Regions: d.round.regions, RegionsDone: d.round.regionsDone, JobsDone: d.run.JobsDone,
		Status: cmp.Or(f.status, problem.Unknown), Paths: f.paths, PathsBound: f.pathsBound,
		Penalty: f.penalty, PenaltyBound: f.penaltyBound, Objective: f.objective, Bound: f.bound,
	}}
	if d.stage != Running {
		s.stop(d.stage)
		return s
	}
	busy := map[string]int{}
	for _, p := range d.schedule.postings {
		busy[p.worker]++
	}
	s.JobsWaiting, s.JobsRunning = d.schedule.backlog+busy[""], len(d.schedule.postings)-busy[""]
	s.Present = d.pool.Workers()
	for i, worker := range s.Present {
		s.Present[i].Busy = min(busy[worker.Name], worker.Slots) // it may have fetched one ahead
		s.Workers += worker.Slots
	}
	if s.Phase = d.phase(s.Workers); d.pool.link.isReady() {
		s.Broker = d.pool.link.address
	}
	return s
}

func (d *driver) phase(slots int) string {
	switch link := d.pool.link; {
	case d.options.Connection.URL != "" && (!link.isReady() || !link.conn.Connected()):
		return "waiting for the broker"
	case slots == 0:
		return "waiting for a worker"
	case d.ledger.figures.status == problem.Infeasible:
		return "looking for the cause"
	case d.round.regions > 0:
		return "solving regions (" + d.round.kind + ")"
	}
	return "solving the whole network"
}

func (d *driver) publish() *published {
	now := &published{d.status().Progress, d.counts, d.standing(d.stage == Stopped)}
	now.standing.live = d.stage == Running
	d.published.Store(now)
	return now
}

// show tells the caller and the metrics where the run stands.
func (d *driver) show() {
	if now := d.publish(); d.options.Progress != nil {
		d.options.Progress(now.Progress)
	}
}

func (d *driver) samples() []metrics.Sample {
	p := cmp.Or(d.published.Load(), &published{})
	samples := []metrics.Sample{
		{Name: "run_seconds", Help: "Time spent on the run.", Value: p.Seconds},
		{Name: "round", Help: "The current round.", Value: float64(p.Round)},
		{Name: "regions", Help: "Regions of the current pass.", Value: float64(p.Regions)},
		{Name: "regions_done", Help: "Regions of the current pass that are done.", Value: float64(p.RegionsDone)},
		{Name: "workers", Help: "Jobs that the workers present can solve at once.", Value: float64(p.Workers)},
		{Name: "jobs_running", Help: "Jobs being solved.", Value: float64(p.JobsRunning)},
		{Name: "jobs_waiting", Help: "Jobs that wait for a worker.", Value: float64(p.JobsWaiting)},
		{Name: "jobs_done_total", Help: "Results accepted.", Value: float64(p.JobsDone)},
		{
			Name: "jobs_retried_total", Help: "Jobs that were lost or failed, and went out again.",
			Value: float64(p.retried),
		},
		{Name: "jobs_given_up_total", Help: "Jobs that the run went on without.", Value: float64(p.givenUp)},
		{Name: "results_rejected_total", Help: "Results that were malformed or wrong.", Value: float64(p.rejected)},
		{Name: "bound", Help: "Lower bound on the objective.", Value: p.Bound},
	}
	if p.Status != problem.Feasible && p.Status != problem.Optimal {
		return samples
	}
	return append(samples,
		metrics.Sample{Name: "objective", Help: "Objective of the best answer.", Value: p.Objective},
		metrics.Sample{Name: "penalty", Help: "Penalty of the best answer.", Value: float64(p.Penalty)},
		metrics.Sample{Name: "paths", Help: "Paths in the best answer.", Value: float64(p.Paths)},
		metrics.Sample{Name: "paths_bound", Help: "Upper bound on the number of paths.", Value: float64(p.PathsBound)},
	)
}
