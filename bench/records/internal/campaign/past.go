package campaign

import (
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
}

func newPast(file record.File, labels []string, every string) past {
	p := past{firms: file.Firms, ago: map[string]int{}}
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

// roster lists the firms by name, with what their past shows.
func (p past) roster(panel *judge.Panel, sigma float64, scales map[string]float64) *frames.Frame {
	firms := slices.SortedFunc(slices.Values(p.firms), func(a, b record.Firm) int { return strings.Compare(a.Name, b.Name) })
	standings := map[string]judge.Standing{}
	for _, s := range panel.Firms {
		standings[s.Firm] = s
	}
	column := func(name string, of func(record.Firm) float64) frames.Column {
		return frames.Floats(name, lists.Map(firms, func(firm record.Firm) float64 { return rounding.Near(of(firm), 3) }))
	}
	ofLatestAudit := func(of func(record.Round) float64) func(record.Firm) float64 {
		return func(firm record.Firm) float64 {
			if audits := p.audited(firm); audits != nil {
				return of(audits[len(audits)-1])
			}
			return math.NaN()
		}
	}
	sizes := lists.Map(firms, func(firm record.Firm) int {
		const recent = 4
		return record.MedianSize(lists.Map(firm.Rounds[max(len(firm.Rounds)-recent, 0):], func(r record.Round) float64 { return float64(r.N) }))
	})
	columns := []frames.Column{
		frames.Strings("firm", lists.Map(firms, func(firm record.Firm) string { return firm.Name })),
		frames.Ints("weight", slices.Repeat([]int{1}, len(firms))),
		column("earlier_gap", func(firm record.Firm) float64 { return min(max(standings[firm.Name].Gap, -1), 1) }),
		frames.Ints("earlier_audits", lists.Map(firms, func(firm record.Firm) int { return min(standings[firm.Name].Audits, roster.MostEarlierAudits) })),
		column("earlier_se", func(firm record.Firm) float64 { return min(standings[firm.Name].SE, 1) }),
		column("level", ofLatestAudit(record.Round.Found)),
		column("level_se", ofLatestAudit(func(r record.Round) float64 {
			const least = 1e-9 // 0 stands for no level.
			return min(max(math.Sqrt(referenceVariance(r)+float64(p.ago[r.Period]-1)*sigma*sigma), least), 1)
		})),
		frames.Ints("n", sizes).WithMissing(func(i int) bool { return sizes[i] == 0 }),
	}
	if len(scales) > 0 {
		columns = append(columns, column("error_scale", func(firm record.Firm) float64 { return min(max(scales[firm.Name], 1), 1000) }))
	}
	table := tables.Of(columns...)
	if stopped := lists.Filter(firms, p.stopped); stopped != nil {
		names := lists.Map(stopped, func(firm record.Firm) string { return firm.Name })
		table = table.WithNotes("On the roster, but with no report in the last two periods: " + tabular.List(names) + ". Remove any that have closed.")
	}
	return table
}
