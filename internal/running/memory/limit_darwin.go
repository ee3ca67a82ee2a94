package memory

import (
	"fmt"
	"os"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// enforce watches the process's peak, since this system has no limit that covers mapped memory.
func enforce(bytes int64) error {
	go func() {
		for range time.Tick(100 * time.Millisecond) {
			var usage syscall.Rusage
			if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) == nil && usage.Maxrss > bytes {
				fmt.Fprintln(os.Stderr, "fatal error: out of memory")
				os.Exit(2)
			}
		}
	}()
	return nil
}

// Total returns the memory of this machine.
func Total() int64 {
	total, _ := unix.SysctlUint64("hw.memsize") // every release has it
	return int64(total)
}
