package notebooks

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/incell"
)

// note saves itself, as the library's results do.
type note struct{ text string }

func (n *note) MarshalBinary() ([]byte, error) { return []byte("note " + n.text), nil }

func (n *note) UnmarshalBinary(data []byte) error {
	text, ok := strings.CutPrefix(string(data), "note ")
	if !ok {
		return errors.New("this is no note")
	}
	n.text = text
	return nil
}

func wantError(t *testing.T, err error, piece string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), piece) {
		t.Errorf("got %v, want an error with %q", err, piece)
	}
}

func TestANameHoldsWhatWasLastKept(t *testing.T) {
	type record struct {
		Rates map[string][]float64
		Notes []*note
		Parts []record
	}
	for _, scratch := range []string{"", t.TempDir()} {
		t.Setenv(incell.EnvScratch, scratch)
		want := record{map[string][]float64{"a": {0.1, math.NaN()}}, []*note{{"x"}}, []record{{}}}
		Keep("../δ", 1)
		Keep("../δ", want)
		Keep("../Δ", &note{"other"})
		Kept[record]("../δ").Rates["a"][0] = 7
		if diff := cmp.Diff(want, Kept[record]("../δ"), cmpopts.EquateNaNs(), cmp.AllowUnexported(note{})); diff != "" {
			t.Error(diff)
		}
		_, err := kept[int]("../Δ")
		wantError(t, err, `write notebooks.Kept[*notebooks.note]("../Δ")`)
		_, err = kept[int]("absent")
		wantError(t, err, `"../Δ" "../δ"`)
	}
}

func TestWhatWouldNotComeBackWholeIsNotKept(t *testing.T) {
	for piece, value := range map[string]any{
		"field hidden":        struct{ Shown, hidden int }{},
		"a *int cannot":       struct{ P *int }{new(0)},
		"interface {} cannot": []any{1},
		"func() cannot":       func() {},
		"give that field a name": struct {
			*note
			Extra int
		}{&note{}, 1},
		"unknown column": Must(frames.New()).Chain().Sort("gap"),
		"it is nil":      (*note)(nil),
	} {
		wantError(t, keep("refused", value), piece)
	}
}

func TestAChainIsKeptAsItsTable(t *testing.T) {
	Keep("sorted", Must(frames.New(frames.Floats("gap", []float64{2, 1}))).Chain().Sort("gap"))
	if got := Must(Kept[*frames.Frame]("sorted").Chain().Floats("gap")); !cmp.Equal(got, []float64{1, 2}) {
		t.Errorf("got %v", got)
	}
}

func TestAValueOfARedefinedTypeIsStale(t *testing.T) {
	{
		type row struct{ Gap, Rate float64 }
		Keep("row", row{1, 2})
	}
	{
		type row struct{ Gap, Rate float32 } // gob would round to these without a word.
		_, err := kept[row]("row")
		wantError(t, err, "has changed since")
	}
	type row struct{ Gap, Share float64 }
	_, err := kept[row]("row")
	wantError(t, err, "has changed since")
}

func TestSaveAndOpen(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new folder", "note.json")
	if err := Save(path, &note{"kept"}); err != nil {
		t.Fatal(err)
	}
	wantError(t, Save(path, (*note)(nil)), "it is nil")
	wantError(t, Save(path+".csv", &note{}), "end the name in .json")
	if got := Must(Open[*note](path)); got.text != "kept" {
		t.Errorf("opened %q", got.text)
	}
	if err := os.WriteFile(path, []byte("{}"), 0o666); err != nil {
		t.Fatal(err)
	}
	_, err := Open[*note](path)
	wantError(t, err, "note.json as *notebooks.note: this is no note")
}

func TestNoSaveFailsSilentlyInACell(t *testing.T) {
	t.Setenv(incell.EnvPipe, "any")
	table := Must(frames.New(frames.Floats("gap", []float64{1})))
	blocked := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(blocked, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	for name, save := range map[string]func(string) error{
		"any.json":   func(path string) error { return Save(path, table) },
		"table.csv":  table.Save,
		"excel.csv":  table.SaveExcelCSV,
		"chain.csv":  table.Chain().Save,
		"broken.csv": table.Chain().Sort("absent").Save,
		"run.json":   new(bench.Result).Save,
		"cfg.yaml":   bench.Default().Save,
	} {
		printed := writtenTo(t, &os.Stderr, func() { _ = save(filepath.Join(blocked, name)) })
		if strings.Count(printed, "not saved: ") != 1 {
			t.Errorf("%s: printed %q, want one report", name, printed)
		}
	}
}

func TestAResultSavedAsCSVGetsAWarning(t *testing.T) {
	result := Must(bench.Run(t.Context(), bench.Default().WithSeeds(2)))
	t.Setenv(incell.EnvPipe, "any")
	for name, want := range map[string]bool{"run.csv": true, "run.json": false} {
		printed := writtenTo(t, &os.Stderr, func() {
			if err := result.Save(filepath.Join(t.TempDir(), name)); err != nil {
				t.Error(err)
			}
		})
		if strings.Contains(printed, "saved as JSON") != want {
			t.Errorf("%s: printed %q", name, printed)
		}
	}
}

func TestAStructThatEmbedsAResultIsNotSavedInPart(t *testing.T) {
	type noted = struct {
		*note
		Remark string
	}
	path := filepath.Join(t.TempDir(), "noted.json")
	wantError(t, Save(path, noted{&note{}, "would be lost"}), "only the embedded field")
	_, err := Open[*noted](path)
	wantError(t, err, "the type of its embedded field")
}

func TestOpenPointsAPlainTableToItsReader(t *testing.T) {
	table := Must(frames.New(frames.Floats("gap", []float64{1})))
	for _, name := range []string{"table.csv", "table.json"} {
		path := filepath.Join(t.TempDir(), name)
		if err := table.Save(path); err != nil {
			t.Fatal(err)
		}
		_, err := Open[*frames.Frame](path)
		wantError(t, err, "frames.ReadFile")
	}
}

func TestMustPanicsOutsideANotebook(t *testing.T) {
	defer func() { wantError(t, fmt.Errorf("%v", recover()), "no such column") }()
	Must(0, errors.New("no such column"))
}
