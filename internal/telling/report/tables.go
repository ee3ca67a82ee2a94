package report

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/telling/itinerary"
	"github.com/skein-solver/skein/internal/words"
)

// table is a sheet of a workbook or a layer of a map. A cell is a string, an int, a float64 or nil.
type table struct {
	name    string
	columns []string
	rows    [][]any
	places  []instance.Path // by row: a line, or a point if it has no arc; nil if the rows lie nowhere
}

func (t *table) add(cells ...any) { t.rows = append(t.rows, cells) }

func (t *table) addAt(place instance.Path, cells ...any) {
	t.places = append(t.places, place)
	t.add(cells...)
}

// addColumn appends a column, with a cell for each row.
func (t *table) addColumn(name string, cell func(row int) any) {
	t.columns = append(t.columns, name)
	for i := range t.rows {
		t.rows[i] = append(t.rows[i], cell(i))
	}
}

// kind returns a cell of the type that a column holds.
func (t *table) kind(column int) any {
	for _, row := range t.rows {
		if row[column] != nil {
			return row[column]
		}
	}
	return ""
}

func text(cell any) string {
	switch cell := cell.(type) {
	case string:
		return cell
	case int:
		return strconv.Itoa(cell)
	case float64:
		return words.Number(cell)
	}
	return ""
}

// tables returns all that a result has to tell, without the tables that would be empty.
func (s *scene) tables() []*table {
	paths := s.withRoutes(s.pathTable())
	all := []*table{
		paths, s.linkTable(), s.obstacleTable(), s.nodeTable(),
		listTable("broken", "rule", s.breaches), s.sharedTable(), listTable("moved", "name", s.moved()), s.unroutedTable(),
		s.summaryTable(), listTable("rules", "rule", s.rules()), listTable("warnings", "warning", s.result.Warnings),
	}
	return slices.DeleteFunc(all, func(t *table) bool { return len(t.rows) == 0 })
}

// pathTable has a row for each path. Those that are no answer say so, and what they break.
func (s *scene) pathTable() *table {
	t := &table{name: "paths", columns: []string{"path", "name", "from", "to"}}
	for i, path := range s.paths {
		start, goal := ends(path)
		t.addAt(path, i, s.in.Requests[path.Request].Name, s.in.NodeID(start), s.in.NodeID(goal))
	}
	fixed := []string{"path", "name", "from", "to", "nodes", "arcs", "kind", "stroke"}
	soft := s.in.Features().Has(instance.SoftApart) && s.caveat() == ""
	replanned := len(s.in.Previous) > 0 && s.caveat() == ""
	if soft || replanned {
		fixed = append(fixed, "shares", "change")
	}
	caveat := s.caveat()
	if caveat != "" {
		fixed = append(fixed, "caveat", "breaks")
		t.addColumn("caveat", func(int) any { return "no answer, but a path " + caveat })
		t.addColumn("breaks", func(i int) any { return strings.Join(s.breaks[i], "; ") })
	}
	for _, weight := range s.weights() {
		name := s.in.Weights[weight].Name
		if slices.Contains(fixed, strings.ToLower(name)) {
			name += " (weight)"
		}
		t.addColumn(name, func(i int) any { return s.in.Length(s.paths[i], weight) })
	}
	if soft {
		shares := s.shares()
		t.addColumn("shares", func(i int) any { return shares[i] })
	}
	if replanned {
		changes := s.changes()
		t.addColumn("change", func(i int) any { return changes[i] })
	}
	return t
}

// withRoutes adds each path's nodes, and its arcs by id if they have any.
func (s *scene) withRoutes(paths *table) *table {
	named := s.named()
	paths.addColumn("nodes", func(i int) any { return strings.Join(named[i].Nodes, " > ") })
	paths.addColumn("arcs", func(i int) any {
		arcs := named[i].ArcIDs
		if len(arcs) == 0 {
			for _, a := range s.paths[i].Arcs {
				arcs = append(arcs, strconv.Itoa(int(a)))
			}
		}
		return strings.Join(arcs, " > ")
	})
	return paths
}

