package instance

import "strconv"

// Names is a list of strings in two flat arrays, so that ten million of them
// cost the garbage collector nothing.
type Names struct {
	Text []byte
	Ends []uint32
}

// Len returns the number of names.
func (n *Names) Len() int { return len(n.Ends) }

// Bytes returns name i without copying it.
func (n *Names) Bytes(i int) []byte {
	if i == 0 {
		return n.Text[:n.Ends[0]]
	}
	return n.Text[n.Ends[i-1]:n.Ends[i]]
}

// At returns name i.
func (n *Names) At(i int) string { return string(n.Bytes(i)) }

// Add appends a name.
func (n *Names) Add(name []byte) {
	n.Text = append(n.Text, name...)
	n.Ends = append(n.Ends, uint32(len(n.Text)))
}

// Places holds what the solver does not need: names, positions and the user's own regions.
// Every field but IDs is empty where the input does not give it.
type Places struct {
	IDs        Names
	Labels     Names     // "" for a node without one
	ArcIDs     Names     // the arcs' id column
	ArcNames   Names     // the arcs' name column, such as their streets; only for drawings
	X, Y       []float64 // NaN for a node without a position
	Geographic bool      // X is longitude and Y latitude
	Region     []int32   // index in Regions; -1 for a node without one
	Regions    []string
	Shapes     Shapes // the arcs' real courses
	CRS        CRS    // of X, Y and Shapes

	Filters  []Filter // the where keys in words; Avoid holds their effect
	Warnings []string // of reading and compiling, for every result of the problem
	Notes    []string // for the summary, such as the node that a position stands for
	Gaps     string   // a clause on the setting that would join pieces of the network; "" if none would
	Account  Account
}

// Filter is a where key in words.
type Filter struct {
	Request int // -1 for every path
	Words   string
}

// Shapes holds the points that each arc's line passes between its ends, from From to To,
// in flat arrays. Its zero value makes every arc straight.
type Shapes struct {
	X, Y []float64
	Ends []uint32
}

// Of returns the inner points of an arc. The caller must not change them.
func (s *Shapes) Of(a Arc) (x, y []float64) {
	if int(a) >= len(s.Ends) {
		return nil, nil
	}
	var start uint32
	if a > 0 {
		start = s.Ends[a-1]
	}
	return s.X[start:s.Ends[a]], s.Y[start:s.Ends[a]]
}

// CRS is a coordinate reference system, as far as the source names it.
type CRS struct {
	Authority string // such as EPSG; "" if unknown
	Code      int
	WKT       string // "" if the source has none
}

// NodeID returns the id of v, or its number in an instance without names.
func (in *Instance) NodeID(v Node) string {
	if in.Places == nil {
		return strconv.Itoa(int(v))
	}
	return in.Places.IDs.At(int(v))
}

// NodeName returns what a person calls v: its label, or else its id.
func (in *Instance) NodeName(v Node) string {
	if in.Places != nil && in.Places.Labels.Len() > 0 {
		if label := in.Places.Labels.At(int(v)); label != "" {
			return label
		}
	}
	return in.NodeID(v)
}
