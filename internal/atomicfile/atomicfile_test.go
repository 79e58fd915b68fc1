package atomicfile

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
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

func TestSecretsAndTheirCopiesAreTheOwnersAlone(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no such permissions")
	}
	dir := t.TempDir()
	secret := Bytes(filepath.Join(dir, "secret"), []byte("x"))
	secret.Withheld = FromOthers
	if err := errors.Join(os.WriteFile(secret.Path, nil, 0o644), WriteAll(t.Context(), secret)); err != nil {
		t.Fatal(err)
	}
	kept := Copy(secret.Path, filepath.Join(dir, "kept"))
	if err := WriteAll(t.Context(), kept); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{secret.Path, kept.Path} {
		if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
			t.Errorf("%s: %v, %v", path, info, err)
		}
	}
}
