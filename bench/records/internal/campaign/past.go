package campaign

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/roster"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/period"
	"github.com/auditgame/auditgame/internal/rounding"
	"github.com/auditgame/auditgame/internal/tabular"
)

// past is the records before a campaign, with how many periods before its start each of their periods lies.
type past struct {
	firms []record.Firm
	ago   map[string]int
	// periods counts those with rows.
	periods int
}

func newPast(file record.File, labels []string, every string) past {
	byName := func(a, b record.Firm) int { return strings.Compare(a.Name, b.Name) }
	p := past{firms: slices.SortedFunc(slices.Values(file.Firms), byName), ago: map[string]int{}, periods: len(labels)}
	periods, _ := period.Parse(labels, "") // They have given the start.
	first, last := slices.MinFunc(periods, period.Compare), slices.MaxFunc(periods, period.Compare)
	for count := len(periods); len(p.ago) == 0; count *= 2 {
		calendar, err := period.Every(first, every, count)
		end := slices.IndexFunc(calendar, func(q period.Period) bool { return period.Compare(q, last) >= 0 })
		if err != nil {
			break
		}
		for t := 0; t <= end; t++ {
			p.ago[calendar[t].Label] = end - t + 1
		}
	}
	return p
}

// budget is as many audits a period as the records had.
func (p past) budget(audits []record.Round) int {
	return min(max(len(audits)/p.periods, 1), len(p.firms))
}

// audited returns a firm's audits that lie on the calendar.
func (p past) audited(firm record.Firm) []record.Round {
	return lists.Filter(firm.Rounds, func(r record.Round) bool { return !math.IsNaN(r.Found()) && p.ago[r.Period] > 0 })
}

func referenceVariance(r record.Round) float64 {
	if r.ReferenceN == 0 {
		return 0
	}
	return honest.PerCase(r.Reference) / float64(r.ReferenceN)
}

// sigma is the deviation of the truth's step, from the changes between a firm's audits. Without those
// it is the paper's, in proportion to the level.
func (p past) sigma(level float64) float64 {
	moved, periods := 0.0, 0.0
	for _, firm := range p.firms {
		audits := p.audited(firm)
		for i := 1; i < len(audits); i++ {
			step := audits[i].Reference - audits[i-1].Reference
			moved += step*step - referenceVariance(audits[i]) - referenceVariance(audits[i-1])
			periods += float64(p.ago[audits[i-1].Period] - p.ago[audits[i].Period])
		}
	}
	if periods <= 0 {
		return env.Default().Sigma * 2 * min(level, 1-level)
	}
	return math.Sqrt(max(moved/periods, 0))
}

// stopped reports whether a firm has filed nothing in the last two periods.
func (p past) stopped(firm record.Firm) bool {
	return !slices.ContainsFunc(firm.Rounds, func(r record.Round) bool { return !r.Unreported() && p.ago[r.Period] > 0 && p.ago[r.Period] <= 2 })
}

// guessErrors splits the changes of the reports into steps of the truth, which add up over two periods,
// and errors, which do not. It goes by the median, so that cheats and slips count for little.
func (p past) guessErrors() (sigma, extraSD, wholeError float64) {
	var sampling []float64
	variance := func(lag int) float64 {
		var squares []float64
		for _, firm := range p.firms {
			reports := lists.Filter(firm.Rounds, isUsable)
			for i := lag; i < len(reports); i++ {
				change := reports[i].Reported - reports[i-lag].Reported
				squares = append(squares, change*change)
				sampling = append(sampling, honest.PerCase(reports[i].Reported)/float64(cmp.Or(reports[i].N, math.MaxInt)))
			}
		}
		const medianOfSquare = 0.455 // of a standard normal
		return lists.Median(append(squares, 0)) / medianOfSquare
	}
	overOne, overTwo := variance(1), variance(2)
	steps := min(max(overTwo-overOne, 0), overOne)
	ofSample := lists.Median(append(sampling, 0))
	extra := max((overOne-steps)/2-ofSample, 0)
	return rounding.Near(math.Sqrt(steps), 2), rounding.Near(min(math.Sqrt(extra), honest.LargestExtra), 2), math.Sqrt(extra + ofSample)
}

func (p past) column(name string, of func(record.Firm) float64) frames.Column {
	return frames.Floats(name, lists.Map(p.firms, func(firm record.Firm) float64 { return rounding.Near(of(firm), 3) }))
}

// unauditedRoster has each firm's latest report as its level. Without a standard error that steers no draw.
func (p past) unauditedRoster(weights map[string]int) *frames.Frame {
	return p.roster(weights, p.column("level", func(firm record.Firm) float64 {
		if reports := lists.Filter(firm.Rounds, isUsable); reports != nil {
			return reports[len(reports)-1].Reported
		}
		return math.NaN()
	}))
}

// auditedRoster has what each firm's audits have shown.
func (p past) auditedRoster(panel *judge.Panel, sigma float64, scales map[string]float64) *frames.Frame {
	standings := map[string]judge.Standing{}
	for _, s := range panel.Firms {
		standings[s.Firm] = s
	}
	ofLatestAudit := func(of func(record.Round) float64) func(record.Firm) float64 {
		return func(firm record.Firm) float64 {
			if audits := p.audited(firm); audits != nil {
				return of(audits[len(audits)-1])
			}
			return math.NaN()
		}
	}
	columns := []frames.Column{
		p.column("earlier_gap", func(firm record.Firm) float64 { return min(max(standings[firm.Name].Gap, -1), 1) }),
		frames.Ints("earlier_audits", lists.Map(p.firms, func(firm record.Firm) int { return min(standings[firm.Name].Audits, roster.MostEarlierAudits) })),
		p.column("earlier_se", func(firm record.Firm) float64 { return min(standings[firm.Name].SE, 1) }),
		p.column("level", ofLatestAudit(record.Round.Found)),
		p.column("level_se", ofLatestAudit(func(r record.Round) float64 {
			const least = 1e-9 // 0 stands for no level.
			return min(max(math.Sqrt(referenceVariance(r)+float64(p.ago[r.Period]-1)*sigma*sigma), least), 1)
		})),
	}
	if len(scales) > 0 {
		columns = append(columns, p.column("error_scale", func(firm record.Firm) float64 { return min(max(scales[firm.Name], 1), 1000) }))
	}
	return p.roster(nil, columns...)
}

// roster lists the firms by name, with their weights, some more columns and their sizes.
func (p past) roster(weights map[string]int, more ...frames.Column) *frames.Frame {
	nameOf := func(firm record.Firm) string { return firm.Name }
	sizes := lists.Map(p.firms, func(firm record.Firm) int {
		const recent = 4
		return record.MedianSize(lists.Map(firm.Rounds[max(len(firm.Rounds)-recent, 0):], func(r record.Round) float64 { return float64(r.N) }))
	})
	table := tables.Of(slices.Concat([]frames.Column{
		frames.Strings("firm", lists.Map(p.firms, nameOf)),
		frames.Ints("weight", lists.Map(p.firms, func(firm record.Firm) int { return max(weights[firm.Name], 1) })),
	}, more, []frames.Column{frames.Ints("n", sizes).WithMissing(func(i int) bool { return sizes[i] == 0 })})...)
	if stopped := lists.Map(lists.Filter(p.firms, p.stopped), nameOf); len(stopped) > 0 {
		table = table.WithNotes("On the roster, but with no report in the last two periods: " + tabular.List(stopped) + ". Remove any that have closed.")
	}
	return table
}
