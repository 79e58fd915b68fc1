package judge

import (
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/tabular"
)

// lapsesOf says how a firm has failed to comply, which is a verdict apart from the list.
func lapsesOf(firm record.Firm) string {
	var lapses []string
	add := func(what string, periods []string) {
		if periods != nil {
			lapses = append(lapses, what+" in "+tabular.List(periods))
		}
	}
	absent := firm.Periods(func(r record.Round) bool { return r.Audited && r.Absent() })
	add("no report", absent)
	add("a report that cannot be read", firm.Periods(func(r record.Round) bool { return r.Spoilt() && r.Unreported() }))
	add("too small a sample", firm.Periods(func(r record.Round) bool { return r.Audited && r.N > 0 && r.N < firm.Smallest }))
	var unsized []string // A report without a size is weighed as the least that any firm may have.
	for t, seen := range firm.Seen {
		if r := firm.Rounds[t]; r.Compared() && r.N == 0 && seen.Mirrored.N < firm.Smallest {
			unsized = append(unsized, r.Period)
		}
	}
	add("no sample size", unsized)
	add("no report by the draw", lists.Filter(firm.Late, func(period string) bool { return !slices.Contains(absent, period) }))
	return strings.Join(lapses, "; ")
}

// NotComplying reports whether the firm has a lapse.
func (s Standing) NotComplying() bool { return s.Lapses != "" }
