package document

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/period"
	"github.com/auditgame/auditgame/plotting"
)

const (
	// markedRounds is the most rounds at which markers stay apart.
	markedRounds = 60
	// drawnRounds is the most that a figure shows; a longer series is Thinned.
	drawnRounds = 200
)

// Figure is that of records.Findings.
func (f Findings) Figure() (*plotting.Figure, error) {
	rounds := Thinned(f.Rounds, mostSuspect)
	periods := lists.Map(rounds, func(r judge.Finding) string { return r.Period })
	values := func(get func(judge.Finding) float64) []float64 { return lists.Map(rounds, get) }
	ifFlagged := func(get func(judge.Finding) float64) []float64 {
		return values(func(r judge.Finding) float64 {
			if r.Flagged {
				return get(r)
			}
			return math.NaN()
		})
	}
	reported, gap := func(r judge.Finding) float64 { return r.Reported }, func(r judge.Finding) float64 { return r.Gap }
	middle := func(r judge.Finding) float64 { return (r.PassHigh + r.PassLow) / 2 }
	middleGap := values(func(r judge.Finding) float64 { return middle(r) - r.Reference })
	reach := values(func(r judge.Finding) float64 { return (r.PassHigh - r.PassLow) / 2 })
	reference, flag := plotting.Series(2), plotting.Series(1)
	flag.Glyph, flag.Radius = draw.RingGlyph{}, 2*flag.Radius

	top, xs := TimePlot("Reports and references", "Share", periods, len(f.Rounds))
	bottom, _ := TimePlot(fmt.Sprintf("Gaps under the %s rule", f.Rule), "Report − reference", periods, len(f.Rounds))
	errs := []error{
		plotting.YErrorBars(top, reference, xs, values(middle), reach),
		plotting.Line(top, "reported", SeriesStyle(0, len(xs)), xs, values(reported)),
		plotting.Points(top, "reference, with the reports that would pass", reference, xs,
			values(judge.Finding.Found)),
		plotting.HLine(bottom, "", plotting.Guide(), 0),
		plotting.YErrorBars(bottom, reference, xs, middleGap, reach),
		plotting.Points(bottom, "gap, against a bar for the gaps that would pass", plotting.Series(0), xs, values(gap)),
	}
	if f.Count(judge.Finding.IsFlagged) > 0 {
		errs = append(errs,
			plotting.Points(top, "flagged", flag, xs, ifFlagged(reported)),
			plotting.Points(bottom, "flagged", flag, xs, ifFlagged(gap)))
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return &plotting.Figure{Panels: []*plot.Plot{top, bottom}, Columns: 1, Width: 6 * vg.Inch, Caption: NotIntent}, nil
}

// Thinned keeps one item from each of at most drawnRounds equal stretches.
func Thinned[T any](items []T, pick func([]T) T) []T {
	return lists.Map(slices.Collect(slices.Chunk(items, max((len(items)+drawnRounds-1)/drawnRounds, 1))), pick)
}

func mostSuspect(rounds []judge.Finding) judge.Finding {
	suspicion := func(r judge.Finding) float64 {
		if r.Flagged {
			return 2 + math.Abs(r.Reported-r.Reference) // Unlike Gap, a number even without an audit.
		}
		return math.Abs(r.Gap) // NaN without an audit, which compares lowest.
	}
	return slices.MaxFunc(rounds, func(a, b judge.Finding) int { return cmp.Compare(suspicion(a), suspicion(b)) })
}

// SeriesStyle has markers if they stay apart.
func SeriesStyle(i, rounds int) plotting.Style {
	style := plotting.Series(i)
	style.Dashes, style.Markers = nil, rounds <= markedRounds
	return style
}

// TimePlot returns a plot with the periods to scale, a few of them named.
func TimePlot(title, yLabel string, periods []string, rounds int) (p *plot.Plot, xs []float64) {
	const charactersAcross = 60
	p = plotting.New(title, "Period", yLabel)
	if len(periods) < rounds {
		p.X.Label.Text = fmt.Sprintf("Period (%d of %d drawn)", len(periods), rounds)
	}
	xs, longest := period.Places(periods), 1
	for _, label := range periods {
		longest = max(longest, len(label))
	}
	last := 0.0
	if len(xs) > 0 {
		last = xs[len(xs)-1]
	}
	apart := (last + 1) / float64(max(charactersAcross/(longest+3), 1))
	var ticks plot.ConstantTicks
	for i, x := range xs {
		if i == 0 || x-ticks[len(ticks)-1].Value >= apart {
			ticks = append(ticks, plot.Tick{Value: x, Label: periods[i]})
		}
	}
	margin := max(0.5, last/100)
	p.X.Tick.Marker, p.X.Min, p.X.Max = ticks, -margin, last+margin
	return p, xs
}

// inRates relabels an axis of shares.
func (d *Pages) inRates(axis *plot.Axis, label string) {
	marker := axis.Tick.Marker
	axis.Label.Text = label
	axis.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick {
		return lists.Map(marker.Ticks(d.Rate(low), d.Rate(high)), func(t plot.Tick) plot.Tick {
			return plot.Tick{Value: t.Value / d.Rate(1), Label: t.Label}
		})
	})
}
