package workbench

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/suggest"
)

// Kernel is GoNB or the built-in kernel. Both register under the name gonb, so a
// notebook opens under either.
type Kernel struct {
	// PlainErrors asks for compile errors that a terminal can show, not HTML.
	PlainErrors bool

	program string
	isGoNB  bool
	reason  string // Why it is not GoNB.
}

// ChooseKernel reads the --kernel flag: auto, gonb or builtin.
func ChooseKernel(choice string) (Kernel, error) {
	switch choice {
	case "builtin":
		return builtin("")
	case "gonb":
		return findGoNB()
	case "auto":
		kernel, err := findGoNB()
		if err != nil {
			return builtin(err.Error())
		}
		return kernel, nil
	}
	return Kernel{}, suggest.Unknown("kernel", choice, []string{"auto", "gonb", "builtin"})
}

func builtin(reason string) (Kernel, error) {
	self, err := os.Executable()
	return Kernel{program: self, reason: reason}, err
}

func findGoNB() (Kernel, error) {
	path, err := exec.LookPath("gonb")
	if err != nil {
		return Kernel{}, errors.New("gonb is not on PATH; github.com/janpfeifer/gonb says how to install it")
	}
	for _, tool := range [][2]string{{"goimports", "cmd/goimports"}, {"gopls", "gopls"}} {
		if _, err := exec.LookPath(tool[0]); err != nil {
			return Kernel{}, fmt.Errorf("GoNB needs %s on PATH: go install golang.org/x/tools/%s@latest", tool[0], tool[1])
		}
	}
	return Kernel{program: path, isGoNB: true}, nil
}

func (k Kernel) String() string {
	switch {
	case k.isGoNB:
		return "GoNB (" + k.program + ")"
	case k.reason != "":
		return "built-in (" + k.reason + ")"
	}
	return "built-in"
}

// register writes the kernel's specification into a Jupyter data folder.
func (k Kernel) register(ctx context.Context, dataDir string) error {
	if k.isGoNB {
		return k.registerGoNB(ctx, dataDir)
	}
	spec, err := json.Marshal(map[string]any{
		"argv": []string{k.program, "kernel", "{connection_file}"}, "display_name": "Go (built-in)", "language": "go",
		"interrupt_mode": "message",
	})
	if err != nil {
		return err
	}
	return atomicfile.WriteAll(ctx, atomicfile.Bytes(filepath.Join(dataDir, "kernels", "gonb", "kernel.json"), spec))
}

func (k Kernel) registerGoNB(ctx context.Context, dataDir string) error {
	library, err := shipped.Library()
	if err != nil {
		return err
	}
	if strings.Contains(library, ",") {
		return fmt.Errorf("GoNB cannot use %s, which has a comma; set AUDITGAME_CACHE to another folder", library)
	}
	// By default GoNB logs every step to the terminal, burying the lab's address.
	install := exec.CommandContext(ctx, k.program, "--install", "--go_work="+library, fmt.Sprint("--raw_error=", k.PlainErrors),
		"--logtostderr=false", "--stderrthreshold=FATAL", "--log_file="+filepath.Join(dataDir, "gonb.log"))
	install.Env = append(os.Environ(), "JUPYTER_DATA_DIR="+dataDir)
	if out, err := install.CombinedOutput(); err != nil {
		return fmt.Errorf("registering GoNB failed; update it to v0.11.4 or later, or pass --kernel builtin: %w\n%s", err, out)
	}
	return nil
}
