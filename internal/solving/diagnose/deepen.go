package diagnose

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Finding is what a search adds to a reason. The zero value adds nothing. Its field names are a stored format.
type Finding struct {
	// Core, unless empty, is a part of the problem that was proven to have no answer on its own.
	Core []Clause

	// BothWays says that the problem has an answer if its arcs may be used in both directions.
	BothWays bool

	// Change, unless nil, makes the problem feasible, and Paths are then an answer.
	Change *Change
	Paths  []instance.Path

	// Overlap, unless nil, lets paths share at a penalty, and OverlapPaths are then an answer.
	Overlap      *Change         `cbor:",omitempty"`
	OverlapPaths []instance.Path `cbor:",omitempty"`
}

// Refutes reports whether the finding's paths are an answer to the unchanged instance,
// which only a defect in the method that called it infeasible can bring about.
func (f Finding) Refutes(in *instance.Instance) bool {
	return f.Change != nil && verify.Valid(in, f.Paths) || f.Overlap != nil && verify.Valid(in, f.OverlapPaths)
}

// The work that each step of Deepen may do, in units of about 10 ms.
const (
	shrinkWork   = 70
	bothWaysWork = 10
	nearestWork  = 270
	overlapWork  = 60
)

// Deepen solves variants of an infeasible instance, to narrow a Conflict down and to find the
// nearest problem that has an answer. Its work is counted, so it always finds the same, and comes
// to a few seconds at most; on a network too large for that it finds nothing.
func Deepen(ctx context.Context, in *instance.Instance, reason *instance.Reason, seed uint64) (Finding, error) {
	var finding Finding
	p, obstacle := &prober{ctx: ctx, seed: seed}, NewObstacle(in, reason)
	if obstacle.Cause == instance.Conflict {
		p.work += shrinkWork
		finding.Core = shrink(p, in, obstacle.Core)
		obstacle.Narrow(finding.Core)
	}
	p.work += bothWaysWork
	if p.affords(in, opening) && mostlyOneWay(in) {
		undirected := *in
		undirected.Graph = &instance.Graph{Nodes: in.Nodes, From: in.From, To: in.To}
		finding.BothWays = p.decide(&undirected).Found
	}
	p.work += nearestWork
	finding.Change, finding.Paths = nearest(p, in, obstacle)
	p.work = max(0, p.work) + overlapWork
	finding.Overlap, finding.OverlapPaths = leastOverlap(p, in, obstacle)
	return finding, p.err
}

// Check verifies a finding that may come from another machine, and its paths against the changed instance.
func (f Finding) Check(in *instance.Instance, reason *instance.Reason) error {
	known := setOf(NewObstacle(in, reason).Core)
	if slices.ContainsFunc(f.Core, func(c Clause) bool { return !known[c] }) {
		return errors.New("the conflict holds a rule that the problem lacks")
	}
	if f.Change != nil && f.Change.Kind == ChangePenalty || f.Overlap != nil && f.Overlap.Kind != ChangePenalty {
		return errors.New("a change is of the wrong kind")
	}
	return errors.Join(f.Change.check(in, f.Paths), f.Overlap.check(in, f.OverlapPaths))
}

// check verifies that paths are an answer after a change, which may be nil.
func (c *Change) check(in *instance.Instance, paths []instance.Path) error {
	if c == nil {
		return nil
	}
	if !c.fits(in) {
		return fmt.Errorf("the change %+v does not fit the problem", *c)
	}
	if broken := verify.Violations(c.Apply(in), paths); len(broken) > 0 {
		return fmt.Errorf("the nearest answer is not valid: %s", broken[0])
	}
	return nil
}
