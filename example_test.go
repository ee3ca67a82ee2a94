package skein_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/skein-solver/skein"
	"github.com/skein-solver/skein/network"
	"github.com/skein-solver/skein/problem"
)

// threeWays asks for paths from A to Z, which ways of 2, 9 and 10 km join.
func threeWays(count int) *problem.Problem {
	link := func(from, to string, km float64) network.Arc {
		return network.Arc{From: from, To: to, Weights: map[string]float64{"km": km}}
	}
	return &problem.Problem{
		Network: network.Source{ArcList: []network.Arc{
			link("A", "B", 1), link("B", "Z", 1),
			link("A", "C", 4), link("C", "Z", 5),
			link("A", "D", 5), link("D", "Z", 5),
		}},
		Minimize: "km",
		Paths: []problem.Request{
			{Name: "cable", From: []string{"A"}, To: []string{"Z"}, Count: &problem.Count{Min: count, Max: count}},
		},
	}
}

// Two paths of nearly equal length cannot use the shortest way.
func ExampleSolve() {
	p := threeWays(2)
	p.Balance = []problem.Balance{{Weight: "km", Within: new(0.1)}}
	result, err := skein.Solve(context.Background(), p, skein.Options{TimeLimit: time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	for _, path := range result.Paths {
		fmt.Println(result.Status, path.Nodes, path.Lengths["km"])
	}
	// Unordered output:
	// optimal [A C Z] 9
	// optimal [A D Z] 10
}

func ExampleSolve_file() {
	p, err := problem.Load("examples/france/problem.yaml")
	if err != nil {
		log.Fatal(err)
	}
	result, err := skein.Solve(context.Background(), p, skein.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %d paths cost %.2f\n", result.Status, len(result.Paths), result.Objective)
	// Output: optimal: 3 paths cost 354.24
}

func ExampleSolve_infeasible() {
	result, err := skein.Solve(context.Background(), threeWays(4), skein.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Obstacle.Kind)
	fmt.Println(result.Nearest.Change)
	// Output:
	// infeasible cut
	// ask for 3 paths in request "cable" instead of 4
}

// A run can be stopped on a rule of the caller's: here, at the first answer.
func ExampleOptions_progress() {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	result, err := skein.Solve(ctx, threeWays(3), skein.Options{Progress: func(p skein.Progress) {
		if p.Status == problem.Feasible {
			stop()
		}
	}})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(len(result.Paths), "paths of", result.Objective, "km")
	// Output: 3 paths of 21 km
}

func ExampleMistakes() {
	p := &problem.Problem{
		Network: network.Source{ArcList: []network.Arc{{From: "Paris", To: "Toulouse"}}},
		Paths:   []problem.Request{{From: []string{"Paris"}, To: []string{"Tolouse"}}},
	}
	_, err := skein.Solve(context.Background(), p, skein.Options{})
	for _, mistake := range skein.Mistakes(err) {
		fmt.Println(mistake.Place, mistake.Value, mistake.Suggestion)
	}
	// Output: paths[0].to Tolouse Toulouse
}
