package results

import (
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/testkit"
)

type fataler interface{ Fatal(...any) }

func check(t fataler, err error) {
	if err != nil {
		t.Fatal(err)
	}
}

func (f Folder) set(owner string, namesAndContents ...string) Set {
	set := Set{Owner: owner}
	for pair := range slices.Chunk(namesAndContents, 2) {
		set.Files = append(set.Files, atomicfile.Bytes(f.path(pair[0]), []byte(pair[1])))
	}
	return set
}

func (f Folder) contents(t fataler) map[string]string {
	found := map[string]string{}
	check(t, fs.WalkDir(os.DirFS(f.Dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasPrefix(name, recordFolder) {
			return err
		}
		data, err := os.ReadFile(f.path(name))
		found[name] = string(data)
		return err
	}))
	return found
}

func TestUsersFilesSurviveAndStaleOnesGo(t *testing.T) {
	names := rapid.SampledFrom([]string{"a.csv", "b.csv", "figures/c.svg"})
	top := t.TempDir()
	testkit.Property(t, func(r *rapid.T) {
		dir, err := os.MkdirTemp(top, "")
		check(r, err)
		f := Folder{Dir: dir, Log: io.Discard}
		users := map[string]bool{}
		for step := range 4 {
			stamp := string(rune('0' + step))
			if name := names.Draw(r, "edited"); rapid.Bool().Draw(r, "edits") {
				delete(users, f.contents(r)[name])
				check(r, os.MkdirAll(filepath.Dir(f.path(name)), 0o777))
				check(r, os.WriteFile(f.path(name), []byte("user "+stamp), 0o666))
				users["user "+stamp] = true
			}
			name := names.Draw(r, "written")
			check(r, f.Write(t.Context(), f.set("run", name, "run "+stamp)))

			found := f.contents(r)
			if found[name] != "run "+stamp {
				r.Fatalf("%s holds %q", name, found[name])
			}
			delete(found, name)
			if !slices.Equal(slices.Sorted(maps.Values(found)), slices.Sorted(maps.Keys(users))) {
				r.Fatalf("beside the result are %v, want the user's %v", found, users)
			}
		}
	})
}

func TestOwnersLeaveEachOthersFiles(t *testing.T) {
	f := Folder{Dir: t.TempDir(), Log: io.Discard}
	check(t, f.Write(t.Context(), f.set("one", "index.html", "one", "same.csv", "same", "one.csv", "1")))
	check(t, f.Write(t.Context(), f.set("two", "index.html", "two", "same.csv", "same")))
	check(t, f.Write(t.Context(), f.set("two", "index.html", "two again")))
	want := map[string]string{"index.html": "two again", "kept-1/index.html": "one", "same.csv": "same", "one.csv": "1"}
	if got := f.contents(t); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestInputsAreNeitherReplacedNorRemoved(t *testing.T) {
	f := Folder{Dir: t.TempDir(), Log: io.Discard}
	check(t, f.Write(t.Context(), f.set("run", "a.csv", "first")))
	f.Inputs = []string{f.path("a.csv")}
	if err := f.Write(t.Context(), f.set("run", "a.csv", "second")); !errors.Is(err, ErrInput) {
		t.Errorf("got %v", err)
	}
	check(t, f.Write(t.Context(), f.set("run", "b.csv", "third")))
	if got := f.contents(t)["a.csv"]; got != "first" {
		t.Errorf("the input holds %q", got)
	}
}

func TestAFailedWriteChangesNothing(t *testing.T) {
	f := Folder{Dir: t.TempDir(), Log: io.Discard}
	check(t, f.Write(t.Context(), f.set("run", "a.csv", "first")))
	check(t, os.WriteFile(f.path("b.csv"), []byte("mine"), 0o666))
	before := f.contents(t)
	set := f.set("run", "b.csv", "second")
	set.Files = append(set.Files, atomicfile.File{Path: f.path("c.csv"), Write: func(io.Writer) error { return fs.ErrClosed }})
	if err := f.Write(t.Context(), set); err == nil || !maps.Equal(f.contents(t), before) {
		t.Errorf("got %v, with %v", err, f.contents(t))
	}
}

func TestARecordCannotReachOutsideTheFolder(t *testing.T) {
	outer := Folder{Dir: t.TempDir(), Log: io.Discard}
	check(t, outer.Write(t.Context(), outer.set("run", "a.csv", "outside")))
	f := Folder{Dir: outer.path("inner"), Log: io.Discard}
	digests := map[string]string{"../a.csv": outer.readRecord("run").Digests["a.csv"]}
	check(t, f.writeRecord("run", record{recordVersion, digests}, 0))
	check(t, f.Write(t.Context(), f.set("run", "b.csv", "new")))
	if outer.contents(t)["a.csv"] != "outside" {
		t.Error("a file outside the folder was removed")
	}
}

func TestARecordIsAsPrivateAsItsFiles(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("files have no such permissions")
	}
	f := Folder{Dir: t.TempDir(), Log: io.Discard}
	set := f.set("draw", "a.csv", "secret", "b.csv", "public")
	set.Files[0].Withheld = atomicfile.FromOthers
	check(t, f.Write(t.Context(), set))
	info, err := os.Stat(f.recordPath("draw"))
	check(t, err)
	if info.Mode()&atomicfile.FromOthers != 0 {
		t.Errorf("the record has the mode %v", info.Mode())
	}
}
