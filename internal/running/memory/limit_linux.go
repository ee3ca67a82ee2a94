package memory

import (
	"os"
	"runtime"
	"strconv"
	"strings"
	"syscall"
)

// enforce has the kernel refuse more, which also holds for HiGHS and for one huge allocation.
func enforce(bytes int64) error {
	const stack, spareThreads = 8 << 20, 16 // each thread's stack counts, though it is hardly touched
	var limit syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_DATA, &limit); err != nil {
		return err
	}
	limit.Cur = min(limit.Cur, uint64(bytes)+uint64(runtime.GOMAXPROCS(0)+spareThreads)*stack)
	return syscall.Setrlimit(syscall.RLIMIT_DATA, &limit)
}

// Total returns the memory of this machine, or of its container if that is less.
func Total() int64 {
	var info syscall.Sysinfo_t
	_ = syscall.Sysinfo(&info) // it fails only on wrong arguments
	total := int64(info.Totalram) * int64(info.Unit)
	for _, file := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		content, _ := os.ReadFile(file) // a system has one at most
		if limit, err := strconv.ParseInt(strings.TrimSpace(string(content)), 10, 64); err == nil {
			total = min(total, limit)
		}
	}
	return total
}
