//go:build !windows

package kernel

import (
	"context"
	"os"
	"time"
)

// watchParent ends a kernel that a killed Jupyter left as an orphan.
func watchParent(ctx context.Context, shutDown func()) {
	parent := os.Getppid()
	for ctx.Err() == nil && os.Getppid() == parent {
		time.Sleep(time.Second)
	}
	shutDown()
}
