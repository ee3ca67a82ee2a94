package report

import (
	"cmp"
	"encoding/json"
	"io"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/telling/itinerary"
	"github.com/skein-solver/skein/internal/telling/report/layout"
	"github.com/skein-solver/skein/partition"
	"github.com/skein-solver/skein/problem"
)

// payloadBudget is the most bytes of packed data. As Base64 they keep a page under 30 MB.
const payloadBudget = 21_000_000

// payload is what a page's script gets; viewer/model.js describes it as Payload.
type payload struct {
	Network    pageNetwork         `json:"network"`
	Paths      []pagePath          `json:"paths"`
	Links      []pageLink          `json:"links"`     // the fullest first; none if no arc has a capacity or two paths
	MoreLinks  int                 `json:"moreLinks"` // that are left out
	Weights    []pageWeight        `json:"weights"`
	Palette    []string            `json:"palette"`
	Unanswered bool                `json:"unanswered"` // any paths are no answer
	Changed    bool                `json:"changed"`    // the paths answer a changed problem
	Seconds    float64             `json:"seconds"`
	Timeline   []problem.Milestone `json:"timeline"`
	Jobs       []problem.Job       `json:"jobs"`
	Story      *story              `json:"story,omitempty"` // a report has it in its HTML

	scene   *scene
	drawing *layout.Drawing
	cells   []int32 // nil in a run of one region
	overlap []bool
}

type pagePath struct {
	Name    string         `json:"name"`
	Request int            `json:"request"`
	Shares  string         `json:"shares,omitempty"`
	Breaks  []string       `json:"breaks,omitempty"`
	Change  string         `json:"change,omitempty"`
	By      map[int]string `json:"by,omitempty"` // by the place of a node, the one of several arcs that leads to it
}

type pageLink struct {
	ID       string       `json:"id,omitempty"`
	Load     float64      `json:"load"`
	Capacity float64      `json:"capacity,omitempty"` // 0 for no limit
	Paths    []int        `json:"paths"`
	Arc      instance.Arc `json:"arc"`
}

type pageWeight struct {
	Name    string    `json:"name"`
	Lengths []float64 `json:"lengths"`
	Low     []float64 `json:"low"`  // nil if no rule limits this weight
	High    []float64 `json:"high"` // -1 for no limit
}

func newPayload(s *scene) *payload {
	p := &payload{
		Palette: palette, Unanswered: !s.answered(), Changed: s.result.Nearest != nil,
		Seconds: s.result.Stats.Seconds, Timeline: s.result.Timeline, Jobs: s.result.Jobs,
		scene: s, drawing: layout.New(s.in),
	}
	if stats := s.result.Stats; stats.Regions > 1 {
		p.cells, p.overlap = partition.Layout(s.in, min(stats.Regions, s.in.Nodes), max(stats.Overlap, 0))
	}
	p.addPaths()
	p.addLinks()
	for _, w := range s.weights() {
		weight := pageWeight{Name: s.in.Weights[w].Name, Lengths: s.lengths(w)}
		if bands := s.bands(w); slices.ContainsFunc(bands, band.limited) {
			for _, b := range bands {
				if math.IsInf(b.high, 1) {
					b.high = -1
				}
				weight.Low, weight.High = append(weight.Low, b.low), append(weight.High, b.high)
			}
		}
		p.Weights = append(p.Weights, weight)
	}
	return p
}

func (p *payload) withStory() *payload {
	if p.scene.result.Status != "" {
		p.Story = p.scene.story()
	}
	return p
}

func (p *payload) addPaths() {
	s := p.scene
	parallel, shares, changes := itinerary.Parallel(s.in, s.paths), s.shares(), s.changes()
	for i, name := range s.pathNames() {
		path := s.paths[i]
		shown := pagePath{Name: name, Request: path.Request, Shares: shares[i], By: map[int]string{}}
		if s.breaks != nil {
			shown.Breaks = s.breaks[i]
		}
		if changes != nil {
			shown.Change = changes[i]
		}
		for j, a := range path.Arcs {
			if by := parallel[s.in.Dart(a, path.Nodes[j])]; by != "" {
				shown.By[j+1] = by
			}
		}
		p.Paths = append(p.Paths, shown)
	}
}

func (p *payload) addLinks() {
	const mostLinks = 50_000
	in := p.scene.in
	if in.Capacity == nil && in.Disjoint != instance.NotDisjoint {
		return
	}
	links := p.scene.links(p.scene.paths)
	if in.Capacity == nil && !slices.ContainsFunc(links, func(l link) bool { return len(l.paths) > 1 }) {
		return
	}
	fullness := func(l link) float64 {
		if in.Capacity == nil {
			return 0
		}
		return l.load / in.Capacity[l.arc]
	}
	slices.SortFunc(links, func(a, b link) int {
		return cmp.Or(cmp.Compare(fullness(b), fullness(a)), cmp.Compare(b.load, a.load), cmp.Compare(a.arc, b.arc))
	})
	p.MoreLinks = max(len(links)-mostLinks, 0)
	for _, l := range links[:len(links)-p.MoreLinks] {
		shown := pageLink{ID: itinerary.ArcID(in, l.arc), Load: l.load, Paths: l.paths, Arc: l.arc}
		if fullness(l) > 0 {
			shown.Capacity = in.Capacity[l.arc]
		}
		p.Links = append(p.Links, shown)
	}
}

// packWithin returns the payload as compressed JSON. To fit the budget it gives up the names and
// bends of what plays no part, and then more and more of the arcs, but never a path.
func (p *payload) packWithin(budget int) ([]byte, error) {
	const mostLines = 4_000_000 // a browser draws more than these too slowly
	arcs, bends := p.scene.in.Arcs(), len(p.drawing.X)-p.scene.in.Nodes
	stride := 1 + (arcs-1)/mostLines
	for plain := arcs+bends > mostLines; ; plain = true {
		p.Network = p.network(stride, plain)
		packed, err := gzipped(func(w io.Writer) error { return json.NewEncoder(w).Encode(p) })
		if err != nil || len(packed) <= budget || plain && stride >= arcs {
			return packed, err
		}
		if plain {
			stride *= 1 + len(packed)/budget
		}
	}
}
