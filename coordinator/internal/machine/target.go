package machine

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
)

// target is the goals of a pass for the whole network, and each request's share in them.
// It does not change once made.
type target struct {
	in    *instance.Instance
	goals []balance.Goal
	spare []float64   // by goal: how far the wanted lengths' mean is above the goal's
	count []int       // by request: the paths expected
	gain  [][]float64 // by request and weight: the length that its paths should gain in all
}

// newTarget turns the balance rules into a target, from the lengths that paths are expected to have
// and the paths that there are.
func (m *Machine) newTarget(samples []balance.Sample, start []instance.Path, margin float64) *target {
	in := m.in
	t := &target{in: in, goals: balance.PlanGoals(in, m.units(), samples, margin), count: make([]int, len(in.Requests))}
	for range in.Requests {
		t.gain = append(t.gain, make([]float64, len(in.Weights)))
	}
	for _, sample := range samples {
		t.count[sample.Request]++
		for w, length := range sample.Lengths {
			t.gain[sample.Request][w] += length
		}
	}
	for _, goal := range t.goals {
		total, count := 0.0, 0
		for _, i := range goal.Requests {
			total, count = total+t.gain[i][goal.Weight], count+t.count[i]
		}
		t.spare = append(t.spare, total/float64(max(count, 1))-goal.Mean)
	}
	for _, sample := range balance.Measure(in, start) {
		for w, length := range sample.Lengths {
			t.gain[sample.Request][w] -= length
		}
	}
	return t
}

// growing lists the requests whose paths should gain length.
func (t *target) growing() (requests []int) {
	for i, gains := range t.gain {
		if slices.Max(gains) > instance.Tolerance/4 {
			requests = append(requests, i)
		}
	}
	return requests
}

// within returns the goals of a zone, numbered for its sorted requests. Its paths should together
// keep the length that they have, and gain what the requests that it owns should gain.
func (t *target) within(requests, owned []int, start []instance.Path) []balance.Goal {
	var goals []balance.Goal
	routed := map[int]int{}
	for _, path := range start {
		routed[path.Request]++
	}
	for g, goal := range t.goals {
		local, total, count := goal, 0.0, 0
		local.Requests = nil
		for k, request := range requests {
			if goal.Covers(request) {
				local.Requests = append(local.Requests, k)
				if goal.Mean > 0 {
					count += max(routed[request], t.count[request])
				}
			}
		}
		if len(local.Requests) == 0 {
			continue
		}
		for _, path := range start {
			if goal.Covers(path.Request) {
				total += t.in.Length(path, goal.Weight)
			}
		}
		for _, request := range owned {
			if goal.Covers(request) {
				total += t.gain[request][goal.Weight]
			}
		}
		if goal.Mean > 0 && count > 0 {
			local.Mean = total/float64(count) - max(t.spare[g], 0)
		}
		goals = append(goals, local)
	}
	return goals
}

// dropMeans leaves only the windows, for a pass whose paths' lengths cannot be foreseen.
func (t *target) dropMeans() {
	for g := range t.goals {
		t.goals[g].Mean = 0
	}
}
