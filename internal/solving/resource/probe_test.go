package resource_test

import (
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

func TestProbeAgreesWithOccupancyAndPrices(t *testing.T) {
	for seed := range uint64(400) {
		in := oracle.Planned(seed)
		table := resource.NewTable(in)
		occupancy, prices := resource.NewOccupancy(table), resource.NewPrices(table)
		probe, paths := resource.NewProbe(occupancy, prices), oracle.Candidates(in)
		for k, path := range paths[:min(len(paths), 6)] {
			probe.Begin(path.Request)
			for i, a := range path.Arcs {
				step := instance.Step{Arc: a, Node: path.Nodes[i+1]}
				clashes, price := probe.At(resource.Through, step)
				if clashes != occupancy.At(resource.Through, step) || price != prices.At(resource.Through, step) {
					t.Fatalf("seed %d: %+v at a price of %v", seed, clashes, price)
				}
			}
			occupancy.Add(path)
			for _, h := range table.Holdings(nil, path) {
				prices.Set(h.ID, float64(k+1))
			}
		}
	}
}
