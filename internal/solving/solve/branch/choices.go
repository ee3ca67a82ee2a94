package branch

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/search"
	"github.com/skein-solver/skein/internal/solving/tree"
)

// What a choice says of an agent, its Who, and of an item, its What.
const (
	hasPaths    = iota // the request numbered Who has so many paths
	loses              // no agent keeps the earlier path with that number
	keeps              // the agent does
	startsAt           // its path starts at a node
	goesAlong          // its next arc
	avoids             // it does not take a dart
	neverHolds         // it does not hold a thing of the rule numbered Which
	alwaysHolds        // it does, so its rivals do not, or pay for it
)

// taking returns the choice that an agent takes a step.
func taking(ag *agent, step instance.Step) tree.Choice {
	if step.Arc == search.NoArc {
		return tree.Choice{Kind: startsAt, Who: int32(ag.index), What: int32(step.Node)}
	}
	return tree.Choice{Kind: goesAlong, Who: int32(ag.index), What: int32(step.Arc)}
}
