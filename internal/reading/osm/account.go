package osm

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
)

// This file tells the draft which tags were not understood, and which ways and passages are left out.

// account notes what is doubtful or closed on an arc, and returns the directions that are closed.
func (c *cutter) account(arc int, p piece, v *verdict) instance.Way {
	way := v.way
	for _, d := range v.doubts {
		c.doubtOf("way", "with ", d).Add(arc)
	}
	gap := draft.Gap{From: draft.GapEnd(2*arc + 1), To: draft.GapEnd(2 * arc), ID: c.ways[p.way].id}
	closedBy := ""
	if v.closedBy != "" {
		closedBy, gap.Cause = v.closedBy, c.omission("way", v.closedBy)
	}
	for _, node := range p.nodes[1 : len(p.nodes)-1] {
		if c.marks[node]&onLeftOut != 0 {
			c.joints[int(node)] = gap.From
		}
		if c.marks[node]&(isStop|junction) != isStop {
			continue
		}
		stop := c.stops[int(node)]
		for _, d := range stop.doubts {
			c.doubtOf("way", "past a node with ", d).Add(arc)
		}
		if stop.way == instance.Closed {
			way, closedBy = instance.Closed, stop.closedBy
			gap.Cause, gap.ID = c.omission("node", stop.closedBy), c.nodes.at(int(node)).id
		}
	}
	if closedBy != "" {
		c.Gaps = append(c.Gaps, gap)
	}
	return way
}

// accountForNode is account for a node of the network. A path may end at a barrier.
func (c *cutter) accountForNode(v int, entering instance.Dart) {
	if c.marks[v]&onLeftOut != 0 {
		c.joints[v] = draft.GapEnd(entering)
	}
	if c.marks[v]&isStop == 0 {
		return
	}
	stop, id := c.stops[v], c.nodes.at(v).id
	for _, d := range stop.doubts {
		doubt := c.doubtOf("node", "with ", d)
		doubt.At = append(doubt.At, entering)
	}
	if stop.way == instance.Closed {
		at := draft.GapEnd(entering)
		c.Zones = append(c.Zones, strconv.FormatInt(id, 10))
		c.Gaps = append(c.Gaps, draft.Gap{From: at, To: at, Cause: c.omission("node", stop.closedBy), ID: id})
	}
}

func (c *cutter) omission(noun, tag string) int32 { return c.Omission(noun, "with "+input.Quote(tag)) }

func (c *cutter) doubtOf(noun, lead string, d doubt) *draft.Doubt {
	doubt := c.Doubt(noun, lead+input.Quote(d.key+"="+d.value)+", "+d.readAs)
	switch minutes := c.minutes; {
	case d.ofSpeed:
		doubt.Only = func(read *draft.Column) bool { return read == minutes }
	case noun == "way" && lead == "with " && doubt.Remedy == "" && !strings.ContainsAny(d.value, ";,|"):
		doubt.Remedy = fmt.Sprintf("to keep off them add where: {%s: {not: [%s]}}", input.Quote(d.key), input.Quote(d.value))
	}
	return doubt
}

// addGaps keeps the ways that are left out, from each place where they meet another way to the next.
func (c *cutter) addGaps() {
	for w := range c.ways {
		if c.ways[w].role != leftOut {
			continue
		}
		refs, _ := c.parts(w)
		for run := range runs(refs) {
			c.addGapsAlong(w, run)
		}
	}
}

func (c *cutter) addGapsAlong(w int, run []int64) {
	var last draft.GapEnd
	started := false
	for _, node := range run {
		end, onNetwork := c.joints[int(node)]
		if !onNetwork && c.marks[node]&leftOutJunction == 0 {
			continue
		}
		if !onNetwork {
			end = draft.GapEnd(-1 - node)
		}
		if started && end != last {
			cause := c.omission("way", c.judge.way(w).closedBy)
			c.Gaps = append(c.Gaps, draft.Gap{From: last, To: end, Cause: cause, ID: c.ways[w].id})
		}
		last, started = end, true
	}
}
