package planner

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
	"github.com/skein-solver/skein/network"
	"github.com/skein-solver/skein/problem"
)

// What a file, or a sheet of one, may hold.
const (
	links    = "links"
	nodes    = "nodes"
	services = "services"
	turns    = "turns"
	aProblem = "problem"
	aPlan    = "plan"
)

// Reading says how to read a file.
type Reading struct {
	As    string // services, turns, problem or plan; "" only tells what the file holds
	Table string // for services: the keys of paths besides file, in JSON
}

// Contents is what a file holds.
type Contents struct {
	Parts    []Part         `json:"parts,omitempty"`
	Keys     map[string]any `json:"keys,omitempty" doc:"What it says, as keys of a problem"`
	Warnings []string       `json:"warnings,omitempty"`
}

// Part is a file or a sheet, with what it seems to hold. A sheet of no use has no role.
type Part struct {
	Role  string `json:"role"`
	Sheet string `json:"sheet,omitempty"`
}

// Inspect tells what a file that a planner has brought holds, or reads it as keys of a problem.
// The network may be nil, except for services.
func Inspect(ctx context.Context, path string, reading Reading, loaded *network.Network) (*Contents, error) {
	switch reading.As {
	case "":
		parts, err := identify(ctx, path, loaded)
		return &Contents{Parts: parts}, err
	case services:
		return readServices(ctx, path, reading.Table, loaded)
	case turns:
		return readTurns(ctx, path)
	case aProblem:
		return readProblem(ctx, path)
	case aPlan:
		return readPlan(path)
	}
	return nil, input.Errorf("as is %s; use services, turns, problem or plan", input.Quote(reading.As))
}

func readServices(ctx context.Context, path, settings string, loaded *network.Network) (*Contents, error) {
	var paths map[string]any
	if json.Unmarshal([]byte(cmp.Or(settings, "{}")), &paths) != nil || paths == nil || loaded == nil {
		return nil, input.Errorf("services need a network, and their table's settings as an object in JSON")
	}
	paths["file"] = path
	text, err := json.Marshal(map[string]any{"network": map[string]any{"ref": "loaded"}, "paths": paths})
	if err != nil {
		return nil, err
	}
	p, err := problem.Decode(ctx, "", bytes.NewReader(text), problem.DecodeOptions{
		Networks: func(string) (*network.Network, error) { return loaded, nil },
	})
	if err != nil {
		return nil, err
	}
	keys, warnings, err := problem.InlineTable(p, loaded)
	for i, warning := range warnings {
		warnings[i] = strings.ReplaceAll(warning, path, filepath.Base(path))
	}
	return &Contents{Keys: keys, Warnings: warnings}, err
}

func readTurns(ctx context.Context, path string) (*Contents, error) {
	file, err := input.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	via := table.Role{Name: "via", Headings: strings.Fields("via vianode through at")}
	layout := table.Layout{Required: []table.Role{table.From, via, table.To}}
	t, err := table.Open(file, layout, table.Options{})
	if err != nil {
		return nil, err
	}
	from, through, to := t.Column(layout, table.From), t.Column(layout, via), t.Column(layout, table.To)
	list := [][3]string{}
	for t.Next() {
		list = append(list, [3]string{string(t.Cells[from]), string(t.Cells[through]), string(t.Cells[to])})
	}
	return &Contents{Keys: map[string]any{"turns": list}, Warnings: t.Warnings}, t.Err()
}

func readPlan(path string) (*Contents, error) {
	plan, err := problem.ReadResult(path)
	if err != nil {
		return nil, err
	}
	paths := []any{}
	for _, old := range plan.Paths {
		paths = append(paths, map[string]any{"name": old.Name, "nodes": old.Nodes, "arc_ids": old.ArcIDs})
	}
	return &Contents{Keys: map[string]any{"paths": paths}}, nil
}

func readDocument(ctx context.Context, path string) (*document.Value, error) {
	file, err := input.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := file.Text("")
	if err != nil {
		return nil, err
	}
	return document.Read(path, text, input.Extension(path) == ".json")
}

// readProblem keeps every key, known or not, so that the page can drop no rule.
func readProblem(ctx context.Context, path string) (*Contents, error) {
	root, err := readDocument(ctx, path)
	if err != nil {
		return nil, err
	}
	if root.Kind != document.Map {
		return nil, input.Place{File: path}.Errorf("is %s, not a problem", root.Describe())
	}
	keys, err := entriesOf(root, path)
	return &Contents{Keys: keys}, err
}

var (
	ownKeys  = regexp.MustCompile(`^(where|limits|columns|node_columns|blank|lengths|arcs|nodes)$`)
	nameKeys = regexp.MustCompile(`^(from|to|name|group|id|label|is|not)$`)
)

// entriesOf spells a map's keys as the manual does, but for those that are the user's own, such as columns.
func entriesOf(m *document.Value, file string) (map[string]any, error) {
	entries := map[string]any{}
	for i := range m.Items {
		item := m.Items[i]
		key := item.Key
		if ownKeys.MatchString(m.Key) {
			item.Key = ""
		} else {
			key = input.Fold(key)
			item.Key = key
		}
		if _, twice := entries[key]; twice {
			at := input.Place{File: file, Line: int(item.Line)}
			return nil, at.Errorf("the key %s is given twice; remove one", input.Quote(key))
		}
		if item.IsNull() && (item.Text == "" || !nameKeys.MatchString(key)) {
			continue
		}
		value, err := valueOf(&item, file)
		if err != nil {
			return nil, err
		}
		entries[key] = value
	}
	return entries, nil
}

// plainNumber matches the numbers that JavaScript writes back as they were: 007 and 1e3 may be names.
var plainNumber = regexp.MustCompile(`^(0|-?[1-9]\d{0,8}|-?(0|[1-9]\d{0,8})\.\d{0,5}[1-9])$`)

func valueOf(v *document.Value, file string) (_ any, err error) {
	switch {
	case v.Kind == document.Map:
		return entriesOf(v, file)
	case v.Kind == document.List:
		list := make([]any, len(v.Items))
		for i := 0; i < len(list) && err == nil; i++ {
			item := v.Items[i]
			item.Key = v.Key
			list[i], err = valueOf(&item, file)
		}
		return list, err
	case v.Kind == document.Bare && (v.Text == "true" || v.Text == "false" || plainNumber.MatchString(v.Text)):
		return json.RawMessage(v.Text), nil
	}
	return v.Text, nil
}

// startOf returns the first part of a file's text, or nil if it is no text.
func startOf(ctx context.Context, path string) []byte {
	const most = 16 << 20
	file, err := input.Open(ctx, path)
	if err != nil {
		return nil
	}
	defer file.Close()
	text, err := file.Text("")
	if err != nil {
		return nil
	}
	start, _ := io.ReadAll(io.LimitReader(text, most)) // what was read is enough for a guess
	return start
}
