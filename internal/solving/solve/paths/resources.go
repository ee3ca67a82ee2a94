package paths

import (
	"math"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/model"
)

// resources numbers what paths compete for, each with room for 1 in all: the arcs, then the nodes, then
// the berths. A berth is where node-disjoint paths of one request may share an end. Each of them
// takes a part of it, and a path that passes the node takes all of it.
type resources struct {
	in        *instance.Instance
	arcRoom   []float64 // by arc: the quantity it holds, or 0 if paths never compete for it
	berths    []berth
	berthsAt  map[instance.Node][]int32
	firstNode int32
	load      []float64 // by resource, for adding up; all 0 between uses
}

type berth struct {
	request int
	node    instance.Node
	part    float64
}

var nothing = model.Term{Index: -1}

func newResources(in *instance.Instance) resources {
	r := resources{in: in, arcRoom: make([]float64, in.Arcs()), firstNode: int32(in.Arcs()), berthsAt: map[instance.Node][]int32{}}
	isEnd, certain := make([]bool, in.Nodes), make([]bool, in.Nodes)
	for i := range in.Requests {
		for _, v := range in.Requests[i].CertainEnds() {
			certain[v] = true
		}
	}
	for i, request := range in.Requests {
		for _, ends := range [2][]instance.Node{request.From, request.To} {
			for _, v := range ends {
				if isEnd[v] = true; in.Disjoint == instance.NodeDisjoint && in.SharedEnds && !certain[v] {
					most := min(request.Max, max(len(in.Out().Of(v)), len(in.In().Of(v))))
					r.berthsAt[v] = append(r.berthsAt[v], int32(r.count()))
					r.berths = append(r.berths, berth{i, v, 1 / float64(max(most, 1))})
				}
			}
		}
	}
	for a := range r.arcRoom {
		switch {
		case in.Disjoint == instance.NotDisjoint:
			if in.Capacity != nil && !math.IsInf(in.Capacity[a], 1) {
				r.arcRoom[a] = instance.Above(in.Capacity[a])
			}
		case in.Disjoint == instance.ArcDisjoint || in.SharedEnds && isEnd[in.From[a]] && isEnd[in.To[a]]:
			r.arcRoom[a] = 1 // among node-disjoint paths, any other arc is guarded by a node
		}
	}
	r.load = make([]float64, r.count())
	return r
}

func (r *resources) clearLoad(support []share) {
	for _, s := range support {
		for _, use := range s.uses {
			r.load[use.Index] = 0
		}
	}
}

func (r *resources) count() int { return r.in.Arcs() + r.in.Nodes + len(r.berths) }

// onArc returns how much of an arc a path takes.
func (r *resources) onArc(a instance.Arc, quantity float64) float64 {
	if r.arcRoom[a] == 0 || r.in.Disjoint != instance.NotDisjoint {
		return r.arcRoom[a]
	}
	return quantity / r.arcRoom[a]
}

// atEnd returns what a path of the request takes by starting or ending at v.
func (r *resources) atEnd(request int, v instance.Node) model.Term {
	if !r.in.SharedEnds {
		return model.Term{Index: r.firstNode + int32(v), Value: 1}
	}
	for _, id := range r.berthsAt[v] {
		if b := r.berths[int(id)-r.in.Arcs()-r.in.Nodes]; b.request == request {
			return model.Term{Index: id, Value: b.part}
		}
	}
	return nothing
}

// uses returns all that a path takes.
func (r *resources) uses(p instance.Path) []model.Term {
	uses := make([]model.Term, 0, len(p.Nodes))
	for i, v := range p.Nodes {
		if i == 0 || i == len(p.Arcs) {
			if end := r.atEnd(p.Request, v); end != nothing {
				uses = append(uses, end)
			}
		} else if r.in.Disjoint == instance.NodeDisjoint {
			uses = append(uses, model.Term{Index: r.firstNode + int32(v), Value: 1})
			for _, id := range r.berthsAt[v] {
				uses = append(uses, model.Term{Index: id, Value: 1})
			}
		}
	}
	for _, a := range p.Arcs {
		if part := r.onArc(a, r.in.Requests[p.Request].Quantity); part > 0 {
			uses = append(uses, model.Term{Index: int32(a), Value: part})
		}
	}
	return uses
}

// exclusive reports whether any path that takes some of a resource takes it all.
func (r *resources) exclusive(id int32) bool {
	if id < r.firstNode {
		return r.in.Disjoint != instance.NotDisjoint
	}
	return int(id-r.firstNode) < r.in.Nodes
}
