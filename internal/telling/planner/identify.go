package planner

import (
	"context"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
	"github.com/skein-solver/skein/network"
)

// This file guesses what a file holds. The page says what was guessed, and lets the planner overrule it.

// namedRoles are what the name of a file or a sheet suggests, the most telling first.
var namedRoles = []struct {
	role string
	name *regexp.Regexp
}{
	{turns, regexp.MustCompile(`(?i)(^|[^a-z])turns?([^a-z]|$)`)},
	{services, regexp.MustCompile(`(?i)service|demand|request|order(s|\b)|circuit|trips|traffic`)},
	{links, regexp.MustCompile(`(?i)link|edge|span|(^|[^a-z])arcs?([^a-z]|$)|road|fib(re|er)|street|track`)},
	{nodes, regexp.MustCompile(`(?i)node|site|cit(y|ies)|point|place|station|vert|\.co$`)},
}

func roleByName(name string) string {
	for _, named := range namedRoles {
		if named.name.MatchString(name) {
			return named.role
		}
	}
	return ""
}

var (
	pathsKey     = regexp.MustCompile(`(?im)(^|[{,])\s*["']?paths["']?\s*:`)
	networkKey   = regexp.MustCompile(`(?im)(^|[{,])\s*["']?network["']?\s*:`)
	statusKey    = regexp.MustCompile(`"status"\s*:`)
	gnpyServices = regexp.MustCompile(`"path-request"\s*:`)
	sndlibDemand = regexp.MustCompile(`(?m)^\s*DEMANDS\s*\(\s*[^\s)]|<demand\s`)
	pointShape   = regexp.MustCompile(`"type"\s*:\s*"Point"|<Point>`)
	lineShape    = regexp.MustCompile(`LineString`)
)

func identify(ctx context.Context, path string, loaded *network.Network) ([]Part, error) {
	file, err := input.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	name := filepath.Base(path)
	if file.IsArchive() {
		if book, err := table.OpenWorkbook(file); err == nil && len(book.Sheets()) > 0 {
			return identifySheets(book, name, loaded), nil
		}
	} else if parts := identifyText(startOf(ctx, path), name); parts != nil {
		return parts, nil
	}
	var opened []*input.File
	defer func() {
		for _, again := range opened {
			again.Close()
		}
	}()
	open := func(layout table.Layout) *table.Table {
		again, err := input.Open(ctx, path)
		if err != nil {
			return nil
		}
		opened = append(opened, again)
		t, _ := table.Open(again, layout, table.Options{}) // what is no table may be a network in another format
		return t
	}
	if role := roleOfTable(open, name, loaded); role != "" {
		return []Part{{Role: role}}, nil
	}
	if role := roleByName(name); role == nodes || role == services {
		return []Part{{Role: role}}, nil
	}
	return []Part{{Role: links}}, nil
}

// identifyText returns nil for what may be a table.
func identifyText(text []byte, name string) []Part {
	isYAML := slices.Contains([]string{".yaml", ".yml"}, input.Extension(name))
	switch {
	case isYAML || pathsKey.Match(text) && networkKey.Match(text):
		return []Part{{Role: aProblem}}
	case pathsKey.Match(text) && statusKey.Match(text) && !lineShape.Match(text):
		return []Part{{Role: aPlan}}
	case gnpyServices.Match(text):
		return []Part{{Role: services}}
	case sndlibDemand.Match(text):
		return []Part{{Role: links}, {Role: services}}
	case lineShape.Match(text):
		return []Part{{Role: links}}
	case pointShape.Match(text):
		return []Part{{Role: nodes}}
	}
	return nil
}

// identifySheets puts the sheets that are named for their role first, as the page takes the first of each role.
func identifySheets(book *table.Workbook, name string, loaded *network.Network) []Part {
	var named, others []Part
	for _, sheet := range book.Sheets() {
		open := func(layout table.Layout) *table.Table {
			t, _ := book.Table(layout, table.Options{Sheet: sheet}) // it lacks those headings
			return t
		}
		title := sheet
		if len(book.Sheets()) == 1 && roleByName(sheet) == "" {
			title = name
		}
		part := Part{Role: roleOfTable(open, title, loaded), Sheet: sheet}
		if part.Role != "" && roleByName(sheet) == part.Role {
			named = append(named, part)
		} else {
			others = append(others, part)
		}
	}
	parts := slices.Concat(named, others)
	if !slices.ContainsFunc(parts, func(p Part) bool { return p.Role != "" }) {
		parts[0].Role = links // whose reader then says what it misses
	}
	return parts
}

var (
	ofServices = regexp.MustCompile(
		`^(count|paths|quantity|qty|demand|via|avoid|group|route|request|service|pathbandwidth|apartfrom)$|^m(ax|in)count`)
	ofLinks = regexp.MustCompile(`^(km|cost|length|weight|distance|capacity|minutes|duct|srlg|oneway|reversecost)\b`)
	nodeID  = table.Role{Name: "id", Headings: strings.Fields("id nodeid node osmid vertex name label")}
	route   = table.Role{Name: "route", Headings: strings.Fields("route fixedroute")}
)

// roleOfTable returns "" for a table that is none of ours. A table that lacks a layout's headings opens as nil.
func roleOfTable(open func(table.Layout) *table.Table, name string, loaded *network.Network) string {
	named := roleByName(name)
	if t := open(table.Layout{Required: []table.Role{table.From, table.To}}); t != nil {
		has := func(pattern *regexp.Regexp) bool {
			return slices.ContainsFunc(t.Headings, func(heading string) bool {
				return pattern.MatchString(strings.ReplaceAll(input.Fold(heading), "_", ""))
			})
		}
		switch {
		case has(ofLinks) && !has(ofServices):
			return links
		case named != "" && named != nodes:
			return named
		case has(ofServices) && !has(ofLinks):
			return services
		}
		return links
	}
	if t := open(table.Layout{Required: []table.Role{nodeID}}); t != nil && (named == nodes || listsNodes(t, loaded)) {
		return nodes
	}
	if open(table.Layout{Required: []table.Role{route}}) != nil {
		return services
	}
	return ""
}

// listsNodes reports whether a table has positions, or begins with a node of the network.
func listsNodes(t *table.Table, loaded *network.Network) bool {
	has := func(field draft.NodeField) bool { return table.Layout{}.Find(t.Headings, draft.NodeRoles[field]) >= 0 }
	if has(draft.XField) || has(draft.LonField) {
		return true
	}
	return loaded != nil && t.Next() && loaded.Node(string(t.Cells[table.Layout{}.Find(t.Headings, nodeID)])) >= 0
}
