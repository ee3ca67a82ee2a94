package bridge

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/telling/report"
	"github.com/skein-solver/skein/internal/telling/report/layout"
	"github.com/skein-solver/skein/problem"
)

// solved reads a call's problem again, which spares the process from keeping one for each result.
func (b *bridge) solved(ctx context.Context, c *call) (*instance.Instance, *problem.Result, error) {
	var result problem.Result
	if err := json.Unmarshal(c.Result, &result); err != nil {
		return nil, nil, err
	}
	in, err := b.read(ctx, c)
	return in, &result, err
}

func save(_ context.Context, c *call) (any, error) {
	var result problem.Result
	if err := json.Unmarshal(c.Result, &result); err != nil {
		return nil, err
	}
	return true, result.WriteFile(c.Path)
}

// report writes a report to a file, or answers with it if the path is an extension alone.
func (b *bridge) report(ctx context.Context, c *call) (any, error) {
	in, result, err := b.solved(ctx, c)
	if err != nil {
		return nil, err
	}
	if filepath.IsAbs(c.Path) {
		return true, report.Write(c.Path, c.Title, in, result)
	}
	var text strings.Builder
	err = report.Render(&text, c.Path, c.Title, in, result)
	return text.String(), err
}

// picture holds lines as pairs of float64, with a pair of NaN between two lines.
type picture struct {
	Network    []byte   `json:"network"`
	Paths      [][]byte `json:"paths"`
	Geographic bool     `json:"geographic"`
	CRS        string   `json:"crs"`
}

// pen draws a network at its own positions if every node has one, and else as the reports do.
type pen struct {
	in     *instance.Instance
	x, y   []float64
	shapes instance.Shapes
}

// draw answers with the paths' lines: for the verb lines only at real positions, and else with the network's too.
func (b *bridge) draw(ctx context.Context, c *call) (any, error) {
	in, result, err := b.solved(ctx, c)
	if err != nil {
		return nil, err
	}
	paths, broken := problem.NumberPaths(in, result.Paths)
	if len(broken) > 0 {
		return nil, input.Errorf("the network has changed since it was solved: %s", broken[0])
	}
	p := pen{in, in.Places.X, in.Places.Y, in.Places.Shapes}
	drawn := picture{Geographic: in.Places.Geographic, Paths: make([][]byte, len(paths))}
	if crs := in.Places.CRS; crs.Authority != "" {
		drawn.CRS = fmt.Sprintf("%s:%d", crs.Authority, crs.Code)
	} else {
		drawn.CRS = crs.WKT
	}
	if c.Verb == "lines" {
		if err := checkPlaced(in, paths); err != nil {
			return nil, err
		}
	} else if len(p.x) == 0 || slices.ContainsFunc(p.x, math.IsNaN) {
		made := layout.New(in)
		p, drawn.Geographic = pen{in: in, x: made.X, y: made.Y}, false
		for v := range p.y {
			p.y[v] = made.Height - p.y[v]
		}
	}
	for a := 0; a < len(in.From) && c.Verb == "draw"; a++ {
		drawn.Network = p.step(p.at(drawn.Network, in.From[a]), instance.Arc(a), in.To[a])
		drawn.Network = appendPoint(drawn.Network, math.NaN(), math.NaN())
	}
	for i, path := range paths {
		drawn.Paths[i] = p.at(nil, path.Nodes[0])
		for j, a := range path.Arcs {
			drawn.Paths[i] = p.step(drawn.Paths[i], a, path.Nodes[j+1])
		}
	}
	return drawn, nil
}

func checkPlaced(in *instance.Instance, paths []instance.Path) error {
	for _, path := range paths {
		for _, v := range path.Nodes {
			if len(in.Places.X) == 0 || math.IsNaN(in.Places.X[v]) {
				return input.Errorf("node %s has no position; give the nodes x and y, or lon and lat",
					input.Quote(in.NodeID(v)))
			}
		}
	}
	return nil
}

func (p *pen) at(line []byte, v instance.Node) []byte { return appendPoint(line, p.x[v], p.y[v]) }

// step follows an arc's course to one of its ends.
func (p *pen) step(line []byte, a instance.Arc, to instance.Node) []byte {
	x, y := p.shapes.Of(a)
	for i := range x {
		if p.in.To[a] != to {
			i = len(x) - 1 - i
		}
		line = appendPoint(line, x[i], y[i])
	}
	return p.at(line, to)
}

func appendPoint(line []byte, x, y float64) []byte {
	line = binary.NativeEndian.AppendUint64(line, math.Float64bits(x))
	return binary.NativeEndian.AppendUint64(line, math.Float64bits(y))
}
