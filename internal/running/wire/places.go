package wire

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// PackPlaces encodes the names and positions of an instance, which may be nil.
func PackPlaces(p *instance.Places) []byte {
	if p == nil {
		return nil
	}
	out := make([]byte, 0, 64+len(p.IDs.Text)+6*p.IDs.Len())
	for _, names := range []*instance.Names{&p.IDs, &p.Labels, &p.ArcIDs} {
		out = appendDeltas(appendBytes(out, names.Text), names.Ends)
	}
	geographic := byte(0)
	if p.Geographic {
		geographic = 1
	}
	out = appendFloats(appendFloats(append(out, geographic), p.X), p.Y)
	out = binary.AppendUvarint(out, uint64(len(p.Regions)))
	for _, name := range p.Regions {
		out = appendBytes(out, []byte(name))
	}
	return seal(appendDeltas(out, p.Region))
}

// UnpackPlaces decodes what PackPlaces wrote, and checks that it fits the graph.
func UnpackPlaces(data []byte, g *instance.Graph) (*instance.Places, error) {
	if len(data) == 0 {
		return nil, nil
	}
	raw, err := unseal(data, InstanceLimit)
	if err != nil {
		return nil, err
	}
	r := newReader(raw)
	p := &instance.Places{IDs: readNames(r, g.Nodes), Labels: readNames(r, g.Nodes), ArcIDs: readNames(r, g.Arcs())}
	p.Geographic = r.count(1) == 1
	p.X, p.Y = r.column(g.Nodes), r.column(g.Nodes)
	for range r.count(len(r.data)) {
		p.Regions = append(p.Regions, string(r.bytes()))
	}
	p.Region = readDeltas[int32](r, -1, int64(len(p.Regions)))
	if p.IDs.Len() != g.Nodes || len(p.X) != len(p.Y) || p.Region != nil && len(p.Region) != g.Nodes {
		r.fail()
	}
	return p, r.finish()
}

// readNames reads names, which are either none or as many as wanted.
func readNames(r *reader, wanted int) instance.Names {
	names := instance.Names{Text: r.bytes()}
	names.Ends = readDeltas[uint32](r, 0, min(int64(len(names.Text))+1, math.MaxUint32))
	if names.Len() != 0 && names.Len() != wanted || !slices.IsSorted(names.Ends) {
		r.fail()
	}
	return names
}
