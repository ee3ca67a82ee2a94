package partition

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

const (
	// A region is worth its borders if it holds this many requests, and this many times
	// the nodes that lie within half a long path of one node.
	leastRequests = 32
	leastBalls    = 16

	// Fewer regions than this all touch each other, so they could only be solved one by one.
	leastRegions = 6

	// Up to this many, regions of half the worthwhile size are better than idle workers.
	fewRegions = 8

	sampledRequests = 24
)

// Scale is the size of an instance's paths beside that of its network.
type Scale struct {
	Hops    int // of a long path
	Regions int // the number that suits the instance
	Overlap int // the hops that suit it
}

// Measure estimates the scale from a sample of the requests. It visits a node about once on average.
func Measure(in *instance.Instance) Scale {
	w := newWalker(in.Graph)
	hops, ball, visits := 1, 1, 0
	stride := max(1, len(in.Requests)/sampledRequests)
	for i := 0; i < len(in.Requests) && visits <= in.Nodes; i += stride {
		request := &in.Requests[i]
		var sizes []int
		arrived := false
		for w.start(request.From...); len(w.ring) > 0 && !arrived; w.step() {
			sizes = append(sizes, len(w.seen))
			arrived = slices.ContainsFunc(request.To, func(v instance.Node) bool { return w.visited[v] })
		}
		visits += len(w.seen)
		if arrived && len(sizes) > hops {
			hops, ball = len(sizes)-1, sizes[len(sizes)/2]
		}
	}
	roomFor := max(in.Nodes/(leastBalls*ball), min(2*in.Nodes/(leastBalls*ball), fewRegions))
	scale := Scale{Hops: hops, Regions: min(roomFor, len(in.Requests)/leastRequests), Overlap: max(2, hops/5)}
	if scale.Regions < leastRegions {
		scale.Regions = 1
	}
	return scale
}
