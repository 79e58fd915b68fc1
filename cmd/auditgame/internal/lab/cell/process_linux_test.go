package cell_test

import (
	"context"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/cell"
)

func TestShellCommands(t *testing.T) {
	t.Parallel()
	s, dir := newSession(t)
	play(t, s,
		prints("!pwd", dir+"\n"),
		prints("!*head -1 \\\n go.mod", "module cell\n"),
		prints("!exit 4\n%%\nfmt.Print(\"still runs\")", "exit status 4\nstill runs"))
}

func TestNoProcessIsLeftBehind(t *testing.T) {
	const startChild = "%%\nchild := exec.Command(\"sleep\", \"600\")\nchild.Stdout = os.Stdout\nchild.Start()\nfmt.Print(child.Process.Pid)\n"
	for name, c := range map[string]struct {
		code      string
		interrupt bool
	}{
		"a cell that ends":       {startChild, false},
		"an interrupted cell":    {startChild + "signal.Ignore()\ntime.Sleep(time.Hour)", true},
		"an interrupted command": {"!sleep 600 & printf $!; wait", true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s, _ := newSession(t)
			ctx, interrupt := context.WithCancel(t.Context())
			defer interrupt()
			var pid string
			err := s.Run(ctx, 1, c.code, func(o cell.Output) {
				if pid += o.Text; c.interrupt {
					interrupt()
				}
			})
			if pid == "" || (err != nil) != c.interrupt {
				t.Fatalf("got %q, %v", pid, err)
			}
			for deadline := time.Now().Add(10 * time.Second); ; time.Sleep(10 * time.Millisecond) {
				stat, err := os.ReadFile("/proc/" + pid + "/stat")
				if err != nil || strings.Contains(string(stat), ") Z ") {
					return
				}
				if time.Now().After(deadline) {
					t.Fatalf("still running: %s", stat)
				}
			}
		})
	}
}
