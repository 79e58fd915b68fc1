package records

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// Fits holds a fit for each firm, or the reason why there is none.
type Fits Groups[Fitted]

// FitEach fits every series. One that cannot be fitted keeps its reason and does
// not stop the rest. It is an error if none can be.
func FitEach(series *Groups[Series]) (*Fits, error) {
	if series == nil || len(series.List) == 0 {
		return nil, errors.New("there is no series to fit")
	}
	fits := &Fits{Column: series.Column, Notes: slices.Clone(series.Notes), origin: series.origin}
	for _, s := range series.List {
		fit := Group[Fitted]{Name: s.Name, Err: s.Err}
		if s.Err == nil {
			fit.Data, fit.Err = Fit(s.Data)
		}
		fits.List = append(fits.List, fit)
	}
	if !slices.ContainsFunc(fits.List, func(g Group[Fitted]) bool { return g.Data != nil }) {
		return nil, option.Errorf("no series can be fitted; for %q, %w", fits.List[0].Name, fits.List[0].Err)
	}
	return fits, nil
}

// FromLatest applies [Fitted.FromLatest] to every fit of a copy of f.
func (f *Fits) FromLatest() *Fits {
	next := *f
	next.List = lists.Map(f.List, func(g Group[Fitted]) Group[Fitted] {
		if g.Data != nil {
			g.Data = g.Data.FromLatest()
		}
		return g
	})
	return &next
}

// Table has a row for each firm, with the columns of [Fitted.Table] and the number
// of its warnings. If any firm has no fit, the column problem says why.
func (f *Fits) Table() *frames.Frame {
	decimals, unfitted, warned := 0, 0, 0
	for _, g := range f.List {
		if g.Data == nil {
			unfitted++
			continue
		}
		decimals, warned = max(decimals, g.Data.decimals()), warned+min(len(g.Data.Warnings), 1)
	}
	floats := func(name string, get func(*Fitted) float64) frames.Column {
		return upToDecimals(decimals, name, fromFits(f, math.NaN(), get)...)
	}
	ints := func(name string, least int, get func(*Fitted) int) frames.Column {
		values := fromFits(f, -1, get)
		return frames.Ints(name, values).WithMissing(func(i int) bool { return values[i] < least })
	}
	columns := []frames.Column{
		frames.Strings("firm", lists.Map(f.List, func(g Group[Fitted]) string { return g.Name })),
		ints("rounds", 0, func(e *Fitted) int { return e.Rounds }),
		floats("m0", func(e *Fitted) float64 { return e.M0 }),
		floats("sigma", func(e *Fitted) float64 { return e.Sigma }),
		floats("trend", func(e *Fitted) float64 { return e.Trend }),
		ints("size", 1, func(e *Fitted) int { return e.Size }),
		ints("warnings", 0, func(e *Fitted) int { return len(e.Warnings) }),
	}
	notes := slices.Clone(f.Notes)
	if unfitted > 0 {
		problems := frames.Strings("problem", lists.Map(f.List, f.problem))
		columns = append(columns, problems.WithMissing(func(i int) bool { return f.List[i].Err == nil }))
		notes = append(notes, fmt.Sprintf("%d of %d could not be fitted.", unfitted, len(f.List)))
	}
	if warned > 0 {
		notes = append(notes, fmt.Sprintf("%d of the fits have warnings; %s gives them in full.",
			warned, option.JSON.For(option.ReaderOf(f))))
	}
	title := "A random walk fitted to each " + f.Column
	if slices.Contains(fromFits(f, false, func(e *Fitted) bool { return e.Latest }), true) {
		title += ", starting from the latest value"
	}
	return tables.Of(columns...).WithTitle(title).WithNotes(notes...)
}

func fromFits[T any](f *Fits, unfitted T, get func(*Fitted) T) []T {
	return lists.Map(f.List, func(g Group[Fitted]) T {
		if g.Data == nil {
			return unfitted
		}
		return get(g.Data)
	})
}

func (f *Fits) problem(g Group[Fitted]) string {
	if g.Err == nil {
		return ""
	}
	return option.Words(g.Err, option.ReaderOf(f))
}

// MarshalJSON gives by, notes and firms. Each firm has its name as firm, and either
// the keys of [Fitted.MarshalJSON] or a problem.
func (f *Fits) MarshalJSON() ([]byte, error) {
	type firm struct {
		Name    string `json:"firm"`
		Problem string `json:"problem,omitempty"`
		*fittedJSON
	}
	firms := lists.Map(f.List, func(g Group[Fitted]) firm {
		if g.Data == nil {
			return firm{Name: g.Name, Problem: f.problem(g)}
		}
		return firm{Name: g.Name, fittedJSON: g.Data.asJSON()}
	})
	return json.Marshal(struct {
		By    string   `json:"by"`
		Notes []string `json:"notes,omitempty"`
		Firms []firm   `json:"firms"`
	}{f.Column, f.Notes, firms})
}
