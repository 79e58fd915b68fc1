package notebooks

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/auditgame/auditgame/internal/incell"
)

// shelf holds the bytes of kept values by name.
type shelf interface {
	put(name string, data []byte) error
	get(name string) ([]byte, error)
}

func currentShelf() shelf {
	if scratch := os.Getenv(incell.EnvScratch); scratch != "" {
		return folderShelf(filepath.Join(scratch, incell.KeptFolder))
	}
	return &programShelf
}

// folderShelf outlasts a cell's process. Its files are named in hexadecimal, so
// that any name will do, and two that differ in case stay apart.
type folderShelf string

func (dir folderShelf) path(name string) string {
	return filepath.Join(string(dir), "0"+hex.EncodeToString([]byte(name)))
}

func (dir folderShelf) put(name string, data []byte) error { return writeFile(dir.path(name), data) }

func (dir folderShelf) get(name string) ([]byte, error) {
	data, err := os.ReadFile(dir.path(name))
	if !errors.Is(err, fs.ErrNotExist) {
		return data, err
	}
	var names []string
	entries, _ := os.ReadDir(string(dir)) // Absent until something is kept.
	for _, entry := range entries {
		if other, err := hex.DecodeString(entry.Name()[1:]); err == nil {
			names = append(names, string(other))
		}
	}
	return nil, notKept(name, names)
}

// memoryShelf serves a program that is not a cell.
type memoryShelf struct{ values sync.Map }

var programShelf memoryShelf

func (m *memoryShelf) put(name string, data []byte) error {
	m.values.Store(name, data)
	return nil
}

func (m *memoryShelf) get(name string) ([]byte, error) {
	if data, ok := m.values.Load(name); ok {
		return data.([]byte), nil
	}
	var names []string
	for other := range m.values.Range {
		names = append(names, other.(string))
	}
	return nil, notKept(name, names)
}

func notKept(name string, others []string) error {
	err := fmt.Errorf("nothing is kept as %q: run the cell that keeps it (a restart of the kernel forgets all)", name)
	if len(others) == 0 {
		return err
	}
	slices.Sort(others)
	return fmt.Errorf("%w; kept now: %q", err, others)
}
