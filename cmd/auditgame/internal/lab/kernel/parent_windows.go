package kernel

import (
	"context"
	"os"
	"strconv"
	"syscall"
)

// watchParent ends a kernel that a killed Jupyter left as an orphan. Windows never changes a
// parent's id, so Jupyter hands down a handle to wait on.
func watchParent(_ context.Context, shutDown func()) {
	handle, err := strconv.ParseUint(os.Getenv("JPY_PARENT_PID"), 10, 64)
	if err != nil {
		return
	}
	event, err := syscall.WaitForSingleObject(syscall.Handle(handle), syscall.INFINITE)
	if err == nil && event == syscall.WAIT_OBJECT_0 {
		shutDown()
	}
}
