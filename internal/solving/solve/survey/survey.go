// Package survey measures, inside one region, things that are true of the whole network:
// how short each request's paths can be, and what a group of requests must cost together.
//
// A path either stays in the region, where it can be measured, or reaches its border and comes back.
// So the lesser of the two lengths is a bound for the whole, and mostly it is the exact one.
package survey

import (
	"context"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/route/ball"
)

// Brief describes the region that a survey is of. It must hold every end and via of its requests.
type Brief struct {
	Border []instance.Node // the nodes with an arc to or from the rest of the network
}

// Sight is what a survey has seen of one request.
type Sight struct {
	// Least is, by weight, a length that no path is under: +Inf if there is none,
	// and 0 in a weight that the request's paths may have as much of as they like.
	Least []float64

	// Way holds the nodes of its shortest routes, and of those to and from each via.
	Way []instance.Node

	// Sure says that no route outside the region can be shorter.
	Sure bool
}

// Measure surveys each request of a region. Its only error is ctx's.
func Measure(ctx context.Context, in *instance.Instance, brief Brief) ([]Sight, error) {
	search, exits := ball.New(in, instance.NewAccess(in)), newExits(in, brief.Border)
	sights := make([]Sight, len(in.Requests))
	for i := range sights {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		sight := Sight{Least: make([]float64, len(in.Weights)), Sure: true}
		for weight := range in.Weights {
			if matters(in, i, weight) {
				inside, outside := sight.walk(search, in, i, weight), exits.detour(i, weight)
				sight.Least[weight] = min(inside, outside)
				sight.Sure = sight.Sure && inside <= outside
			}
		}
		sight.Way = instance.SortedSet(sight.Way)
		sights[i] = sight
	}
	return sights, nil
}

// matters reports whether it is of any use for a request's paths to be short in a weight.
func matters(in *instance.Instance, request, weight int) bool {
	_, high := in.Requests[request].Window(weight)
	return weight == in.Minimize || !math.IsInf(high, 1) || slices.ContainsFunc(in.Balance, func(rule instance.Balance) bool {
		return rule.Covers(request) && rule.Weight == weight
	})
}

// walk adds a request's shortest routes in one weight to the way. It returns the distance
// between the ends, or +Inf if they are not joined or a via is out of reach.
func (s *Sight) walk(search *ball.Search, in *instance.Instance, request, weight int) float64 {
	via := Via(in, &in.Requests[request])
	distance := math.Inf(1)
	for _, backward := range []bool{true, false} {
		search.Start(request, weight, backward)
		for arrived, left := false, len(via); !arrived || left > 0; {
			v, d := search.Next()
			if v < 0 {
				return math.Inf(1)
			}
			_, isVia := slices.BinarySearch(via, v)
			if isVia {
				left--
			}
			first := !arrived && search.Arrived(v)
			if first {
				arrived, distance = true, d
			}
			if first || isVia {
				s.Way = append(s.Way, search.Trace(v)...)
			}
		}
		if len(via) == 0 {
			break
		}
	}
	return distance
}

// Via returns, sorted, the nodes that a request's via puts on each of its paths.
func Via(in *instance.Instance, request *instance.Request) []instance.Node {
	nodes := slices.Clone(request.ViaNodes)
	for _, parallel := range request.ViaArcs {
		if len(parallel) > 0 {
			nodes = append(nodes, in.From[parallel[0]], in.To[parallel[0]])
		}
	}
	return instance.SortedSet(nodes)
}
