// Package distance measures, inside one region, how short each request's paths can be in the whole network.
//
// A path either stays in the region, where it can be measured, or reaches its border and comes back.
// So the lesser of the two lengths is a bound for the whole, and mostly it is the exact one.
package distance

import (
	"context"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

// Proves is the kinds of rule under which the lengths are bounds. The rules that a search ignores only remove paths.
const Proves = instance.Restrictions | instance.ReverseWeights | instance.NodeWeights

// Brief describes the region that is measured. It must hold every end and stop of its requests.
type Brief struct {
	Border []instance.Node // the nodes with an arc to or from the rest of the network

	// Balanced lists the weights of the whole problem's balance rules, which a region lacks.
	Balanced []int `cbor:",omitempty"`
}

// Shortest is what has been measured of one request. Its field names are a stored format.
type Shortest struct {
	// Least is, by weight, a length that no path is under: +Inf if there is none,
	// and 0 in a weight that the request's paths may have as much of as they like.
	Least []float64

	// Way holds the nodes of its shortest routes, and of those to and from each stop.
	Way []instance.Node

	// Sure says that no route outside the region can be shorter.
	Sure bool
}

// Measure measures each request of a region, by a ball of Dijkstra's algorithm for each weight that matters.
// Its only error is ctx's.
func Measure(ctx context.Context, in *instance.Instance, brief Brief) ([]Shortest, error) {
	metrics := route.Metrics(in)
	ball, exits := search.NewBall(in, route.NewView(resource.NewTable(in)), metrics), NewExits(in, metrics, brief.Border)
	measured := make([]Shortest, len(in.Requests))
	for i := range measured {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		request, shortest := &in.Requests[i], Shortest{Least: make([]float64, len(in.Weights)), Sure: true}
		for weight := range in.Weights {
			if _, high := request.Window(weight); weight == in.Minimize || !math.IsInf(high, 1) ||
				slices.Contains(brief.Balanced, weight) {
				inside := shortest.walk(ball, in, i, weight) + AtEnds(request, &metrics[weight])
				outside := exits.Detour(i, weight)
				shortest.Least[weight] = min(inside, outside)
				shortest.Sure = shortest.Sure && inside <= outside
			}
		}
		shortest.Way = instance.SortedSet(shortest.Way)
		measured[i] = shortest
	}
	return measured, nil
}

// AtEnds returns the least that a metric adds at the two ends of a request's path.
func AtEnds(request *instance.Request, metric *route.Metric) float64 {
	if !metric.HasEnds() {
		return 0
	}
	return least(request.From, metric.End) + least(request.To, metric.End)
}

func least(nodes []instance.Node, value func(instance.Node) float64) float64 {
	found := math.Inf(1)
	for _, v := range nodes {
		found = min(found, value(v))
	}
	return found
}

// walk adds a request's shortest routes in one weight to the way. It returns the distance
// between the ends, or +Inf if they are not joined or a stop is out of reach.
func (s *Shortest) walk(ball *search.Ball, in *instance.Instance, request, weight int) float64 {
	via := Stops(in, &in.Requests[request])
	distance := math.Inf(1)
	for _, backward := range []bool{true, false} {
		ball.Start(request, weight, backward)
		for arrived, left := false, len(via); !arrived || left > 0; {
			v, d := ball.Next()
			if v < 0 {
				return math.Inf(1)
			}
			_, isVia := slices.BinarySearch(via, v)
			if isVia {
				left--
			}
			first := !arrived && ball.Arrived(v)
			if first {
				arrived, distance = true, d
			}
			if first || isVia {
				s.Way = append(s.Way, ball.Trace(v)...)
			}
		}
		if len(via) == 0 {
			break
		}
	}
	return distance
}

// Stops returns, sorted, the nodes that a request's stops or its route put on each of its paths.
func Stops(in *instance.Instance, request *instance.Request) []instance.Node {
	nodes := slices.Concat(request.ViaNodes, request.Route)
	for _, parallel := range request.ViaArcs {
		if len(parallel) > 0 {
			nodes = append(nodes, in.From[parallel[0]], in.To[parallel[0]])
		}
	}
	for _, parallel := range request.ViaDarts {
		if len(parallel) > 0 {
			nodes = append(nodes, in.From[parallel[0].Arc()], in.To[parallel[0].Arc()])
		}
	}
	return instance.SortedSet(nodes)
}
