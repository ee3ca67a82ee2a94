// Package lookalike finds names of nodes that were likely not meant as they are read.
package lookalike

import (
	"bytes"
	"fmt"
	"unicode"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
)

// Warnings names the first two nodes that were likely meant as one. Nobody types
// a large network, and ids such as a and A, or P1 and p1, are commonly meant to differ.
func Warnings(in *instance.Instance) []string {
	const mostNodes, fewestLetters = 100_000, 3
	if in.Nodes > mostNodes {
		return nil
	}
	markLetter := func(r rune) rune {
		if unicode.IsLetter(r) {
			return 'a'
		}
		return -1
	}
	hasFloats := bytes.Contains(in.Places.IDs.Text, []byte(".0")) // pandas writes 7.0 in a column that has a gap
	first := map[string][]byte{}
	for v := range in.Nodes {
		id := in.Places.IDs.Bytes(v)
		var skeleton string
		switch {
		case len(bytes.Map(markLetter, id)) >= fewestLetters:
			skeleton = input.Skeleton(id)
		case hasFloats:
			skeleton = string(bytes.TrimSuffix(id, []byte(".0")))
		default:
			continue
		}
		if other, seen := first[skeleton]; seen {
			return []string{fmt.Sprintf("%s and %s count as two nodes; if they are one, spell them alike",
				input.Quote(other), input.Quote(id))}
		}
		first[skeleton] = id
	}
	return nil
}
