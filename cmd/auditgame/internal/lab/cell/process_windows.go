package cell

import (
	"context"
	"os/exec"
	"strconv"
	"syscall"
)

// runTree runs cmd. Cancelling it ends its descendants too.
func runTree(cmd *exec.Cmd) error {
	cmd.Cancel = func() error {
		_ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(cmd.Process.Pid)).Run() // Kill is the fallback.
		return cmd.Process.Kill()
	}
	return cmd.Run()
}

func shellCommand(ctx context.Context, line string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "cmd")
	// cmd.exe does not follow the quoting rules that exec applies to arguments.
	cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd /S /C "` + line + `"`}
	return cmd
}
