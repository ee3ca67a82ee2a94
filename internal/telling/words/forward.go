// Package words forwards to internal/words.
package words

import "github.com/skein-solver/skein/internal/words"

// These are the functions of internal/words.
var (
	Plain  = words.Plain
	Lines  = words.Lines
	Number = words.Number
	Int    = words.Int
	Count  = words.Count
	List   = words.List
)
