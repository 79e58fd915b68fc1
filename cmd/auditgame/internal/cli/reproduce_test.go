package cli

import (
	"bytes"
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/cli/reproduction"
	"github.com/auditgame/auditgame/frames"
)

// reproduceInto runs the command, and returns what it wrote by path.
func reproduceInto(t *testing.T, dir string) (code int, stdout, stderr string, files map[string]string) {
	var out, errs bytes.Buffer
	code = Main(t.Context(), []string{"reproduce", "--out", dir}, &out, &errs)
	files = map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasPrefix(path, ".auditgame") {
			return err
		}
		content, err := os.ReadFile(filepath.Join(dir, path))
		files[path] = string(content)
		return err
	})
	if err != nil {
		t.Fatal(err, errs.String())
	}
	return code, out.String(), errs.String(), files
}

func TestReproduce(t *testing.T) {
	code, stdout, stderr, files := reproduceInto(t, t.TempDir())
	if code != 0 || !strings.Contains(stdout, "534 ± 4") || !strings.Contains(stdout, "375 of 375") {
		t.Fatalf("exit %d\n%s%s", code, stdout, stderr)
	}

	t.Run("the page links to every other file and to nothing else", func(t *testing.T) {
		page := files["index.html"]
		links := regexp.MustCompile(`(?:href|src)="([^"#]+)"`).FindAllStringSubmatch(page, -1)
		linked := map[string]bool{"index.html": true}
		for _, link := range links {
			if !strings.HasPrefix(link[1], "data:") {
				if linked[link[1]] = true; files[link[1]] == "" {
					t.Errorf("%s is linked and was not written", link[1])
				}
			}
		}
		if want := 6*3 + 6*3 + 4 + 2; len(linked) != want || len(files) != want {
			t.Errorf("%d files, %d linked, want %d", len(files), len(linked), want)
		}
		for text, want := range map[string]int{"<svg": 6, "<table": 6 + 9, "<script": 0, "no evidence about any real firm": 1} {
			if got := strings.Count(page, text); got != want {
				t.Errorf("%q occurs %d times, want %d", text, got, want)
			}
		}
	})

	t.Run("a second run gives the same bytes", func(t *testing.T) {
		_, _, _, again := reproduceInto(t, t.TempDir())
		for path, content := range files {
			if again[path] != content {
				t.Errorf("%s differs", path)
			}
		}
	})
}

func TestReproduceReportsAMismatchAndExits1(t *testing.T) {
	t.Cleanup(func() { computePaper = reproduction.Compute })
	computePaper = func(ctx context.Context) (*reproduction.Reproduction, error) {
		r, err := reproduction.Compute(ctx)
		if err != nil {
			return nil, err
		}
		r.Figures = nil // Drawing them is most of the work.
		r.Check, err = r.Check.Chain().Derive("verdict", func(row frames.Row) any {
			if row.Index() == 1 {
				return "mismatch"
			}
			return row.Value("verdict")
		}).Frame()
		return r, err
	}
	code, stdout, stderr, files := reproduceInto(t, t.TempDir())
	const named = "honest against one_shot, time_to_detection"
	if code != 1 || !strings.Contains(stdout, "374 of 375") || !strings.Contains(stderr, named) {
		t.Errorf("exit %d\n%s%s", code, stdout, stderr)
	}
	if !strings.Contains(files["index.html"], named) || strings.Count(files["check.csv"], "mismatch") != 1 {
		t.Error("the page and check.csv must both show the mismatch")
	}
}
