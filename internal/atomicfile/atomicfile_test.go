package atomicfile

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestAFailedSetChangesNothing(t *testing.T) {
	for name, fail := range map[string]func(cancel func()) error{
		"full disk": func(func()) error { return syscall.ENOSPC },
		"interrupt": func(cancel func()) error { cancel(); return nil },
	} {
		dir := t.TempDir()
		first, second := filepath.Join(dir, "a"), filepath.Join(dir, "b")
		if err := WriteAll(t.Context(), Bytes(first, []byte("old")), Bytes(second, []byte("old"))); err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		err := WriteAll(ctx, Bytes(first, []byte("new")), File{Path: second, Write: func(w io.Writer) error {
			_, err := io.WriteString(w, "ne")
			return errors.Join(err, fail(cancel))
		}})
		cancel()
		if err == nil {
			t.Errorf("%s: no error", name)
		}
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			if data, _ := os.ReadFile(filepath.Join(dir, entry.Name())); string(data) != "old" || len(entries) != 2 {
				t.Errorf("%s: %s holds %q among %d files", name, entry.Name(), data, len(entries))
			}
		}
	}
}

func TestCheckFolderCreatesNothing(t *testing.T) {
	dir := t.TempDir()
	if err := CheckFolder(filepath.Join(dir, "a", "b")); err != nil {
		t.Error(err)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 0 {
		t.Errorf("left %v", entries)
	}
	file := filepath.Join(dir, "file")
	if err := WriteAll(t.Context(), Bytes(file, nil)); err != nil {
		t.Fatal(err)
	}
	if CheckFolder(filepath.Join(file, "below")) == nil {
		t.Error("a file was taken for a folder")
	}
}
