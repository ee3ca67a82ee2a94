package wire

import (
	"encoding/binary"

	"github.com/skein-solver/skein/internal/solving/instance"
)

const (
	mostNodes   = 1 << 28
	mostWeights = 1 << 12
)

// network is the part of an instance that grows with the arcs.
type network struct {
	Graph    *instance.Graph
	Weights  []instance.Weight
	Capacity []float64
}

// packNetwork encodes a network in about a byte for each end and whole-number weight of an arc,
// before compression.
func packNetwork(n network) []byte {
	g := n.Graph
	out := make([]byte, 0, 64+g.Arcs()*(3+len(n.Weights)))
	out = binary.AppendUvarint(out, uint64(g.Nodes))
	directed := byte(0)
	if g.Directed {
		directed = 1
	}
	out = appendDeltas(appendDeltas(append(out, directed), g.From), g.To)
	out = binary.AppendUvarint(out, uint64(len(n.Weights)))
	for _, weight := range n.Weights {
		out = appendFloats(appendBytes(out, []byte(weight.Name)), weight.Values)
	}
	return seal(appendFloats(out, n.Capacity))
}

func unpackNetwork(data []byte) (network, error) {
	raw, err := unseal(data, InstanceLimit)
	if err != nil {
		return network{}, err
	}
	r := newReader(raw)
	g := &instance.Graph{Nodes: r.count(mostNodes), Directed: r.count(1) == 1}
	g.From = readDeltas[instance.Node](r, 0, int64(g.Nodes))
	g.To = readDeltas[instance.Node](r, 0, int64(g.Nodes))
	n := network{Graph: g, Weights: make([]instance.Weight, r.count(mostWeights))}
	for i := range n.Weights {
		n.Weights[i] = instance.Weight{Name: string(r.bytes()), Values: r.column(g.Arcs())}
	}
	n.Capacity = r.column(g.Arcs())
	if err := r.finish(); err != nil {
		return network{}, err
	}
	return n, n.validate()
}

type packedInstance struct {
	Network []byte

	// Rules is a copy with the network and places left out, not a list of the rest,
	// so that a new field of Instance travels without a change here.
	Rules instance.Instance
}

// PackInstance encodes an instance without its places. Equal instances give equal bytes.
func PackInstance(in *instance.Instance) ([]byte, error) {
	packed := packedInstance{Network: packNetwork(network{in.Graph, in.Weights, in.Capacity}), Rules: *in}
	rules := &packed.Rules
	rules.Graph, rules.Weights, rules.Capacity, rules.Places = nil, nil, nil, nil
	return Pack(packed)
}

// UnpackInstance decodes and validates what PackInstance wrote.
func UnpackInstance(data []byte) (*instance.Instance, error) {
	var packed packedInstance
	if err := Unpack(data, InstanceLimit, &packed); err != nil {
		return nil, err
	}
	n, err := unpackNetwork(packed.Network)
	if err != nil {
		return nil, err
	}
	in := packed.Rules
	in.Graph, in.Weights, in.Capacity, in.Places = n.Graph, n.Weights, n.Capacity, nil
	return &in, validateRules(&in)
}
