package master

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

func TestPathsMeetTheRowsJustIfTheyFitTogether(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range uint64(600) {
		in, random := oracle.Mixed(seed), rand.New(rand.NewPCG(seed, 0))
		in.Apart = slices.DeleteFunc(in.Apart, func(rule instance.Apart) bool { return rule.Between })
		table, candidates := resource.NewTable(in), oracle.Candidates(in)
		rows, laid := NewRows(table, 1, nil), resource.NewOccupancy(table)
		load, counts := make([]float64, len(rows.Room)), make([]int, len(in.Requests))
		for range min(len(candidates), 30) {
			path := candidates[random.IntN(len(candidates))]
			if counts[path.Request] == MostPaths(table, path.Request) {
				continue
			}
			uses, fits := rows.AppendUses(nil, path), laid.Fits(path)
			over := func(u Use) bool { return load[u.Row]+u.Amount > rows.Room[u.Row] }
			if fits == slices.ContainsFunc(uses, over) {
				t.Fatalf("seed %d: %v fits: %v, but its uses are %v", seed, path, fits, uses)
			}
			outcomes[fits]++
			if fits {
				laid.Add(path)
				counts[path.Request]++
				for _, use := range uses {
					load[use.Row] += use.Amount
				}
			}
		}
	}
	if outcomes[true] < 500 || outcomes[false] < 500 {
		t.Errorf("too few paths of each kind: %v", outcomes)
	}
}

func TestTheTollsOfStepsNeverOverstateAPath(t *testing.T) {
	understated := 0
	for seed := range uint64(600) {
		in, random := oracle.Mixed(seed), rand.New(rand.NewPCG(seed, 0))
		rows, tariff := NewRows(resource.NewTable(in), 0, nil), &Tariff{}
		for range rows.Room {
			tariff.Price = append(tariff.Price, random.Float64())
		}
		for _, path := range oracle.Candidates(in) {
			owed, r := 0.0, path.Request
			for _, use := range rows.AppendUses(nil, path) {
				owed += tariff.Toll(use.Row, use.Amount)
			}
			paid := rows.EndToll(tariff, r, path.Nodes[0]) + rows.EndToll(tariff, r, path.Nodes[len(path.Arcs)])
			for i, a := range path.Arcs {
				paid += rows.ArcToll(tariff, r, a)
				if i > 0 {
					paid += rows.PassToll(tariff, r, path.Nodes[i])
				}
			}
			if !instance.AtMost(paid, owed) || rows.Exact() && !instance.AtMost(owed, paid) {
				t.Fatalf("seed %d: the steps of %v pay %v, and it owes %v", seed, path, paid, owed)
			}
			if !instance.AtMost(owed, paid) {
				understated++
			}
		}
	}
	if understated == 0 {
		t.Error("no path met a risk")
	}
}
