package door

import (
	"bytes"
	"context"
	"encoding/json"
	"maps"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/network"
	"github.com/skein-solver/skein/problem"
)

// LoadNetwork reads a network's files, to be kept for many problems. The file of nodes may be "".
// The settings are the other keys under a problem's network, and can name no further file.
func LoadNetwork(ctx context.Context, arcs, nodes string, settings map[string]any) (*network.Network, error) {
	keys := map[string]any{"arcs": []any{}}
	for _, key := range []string{"arcs", "nodes", "ref"} {
		if _, given := settings[key]; given {
			return nil, input.Place{}.Mistakef("network."+key, "",
				"%s is no setting of a network's file; leave it out", key)
		}
	}
	maps.Copy(keys, settings)
	text, err := json.Marshal(map[string]any{"network": keys, "paths": []any{}})
	if err != nil {
		return nil, err
	}
	return Read(ctx, func(ctx context.Context) (*network.Network, error) {
		p, err := problem.Decode(ctx, "", bytes.NewReader(text), problem.DecodeOptions{NoFiles: true})
		if err != nil {
			return nil, err
		}
		source := p.Network
		source.Arcs, source.ArcList, source.Nodes = arcs, nil, nodes
		loaded, err := network.Load(ctx, source)
		if err == nil {
			prepare(loaded)
		}
		return loaded, err
	})
}

// prepare builds what a network keeps between problems, so that the first is as quick as the rest.
// A wide table's later columns wait for their first use, as most are never used.
func prepare(n *network.Network) {
	const mostColumns = 6
	in := n.Instance()
	in.Out()
	in.In()
	weights := n.Weights()
	columns, _ := n.Columns()
	for _, name := range append([]string{"hops"}, columns[:min(len(columns), mostColumns)]...) {
		// A column's mistakes are for the problem that uses it.
		if slices.Contains(weights, name) {
			_, _ = n.Measure(name)
		} else {
			_, _ = n.Words(name)
		}
	}
}
