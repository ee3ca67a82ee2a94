//go:build !linux && !darwin

package memory

// enforce has nothing to ask of this system.
func enforce(int64) error { return nil }

// Total returns a guess at the memory of this machine.
func Total() int64 { return 16 << 30 }
