package route

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// NewViewOf returns a view whose Select numbers other requests than the instance's own. Each stands for several
// that one search can serve, and has no forbidden turn but theirs: it may lack their sources, or their terminals.
func NewViewOf(table *resource.Table, requests []instance.Request) *View {
	v := NewView(table)
	in := *v.in
	in.Requests, v.in = requests, &in
	return v
}
