package notebooks

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/plotting"
)

type result struct{ table *frames.Frame }

func (r result) Table() *frames.Frame { return r.table }
func (result) String() string         { return "not this" }

// fakeFrame and fakeSeries have the methods of gota's DataFrame and Series.
type (
	fakeFrame  struct{ err error }
	fakeSeries struct{}
	fakeKind   string
)

func (f *fakeFrame) Error() error       { return f.err }
func (fakeFrame) Names() []string       { return []string{"gap"} }
func (fakeFrame) Col(string) fakeSeries { return fakeSeries{} }
func (fakeSeries) Type() fakeKind       { return "float" }
func (fakeSeries) Float() []float64     { return []float64{0.25, math.NaN()} }
func (fakeSeries) Records() []string    { return []string{"0.250000", "NaN"} }
func (fakeSeries) IsNaN() []bool        { return []bool{false, true} }

func table(t *testing.T, rows int) *frames.Frame {
	f, err := frames.New(frames.Ints("<n>", make([]int, rows)))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func scatter(t *testing.T, points int) *plot.Plot {
	xys := make(plotter.XYs, points)
	for i := range xys {
		xys[i] = plotter.XY{X: float64(i), Y: math.Sin(float64(i))}
	}
	marks, err := plotter.NewScatter(xys)
	if err != nil {
		t.Fatal(err)
	}
	p := plot.New()
	p.Title.Text = "Gaps"
	p.Add(marks)
	return p
}

func TestRender(t *testing.T) {
	for _, c := range []struct {
		item       any
		mime, want string
	}{
		{table(t, 2), htmlText, "<th>&lt;n&gt;</th>"},
		{table(t, 1000), htmlText, "The first 60 of 1000 rows."},
		{table(t, 1000), plainText, "The first 60 of 1000 rows."},
		{result{table(t, 1)}, htmlText, "<td>0</td>"},
		{fakeFrame{}, htmlText, "<td>0.25</td>"},
		{&fakeFrame{}, plainText, "0.25"},
		{scatter(t, 3), "image/svg+xml", "<svg"},
		{scatter(t, 20000), "image/png", "\x89PNG"},
		{plotting.NewFigure(scatter(t, 3), scatter(t, 3)), plainText, "[figure: Gaps; Gaps]"},
		{"<b>text</b>", plainText, "<b>text</b>"},
		{time.Second, plainText, "1s"},
	} {
		data, err := render(c.item)
		if got := fmt.Sprintf("%s", data[c.mime]); err != nil || !strings.Contains(got, c.want) || data[plainText] == nil {
			t.Errorf("%T as %s: %.300q, %v; want %q, and plain text", c.item, c.mime, got, err, c.want)
		}
	}
}

func TestOnlyLongTablesAreCut(t *testing.T) {
	for _, rows := range []int{mostRows, mostRows + 1} {
		data, _ := render(table(t, rows))
		html := data[htmlText].(string)
		if strings.Count(html, "<td>") != mostRows || strings.Contains(html, "The first") != (rows > mostRows) {
			t.Errorf("%d rows:\n%s", rows, data[plainText])
		}
	}
}

func TestWhatCannotBeShownIsAnError(t *testing.T) {
	for _, item := range []any{
		(*frames.Frame)(nil), (*plot.Plot)(nil), result{}, fakeFrame{errors.New("bad filter")}, plotting.NewFigure(),
	} {
		if data, err := render(item); err == nil {
			t.Errorf("%T gave %v", item, data)
		}
	}
}
