package region

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// LowerPrices renumbers for the region those prices of the whole whose things lie in it.
func (r *Region) LowerPrices(whole []resource.Price) (local []resource.Price) {
	for _, price := range whole {
		var at int
		var inside bool
		if price.OnNode() {
			at, inside = slices.BinarySearch(r.WholeNode, instance.Node(price.Thing))
		} else {
			at, inside = slices.BinarySearch(r.WholeArc, instance.Arc(price.Thing))
		}
		price.Thing = int32(at)
		if inside {
			local = append(local, price)
		}
	}
	return local
}

// LiftPrices renumbers prices for the whole. It leaves out those on things that the region lacks.
func (r *Region) LiftPrices(local []resource.Price) (whole []resource.Price) {
	for _, price := range local {
		switch at := int(price.Thing); {
		case at >= 0 && price.OnNode() && at < len(r.WholeNode):
			price.Thing = int32(r.WholeNode[at])
		case at >= 0 && !price.OnNode() && at < len(r.WholeArc):
			price.Thing = int32(r.WholeArc[at])
		default:
			continue
		}
		whole = append(whole, price)
	}
	return whole
}
