//go:build !linux

package child

import "os/exec"

// tieToParent has nothing to ask of this system: the child exits when its input closes.
func tieToParent(*exec.Cmd) {}

func markAsExpendable() {}
