package records

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/tabular"
)

// member is a firm while the panel is judged.
type member struct {
	Standing
	history *History
	audits  []pooling.Audit
	gap     pooling.Gap
	notes   []string

	fault error // why its rows could not be used
	// wild says that its gaps were kept out of the estimate of the extra deviation.
	wild bool
	// Whether any of its rounds has no report, or an audit without n.
	unreported, unsized bool
	// unreadable counts its audited rows that cannot be read.
	unreadable int
}

func (o PanelOptions) newMember(firm Group[History]) *member {
	nan := math.NaN()
	m := &member{Standing: Standing{
		Firm: firm.Name, Gap: nan, GapLow: nan, GapHigh: nan, SE: nan, ShrunkenGap: nan, RecentGap: nan,
		P: nan, Q: nan,
	}}
	m.fault = faultOf(firm)
	if m.fault == nil {
		m.fault = m.take(firm.Data, o)
	}
	if m.fault != nil {
		m.notes = []string{"Not judged: " + m.fault.Error() + "."}
	}
	return m
}

// largestReport keeps the squares of the gaps finite.
const largestReport = 1e15

// take reads the audits from h.
func (m *member) take(h *History, o PanelOptions) error {
	periods := func(test func(Round) bool) []string {
		return lists.Map(lists.Filter(h.Rounds, test), func(r Round) string { return r.Period })
	}
	above := periods(func(r Round) bool { return r.Reported > 1 })
	absent := periods(func(r Round) bool { return r.unreported() && r.Fault == "" })
	m.unreadable = len(periods(Round.spoilt)) + h.Unplaced
	m.Above100, m.Flags, m.unreported = len(above), m.unreadable, len(absent) > 0

	sized, unsized, err := h.withSizes()
	if err != nil {
		return err
	}
	audits := comparisons(sized.Rounds, o.Better)
	if plausible := withoutSlips(audits, o.Better); !o.IndependentErrors && len(plausible) < len(audits) {
		m.notes = append(m.notes, fmt.Sprintf("%s%s above 200%%, which must be a slip.", setAsideLead,
			prose.Count(len(audits)-len(plausible), "report")))
		audits = plausible
	}
	if slices.ContainsFunc(audits, func(a pooling.Audit) bool { return math.Abs(a.Reported) > largestReport }) {
		return fmt.Errorf("the report of %s is no share in any unit; correct it", tabular.List(above))
	}
	m.history, m.audits, m.Audits, m.unsized = sized, audits, len(audits), unsized != nil
	if m.Audits == 0 {
		m.notes = []string{"Not judged: no report was audited."}
	} else {
		audited := periods(Round.compared)
		m.LastAudit = audited[len(audited)-1]
	}
	if m.unreadable > 0 {
		m.notes = append(m.notes, fmt.Sprintf("Audited rows that cannot be read, each a flag: %d.", m.unreadable))
	}
	m.notes = slices.Concat(m.notes, listed("Above 100%", above), listed("Not reported", absent),
		listed(smallestStandsIn, unsized), h.Warnings)
	return nil
}

func (m *member) standing() Standing {
	notes := m.notes
	switch { // A CSV file has no other place for the disclaimer.
	case m.Listed:
		notes = append([]string{neverIntent}, notes...)
	case m.Rank == 1:
		notes = append([]string{"Not listed.", neverIntent}, notes...)
	}
	m.Note = strings.Join(notes, " ")
	return m.Standing
}
