package failure

import (
	"cmp"
	"encoding/json"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/problem"
)

const (
	tableFormat = 1

	// mostIdleLinks is the size of network up to which the arcs that never carry anything are listed too.
	mostIdleLinks = 10_000
)

// Table is what a study has found, and the content of its file.
type Table struct {
	Format     int      `json:"format"`
	Requests   int      `json:"requests" doc:"The requests that have a path in the plan"`
	Reroute    bool     `json:"reroute"`
	Unfinished int      `json:"unfinished" doc:"The failures that are still to be rerouted"`
	Warnings   []string `json:"warnings,omitempty"`
	Failures   []Row    `json:"failures" doc:"The worst first"`
	Links      []Link   `json:"links,omitempty"`
}

// Row is one failure. Restored, Status and Paths are set once it is rerouted.
type Row struct {
	Kind  string         `json:"kind"`
	Name  string         `json:"name"`
	From  string         `json:"from,omitempty"`
	To    string         `json:"to,omitempty"`
	Arcs  []instance.Arc `json:"arcs,omitempty" doc:"The arcs that it closes"`
	Nodes []string       `json:"nodes,omitempty" doc:"The nodes that it closes"`

	Hit          []string `json:"hit"`
	Lost         []string `json:"lost"`
	LostQuantity float64  `json:"lost_quantity"`
	PathsHit     int      `json:"paths_hit"`

	Restored *int           `json:"restored,omitempty"`
	Status   problem.Status `json:"status,omitempty"`
	Paths    []problem.Path `json:"paths,omitempty"`

	failure *failure
}

// Link is the most that an arc carries, in the plan or after any failure.
type Link struct {
	Arc          int      `json:"arc"`
	ID           string   `json:"id,omitempty"`
	From         string   `json:"from"`
	To           string   `json:"to"`
	Capacity     *float64 `json:"capacity,omitempty"`
	Load         float64  `json:"load"`
	WorstLoad    float64  `json:"worst_load"`
	WorstFailure *string  `json:"worst_failure" nullable:"true" doc:"Null if no failure adds to its load"`
}

// Unrestored returns the number of paths that stay down.
func (r *Row) Unrestored() int { return r.PathsHit - *cmp.Or(r.Restored, new(0)) }

// Table returns what is known so far.
func (s *Study) Table() *Table {
	t := &Table{
		Format: tableFormat, Reroute: s.Scope.Reroute, Unfinished: len(s.Unfinished()), Warnings: s.Warnings(),
		Failures: make([]Row, len(s.failures)),
	}
	for _, paths := range s.byRequest {
		t.Requests += min(len(paths), 1)
	}
	for i := range s.failures {
		t.Failures[i] = s.row(&s.failures[i])
	}
	slices.SortStableFunc(t.Failures, func(a, b Row) int {
		return cmp.Or(cmp.Compare(b.LostQuantity, a.LostQuantity), cmp.Compare(len(b.Lost), len(a.Lost)),
			cmp.Compare(b.Unrestored(), a.Unrestored()), cmp.Compare(len(b.Hit), len(a.Hit)))
	})
	if t.Reroute {
		t.Links = s.links(t.Failures)
	}
	return t
}

func (s *Study) row(f *failure) Row {
	in, area := s.In, s.areaOf(f.Thing)
	row := Row{Name: s.nameOf(f.Thing), Arcs: area.Arcs, Lost: []string{}, PathsHit: len(f.hit), failure: f}
	row.Kind, _ = f.Describe(in)
	switch f.Kind {
	case verify.ArcThing:
		row.From, row.To = in.NodeID(in.From[f.A]), in.NodeID(in.To[f.A])
	case verify.SpanThing:
		row.From, row.To = in.NodeID(instance.Node(f.A)), in.NodeID(instance.Node(f.B))
	}
	for _, v := range area.Nodes {
		row.Nodes = append(row.Nodes, in.NodeID(v))
	}
	down := map[int]int{} // by request
	for _, path := range f.hit {
		down[s.paths[path].Request]++
	}
	if f.outcome != nil {
		row.Restored, row.Status = new(len(f.outcome.Paths)), f.outcome.Status
		row.Paths = problem.NamePaths(in, f.outcome.paths())
		for _, path := range f.outcome.Paths {
			down[path.Request]--
		}
	}
	for _, number := range slices.Sorted(maps.Keys(down)) {
		request := &in.Requests[number]
		row.Hit = append(row.Hit, request.Name)
		if down[number] == len(s.byRequest[number]) {
			row.Lost = append(row.Lost, request.Name)
			row.LostQuantity += request.Quantity
		}
	}
	return row
}

func (s *Study) links(rows []Row) []Link {
	in := s.In
	carry := func(loads map[instance.Arc]float64, path instance.Path, sign float64) {
		for _, a := range path.Arcs {
			loads[a] += sign * in.Requests[path.Request].Quantity
		}
	}
	planned := map[instance.Arc]float64{}
	for _, path := range s.paths {
		carry(planned, path, 1)
	}
	worst, blamed := maps.Clone(planned), map[instance.Arc]*string{}
	for i, row := range rows {
		if row.Restored == nil {
			continue
		}
		change := map[instance.Arc]float64{}
		for _, path := range row.failure.hit {
			carry(change, s.paths[path], -1)
		}
		for _, path := range row.failure.outcome.paths() {
			carry(change, path, 1)
		}
		for a, more := range change {
			if load := planned[a] + more; !instance.AtMost(load, worst[a]) {
				worst[a], blamed[a] = load, &rows[i].Name
			}
		}
	}
	var links []Link
	for a := range instance.Arc(in.Arcs()) {
		if worst[a] == 0 && in.Arcs() > mostIdleLinks {
			continue
		}
		link := Link{
			Arc: int(a), ID: s.arcID(a), From: in.NodeID(in.From[a]), To: in.NodeID(in.To[a]),
			Load: planned[a], WorstLoad: worst[a], WorstFailure: blamed[a],
		}
		if in.Capacity != nil && !math.IsInf(in.Capacity[a], 1) {
			link.Capacity = &in.Capacity[a]
		}
		links = append(links, link)
	}
	return links
}

// Write writes the table as JSON.
func (t *Table) Write(w io.Writer) error { return json.NewEncoder(w).Encode(t) }
