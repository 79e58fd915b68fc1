package records

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/period"
	"github.com/auditgame/auditgame/internal/tabular"
)

// ledger is the records of a campaign's firms on its one calendar. Choosing, judging and
// verifying all read a file through it.
type ledger struct {
	*campaign
	entries  []*entry // by place on the roster
	warnings []string
}

// entry is one firm's record, with a round for every period of the campaign.
type entry struct {
	*enrolled
	rounds []Round
	filed  []bool // by round: whether the file has a row
	// source is the record as it was read, or nil.
	source *History
	// present says that the file has the firm, if only with empty rows.
	present bool
	// doubt says why some of its rows cannot be relied on.
	doubt string
}

func (p *auditPlan) ledger(firms *Groups[History]) (*ledger, error) {
	firms = cmp.Or(firms, &Groups[History]{})
	l := &ledger{campaign: p.campaign, warnings: firms.Notes}
	if l.Roster == "" {
		if err := checkNames(firms); err != nil {
			return nil, err
		}
		l.enrol(lists.Map(firms.List, func(g Group[History]) *enrolled { return newEnrolled(g.Name, 0, len(l.periods)) }))
		l.warnings = append(slices.Clone(l.warnings),
			"The campaign has no roster, so nothing shows if a firm is left out of the file.")
	}
	byKey := map[string]*entry{}
	for _, firm := range l.roster {
		rounds := lists.Map(l.periods, func(p period.Period) Round { return Round{Period: p.Label, Reported: math.NaN()} })
		byKey[firm.key] = &entry{enrolled: firm, rounds: rounds, filed: make([]bool, len(rounds))}
		l.entries = append(l.entries, byKey[firm.key])
	}
	var strangers, strays []string
	known := map[string]int{}
	for _, firm := range firms.List {
		e := byKey[tabular.NameKey(firm.Name)]
		if e == nil {
			strangers = append(strangers, cmp.Or(firm.Name, "a record without a name"))
			continue
		}
		e.take(firm, firms.blank[firm.Name] != nil)
		strays = append(strays, l.place(e, p.terms, known)...)
	}
	l.warnings = slices.Concat(l.warnings, listed("Passed over, as not on the roster", strangers),
		listed("Passed over, as not a period of the campaign or a second row in one", strays))
	return l, nil
}

func (e *entry) take(firm Group[History], blank bool) {
	switch fault := faultOf(firm); {
	case e.present:
		e.doubt, e.source = "it has two records", nil
	case fault == nil:
		e.source = firm.Data
		if firm.Data.Unplaced > 0 {
			e.doubt = "an audited row has no period that can be read"
		}
	case !blank:
		e.doubt = fault.Error()
	}
	e.present = true
}

// place puts a firm's rows on the calendar, and returns those that have no place.
func (l *ledger) place(e *entry, terms env.Terms, known map[string]int) (strays []string) {
	if e.source == nil {
		return nil
	}
	for _, r := range e.source.Rounds {
		t, seen := known[r.Period]
		if !seen {
			t = l.roundOf(r.Period)
			known[r.Period] = t
		}
		if t == beforeStart {
			continue
		}
		if t == offCalendar || e.filed[t] {
			strays = append(strays, strings.TrimSpace(e.name+" "+r.Period))
			if t == offCalendar || e.rounds[t].Audited { // Of two rows, an audited one is kept.
				e.doubtAudited(r, "has no place in the calendar")
				continue
			}
		}
		if r.Fault != "" {
			e.doubtAudited(r, "cannot be read")
		}
		r.Period = l.periods[t].Label
		e.rounds[t], e.filed[t] = filledIn(r, terms), true
	}
	return strays
}

func (e *entry) doubtAudited(r Round, why string) {
	if r.Audited {
		e.doubt = fmt.Sprintf("its audited row of %s %s", r.Period, why)
	}
}

// over reports whether the file shows round t as done: it has an audit or, where a round may
// go without one, the rows of half of the firms.
func (l *ledger) over(t int) bool {
	filed, withRows := 0, 0
	for _, e := range l.entries {
		if e.rounds[t].Audited {
			return true
		}
		if e.filed[t] {
			filed++
		}
		if e.takesPart(t) && slices.Contains(e.filed, true) {
			withRows++
		}
	}
	return l.Audits == 0 && filed > 0 && 2*filed >= withRows
}

// coming returns the first round that is not over, so that one mistyped year moves nothing.
func (l *ledger) coming() (t int) {
	for t < len(l.periods) && l.over(t) {
		t++
	}
	return t
}

// done counts the rounds up to the last that is over.
func (l *ledger) done() int {
	t := len(l.periods)
	for t > 0 && !l.over(t-1) {
		t--
	}
	return t
}
