package region

import (
	"slices"
	"sync"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// Cutter cuts regions out of one instance. It is safe for concurrent use.
type Cutter struct {
	in       *instance.Instance
	table    *resource.Table
	ends     []certainEnd
	classes  [][]class // by request: those that it is in; nil without apart rules
	previous [][]int   // by request: its indices in Previous; nil without any

	mutex sync.Mutex
	spare [][]instance.Node // arrays by site, all 0
}

type certainEnd struct {
	node    instance.Node
	request int
}

// class is one class of an apart rule.
type class struct{ rule, number int }

// NewCutter returns a cutter for an instance, in time by the requests and the rules' lists.
func NewCutter(in *instance.Instance) *Cutter {
	c := &Cutter{in: in, table: resource.NewTable(in)}
	for i := range in.Requests {
		for _, v := range in.Requests[i].CertainEnds() {
			c.ends = append(c.ends, certainEnd{v, i})
		}
	}
	if len(in.Apart) > 0 {
		c.classes = make([][]class, len(in.Requests))
	}
	for i, rule := range in.Apart {
		for number, requests := range rule.Classes {
			for _, request := range requests {
				c.classes[request] = append(c.classes[request], class{i, number})
			}
		}
	}
	if len(in.Previous) > 0 {
		c.previous = make([][]int, len(in.Requests))
	}
	for i, old := range in.Previous {
		c.previous[old.Request] = append(c.previous[old.Request], i)
	}
	return c
}

// cut is one region in the making.
type cut struct {
	*Cutter
	*Region
	local   []instance.Node // by site of the whole: 1 + its number in the region, or 0
	marked  []instance.Node // the risks among them
	nodeSet subsets[instance.Node]
	arcSet  subsets[instance.Arc]
}

// Cut returns the region on the given nodes with the given requests, both sorted, in time by its own size.
//
// The fixed paths are of other requests, and must include all that share a site with the nodes. Paths are
// valid in the region, beside its pinned ones, just if they are valid in the whole beside the fixed, and take
// no end that another request is sure to need; their penalties differ by a constant.
// A request whose stops or route lie outside is left with no source. The region has no balance rules,
// since what they allow depends on paths outside it.
func (c *Cutter) Cut(nodes []instance.Node, requests []int, fixed []instance.Path) *Region {
	in := c.in
	x := &cut{Cutter: c, local: c.borrow(), Region: &Region{WholeRequest: requests, Instance: &instance.Instance{
		Minimize: in.Minimize, Disjoint: in.Disjoint, SharedEnds: in.SharedEnds, MovePenalty: in.MovePenalty,
	}}}
	x.number(nodes)
	pinned, fixed := x.splitPinned(fixed)
	offLimits := x.addNodesOf(pinned)
	x.cutNetwork()
	x.Avoid, x.EndsOnly = x.area(in.Avoid), x.nodeSet.of(in.EndsOnly)
	taken := x.occupy(fixed)
	members := slices.Clone(requests)
	for _, request := range requests {
		x.Requests = append(x.Requests, x.request(in.Requests[request], taken, offLimits))
	}
	for _, path := range pinned {
		members = append(members, path.Request)
		x.pin(path)
	}
	x.cutApart(members)
	x.cutPrevious()

	for _, sites := range [][]instance.Node{x.WholeNode, x.marked} {
		for _, site := range sites {
			x.local[site] = 0
		}
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.spare = append(c.spare, x.local)
	return x.Region
}

func (c *Cutter) borrow() (local []instance.Node) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if len(c.spare) == 0 {
		return make([]instance.Node, c.table.Sites())
	}
	local, c.spare = c.spare[len(c.spare)-1], c.spare[:len(c.spare)-1]
	return local
}

func (x *cut) number(nodes []instance.Node) {
	x.WholeNode, x.nodeSet.part = nodes, nodes
	for i, v := range nodes {
		x.local[v] = instance.Node(i + 1)
	}
}

// nodes renumbers those of the nodes that lie in the region, and keeps their order.
func (x *cut) nodes(whole ...instance.Node) (local []instance.Node) {
	for _, v := range whole {
		if x.local[v] != 0 {
			local = append(local, x.local[v]-1)
		}
	}
	return local
}
