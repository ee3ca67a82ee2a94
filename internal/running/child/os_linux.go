package child

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
)

// runningProgram stays this program even after an upgrade has replaced its file.
const runningProgram = "/proc/self/exe"

// tieToParent has the kernel end even a frozen child with its parent. A child that is to run
// the parent's program runs the very same build.
func tieToParent(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	if own, err := os.Executable(); err == nil && own == cmd.Path {
		cmd.Path = runningProgram
	}
}

// markAsExpendable keeps top from showing a child as "exe", and has a machine that is out of memory
// end it, which costs one job or one request, before its parent.
func markAsExpendable() {
	_ = os.WriteFile("/proc/self/comm", []byte(filepath.Base(os.Args[0])), 0) // both are only a courtesy
	_ = os.WriteFile("/proc/self/oom_score_adj", []byte("1000"), 0)
}
