package problem

import (
	"cmp"
	"context"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/words"
)

// previous compiles the earlier answer. Its requests and nodes need not exist any more.
func (c *compiler) previous(ctx context.Context) {
	if c.Previous == nil {
		return
	}
	k := top("previous")
	c.in.MovePenalty = cmp.Or(c.penalty(c.Previous.Penalty, k.to("penalty")), 1)
	paths, ok := c.earlierPaths(ctx, k)
	if !ok || c.network == nil {
		return
	}
	requests := requestNumbers(c.in)
	var gone, lacking, misfits []string
	withoutIDs := map[string]bool{}
	for _, path := range paths {
		fits := len(path.ArcIDs) == len(path.Nodes)-1
		withoutIDs[composed(path.Name)] = withoutIDs[composed(path.Name)] || !fits
		if !fits && len(path.ArcIDs) > 0 {
			misfits = append(misfits, path.Name)
		}
	}
	for _, path := range paths {
		if request, exists := requests[composed(path.Name)]; exists {
			nodes, lacks := c.oldNodes(path.Nodes)
			old := instance.OldPath{Request: request, Nodes: nodes}
			if !withoutIDs[composed(path.Name)] {
				old.Barred = c.otherArcs(nodes, path.ArcIDs)
			}
			c.in.Previous = append(c.in.Previous, old)
			lacking = append(lacking, lacks...)
		} else {
			gone = append(gone, path.Name)
		}
	}
	if len(misfits) > 0 {
		c.warnf(k, "the arc_ids of %s are not one for each step, so only the nodes count", input.QuoteAll(misfits))
	}
	if len(lacking) > 0 {
		c.warnf(k, "%s cannot be kept, for a node that the network lacks, such as %s",
			words.Count(len(lacking), "path"), input.Quote(lacking[0]))
	}
	switch {
	case len(paths) == 0:
		c.warnf(k, "it has no paths, so there is nothing to keep")
	case len(gone) == len(paths):
		c.warnf(k, "none of its paths has the name of a request, so there is nothing to keep; its first is named %s",
			input.Quote(gone[0]))
	case len(gone) > 0:
		c.warnf(k, "left out %s whose request no longer exists: %s",
			words.Count(len(gone), "path"), input.QuoteAll(gone))
	}
}

func (c *compiler) earlierPaths(ctx context.Context, k *key) ([]Path, bool) {
	switch {
	case c.Previous.File == "":
		return c.Previous.Paths, true
	case c.Previous.Paths != nil:
		c.faultf(k, "it has both file and paths; keep one")
		return nil, false
	}
	result, err := readResult(ctx, c.Previous.File)
	c.faults.Add(err)
	if err != nil {
		return nil, false
	}
	return result.Paths, true
}

// oldNodes returns a path's nodes, or else the first name that stands for none. A result names nodes by id alone.
func (c *compiler) oldNodes(names []string) (nodes []instance.Node, lacks []string) {
	for i, name := range names {
		v := instance.Node(c.network.Node(name))
		if v < 0 || c.Previous.File != "" && c.in.NodeID(v) != composed(name) {
			return nil, names[i : i+1]
		}
		nodes = append(nodes, v)
	}
	return nodes, nil
}

// otherArcs returns the arcs along some nodes that do not have the ids of the steps. A network without ids has none.
func (c *compiler) otherArcs(nodes []instance.Node, ids []string) (others []instance.Arc) {
	for i := 1; i < len(nodes) && c.in.Places.ArcIDs.Len() > 0; i++ {
		for _, step := range c.in.Out().Of(nodes[i-1]) {
			if step.Node == nodes[i] && composed(c.in.Places.ArcIDs.At(int(step.Arc))) != composed(ids[i-1]) {
				others = append(others, step.Arc)
			}
		}
	}
	return instance.SortedSet(others)
}
