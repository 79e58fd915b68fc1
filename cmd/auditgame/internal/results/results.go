// Package results is how every command writes to its folder. It remembers what each
// command wrote, so that it can remove what a command no longer writes, and never
// loses a file that the user made or edited.
package results

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/atomicfile"
)

// Folder is a command's --out.
type Folder struct {
	Dir    string
	Inputs []string  // files that the command read, which are never replaced or removed
	Log    io.Writer // is told what was kept and removed
}

// Set is all that one owner writes. It takes the place of that owner's earlier set.
type Set struct {
	Owner string            // usually the command; it must be fit for a file name
	Files []atomicfile.File // with paths inside the folder
}

// ErrInput is the refusal to replace an input.
var ErrInput = errors.New("would replace the input; choose another --out")

// CheckInputs refuses paths that are among the inputs.
func (f Folder) CheckInputs(paths ...string) error {
	for _, path := range paths {
		if f.isInput(path) {
			return fmt.Errorf("writing %s %w", path, ErrInput)
		}
	}
	return nil
}

func (f Folder) isInput(path string) bool {
	output, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(f.Inputs, func(name string) bool {
		input, err := os.Stat(name)
		return err == nil && os.SameFile(input, output)
	})
}

// output is a file on its way into the folder.
type output struct {
	owner, name string
	sum         hash.Hash
	withheld    fs.FileMode
}

func (o output) digest() string { return hex.EncodeToString(o.sum.Sum(nil)) }

// Write replaces the sets' files, all or none. A file in the way that its owner did
// not write as it stands is first copied to a new folder kept-N.
func (f Folder) Write(ctx context.Context, sets ...Set) error {
	var outputs []output
	var files []atomicfile.File
	earlier := map[string]record{}
	for _, set := range sets {
		earlier[set.Owner] = f.readRecord(set.Owner)
		for _, file := range set.Files {
			if err := f.CheckInputs(file.Path); err != nil {
				return err
			}
			name, err := filepath.Rel(f.Dir, file.Path)
			if err != nil {
				return err
			}
			sum := sha256.New()
			summed := func(w io.Writer) error { return file.Write(io.MultiWriter(w, sum)) }
			outputs = append(outputs, output{set.Owner, filepath.ToSlash(name), sum, file.Withheld})
			files = append(files, atomicfile.File{Path: file.Path, Write: summed, Withheld: file.Withheld})
		}
	}
	keep := func() error { return f.keepUsersFiles(ctx, outputs, earlier) }
	if err := atomicfile.WriteAllAfter(ctx, keep, files...); err != nil {
		return err
	}
	for _, set := range sets {
		if err := f.settle(set.Owner, earlier[set.Owner], outputs); err != nil {
			return err
		}
	}
	return nil
}

func (f Folder) path(name string) string { return filepath.Join(f.Dir, filepath.FromSlash(name)) }

func (f Folder) keepUsersFiles(ctx context.Context, outputs []output, earlier map[string]record) error {
	kept := f.newKeptFolder()
	var names []string
	var copies []atomicfile.File
	for _, o := range outputs {
		digest, err := digestOf(f.path(o.name))
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return fmt.Errorf("a file that is in the way cannot be kept: %w", err)
		}
		if digest == o.digest() || digest == earlier[o.owner].Digests[o.name] {
			continue
		}
		names = append(names, o.name)
		copies = append(copies, atomicfile.Copy(f.path(o.name), filepath.Join(kept, o.name)))
	}
	if len(copies) == 0 {
		return nil
	}
	if err := atomicfile.WriteAll(ctx, copies...); err != nil {
		return err
	}
	fmt.Fprintf(f.Log, "kept in %s, as they may be your work: the earlier %s\n", kept, strings.Join(names, ", "))
	return nil
}

func (f Folder) newKeptFolder() string {
	for n := 1; ; n++ {
		dir := f.path(fmt.Sprint("kept-", n))
		if _, err := os.Lstat(dir); err != nil {
			return dir
		}
	}
}

// settle removes what owner wrote earlier and no longer writes, and records what it now has.
func (f Folder) settle(owner string, earlier record, outputs []output) error {
	now := record{Version: recordVersion, Digests: map[string]string{}}
	var withheld fs.FileMode // The hash of a private file would give it away to whoever tries every content.
	for _, o := range outputs {
		if o.owner == owner {
			now.Digests[o.name] = o.digest()
			withheld |= o.withheld
		}
	}
	owners := f.Owners()
	var removed []string
	for _, name := range slices.Sorted(maps.Keys(earlier.Digests)) {
		// Some file systems take names that differ in case for the same file.
		rewritten := slices.ContainsFunc(outputs, func(o output) bool { return strings.EqualFold(o.name, name) })
		if rewritten || len(owners[name]) > 1 {
			continue
		}
		gone, err := f.removeUnchanged(name, earlier.Digests[name])
		if err != nil {
			return err
		}
		if gone {
			removed = append(removed, name)
		}
	}
	if len(removed) > 0 {
		fmt.Fprintf(f.Log, "removed from %s, as an earlier run wrote them: %s\n", f.Dir, strings.Join(removed, ", "))
	}
	return f.writeRecord(owner, now, withheld)
}

func (f Folder) removeUnchanged(name, written string) (removed bool, _ error) {
	path := f.path(name)
	info, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	unchanged := false
	if err == nil && info.Mode().IsRegular() {
		digest, _ := digestOf(path) // What cannot be read is not known to be ours.
		unchanged = digest == written
	}
	if !unchanged || f.isInput(path) {
		fmt.Fprintf(f.Log, "%s is from an earlier run; it stays, as you have changed or used it\n", path)
		return false, nil
	}
	if err := os.Remove(path); err != nil {
		return false, err
	}
	f.removeEmptyFolders(filepath.Dir(filepath.FromSlash(name)))
	return true, nil
}

// removeEmptyFolders removes dir and those above it, up to the first that is in use.
func (f Folder) removeEmptyFolders(dir string) {
	for ; dir != "."; dir = filepath.Dir(dir) {
		info, err := os.Lstat(f.path(dir))
		if err != nil || !info.IsDir() || os.Remove(f.path(dir)) != nil {
			return
		}
	}
}
