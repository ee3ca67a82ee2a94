package report

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"

	"github.com/klauspost/compress/gzip"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/telling/report/layout"
	"github.com/skein-solver/skein/partition"
	"github.com/skein-solver/skein/problem"
)

// payloadBudget is the most bytes of packed data. As Base64 they keep a page under 30 MB.
const payloadBudget = 21_000_000

// payload is what a page's script gets; page/model.js describes it as Payload.
// The lists of type steps hold differences, which pack far better.
type payload struct {
	Network    pageNetwork         `json:"network"`
	Names      []string            `json:"names"` // of the paths
	Weights    []pageWeight        `json:"weights"`
	Palette    []string            `json:"palette"`
	Unanswered bool                `json:"unanswered"` // any paths answer a changed problem
	Seconds    float64             `json:"seconds"`
	Timeline   []problem.Milestone `json:"timeline"`
	Jobs       []problem.Job       `json:"jobs"`

	scene   *scene
	drawing *layout.Drawing
	cells   []int32 // nil in a run of one region
	overlap []bool
}

type pageNetwork struct {
	X       steps    `json:"x"`
	Y       steps    `json:"y"`
	Step    float64  `json:"step"`
	Roles   []role   `json:"roles"`
	Cells   []int32  `json:"cells"`
	IDs     []string `json:"ids"`
	Labels  []string `json:"labels"`
	From    steps    `json:"from"`
	Across  []int32  `json:"across"` // by arc: its head less its tail
	Paths   []steps  `json:"paths"`
	Blocked []int32  `json:"blocked"` // the two ends of each arc of the obstacle
	MadeUp  bool     `json:"madeUp"`
	Unnamed bool     `json:"unnamed"` // only nodes with a role have names
	Stride  int      `json:"stride"`  // one arc in so many is here
}

type pageWeight struct {
	Name    string    `json:"name"`
	Lengths []float64 `json:"lengths"`
	Low     []float64 `json:"low"`  // nil if no rule limits this weight
	High    []float64 `json:"high"` // -1 for no limit
}

type steps []int32

func differences(values []int32) steps {
	for i := len(values) - 1; i > 0; i-- {
		values[i] -= values[i-1]
	}
	return values
}

func newPayload(s *scene) *payload {
	p := &payload{
		Names: s.pathNames(), Palette: palette, Unanswered: !s.answered(),
		Seconds: s.result.Stats.Seconds, Timeline: s.result.Timeline, Jobs: s.result.Jobs,
		scene: s, drawing: layout.New(s.in),
	}
	if stats := s.result.Stats; stats.Regions > 1 {
		p.cells, p.overlap = partition.Layout(s.in, min(stats.Regions, s.in.Nodes), max(stats.Overlap, 0))
	}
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

// packWithin returns the payload as compressed JSON. To fit the budget it gives up the names of
// the nodes that play no part, and then more and more of the arcs, but never a path.
func (p *payload) packWithin(budget int) ([]byte, error) {
	const mostArcs = 4_000_000 // a browser draws more than these too slowly
	arcs := p.scene.in.Arcs()
	stride := 1 + (arcs-1)/mostArcs
	for unnamed := stride > 1; ; unnamed = true {
		p.Network = p.network(stride, unnamed)
		var packed bytes.Buffer
		zipper := gzip.NewWriter(&packed)
		if err := json.NewEncoder(zipper).Encode(p); err != nil {
			return nil, err
		}
		if err := zipper.Close(); err != nil || packed.Len() <= budget || unnamed && stride >= arcs {
			return packed.Bytes(), err
		}
		if unnamed {
			stride *= 1 + packed.Len()/budget
		}
	}
}

func (p *payload) network(stride int, unnamed bool) pageNetwork {
	s, in, d := p.scene, p.scene.in, p.drawing
	scale := min(max(32/d.Step, 1<<12), 1<<26)
	n := pageNetwork{Step: d.Step * scale, MadeUp: d.MadeUp, Unnamed: unnamed, Stride: stride}
	labelled := in.Places != nil && in.Places.Labels.Len() > 0

	numbers := make([]int32, in.Nodes) // from 1, in the page
	add := func(v instance.Node) int32 {
		if numbers[v] != 0 {
			return numbers[v] - 1
		}
		roles, id, label := s.roles[v], "", ""
		if roles != 0 || !unnamed {
			id, label = in.NodeID(v), in.NodeName(v)
		}
		if p.cells != nil {
			if n.Cells = append(n.Cells, p.cells[v]); p.overlap[v] {
				roles |= roleOverlap
			}
		}
		if labelled {
			n.Labels = append(n.Labels, label)
		}
		n.X, n.Y = append(n.X, int32(math.Round(d.X[v]*scale))), append(n.Y, int32(math.Round(d.Y[v]*scale)))
		n.Roles, n.IDs = append(n.Roles, roles), append(n.IDs, id)
		numbers[v] = int32(len(n.IDs))
		return numbers[v] - 1
	}
	for a := 0; a < in.Arcs(); a += stride {
		from := add(in.From[a])
		n.From, n.Across = append(n.From, from), append(n.Across, add(in.To[a])-from)
	}
	for v, roles := range s.roles {
		if roles != 0 || stride == 1 {
			add(instance.Node(v))
		}
	}
	for _, a := range s.blocked.Arcs {
		n.Blocked = append(n.Blocked, add(in.From[a]), add(in.To[a]))
	}
	for _, path := range s.paths {
		nodes := make([]int32, len(path.Nodes))
		for i, v := range path.Nodes {
			nodes[i] = add(v)
		}
		n.Paths = append(n.Paths, differences(nodes))
	}
	n.X, n.Y, n.From = differences(n.X), differences(n.Y), differences(n.From)
	return n
}
