package instance

// Account is how the input was read: what was decided, what was not understood, and what was left out.
// Each answer is held against it.
type Account struct {
	Decisions []Decision
	Doubts    []Doubt
	LeftOut   LeftOut
}

// Decision is one choice that reading made.
type Decision struct {
	About   string `json:"about" example:"direction"`
	ReadAs  string `json:"read_as" example:"two-way"`
	Setting string `json:"setting,omitempty" doc:"The key that changes it" example:"network.directed"`
}

// Doubt is something that the input says of some arcs or nodes, and that reading passed over.
type Doubt struct {
	What   string // follows the noun, as in: with "access=delivery", read as open
	Noun   string // what users call one of its arcs, such as way
	Remedy string // may be empty
	Arcs   []Arc
	Nodes  []Node // only a path that passes through one touches it

	// A doubt with Before is on a manoeuvre: from an arc of Before along Arcs, which may be none, onto
	// an arc of After. With Unless it is on leaving Arcs by any other arc.
	Before, After []Arc
	Unless        bool
}

// LeftOut is the links that the input has and the network lacks.
type LeftOut struct {
	Causes []Omission
	Links  []Link
}

// Omission is a cause for leaving links out.
type Omission struct {
	Noun string // such as way
	What string // follows the noun and its id, as in: with "access=private"
}

// Link is a two-way link that was left out. An end past the network's nodes is a place where only such
// links meet. A link from a node to itself stands for passing through that node.
type Link struct {
	From, To Node
	Cause    int32 // index in LeftOut.Causes
	ID       int64 // in the input; 0 if it has none
}

// Account returns how the problem's input was read. The caller must not change it.
func (in *Instance) Account() *Account {
	if in == nil || in.Places == nil {
		return &Account{}
	}
	return &in.Places.Account
}
