package instance

// Cause is a kind of obstacle.
type Cause string

// The causes of infeasibility, and the fields of Reason that each fills besides Requests.
const (
	NoRoute   Cause = "no-route"  // no way joins the ends, or passes the via in Nodes or Arcs
	Cut       Cause = "cut"       // Nodes and Arcs let only Have of the Need paths through
	TooFar    Cause = "distance"  // the shortest way in Weight is Have, and Need is the most allowed (by Rules, if any)
	Imbalance Cause = "imbalance" // under Rules, one path is at least Have long and another at most Need
	Residue   Cause = "residue"   // lengths in Weight come only in steps of Have, which rules out the limits, or else Rules
	Conflict  Cause = "conflict"  // a complete search found that Requests and Rules cannot all hold
)

// Reason is why an instance has no valid answer, as data; the words are added for the user.
type Reason struct {
	Cause      Cause
	Requests   []int
	Rules      []int  // indices in Balance
	Apart      []int  `cbor:",omitempty"` // indices in Instance.Apart
	Risks      []Risk `cbor:",omitempty"` // with Cut: they let paths through as Nodes and Arcs do
	Nodes      []Node
	Arcs       []Arc
	Weight     int
	Have, Need float64
}
