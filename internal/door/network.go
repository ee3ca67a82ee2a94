package door

import (
	"bytes"
	"context"
	"encoding/json"
	"maps"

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
			return nil, input.Place{}.Mistakef("network."+key, "", "%s is no setting of a network's file; leave it out", key)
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
		return network.Load(ctx, source)
	})
}
