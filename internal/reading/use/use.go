// Package use says what a problem reads of its network, so that a reader keeps no more than that.
package use

// Columns names what a problem reads of its network. A name that the network lacks does no harm.
type Columns struct {
	Numbers []string // weights, capacity, and columns that are compared with a number
	FirstOf []string // weights of which only the first that exists is read
	Words   []string // columns of the arcs or the nodes whose cells are read as lists of words
	IDs     []string // the ids of the arcs that the problem names
	All     bool     // keep every column in both ways, for problems that are yet to come
}

// DefaultWeights are minimised, the first that exists, where a problem names none.
var DefaultWeights = []string{"cost", "weight", "length", "hops"}
