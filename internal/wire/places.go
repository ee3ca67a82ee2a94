package wire

import (
	"encoding/binary"
	"math"

	"github.com/skein-solver/skein/internal/instance"
)

// PackPlaces encodes the names and positions of an instance, which may be nil.
func PackPlaces(p *instance.Places) []byte {
	if p == nil {
		return nil
	}
	out := make([]byte, 0, 64+len(p.IDs.Text)+6*p.IDs.Len())
	out = appendNames(appendNames(appendNames(out, p.IDs), p.Labels), p.ArcIDs)
	out = appendFloats(appendFloats(appendFlag(out, p.Geographic), p.X), p.Y)
	out = appendDeltas(appendStrings(out, p.Regions), p.Region)

	out = binary.AppendUvarint(out, uint64(len(p.Shapes.X)))
	out = appendDeltas(appendFloats(appendFloats(out, p.Shapes.X), p.Shapes.Y), p.Shapes.Ends)
	out = binary.AppendVarint(appendBytes(appendBytes(out, []byte(p.CRS.Authority)), []byte(p.CRS.WKT)), int64(p.CRS.Code))
	out = binary.AppendUvarint(out, uint64(len(p.Filters)))
	for _, filter := range p.Filters {
		out = appendBytes(binary.AppendVarint(out, int64(filter.Request)), []byte(filter.Words))
	}
	out = appendBytes(appendStrings(appendStrings(out, p.Warnings), p.Notes), []byte(p.Gaps))
	return seal(appendNames(appendAccount(out, &p.Account), p.ArcNames))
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
	p := &instance.Places{IDs: r.names(g.Nodes), Labels: r.names(g.Nodes), ArcIDs: r.names(g.Arcs())}
	p.Geographic = r.count(1) == 1
	p.X, p.Y = r.column(g.Nodes), r.column(g.Nodes)
	p.Regions = r.strings()
	p.Region = readDeltas[int32](r, -1, int64(len(p.Regions)))
	if len(r.data) > 0 { // the first stored format ends here
		points := r.count(math.MaxInt32)
		p.Shapes.X, p.Shapes.Y = r.column(points), r.column(points)
		p.Shapes.Ends = r.ends(g.Arcs(), min(len(p.Shapes.X), len(p.Shapes.Y)))
		p.CRS = instance.CRS{Authority: string(r.bytes()), WKT: string(r.bytes()), Code: int(r.varint())}
		for range r.count(len(r.data)) {
			p.Filters = append(p.Filters, instance.Filter{Request: int(r.varint()), Words: string(r.bytes())})
		}
		p.Warnings, p.Notes, p.Gaps = r.strings(), r.strings(), string(r.bytes())
	}
	if len(r.data) > 0 { // the second ends here
		p.Account, p.ArcNames = r.account(g), r.names(g.Arcs())
	}
	if p.IDs.Len() != g.Nodes || len(p.X) != len(p.Y) || p.Region != nil && len(p.Region) != g.Nodes {
		r.fail()
	}
	return p, r.finish()
}
