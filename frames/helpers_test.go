package frames_test

import (
	"io"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/frames"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func errorOf[T any](_ T, err error) error { return err }

func fromCSV(text string) *frames.Frame { return must(frames.ReadCSV(strings.NewReader(text))) }

func written(write func(io.Writer) error) string {
	var out strings.Builder
	return must(&out, write(&out)).String()
}

func wantCSV(t *testing.T, f *frames.Frame, want string) {
	t.Helper()
	wantText(t, written(f.WriteCSV), want)
}

func wantText(t *testing.T, got, want string) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("error = %v, want one containing %q", err, part)
	}
}

// contents lists each column's name and values, whose types show its kind.
func contents(f *frames.Frame) (columns [][]any) {
	for _, c := range f.Columns() {
		values := []any{c.Name()}
		for i := range c.Len() {
			values = append(values, c.Value(i))
		}
		columns = append(columns, values)
	}
	return columns
}

var awkwardText = rapid.OneOf(
	rapid.String(),
	rapid.StringMatching(`['" ,\r\n=+\-@.0-9e]{0,5}`),
	rapid.SampledFrom([]string{"007", "NA", "true", "Inf", "-Inf", "1.0", "\ufeffa"}),
)

// anyFrame has one to four columns, of different kinds, with missing values.
func anyFrame(t *rapid.T) *frames.Frame {
	n := rapid.IntRange(0, 5).Draw(t, "rows")
	names := rapid.SliceOfNDistinct(awkwardText, 4, 4, rapid.ID).Draw(t, "names")
	floats := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{math.Inf(1), math.Inf(-1), 1, 1e20}))
	columns := []frames.Column{
		frames.Strings(names[0], rapid.SliceOfN(awkwardText, n, n).Draw(t, "strings")),
		frames.Ints(names[1], rapid.SliceOfN(rapid.Int64(), n, n).Draw(t, "ints")),
		frames.Floats(names[2], rapid.SliceOfN(floats, n, n).Draw(t, "floats")),
		frames.Bools(names[3], rapid.SliceOfN(rapid.Bool(), n, n).Draw(t, "bools")),
	}[:rapid.IntRange(1, 4).Draw(t, "columns")]
	for i, c := range columns {
		columns[i] = c.WithMissing(func(int) bool { return rapid.IntRange(0, 3).Draw(t, "missing") == 3 })
	}
	return must(frames.New(columns...))
}
