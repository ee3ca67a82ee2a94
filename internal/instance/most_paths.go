package instance

import "math"

// VastRoom returns the number of paths from which on an arc's capacity is as good as none. It is as high as
// lets the room of all arcs be summed in an integer.
func (g *Graph) VastRoom() float64 { return float64(1 << 62 / max(g.Arcs(), 1024)) }

// MostPaths returns a number of paths that no valid answer exceeds, in O(requests + rules + arcs) time.
// Unlike a sum that stops at Unlimited, it is also true where billions fit.
func (in *Instance) MostPaths() int {
	total, apart := 0, in.OwnPathsApart()
	ownArcs := false // some request without a Max has paths that share no arc with any
	quantity := 0.0  // the least of those whose paths only capacities limit
	for i := range in.Requests {
		switch r := &in.Requests[i]; {
		case r.Max < Unlimited:
			total += r.Max
		case !in.SharedEnds:
			total += min(len(r.From), len(r.To))
		case in.Disjoint != NotDisjoint:
			ownArcs = true
		case apart[i]:
			total += in.Arcs()
		case quantity == 0 || r.Quantity < quantity:
			quantity = r.Quantity
		}
	}
	if ownArcs {
		total += in.Arcs()
	}
	if quantity > 0 {
		// Compiling has made sure that each of their paths takes an arc whose room is not vast.
		for _, capacity := range in.Capacity {
			if !math.IsInf(capacity, 1) {
				total += int(min(Above(capacity)/quantity, in.VastRoom()))
			}
		}
	}
	return total
}
