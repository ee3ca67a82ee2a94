// Package memory sets the garbage collector to suit a process whose data is a few large arrays.
package memory

import (
	"os"
	"runtime/debug"
)

// ballast counts as live data but is never touched, so it takes no memory.
var ballast []byte

// Tighten lets the heap grow by a third between collections, where Go lets it double; arrays
// without pointers cost a collection almost nothing. A small heap gets 32 MB of room instead,
// so that a small problem sees no collection at all. A GOGC in the environment wins.
func Tighten() {
	if os.Getenv("GOGC") != "" || ballast != nil {
		return
	}
	debug.SetGCPercent(-1)
	ballast = make([]byte, 96<<20)
	debug.SetGCPercent(33)
}