// linkTable has a row for each arc that the paths use.
func (s *scene) linkTable() *table {
	t, links := &table{name: "links", columns: []string{"arc", "from", "to", "paths", "load"}}, s.links(s.paths)
	for _, l := range links {
		t.addAt(s.arcPath(l.arc), int(l.arc), s.in.NodeID(s.in.From[l.arc]), s.in.NodeID(s.in.To[l.arc]), len(l.paths),
			l.load)
	}
	if s.in.Capacity != nil {
		finite := func(i int, x float64) any {
			if capacity := s.in.Capacity[links[i].arc]; math.IsInf(capacity, 1) || capacity == 0 {
				return nil
			}
			return x
		}
		t.addColumn("capacity", func(i int) any { return finite(i, s.in.Capacity[links[i].arc]) })
		t.addColumn("percent_full", func(i int) any {
			return finite(i, math.Round(1e4*links[i].load/s.in.Capacity[links[i].arc])/100)
		})
	}
	if s.in.Places != nil && s.in.Places.ArcIDs.Len() > 0 {
		t.addColumn("arc_id", func(i int) any { return itinerary.ArcID(s.in, links[i].arc) })
	}
	if len(s.shared.Arcs) > 0 {
		t.addColumn("shared", func(i int) any {
			_, shared := slices.BinarySearch(s.shared.Arcs, links[i].arc)
			return map[bool]string{true: "yes", false: "no"}[shared]
		})
	}
	return t
}

func (s *scene) obstacleTable() *table {
	t := &table{name: "obstacle", columns: []string{"from", "to"}}
	for _, a := range s.blocked.Arcs {
		t.addAt(s.arcPath(a), s.in.NodeID(s.in.From[a]), s.in.NodeID(s.in.To[a]))
	}
	return t
}

// nodeTable lists the nodes of the obstacle, the shared ones, and the ends: of an answer, those in use.
func (s *scene) nodeTable() *table {
	t := &table{name: "nodes", columns: []string{"kind", "name"}}
	for v := range instance.Node(s.in.Nodes) {
		var kind string
		switch roles := s.roles[v]; {
		case s.answered() && roles&roleOnPath == 0:
			continue
		case roles&roleBlocked != 0:
			kind = "obstacle"
		case roles&roleShared != 0:
			kind = "shared"
		case roles&roleStart != 0:
			kind = "start"
		case roles&roleGoal != 0:
			kind = "end"
		default:
			continue
		}
		t.addAt(instance.Path{Nodes: []instance.Node{v}}, kind, s.in.NodeID(v))
	}
	return t
}

func (s *scene) sharedTable() *table {
	t := &table{name: "shared", columns: []string{"rule", "kind", "name", "paths", "penalty"}}
	for _, clash := range s.clashes {
		kind, name := clash.Describe(s.in)
		t.add(ruleOf(clash), kind, name, strings.Join(s.holders(clash), "; "),
			clash.Times*s.in.Apart[clash.Rule].Penalty)
	}
	return t
}

func (s *scene) unroutedTable() *table {
	t := &table{name: "unrouted", columns: []string{"name", "missing", "reason"}}
	for _, request := range s.unrouted() {
		t.add(request.Name, request.Missing, request.Reason)
	}
	return t
}

// summaryTable has one row, under the keys of the result file.
func (s *scene) summaryTable() *table {
	r, t := s.result, &table{name: "summary", rows: [][]any{nil}}
	put := func(name string, cell any) { t.addColumn(name, func(int) any { return cell }) }
	put("title", s.title)
	put("status", string(r.Status))
	if !s.answered() {
		put("reason", r.Reason)
		if r.Nearest != nil {
			put("nearest", r.Nearest.Change)
		}
		return t
	}
	put("paths", len(r.Paths))
	put("paths_bound", r.PathsBound)
	if r.Penalty != nil && r.PenaltyBound != nil {
		put("penalty", *r.Penalty)
		put("penalty_bound", *r.PenaltyBound)
	}
	put("objective", r.Objective)
	put("bound", r.Bound)
	return t
}

func listTable(name, column string, lines []string) *table {
	t := &table{name: name, columns: []string{column}}
	for _, line := range lines {
		t.add(line)
	}
	return t
}

// record returns a row by the names of its columns.
func (t *table) record(row int) map[string]any {
	record := make(map[string]any, len(t.columns))
	for i, name := range t.columns {
		record[name] = t.rows[row][i]
	}
	return record
}
