package notebooks

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/auditgame/auditgame/frames"
)

// writtenTo returns what do writes to a standard stream.
func writtenTo(t *testing.T, stream **os.File, do func()) string {
	path := filepath.Join(t.TempDir(), "stream")
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func(original *os.File) { *stream = original }(*stream)
	*stream = file
	do()
	if err := file.Close(); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// That an error fails a cell is tested with the cells, in package cell.
func TestShowOutsideANotebook(t *testing.T) {
	for _, c := range []struct {
		items          []any
		stdout, stderr string
	}{
		{[]any{7, nil}, "7\n", ""},
		{[]any{new(frames.Frame).Len}, "func() int: add (…) to call it\n", ""},
		{[]any{7, errors.New("no such column")}, "", "error: no such column\n"},
		{[]any{(*frames.Frame)(nil)}, "", "error: cannot show *frames.Frame: it is nil\n"},
	} {
		var stdout string
		stderr := writtenTo(t, &os.Stderr, func() {
			stdout = writtenTo(t, &os.Stdout, func() { Show(c.items...) })
		})
		if stdout != c.stdout || stderr != c.stderr {
			t.Errorf("%#v wrote %q and %q, want %q and %q", c.items, stdout, stderr, c.stdout, c.stderr)
		}
	}
}
