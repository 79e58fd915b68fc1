//go:build unix

package workbench

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/auditgame/auditgame/internal/testkit"
)

func open(t testing.TB, kernel Kernel) *Workbench {
	needJupyter(t)
	w, err := Open(t.Context(), kernel, io.Discard)
	check(t, err)
	t.Cleanup(func() { w.Close() })
	return w
}

func TestKernelConformance(t *testing.T) {
	t.Parallel()
	w := open(t, kernels(t)["builtin"])
	var err error
	w.python, err = pythonWith(t.Context(), []byte(read(t, "testdata/requirements.txt")), io.Discard)
	testkit.Need(t, err)
	expect(t, w.jupyter(t.Context(), "testdata/conformance.py"), 0, "\nOK\n")
}

// BenchmarkWarmCell times a cell from request to idle, as a Jupyter client sees
// it. Every run is an edit, so that no cache has seen it.
func BenchmarkWarmCell(b *testing.B) {
	all := kernels(b)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		b.Run(name, func(b *testing.B) {
			run := startClient(b, all[name])
			run(firstCell)
			printCell := func(x float64) string { return fmt.Sprintf("%%%%\nfmt.Println(%v)", x) }
			for _, c := range []struct {
				name string
				code func(float64) string
			}{{"print", printCell}, {"probe", probeCell}} {
				edit := func() string { return c.code(0.05 + float64(time.Now().Nanosecond())/1e11) }
				b.Run(c.name, func(b *testing.B) {
					run(edit())
					for b.Loop() {
						run(edit())
					}
				})
			}
		})
	}
}

func startClient(b *testing.B, kernel Kernel) (run func(code string)) {
	client := open(b, kernel).jupyter(context.WithoutCancel(b.Context()), "testdata/client.py")
	stdin, err := client.StdinPipe()
	check(b, err)
	stdout, err := client.StdoutPipe()
	check(b, err)
	check(b, client.Start())
	b.Cleanup(func() {
		stdin.Close()
		check(b, client.Wait())
	})
	replies := bufio.NewScanner(stdout)
	return func(code string) {
		check(b, json.NewEncoder(stdin).Encode(code))
		if !replies.Scan() || replies.Text() != "ok " {
			panic("the cell failed: " + replies.Text()) // The running benchmark may be a child of b.
		}
	}
}
