package verify

import (
	"maps"
	"slices"
	"sync"

	"github.com/skein-solver/skein/internal/instance"
)

// This file holds the verifier's rules between paths: sharing and balance.

func (v *verifier) checkArcSharing() {
	if v.in.Disjoint != instance.NotDisjoint {
		owner := make([]int32, v.in.Arcs()) // 1 + an index in v.paths
		for i, path := range v.paths {
			for _, a := range path.Arcs {
				if other := int(owner[a]) - 1; other >= 0 && other != i {
					v.report("%s and %s share %s", v.name(v.paths[other]), v.name(path), v.arcName(a))
				}
				owner[a] = int32(i + 1)
			}
		}
	}
	if v.in.Capacity == nil {
		return
	}
	load := map[instance.Arc]float64{}
	for _, path := range v.paths {
		for _, a := range path.Arcs {
			load[a] += v.in.Requests[path.Request].Quantity
		}
	}
	for _, a := range slices.Sorted(maps.Keys(load)) {
		if !instance.AtMost(load[a], v.in.Capacity[a]) {
			v.report("%s carries %.12g, over its capacity of %.12g", v.arcName(a), load[a], v.in.Capacity[a])
		}
	}
}

func (v *verifier) checkNodeSharing() {
	owner := make([]int32, v.in.Nodes) // 1 + an index in v.paths
	for i, path := range v.paths {
		for _, end := range [2]instance.Node{path.Nodes[0], path.Nodes[len(path.Arcs)]} {
			if other := int(owner[end]) - 1; other >= 0 && other != i && !v.in.SharedEnds {
				v.report("%s and %s share the end %q", v.name(v.paths[other]), v.name(path), v.in.NodeID(end))
			}
			owner[end] = int32(i + 1)
		}
	}
	if v.in.Disjoint != instance.NodeDisjoint {
		return
	}
	for i, path := range v.paths {
		for _, node := range path.Nodes[1:len(path.Arcs)] {
			if other := int(owner[node]) - 1; other >= 0 && other != i {
				v.report("%s and %s share the node %q", v.name(v.paths[other]), v.name(path), v.in.NodeID(node))
			}
			owner[node] = int32(i + 1)
		}
	}
}

func (v *verifier) checkBalances() {
	if len(v.in.Balance) == 0 {
		return
	}
	byRequest := make([][]numberedPath, len(v.in.Requests))
	for _, path := range v.paths {
		byRequest[path.Request] = append(byRequest[path.Request], path)
	}
	means := make([]func() float64, len(v.in.Weights)) // of all paths
	for weight := range means {
		means[weight] = sync.OnceValue(func() float64 { return v.mean(v.paths, weight) })
	}
	for rule := range v.in.Balance {
		v.checkBalance(rule, byRequest, means[v.in.Balance[rule].Weight])
	}
}

func (v *verifier) checkBalance(index int, byRequest [][]numberedPath, meanOfAll func() float64) {
	rule := &v.in.Balance[index]
	var covered []numberedPath
	var lengths []float64
	for _, request := range rule.Requests {
		for _, path := range byRequest[request] {
			covered = append(covered, path)
			lengths = append(lengths, v.in.Length(path.Path, rule.Weight))
		}
	}
	if len(covered) == 0 {
		return
	}
	weight := v.in.Weights[rule.Weight].Name
	if low, high := slices.Min(lengths), slices.Max(lengths); rule.HasSpread && !instance.AtMost(high, low+rule.Spread) {
		v.report("%s: %s is %.12g long in %q and %s is %.12g, more than %.12g apart", v.in.BalanceKey(index),
			v.name(covered[slices.Index(lengths, high)]), high, weight, v.name(covered[slices.Index(lengths, low)]), low, rule.Spread)
	}
	if !rule.HasWithin {
		return
	}
	centre := rule.Number
	switch rule.Around {
	case instance.AroundGroup:
		centre = v.mean(covered, rule.Weight)
	case instance.AroundAll:
		centre = meanOfAll()
	case instance.AroundNumber:
	}
	for i, length := range lengths {
		if !instance.AtMost((1-rule.Within)*centre, length) || !instance.AtMost(length, (1+rule.Within)*centre) {
			v.report("%s: %s is %.12g long in %q, not within %.12g of %.12g",
				v.in.BalanceKey(index), v.name(covered[i]), length, weight, rule.Within, centre)
		}
	}
}

func (v *verifier) mean(paths []numberedPath, weight int) float64 {
	total := 0.0
	for _, path := range paths {
		total += v.in.Length(path.Path, weight)
	}
	return total / float64(len(paths))
}
