package master

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"

	"github.com/fxamacker/cbor/v2"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/level"
)

const snapshotVersion = 2

// snapshot is the relaxation of one level. A cursor is some snapshots, end to end. It only spares
// work: no claim rests on it, and what cannot be read is dropped.
type snapshot struct {
	Version  int
	Level    string
	Progress Progress

	Rows        []int32 // those with a multiplier
	Multipliers []float64

	// Pools holds for each block the number of its columns, and for each of those its share in millionths and
	// its number of paths. A path is its request, its first node, its hops, and which step it takes from
	// each node. All are varints.
	Pools []byte
}

const wholeShare = 1e6

var decoding, _ = cbor.DecOptions{MaxArrayElements: math.MaxInt32}.DecMode()

// Save returns a piece of a cursor.
func (r *Relaxation) Save() []byte {
	s := &snapshot{Version: snapshotVersion, Level: r.Objective.Name, Progress: r.Progress}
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
	for _, pool := range r.Pools {
		put(len(pool))
		for _, c := range pool {
			put(int(math.Round(c.Share*wholeShare)), len(c.Paths))
			for _, path := range c.Paths {
				put(path.Request, int(path.Nodes[0]), len(path.Arcs))
				for i, a := range path.Arcs {
					put(slices.Index(r.in.Out().Of(path.Nodes[i]), instance.Step{Arc: a, Node: path.Nodes[i+1]}))
				}
			}
		}
	}
	r.Budget.Spend(len(s.Pools) / 8)
	data, _ := cbor.Marshal(s) // plain data cannot fail
	return data
}

// lastOf returns the last snapshot of a level in a cursor, or nil.
func lastOf(cursor []byte, l *level.Level) (last *snapshot) {
	for decoder := decoding.NewDecoder(bytes.NewReader(cursor)); ; {
		var s snapshot
		if decoder.Decode(&s) != nil {
			return last
		}
		if s.Version == snapshotVersion && s.Level == l.Name && len(s.Rows) == len(s.Multipliers) {
			last = &s
		}
	}
}

// Restore takes up what a cursor holds of its level, and reports whether that was anything.
func (r *Relaxation) Restore(cursor []byte) bool {
	s := lastOf(cursor, r.Objective.Level)
	if s == nil {
		return false
	}
	for i, row := range s.Rows {
		r.setMultiplier(row, s.Multipliers[i])
	}
	data := &varints{rest: s.Pools}
	for b := range r.Pools {
		for _, c := range r.Pools[b] {
			c.Share = 0
		}
		for range data.next(len(data.rest)) {
			share := float64(data.next(wholeShare+1)) / wholeShare
			paths := make([]instance.Path, data.next(len(data.rest)+1))
			for i := range paths {
				paths[i] = data.path(r.in)
			}
			if data.damaged {
				return false
			}
			c := r.Lister.Column(b, paths)
			if c == nil {
				return false
			}
			r.Pools[b].Add(c).Share = share
		}
	}
	r.Progress = s.Progress
	return true
}

// varints reads numbers. Once one is missing or out of range, all are 0.
type varints struct {
	rest    []byte
	damaged bool
}

func (v *varints) next(under int) int {
	n, size := binary.Uvarint(v.rest)
	v.damaged = v.damaged || size <= 0 || n >= uint64(under)
	if v.damaged {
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
