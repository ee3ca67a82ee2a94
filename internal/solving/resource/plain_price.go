package resource

import "cmp"

// Price is that of a node or an arc under the plain rule of some kind. Unlike an ID it means the same in any table.
type Price struct {
	_     struct{} `cbor:",toarray"`
	Kind  Kind
	Thing int32
	Value float32
}

// Compare orders prices by what they are on.
func (p Price) Compare(q Price) int {
	return cmp.Or(cmp.Compare(p.Kind, q.Kind), cmp.Compare(p.Thing, q.Thing))
}

// OnNode reports whether the price's thing is a node, and not an arc.
func (p Price) OnNode() bool { return p.Kind == Node || p.Kind == End }
