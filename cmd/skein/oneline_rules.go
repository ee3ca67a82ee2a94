package main

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/skein-solver/skein/internal/reading/condition"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/problem"
)

// ruleFlags add rules to a problem, whether a file or other flags state it.
type ruleFlags struct {
	apart, where             []string
	leastOverlap, viaInOrder bool
	previous                 string
}

func (f *ruleFlags) register(set *pflag.FlagSet) {
	set.StringArrayVar(&f.apart, "apart", nil, "also let no two paths share a risk named in this `COLUMN`, or a span")
	set.BoolVar(&f.leastOverlap, "least-overlap", false, "let paths share what they must, and as little as they can")
	set.StringArrayVar(&f.where, "where", nil,
		"use only arcs that pass this `TEST`, such as 'gbps>=100' or status!=retired")
	set.BoolVar(&f.viaInOrder, "via-in-order", false, "pass the via nodes in the order given")
	set.StringVar(&f.previous, "previous", "", "keep as many paths as possible of this earlier `RESULT`")
}

func (f *ruleFlags) addTo(p *problem.Problem) error {
	if p.Disjoint == "" && p.Apart == nil {
		p.Disjoint = problem.NodeDisjoint // a rule that is added must not lift the default
	}
	if len(f.apart) > 0 {
		p.Apart = append(p.Apart, problem.Apart{By: f.apart})
	}
	if f.previous != "" {
		p.Previous = &problem.Previous{File: f.previous, Penalty: cmp.Or(p.Previous, &problem.Previous{}).Penalty}
	}
	var faults []error
	if f.leastOverlap {
		faults = append(faults, soften(p))
	}
	if f.viaInOrder {
		faults = append(faults, orderVias(p))
	}
	if p.Where == nil {
		p.Where = map[string]problem.Filter{}
	}
	for _, text := range f.where {
		if err := condition.Add(p.Where, text); err != nil {
			faults = append(faults, usageErrorf("--where is %q; %v. Put it in quotes, or the shell takes > for its own",
				text, err))
		}
	}
	return errors.Join(faults...)
}

// soften gives a penalty to the disjointness and to each hard apart rule.
func soften(p *problem.Problem) error {
	switch kind := problem.Disjoint(input.Fold(string(p.Disjoint))); kind {
	case problem.NodeDisjoint, problem.ArcDisjoint:
		p.Apart, p.Disjoint = append(p.Apart, problem.Apart{By: []string{string(kind)}}), problem.NotDisjoint
	case problem.NotDisjoint, "":
		if len(p.Apart) == 0 {
			return usageErrorf("--least-overlap has nothing to lessen, as the paths may share everything; " +
				"set disjoint or apart")
		}
	}
	for i := range p.Apart {
		p.Apart[i].Penalty = cmp.Or(p.Apart[i].Penalty, 1)
	}
	return nil
}

func orderVias(p *problem.Problem) error {
	if !slices.ContainsFunc(p.Paths, func(r problem.Request) bool { return len(r.Via.Nodes) > 0 }) {
		return usageErrorf("--via-in-order has no nodes to order; name each with --via")
	}
	for i := range p.Paths {
		p.Paths[i].Via.Ordered = true
	}
	return nil
}

// parseEnds sets apart the ends that are two numbers, such as 2.35,48.85:
// unless a node has that name, it is a position.
func parseEnds(ends []string) (names []string, near []problem.Position) {
	for _, end := range ends {
		first, second, _ := strings.Cut(end, ",")
		x, xErr := strconv.ParseFloat(strings.TrimSpace(first), 64)
		y, yErr := strconv.ParseFloat(strings.TrimSpace(second), 64)
		if xErr != nil || yErr != nil || math.IsNaN(x+y) || math.IsInf(x+y, 0) {
			names = append(names, end)
		} else {
			near = append(near, problem.Position{X: x, Y: y, Name: end})
		}
	}
	return names, near
}
