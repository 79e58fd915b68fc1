// Package shipped unpacks what the binary carries: the library's source, which
// cells compile against, and the notebooks.
package shipped

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"

	_ "github.com/auditgame/auditgame" // Fills embedded.Files.
	"github.com/auditgame/auditgame/internal/embedded"
)

// Module is the library's module path.
const Module = "github.com/auditgame/auditgame"

// File is a shipped file. Its name is relative and slash-separated.
type File struct {
	Name string
	Data []byte
}

// CacheDir returns the folder for everything that can be made again.
func CacheDir() (string, error) {
	if dir := os.Getenv("AUDITGAME_CACHE"); dir != "" {
		return filepath.Abs(dir)
	}
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("no cache folder (%w); set AUDITGAME_CACHE to one", err)
	}
	return filepath.Join(dir, "auditgame"), nil
}

// Library returns the folder of the library's module, unpacking it on first
// use. The folder is named after its content, so it never changes.
func Library() (string, error) {
	files, err := collect(".", isLibrarySource)
	if err != nil {
		return "", err
	}
	cache, err := CacheDir()
	if err != nil {
		return "", err
	}
	dir := filepath.Join(cache, "library", fingerprint(files))
	if !isWhole(dir, files) {
		if err := unpack(dir, files); err != nil {
			return "", fmt.Errorf("unpacking the library: %w; set AUDITGAME_CACHE to a folder you can write to", err)
		}
	}
	return filepath.EvalSymlinks(dir) // Go's build cache goes by the path.
}

// Fingerprint names the library's source, which tells builds apart that have no version.
func Fingerprint() string {
	files, _ := collect(".", isLibrarySource) // Embedded files can always be read.
	return fingerprint(files)
}

func fingerprint(files []File) string {
	sum := sha256.New()
	for _, f := range files {
		fmt.Fprintf(sum, "%s %d\n", f.Name, len(f.Data))
		sum.Write(f.Data)
	}
	return fmt.Sprintf("%.8x", sum.Sum(nil))
}

func isLibrarySource(name string) bool {
	if strings.HasSuffix(name, "_test.go") || strings.Contains(name, "/testdata/") {
		return false
	}
	return !strings.HasPrefix(name, "notebooks/") || path.Ext(name) == ".go"
}

// isWhole notices files that a cache cleaner took or a kill cut short.
func isWhole(dir string, files []File) bool {
	for _, f := range files {
		if info, err := os.Stat(filepath.Join(dir, f.Name)); err != nil || info.Size() != int64(len(f.Data)) {
			return false
		}
	}
	return true
}

func unpack(dir string, files []File) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	lock := flock.New(dir + ".lock")
	if err := lock.Lock(); err != nil {
		return err
	}
	defer lock.Close()
	if isWhole(dir, files) {
		return nil
	}
	for _, f := range files {
		target := filepath.Join(dir, f.Name)
		if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(target, f.Data, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// collect reads the embedded files under root that keep accepts, in name order.
func collect(root string, keep func(name string) bool) ([]File, error) {
	tree, err := fs.Sub(embedded.Files, root)
	if err != nil {
		return nil, err
	}
	var files []File
	err = fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || !keep(name) {
			return err
		}
		data, err := fs.ReadFile(tree, name)
		files = append(files, File{name, data})
		return err
	})
	return files, err
}
