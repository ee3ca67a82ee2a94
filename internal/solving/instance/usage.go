package instance

// Usage counts what a set of paths occupies. The nodes, ends, arcs and capacities that paths
// compete for are the instance's resources, and this is where the rules for sharing them live.
// The paths need not be valid together: a heuristic may let them clash for a while.
type Usage struct {
	in     *Instance
	inside []int32   // by node: paths that pass through; nil unless node-disjoint
	ends   []int32   // by node: paths that start or end there
	uses   []int32   // by arc
	load   []float64 // by arc; nil without capacities
}

// NewUsage returns the usage of no paths.
func NewUsage(in *Instance) *Usage {
	u := &Usage{in: in, ends: make([]int32, in.Nodes), uses: make([]int32, in.Arcs())}
	if in.Disjoint == NodeDisjoint {
		u.inside = make([]int32, in.Nodes)
	}
	if in.Capacity != nil {
		u.load = make([]float64, in.Arcs())
	}
	return u
}

// Add records a path.
func (u *Usage) Add(p Path) { u.change(p, 1) }

// Remove forgets a path that was added.
func (u *Usage) Remove(p Path) { u.change(p, -1) }

func (u *Usage) change(p Path, by int32) {
	last := len(p.Nodes) - 1
	u.ends[p.Nodes[0]] += by
	u.ends[p.Nodes[last]] += by
	if u.inside != nil {
		for _, v := range p.Nodes[1:last] {
			u.inside[v] += by
		}
	}
	quantity := float64(by) * u.in.Requests[p.Request].Quantity
	for _, a := range p.Arcs {
		u.uses[a] += by
		if u.load != nil {
			if u.load[a] += quantity; u.uses[a] == 0 {
				u.load[a] = 0 // rounding must not pile up
			}
		}
	}
}

// PassClashes returns how many recorded paths a further one would clash with by passing v.
func (u *Usage) PassClashes(v Node) int32 {
	if u.inside == nil {
		return 0
	}
	return u.inside[v] + u.ends[v]
}

// EndClashes returns how many recorded paths a further one would clash with by ending at v.
func (u *Usage) EndClashes(v Node) int32 {
	var clashes int32
	if u.inside != nil {
		clashes = u.inside[v]
	}
	if !u.in.SharedEnds {
		clashes += u.ends[v]
	}
	return clashes
}

// ArcClashes returns how many recorded paths a further one would clash with on an arc.
// An exceeded capacity counts as one.
func (u *Usage) ArcClashes(a Arc, quantity float64) int32 {
	if u.in.Disjoint != NotDisjoint {
		return u.uses[a]
	}
	if u.load != nil && !AtMost(u.load[a]+quantity, u.in.Capacity[a]) {
		return 1
	}
	return 0
}

// Load returns the quantity on an arc of a network with capacities.
func (u *Usage) Load(a Arc) float64 { return u.load[a] }

// Fits reports whether a path that is not recorded clashes with none that is.
func (u *Usage) Fits(p Path) bool {
	last := len(p.Nodes) - 1
	if u.EndClashes(p.Nodes[0])+u.EndClashes(p.Nodes[last]) > 0 {
		return false
	}
	quantity := u.in.Requests[p.Request].Quantity
	for i, a := range p.Arcs {
		if u.ArcClashes(a, quantity) > 0 || i > 0 && u.PassClashes(p.Nodes[i]) > 0 {
			return false
		}
	}
	return true
}
