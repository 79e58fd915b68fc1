package cell

import (
	"crypto/rand"
	"fmt"
	"os"
	"sync"

	"golang.org/x/sys/windows"
)

// displayPipes are the two named pipes of one run.
type displayPipes struct {
	outPath, backPath string
	out               *awaitedPipe
	back              *os.File
}

func newDisplayPipes(string) (*displayPipes, error) {
	prefix := `\\.\pipe\auditgame-` + rand.Text()
	p := &displayPipes{outPath: prefix + "-out", backPath: prefix + "-back"}
	out, err := createPipe(p.outPath, windows.PIPE_ACCESS_INBOUND)
	if err != nil {
		return nil, err
	}
	p.out = &awaitedPipe{file: out}
	if p.back, err = createPipe(p.backPath, windows.PIPE_ACCESS_OUTBOUND); err != nil {
		out.Close()
		return nil, err
	}
	return p, nil
}

func createPipe(path string, access uint32) (*os.File, error) {
	const bufferSize = 64 << 10
	handle, err := windows.CreateNamedPipe(windows.StringToUTF16Ptr(path), access,
		windows.PIPE_TYPE_BYTE|windows.PIPE_REJECT_REMOTE_CLIENTS, 1, bufferSize, bufferSize, 0, nil)
	if err != nil {
		return nil, fmt.Errorf("making the cell's pipes: %w", err)
	}
	return os.NewFile(uintptr(handle), path), nil
}

// awaitedPipe waits for a writer before its first read.
type awaitedPipe struct {
	file      *os.File
	connected sync.Once
}

func (p *awaitedPipe) Read(buffer []byte) (int, error) {
	p.connected.Do(func() {
		_ = windows.ConnectNamedPipe(windows.Handle(p.file.Fd()), nil) // Fails when the writer came first.
	})
	return p.file.Read(buffer)
}

// hangUp lets out end even if the process never opened it.
func (p *displayPipes) hangUp() {
	if f, err := os.OpenFile(p.outPath, os.O_WRONLY, 0); err == nil {
		f.Close()
	}
}

func (p *displayPipes) close() {
	p.out.file.Close()
	p.back.Close()
}
