package method

import "github.com/skein-solver/skein/internal/instance"

// Gains reports whether merging another outcome would give a better answer, a lower cap,
// a higher bound at the count of the answer, or a proof of infeasibility.
func (o *Outcome) Gains(in *instance.Instance, other Outcome) bool {
	trial := *o
	count, penalty := max(len(o.Paths), in.Required()), o.Score(in).Penalty
	ours, theirs := o.Least(count, penalty), other.Least(count, penalty)
	return other.Found && trial.Offer(in, other.Paths, other.Winner) ||
		other.Capped && (!o.Capped || other.PathsBound < o.PathsBound) ||
		theirs.Cost > ours.Cost || theirs.Penalty > ours.Penalty ||
		other.Infeasible != nil && o.Infeasible == nil
}
