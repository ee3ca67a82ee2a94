package draft

import (
	"fmt"

	"github.com/skein-solver/skein/internal/instance"
)

// Doubt is something that a reader passed over, with the problems that it concerns.
type Doubt struct {
	instance.Doubt
	Column *Column            // if set, it is settled for a problem that reads this column
	Only   func(*Column) bool // if set, it concerns only a problem that reads such a column

	At []instance.Dart // stand for the nodes that they enter, as nodes get their numbers last
}

// Gap is a link that was left out.
type Gap struct {
	From, To GapEnd
	Cause    int32 // from Draft.Omission
	ID       int64
}

// GapEnd is the node that a dart enters or, counting down from -1, a place where only gaps meet.
type GapEnd int32

// Account is what a reader decided, passed over and left out.
type Account struct {
	Decisions []instance.Decision
	Doubts    []*Doubt
	Omissions []instance.Omission
	Gaps      []Gap

	doubts    map[string]*Doubt
	omissions map[instance.Omission]int32
}

// Decide notes a choice, with the setting that changes it.
func (a *Account) Decide(about, setting, format string, args ...any) {
	a.Decisions = append(a.Decisions, instance.Decision{About: about, ReadAs: fmt.Sprintf(format, args...), Setting: setting})
}

// Doubt returns the doubt of a description, which is made if new.
func (a *Account) Doubt(noun, what string) *Doubt {
	if a.doubts == nil {
		a.doubts = map[string]*Doubt{}
	}
	d := a.doubts[noun+what]
	if d == nil {
		d = &Doubt{Doubt: instance.Doubt{Noun: noun, What: what}}
		a.doubts[noun+what], a.Doubts = d, append(a.Doubts, d)
	}
	return d
}

// Add puts an arc in doubt. The arcs must come in their order.
func (d *Doubt) Add(arc int) {
	if last := len(d.Arcs) - 1; last < 0 || int(d.Arcs[last]) != arc {
		d.Arcs = append(d.Arcs, instance.Arc(arc))
	}
}

// Omission returns the number of a cause for leaving links out.
func (a *Account) Omission(noun, what string) int32 {
	if a.omissions == nil {
		a.omissions = map[instance.Omission]int32{}
	}
	cause := instance.Omission{Noun: noun, What: what}
	number, known := a.omissions[cause]
	if !known {
		number = int32(len(a.Omissions))
		a.omissions[cause], a.Omissions = number, append(a.Omissions, cause)
	}
	return number
}
