package memory

import (
	"runtime/debug"
	"strings"
)

// Limit has this process end once it needs more than so many bytes. Before that, the collector tries harder.
func Limit(bytes int64) error {
	debug.SetMemoryLimit(bytes + int64(len(ballast)))
	return enforce(bytes + int64(len(ballast)))
}

// RanOut reports whether the last words of a process say that it could get no more memory.
func RanOut(words string) bool {
	for _, sign := range []string{"out of memory", "cannot allocate memory", "bad_alloc", "pthread_create failed"} {
		if strings.Contains(words, sign) {
			return true
		}
	}
	return false
}
