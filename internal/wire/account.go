package wire

import (
	"encoding/binary"
	"math"

	"github.com/skein-solver/skein/internal/instance"
)

// accountVersion starts the last part of the packed places, which older state folders lack.
const accountVersion = 1

func appendAccount(out []byte, a *instance.Account) []byte {
	out = binary.AppendUvarint(append(out, accountVersion), uint64(len(a.Decisions)))
	for _, d := range a.Decisions {
		out = appendTexts(out, d.About, d.ReadAs, d.Setting)
	}
	out = binary.AppendUvarint(out, uint64(len(a.Doubts)))
	for _, d := range a.Doubts {
		out = appendTexts(out, d.What, d.Noun, d.Remedy)
		out = appendDeltas(appendDeltas(out, d.Arcs), d.Nodes)
		out = appendFlag(appendDeltas(appendDeltas(out, d.Before), d.After), d.Unless)
	}
	out = binary.AppendUvarint(out, uint64(len(a.LeftOut.Causes)))
	for _, cause := range a.LeftOut.Causes {
		out = appendTexts(out, cause.Noun, cause.What)
	}
	out = binary.AppendUvarint(out, uint64(len(a.LeftOut.Links)))
	for _, link := range a.LeftOut.Links {
		out = binary.AppendUvarint(binary.AppendUvarint(out, uint64(link.From)), uint64(link.To))
		out = binary.AppendVarint(binary.AppendUvarint(out, uint64(link.Cause)), link.ID)
	}
	return out
}

func appendTexts(out []byte, texts ...string) []byte {
	for _, text := range texts {
		out = appendBytes(out, []byte(text))
	}
	return out
}

func (r *reader) text() string { return string(r.bytes()) }

func (r *reader) account(g *instance.Graph) (a instance.Account) {
	if r.count(accountVersion) != accountVersion {
		r.fail()
	}
	for left := r.count(len(r.data)); left > 0 && !r.broken; left-- {
		a.Decisions = append(a.Decisions, instance.Decision{About: r.text(), ReadAs: r.text(), Setting: r.text()})
	}
	arcs := func() []instance.Arc { return readDeltas[instance.Arc](r, 0, int64(g.Arcs())) }
	for left := r.count(len(r.data)); left > 0 && !r.broken; left-- {
		a.Doubts = append(a.Doubts, instance.Doubt{
			What: r.text(), Noun: r.text(), Remedy: r.text(),
			Arcs: arcs(), Nodes: readDeltas[instance.Node](r, 0, int64(g.Nodes)),
			Before: arcs(), After: arcs(), Unless: r.count(1) == 1,
		})
	}
	for left := r.count(len(r.data)); left > 0 && !r.broken; left-- {
		a.LeftOut.Causes = append(a.LeftOut.Causes, instance.Omission{Noun: r.text(), What: r.text()})
	}
	links := r.count(len(r.data))
	if links > 0 && a.LeftOut.Causes == nil {
		r.fail()
	}
	end := func() instance.Node { return instance.Node(r.count(min(g.Nodes+2*links, math.MaxInt32))) }
	for left := links; left > 0 && !r.broken; left-- {
		a.LeftOut.Links = append(a.LeftOut.Links, instance.Link{
			From: end(), To: end(), Cause: int32(r.count(len(a.LeftOut.Causes) - 1)), ID: r.varint(),
		})
	}
	return a
}
