package columns

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/fxamacker/cbor/v2"

	"github.com/skein-solver/skein/internal/instance"
)

const cursorVersion = 1

// snapshot is the relaxation of one part of the score. A cursor is some snapshots, end to end. It only spares
// work: no claim rests on it, and what cannot be read is dropped.
type snapshot struct {
	Version  int
	Part     part
	Progress progress

	Rows        []int32 // those with a multiplier
	Multipliers []float64

	// Pools holds for each block the number of its columns, and for each of those its share in millionths and
	// its number of paths. A path is its request, its first node, its hops, and which step it takes from
	// each node. All are varints.
	Pools []byte
}

const wholeShare = 1e6

var decoding, _ = cbor.DecOptions{MaxArrayElements: math.MaxInt32}.DecMode()

func readCursor(data []byte) (byPart [leastCost + 1]*snapshot) {
	for len(data) > 0 {
		var piece snapshot
		var err error
		if data, err = decoding.UnmarshalFirst(data, &piece); err != nil {
			break
		}
		if piece.Version == cursorVersion && piece.Part <= leastCost && len(piece.Rows) == len(piece.Multipliers) {
			byPart[piece.Part] = &piece
		}
	}
	return byPart
}

func (s *snapshot) encode() []byte {
	if s == nil {
		return nil
	}
	data, _ := cbor.Marshal(s) // plain data cannot fail
	return data
}

func (r *relaxation) snapshot(state progress) *snapshot {
	s := &snapshot{Version: cursorVersion, Part: r.goal.part, Progress: state}
	for _, i := range r.live {
		if multiplier := r.rows[i].mean; multiplier > 0 {
			s.Rows, s.Multipliers = append(s.Rows, i), append(s.Multipliers, multiplier)
		}
	}
	put := func(numbers ...int) {
		for _, n := range numbers {
			s.Pools = binary.AppendUvarint(s.Pools, uint64(n))
		}
	}
	for _, pool := range r.pools {
		put(len(pool))
		for _, c := range pool {
			put(int(math.Round(c.share*wholeShare)), len(c.paths))
			for _, path := range c.paths {
				put(path.Request, int(path.Nodes[0]), len(path.Arcs))
				for i, a := range path.Arcs {
					put(slices.Index(r.in.Out().Of(path.Nodes[i]), instance.Step{Arc: a, Node: path.Nodes[i+1]}))
				}
			}
		}
	}
	r.budget.Spend(len(s.Pools) / 8)
	return s
}

// restore takes up a snapshot, which may be nil, and returns its progress.
func (r *relaxation) restore(s *snapshot) progress {
	if s == nil {
		return progress{}
	}
	for i, row := range s.Rows {
		if price := s.Multipliers[i]; row >= 0 && int(row) < len(r.rows) && price > 0 && price < math.MaxFloat64 &&
			!math.IsInf(r.Room[row], 1) {
			r.rows[row].multiplier, r.rows[row].mean = price, price
		}
	}
	data := &varints{rest: s.Pools}
	for b := range r.pools {
		for _, c := range r.pools[b] {
			c.share = 0
		}
		for range data.next(len(data.rest)) {
			share := float64(data.next(wholeShare+1)) / wholeShare
			paths := make([]instance.Path, data.next(r.blocks[b].paths+1))
			for i := range paths {
				paths[i] = data.path(r.in)
			}
			if data.damaged || !r.blocks[b].owns(paths) {
				return progress{}
			}
			c := r.newColumn(&r.blocks[b], paths, r.owed(paths))
			r.pools[b].add(c).share = share
			r.budget.Spend(2 + len(c.uses)/2)
		}
	}
	return s.Progress
}

// owns reports whether all paths are of the block's requests.
func (b *block) owns(paths []instance.Path) bool {
	return !slices.ContainsFunc(paths, func(path instance.Path) bool {
		return !slices.ContainsFunc(b.demands, func(d demand) bool { return d.request == path.Request })
	})
}

// varints reads numbers. Once one is missing or out of range, all are 0.
type varints struct {
	rest    []byte
	damaged bool
}

func (v *varints) next(under int) int {
	n, size := binary.Uvarint(v.rest)
	if v.damaged = v.damaged || size <= 0 || n >= uint64(under); v.damaged {
		return 0
	}
	v.rest = v.rest[size:]
	return int(n)
}

func (v *varints) path(in *instance.Instance) instance.Path {
	request, at, hops := v.next(len(in.Requests)), instance.Node(v.next(in.Nodes)), v.next(in.Nodes)
	path := instance.Path{Request: request, Nodes: make([]instance.Node, hops+1), Arcs: make([]instance.Arc, hops)}
	path.Nodes[0], v.damaged = at, v.damaged || hops == 0
	for i := range hops {
		steps := in.Out().Of(path.Nodes[i])
		if step := v.next(len(steps)); !v.damaged {
			path.Arcs[i], path.Nodes[i+1] = steps[step].Arc, steps[step].Node
		}
	}
	return path
}
