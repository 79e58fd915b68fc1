package frames_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/testkit"
)

// The stand-in has the method signatures of gota v0.12.0, and the two faults
// that the bridge must avoid: an int64 becomes NaN, and Records cuts floats to
// six decimals.
type (
	standInKind   string
	standInSeries struct {
		name   string
		kind   standInKind
		values []any
	}
	standInFrame struct {
		series []standInSeries
		err    error
	}
)

func newStandInSeries(values any, kind standInKind, name string) standInSeries {
	s := standInSeries{name, kind, slices.Clone(values.([]any))}
	for i, v := range s.values {
		if _, ok := v.(int64); ok {
			s.values[i] = nil
		}
	}
	return s
}

func newStandInFrame(series ...standInSeries) standInFrame { return standInFrame{series: series} }

func (s standInSeries) Type() standInKind { return s.kind }

func (s standInSeries) IsNaN() []bool { return each(s.values, func(v any) bool { return v == nil }) }

func (s standInSeries) Float() []float64 {
	return each(s.values, func(v any) float64 {
		if v == nil {
			return math.NaN()
		}
		return v.(float64)
	})
}

func (s standInSeries) Records() []string {
	return each(s.values, func(v any) string {
		switch v := v.(type) {
		case nil:
			return "NaN"
		case float64:
			return strconv.FormatFloat(v, 'f', 6, 64)
		}
		return fmt.Sprint(v)
	})
}

func (f *standInFrame) Error() error { return f.err }

func (f standInFrame) Names() []string {
	return each(f.series, func(s standInSeries) string { return s.name })
}

func (f standInFrame) Col(name string) standInSeries { return f.series[slices.Index(f.Names(), name)] }

func each[T, U any](values []T, convert func(T) U) (converted []U) {
	for _, v := range values {
		converted = append(converted, convert(v))
	}
	return converted
}

func TestGotaRoundTrip(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		f := anyFrame(t)
		back := must(frames.FromGota(frames.ToGota(f, newStandInSeries, newStandInFrame)))
		if diff := cmp.Diff(contents(f), contents(back)); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestFromGotaReturnsHiddenErrors(t *testing.T) {
	wantError(t, errorOf(frames.FromGota(standInFrame{err: errors.New("no such column")})), "no such column")
	wantError(t, errorOf(frames.FromGota(newStandInFrame(standInSeries{name: "a", kind: "date"}))), `type "date"`)
}

func TestAGotaDescriptionIsNoEstimate(t *testing.T) {
	for csv, want := range map[string]string{
		"column,x,x_se\nmean,2.5,0.5\nstddev,1.5,0.5\n": "mean    2.5   0.5|stddev  1.5   0.5",
		"column,x,x_se\nmean,2.5,0.5\nfirst,1.5,0.5\n":  "mean    2.5 ± 0.5|first   1.5 ± 0.5",
	} {
		f := must(frames.FromGota(frames.ToGota(fromCSV(csv), newStandInSeries, newStandInFrame)))
		wantText(t, cells(f), want)
		wantText(t, cells(must(f.Chain().Sort().Join(must(f.Select("column")), "column").Frame())), want)
		wantText(t, cells(must(reopened(must(f.MarshalBinary())))), want)
	}
}
