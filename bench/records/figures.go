package records

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/period"
	"github.com/auditgame/auditgame/plotting"
)

const (
	// markedRounds is the most rounds at which markers stay apart.
	markedRounds = 60
	// drawnRounds is the most that a figure shows; a longer series is thinned.
	drawnRounds = 200
)

// Figure draws the reports with the references and the reports that would have
// passed, and below them each gap against those that would. Of a history beyond 200
// rounds it shows the most suspect round of each stretch.
func (f *Findings) Figure() (*plotting.Figure, error) {
	rounds := thinned(f.Rounds, mostSuspect)
	periods := lists.Map(rounds, func(r Finding) string { return r.Period })
	values := func(get func(Finding) float64) []float64 { return lists.Map(rounds, get) }
	ifFlagged := func(get func(Finding) float64) []float64 {
		return values(func(r Finding) float64 {
			if r.Flagged {
				return get(r)
			}
			return math.NaN()
		})
	}
	reported, gap := func(r Finding) float64 { return r.Reported }, func(r Finding) float64 { return r.Gap }
	middle := func(r Finding) float64 { return (r.PassHigh + r.PassLow) / 2 }
	middleGap := values(func(r Finding) float64 { return middle(r) - r.Reference })
	reach := values(func(r Finding) float64 { return (r.PassHigh - r.PassLow) / 2 })
	reference, flag := plotting.Series(2), plotting.Series(1)
	flag.Glyph, flag.Radius = draw.RingGlyph{}, 2*flag.Radius

	top, xs := timePlot("Reports and references", "Share", periods, len(f.Rounds))
	bottom, _ := timePlot(fmt.Sprintf("Gaps under the %s rule", f.Rule), "Report − reference", periods, len(f.Rounds))
	errs := []error{
		plotting.YErrorBars(top, reference, xs, values(middle), reach),
		plotting.Line(top, "reported", seriesStyle(0, len(xs)), xs, values(reported)),
		plotting.Points(top, "reference, with the reports that would pass", reference, xs,
			values(Finding.referenceOrNaN)),
		plotting.HLine(bottom, "", plotting.Guide(), 0),
		plotting.YErrorBars(bottom, reference, xs, middleGap, reach),
		plotting.Points(bottom, "gap, against a bar for the gaps that would pass", plotting.Series(0), xs, values(gap)),
	}
	if f.count(flagged) > 0 {
		errs = append(errs,
			plotting.Points(top, "flagged", flag, xs, ifFlagged(reported)),
			plotting.Points(bottom, "flagged", flag, xs, ifFlagged(gap)))
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return &plotting.Figure{Panels: []*plot.Plot{top, bottom}, Columns: 1, Width: 6 * vg.Inch, Caption: notIntent}, nil
}

// thinned keeps one item from each of at most drawnRounds equal stretches.
func thinned[T any](items []T, pick func([]T) T) []T {
	return lists.Map(slices.Collect(slices.Chunk(items, max((len(items)+drawnRounds-1)/drawnRounds, 1))), pick)
}

func mostSuspect(rounds []Finding) Finding {
	suspicion := func(r Finding) float64 {
		if r.Flagged {
			return 2 + math.Abs(r.Reported-r.Reference) // Unlike Gap, a number even without an audit.
		}
		return math.Abs(r.Gap) // NaN without an audit, which compares lowest.
	}
	return slices.MaxFunc(rounds, func(a, b Finding) int { return cmp.Compare(suspicion(a), suspicion(b)) })
}

func seriesStyle(i, rounds int) plotting.Style {
	style := plotting.Series(i)
	style.Dashes, style.Markers = nil, rounds <= markedRounds
	return style
}

// timePlot returns a plot with the periods to scale, a few of them named.
func timePlot(title, yLabel string, periods []string, rounds int) (p *plot.Plot, xs []float64) {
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
