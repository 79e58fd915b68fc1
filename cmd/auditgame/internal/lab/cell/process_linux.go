package cell

import "syscall"

// dieWithParent covers a kernel that is killed outright.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
