// Pathfinder is the baseline of "bench/run first": a plain router by negotiated congestion, which shares no code
// with skein. It reads a chip's arcs.csv, nodes.csv and nets.csv, stops at its first valid answer, and writes
// that as a result file.
//
//	go run ./bench/pathfinder FOLDER RESULT.json
package main

import (
	"encoding/json"
	"fmt"
	"os"
	"time"
)

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintln(os.Stderr, "usage: pathfinder FOLDER RESULT.json")
		os.Exit(2)
	}
	if err := run(os.Args[1], os.Args[2]); err != nil {
		fmt.Fprintln(os.Stderr, "pathfinder:", err)
		os.Exit(1)
	}
}

type namedPath struct {
	Name    string             `json:"name"`
	Nodes   []string           `json:"nodes"`
	Arcs    []int32            `json:"arcs"`
	Lengths map[string]float64 `json:"lengths"`
}

func run(folder, output string) error {
	began := time.Now()
	c, err := readChip(folder)
	if err != nil {
		return err
	}
	result := map[string]any{"format": 1, "status": "unknown", "reason": "congestion remains", "paths": []namedPath{}}
	if routes := negotiate(c); routes != nil {
		seconds := time.Since(began).Seconds()
		paths, objective := c.name(routes)
		result = map[string]any{
			"format": 1, "status": "feasible", "objective": objective, "bound": 0, "paths_bound": len(paths), "paths": paths,
			"timeline": []map[string]any{{"seconds": seconds, "paths": len(paths), "objective": objective}},
		}
	}
	data, err := json.Marshal(result)
	if err != nil {
		return err
	}
	return os.WriteFile(output, data, 0o644)
}

func (c *chip) name(routes [][]int32) (paths []namedPath, objective float64) {
	for i, route := range routes {
		at, length := c.nets[i].from, 0.0
		nodes := []string{c.nodes[at].id}
		for _, e := range route {
			at = c.edges[e].other(at)
			nodes = append(nodes, c.nodes[at].id)
			length += c.edges[e].length
		}
		lengths := map[string]float64{"length": length, "hops": float64(len(route))}
		paths = append(paths, namedPath{c.nets[i].name, nodes, route, lengths})
		objective += length
	}
	return paths, objective
}
