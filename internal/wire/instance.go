package wire

import (
	"bytes"
	"slices"

	"github.com/fxamacker/cbor/v2"

	"github.com/skein-solver/skein/internal/instance"
)

type packedInstance struct {
	Network []byte

	// Rules is a copy with the network, the places and the requests' long lists left out, not a list
	// of the rest, so that a new field of Instance travels without a change here.
	Rules instance.Instance

	LongLists []byte `cbor:",omitempty"`
}

func newPackedInstance(in *instance.Instance) packedInstance {
	packed := packedInstance{Network: packNetwork(network{in.Graph, in.Weights, in.Capacity, in.Risks}), Rules: *in}
	rules := &packed.Rules
	rules.Graph, rules.Weights, rules.Capacity, rules.Risks, rules.Places = nil, nil, nil, nil, nil
	rules.Requests = slices.Clone(in.Requests)
	packed.LongLists = takeLongLists(rules.Requests)
	return packed
}

// PackInstance encodes an instance without its places. Equal instances give equal bytes.
func PackInstance(in *instance.Instance) ([]byte, error) { return Pack(newPackedInstance(in)) }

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
	in.Graph, in.Weights, in.Capacity, in.Risks, in.Places = n.Graph, n.Weights, n.Capacity, n.Risks, nil
	if err := restoreLongLists(in.Requests, packed.LongLists); err != nil {
		return nil, err
	}
	return &in, validateRules(&in)
}

var nilAsEmpty = must(cbor.EncOptions{NilContainers: cbor.NilContainerAsEmpty}.EncMode())

// SameProblem reports whether two instances have the same network, node ids and rules. Their packed forms
// may still differ, as when another release has read one of them, and kept less of what only people see.
func SameProblem(a, b *instance.Instance) bool {
	essence := func(in *instance.Instance) ([]byte, error) {
		packed := newPackedInstance(in)
		var ids instance.Names
		if in.Places != nil {
			ids = in.Places.IDs
		}
		return nilAsEmpty.Marshal([]any{packed, ids})
	}
	first, err := essence(a)
	second, otherErr := essence(b)
	return err == nil && otherErr == nil && bytes.Equal(first, second)
}
