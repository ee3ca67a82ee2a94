package method

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// Conflict returns the reason that a complete search gives when it finds no answer:
// the requests and rules cannot all hold.
func Conflict(in *instance.Instance) *instance.Reason {
	reason := &instance.Reason{Cause: instance.Conflict, Apart: resource.NewTable(in).Sources(func(*resource.Rule) bool { return true })}
	for i := range in.Requests {
		if in.Requests[i].Max > 0 {
			reason.Requests = append(reason.Requests, i)
		}
	}
	for i := range in.Balance {
		reason.Rules = append(reason.Rules, i)
	}
	return reason
}
