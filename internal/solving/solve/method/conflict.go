package method

import "github.com/skein-solver/skein/internal/solving/instance"

// Conflict returns the reason that a complete search gives when it finds no answer:
// the requests and rules cannot all hold.
func Conflict(in *instance.Instance) *instance.Reason {
	reason := &instance.Reason{Cause: instance.Conflict}
	for i := range in.Requests {
		if in.Requests[i].Max > 0 {
			reason.Requests = append(reason.Requests, i)
		}
	}
	for i := range in.Balance {
		reason.Rules = append(reason.Rules, i)
	}
	for i, rule := range in.Apart {
		if rule.Penalty == 0 {
			reason.Apart = append(reason.Apart, i)
		}
	}
	return reason
}
