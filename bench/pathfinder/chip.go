package main

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// chip is an undirected network in which no edge is shorter than the Manhattan distance of its ends.
type chip struct {
	nodes []node
	edges []edge
	nets  []net
}

type node struct {
	id    string
	x, y  float64
	edges []int32
}

type edge struct {
	from, to         int32
	length, capacity float64
}

func (e *edge) other(v int32) int32 { return e.from ^ e.to ^ v }

type net struct {
	name     string
	from, to int32
}

// reader keeps the first mistake that it meets.
type reader struct {
	folder string
	ids    map[string]int32
	err    error
}

func readChip(folder string) (*chip, error) {
	c, r := &chip{}, &reader{folder: folder, ids: map[string]int32{}}
	for i, row := range r.rows("nodes.csv", "id", "x", "y") {
		r.ids[row[0]] = int32(i)
		c.nodes = append(c.nodes, node{id: row[0], x: r.number(row[1]), y: r.number(row[2])})
	}
	for _, row := range r.rows("arcs.csv", "from", "to", "length", "capacity") {
		c.edges = append(c.edges, edge{r.node(row[0]), r.node(row[1]), r.number(row[2]), r.number(row[3])})
	}
	for _, row := range r.rows("nets.csv", "name", "from", "to") {
		c.nets = append(c.nets, net{row[0], r.node(row[1]), r.node(row[2])})
	}
	if r.err != nil {
		return nil, r.err
	}
	for i, e := range c.edges {
		c.nodes[e.from].edges = append(c.nodes[e.from].edges, int32(i))
		c.nodes[e.to].edges = append(c.nodes[e.to].edges, int32(i))
	}
	return c, nil
}

func (r *reader) rows(name string, header ...string) [][]string {
	file, err := os.Open(filepath.Join(r.folder, name))
	if err != nil {
		r.err = cmp.Or(r.err, err)
		return nil
	}
	defer file.Close() //nolint:errcheck // it was only read
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) == 0 || !slices.Equal(rows[0], header) {
		r.err = cmp.Or(r.err, err, fmt.Errorf("%s must have the columns %q", name, header))
		return nil
	}
	return rows[1:]
}

func (r *reader) number(cell string) float64 {
	x, err := strconv.ParseFloat(cell, 64)
	r.err = cmp.Or(r.err, err)
	return x
}

func (r *reader) node(id string) int32 {
	v, known := r.ids[id]
	if !known && r.err == nil {
		r.err = fmt.Errorf("nodes.csv lacks %q", id)
	}
	return v
}
