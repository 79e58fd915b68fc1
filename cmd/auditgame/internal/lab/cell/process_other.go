//go:build unix && !linux

package cell

import "syscall"

// dieWithParent has no means outside Linux.
func dieWithParent(*syscall.SysProcAttr) {}
