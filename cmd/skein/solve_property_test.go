package main

import (
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/testing/oracle"
	"github.com/skein-solver/skein/problem"
)

// The whole product, from a problem file to a result file, must prove what exhaustive search finds.
func TestSolveAgreesWithExhaustiveSearch(t *testing.T) {
	const seeds = 40
	for i, flags := range [][]string{nil, {"--regions", "3", "--overlap", "1"}, {"--regions", "2", "--overlap", "0", "--method", "arc"}} {
		t.Run(fmt.Sprint(flags), func(t *testing.T) {
			t.Parallel()
			for seed := i * seeds; seed < (i+1)*seeds; seed++ {
				dir := t.TempDir()
				path := writeJSON(t, filepath.Join(dir, "problem.json"), problemFile(oracle.Random(uint64(seed))))
				status, output := runIn(t, dir, append([]string{"solve", path, "-o", "result.json", "--time-limit", "2m"}, flags...)...)
				if fault := judgeRun(compiled(t, path), resultIn(t, dir, output), status); fault != "" {
					t.Errorf("seed %d: %s\n%s", seed, fault, output)
				}
			}
		})
	}
}

func judgeRun(in *instance.Instance, result *problem.Result, status int) string {
	truth := oracle.Solve(in)
	if !truth.Feasible() {
		if result.Status != problem.Infeasible || status != exitInfeasible || result.Obstacle == nil {
			return fmt.Sprintf("%s with exit status %d, but there is no answer", result.Status, status)
		}
		return ""
	}
	paths := len(truth.Least) - 1
	if result.Status != problem.Optimal || status != 0 || len(result.Paths) != paths || !instance.Close(result.Objective, truth.Least[paths]) {
		return fmt.Sprintf("exit status %d, but the optimum has %d paths for %v", status, paths, truth.Least[paths])
	}
	if broken := problem.Verify(in, result); len(broken) > 0 {
		return broken[0]
	}
	return ""
}

type object = map[string]any

// problemFile states an instance as a user would, less what only a region can have.
func problemFile(in *instance.Instance) object {
	var nodes, arcs, requests, rules []object
	for v := range in.Nodes {
		nodes = append(nodes, object{"id": strconv.Itoa(v)})
	}
	for a := range in.From {
		arc := object{"from": in.From[a], "to": in.To[a]}
		for _, weight := range in.Weights[1:] {
			arc[weight.Name] = weight.Values[a]
		}
		if in.Capacity != nil {
			arc["capacity"] = in.Capacity[a]
		}
		arcs = append(arcs, arc)
	}
	for _, request := range in.Requests {
		requests = append(requests, requestEntry(in, request))
	}
	for _, rule := range in.Balance {
		if len(rule.Requests) > 0 {
			rules = append(rules, balanceEntry(in, rule))
		}
	}
	return object{
		"network":  object{"nodes": nodes, "arcs": arcs, "directed": in.Directed},
		"disjoint": []string{"node", "arc", "none"}[in.Disjoint], "shared_ends": in.SharedEnds, "minimize": in.Weights[in.Minimize].Name,
		"paths": requests, "avoid": areaEntry(in, in.Avoid), "balance": append([]object{}, rules...),
	}
}

func requestEntry(in *instance.Instance, r instance.Request) object {
	count, limits, via := object{"min": r.Min}, object{}, instance.Area{Nodes: r.ViaNodes}
	if r.Max != instance.Unlimited {
		count["max"] = r.Max
	}
	for _, limit := range r.Limits {
		limits[in.Weights[limit.Weight].Name] = object{"min": limit.Min, "max": math.Min(limit.Max, 1e6)}
	}
	for _, parallel := range r.ViaArcs {
		via.Arcs = append(via.Arcs, parallel[0])
	}
	if len(r.From) == 0 || len(r.To) == 0 {
		r.From, r.To = []instance.Node{0}, []instance.Node{1}
	}
	return object{
		"name": r.Name, "from": r.From, "to": r.To, "count": count, "quantity": r.Quantity,
		"limits": limits, "via": areaEntry(in, via), "avoid": areaEntry(in, r.Avoid),
	}
}

func areaEntry(in *instance.Instance, area instance.Area) object {
	pairs := [][]instance.Node{}
	for _, a := range area.Arcs {
		pairs = append(pairs, []instance.Node{in.From[a], in.To[a]})
	}
	return object{"nodes": append([]instance.Node{}, area.Nodes...), "arcs": pairs}
}

func balanceEntry(in *instance.Instance, rule instance.Balance) object {
	var names []string
	for _, r := range rule.Requests {
		names = append(names, in.Requests[r].Name)
	}
	entry := object{"weight": in.Weights[rule.Weight].Name, "paths": names}
	if rule.HasWithin {
		entry["within"] = rule.Within
		if around := []any{nil, "all", rule.Number}[rule.Around]; around != nil {
			entry["around"] = around
		}
	}
	if rule.HasSpread {
		entry["spread"] = rule.Spread
	}
	return entry
}
