// Package atomicfile replaces files so that a failure, an interrupt or a kill
// leaves the earlier ones whole.
package atomicfile

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/auditgame/auditgame/internal/parallel"
)

// File is a path and the function that produces its content.
type File struct {
	Path  string
	Write func(io.Writer) error
	// Withheld are permissions that the file must not have, such as [FromOthers].
	Withheld fs.FileMode
}

// FromOthers leaves a file to its owner alone.
const FromOthers fs.FileMode = 0o077

// Bytes is a File with fixed content.
func Bytes(path string, data []byte) File {
	return File{Path: path, Write: func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}}
}

// Copy is a File at path with the content of source.
func Copy(source, path string) File {
	var withheld fs.FileMode
	if info, err := os.Stat(source); err == nil {
		withheld = ^info.Mode() & fs.ModePerm
	}
	return File{Path: path, Withheld: withheld, Write: func(w io.Writer) error {
		file, err := os.Open(source)
		if err != nil {
			return err
		}
		defer file.Close()
		_, err = io.Copy(w, file)
		return err
	}}
}

// Write replaces one file, creating its folder if needed.
func Write(path string, write func(io.Writer) error) error {
	return WriteAll(context.Background(), File{Path: path, Write: write})
}

// WriteAll replaces a set of files. Every one is written in full beside its
// target before the first is renamed, so an error, a full disk or a cancelled
// ctx changes none of them. The Write functions run at the same time.
func WriteAll(ctx context.Context, files ...File) error {
	return WriteAllAfter(ctx, func() error { return nil }, files...)
}

// WriteAllAfter is WriteAll with a last step, which runs once every file is written in
// full. If it fails, none is replaced.
func WriteAllAfter(ctx context.Context, last func() error, files ...File) error {
	staged := make([]stagedFile, len(files))
	defer func() {
		for _, s := range staged {
			if s.temporary != "" {
				os.Remove(s.temporary) // Already gone when it was renamed.
			}
		}
	}()
	err := parallel.Each(len(files), 0, func(i int) (err error) {
		if err := ctx.Err(); err != nil {
			return err
		}
		if staged[i], err = stage(files[i]); err != nil {
			return fmt.Errorf("writing %s: %w", files[i].Path, err)
		}
		return nil
	})
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return err
	}
	if err := last(); err != nil {
		return err
	}
	for _, s := range staged {
		if err := os.Rename(s.temporary, s.target); err != nil {
			return fmt.Errorf("replacing %s: %w", s.target, err)
		}
	}
	return nil
}

// CheckFolder reports whether files could be written to dir, without creating
// it, so that long work is not done in vain.
func CheckFolder(dir string) error {
	dir = filepath.Clean(dir)
	for {
		if _, err := os.Stat(dir); err == nil || dir == filepath.Dir(dir) {
			break
		}
		dir = filepath.Dir(dir)
	}
	trial, err := os.CreateTemp(dir, ".*.tmp")
	if err != nil {
		return fmt.Errorf("cannot write in %s: %w", dir, errors.Unwrap(err))
	}
	return errors.Join(trial.Close(), os.Remove(trial.Name()))
}

type stagedFile struct{ temporary, target string }

func stage(f File) (stagedFile, error) {
	s := stagedFile{target: f.Path}
	if resolved, err := filepath.EvalSymlinks(f.Path); err == nil {
		s.target = resolved
	}
	mode := fs.FileMode(0o666)
	if old, err := os.Stat(s.target); err == nil {
		if !old.Mode().IsRegular() {
			return s, errors.New("a folder or special file has that name")
		}
		mode = old.Mode().Perm()
	}
	dir, name := filepath.Split(s.target)
	if err := os.MkdirAll(filepath.Clean(dir), 0o777); err != nil {
		return s, err
	}
	// Not crypto/rand, which would slow the linking of every cell. O_EXCL guards the name.
	temporary := fmt.Sprintf(".%s.%08x.tmp", name, rand.Uint32())
	out, err := os.OpenFile(filepath.Join(dir, temporary), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode&^f.Withheld)
	if err != nil {
		return s, err
	}
	s.temporary = out.Name()
	buffered := bufio.NewWriterSize(out, 64<<10)
	if err := f.Write(buffered); err != nil {
		out.Close()
		return s, err
	}
	return s, errors.Join(buffered.Flush(), out.Sync(), out.Close())
}
