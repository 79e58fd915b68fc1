//go:build unix

package cell

import (
	"context"
	"os/exec"
	"syscall"
)

// runTree runs cmd and leaves none of its descendants behind, whether it ends
// or is cancelled.
func runTree(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	if err := cmd.Start(); err != nil {
		return err
	}
	err := cmd.Wait()
	_ = cmd.Cancel() // Fails when the group is already empty.
	return err
}

func shellCommand(ctx context.Context, line string) *exec.Cmd {
	shell, err := exec.LookPath("bash")
	if err != nil {
		shell = "/bin/sh"
	}
	return exec.CommandContext(ctx, shell, "-c", line)
}
