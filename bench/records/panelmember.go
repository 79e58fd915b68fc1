package records

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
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
	// Whether any of its rounds has a report above 1, no report, or an audit without n.
	impossible, unreported, unsized bool
}

func newMember(firm Group[History]) *member {
	nan := math.NaN()
	m := &member{Standing: Standing{
		Firm: firm.Name, Gap: nan, GapLow: nan, GapHigh: nan, SE: nan, ShrunkenGap: nan, P: nan, Q: nan,
	}}
	m.fault = faultOf(firm)
	if m.fault == nil {
		m.fault = m.take(firm.Data)
	}
	if m.fault != nil {
		m.notes = []string{"Not judged: " + m.fault.Error() + "."}
	}
	return m
}

// largestReport keeps the squares of the gaps finite. Smaller slips, such as a count
// in place of a share, are judged as they stand.
const largestReport = 1e15

// take reads the audits from h.
func (m *member) take(h *History) error {
	sized, unsized, err := h.withSizes()
	if err != nil {
		return err
	}
	for _, r := range h.Rounds {
		if r.Audited && r.Reported > largestReport {
			return fmt.Errorf("the report of %s is %.3g, which is no share in any unit; correct it", r.Period, r.Reported)
		}
	}
	m.history, m.audits = sized, comparisons(sized.Rounds)
	m.Audits = len(m.audits)
	if m.Audits == 0 {
		m.notes = []string{"Not judged: no report was audited."}
	}
	var above, absent []string
	for _, r := range h.Rounds {
		switch {
		case r.unreported():
			absent = append(absent, r.Period)
		case r.Reported > 1:
			above = append(above, r.Period)
		}
	}
	m.impossible, m.unreported, m.unsized = above != nil, absent != nil, unsized != nil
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
