package cli_test

import (
	"bytes"
	"context"
	"os"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/cli"
)

// TestScripts runs testdata/scripts, in which "auditgame CODE ARGS..." runs the
// command and requires that exit code.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/scripts",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"auditgame": func(ts *testscript.TestScript, _ bool, args []string) {
				if code := cli.Main(t.Context(), args[1:], ts.Stdout(), ts.Stderr()); string(rune('0'+code)) != args[0] {
					ts.Fatalf("exit code %d, want %s", code, args[0])
				}
			},
		},
	})
}

func TestAnInterruptedRunWritesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var output bytes.Buffer
	dir := t.TempDir()
	code := cli.Main(ctx, []string{"run", "--config", "../../../../configs/default.yaml", "--out", dir}, &output, &output)
	if entries, _ := os.ReadDir(dir); code != 130 || len(entries) > 0 {
		t.Errorf("exit code %d with %d files: %s", code, len(entries), &output)
	}
}
