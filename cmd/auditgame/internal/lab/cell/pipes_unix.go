//go:build unix

package cell

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
)

// displayPipes are the two named pipes of one run.
type displayPipes struct {
	outPath, backPath string
	out, back         *os.File
	holdOpen          *os.File // Keeps out from ending before the process has opened it.
}

func newDisplayPipes(dir string) (*displayPipes, error) {
	p := &displayPipes{outPath: filepath.Join(dir, "out.pipe"), backPath: filepath.Join(dir, "back.pipe")}
	err := errors.Join(syscall.Mkfifo(p.outPath, 0o600), syscall.Mkfifo(p.backPath, 0o600))
	open := func(path string, flag int) (f *os.File) {
		if err == nil {
			f, err = os.OpenFile(path, flag, 0)
		}
		return f
	}
	// Opening for both reading and writing does not wait for the other end.
	p.back = open(p.backPath, os.O_RDWR)
	p.holdOpen = open(p.outPath, os.O_RDWR)
	p.out = open(p.outPath, os.O_RDONLY)
	if err != nil {
		p.close()
		return nil, fmt.Errorf("making the cell's pipes: %w", err)
	}
	return p, nil
}

// hangUp lets out end, once the process is gone and the rest has been read.
func (p *displayPipes) hangUp() { p.holdOpen.Close() }

func (p *displayPipes) close() {
	p.hangUp()
	p.out.Close()
	p.back.Close()
	os.Remove(p.outPath)
	os.Remove(p.backPath)
}
