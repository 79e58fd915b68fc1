package campaign

import (
	"cmp"
	"errors"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/roster"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// ledger is the records of a campaign's firms on its one calendar. Choosing, judging and
// verifying all read a file through it.
type ledger struct {
	*campaign
	entries []*entry // by place on the roster
	notes   note.List

	strayFirms, strayPeriods []string // of the rows that have no place
}

// entry is one firm's record, with a round for every period of the campaign.
type entry struct {
	*enrolled
	record record.Firm
	filed  []bool // by round: whether the file has a row
	// readable says that some of its rows could be used.
	readable bool
	// present says that the file has the firm, if only with empty rows.
	present bool
	// doubt is why some of its rows cannot be relied on, or nil.
	doubt error
}

func (p *Plan) ledger(file record.File) (*ledger, error) {
	l := &ledger{campaign: p.campaign}
	if l.Roster == "" {
		if err := cmp.Or(file.CheckNames(), l.checkSize(len(file.Firms))); err != nil {
			return nil, err
		}
		firms := lists.Map(file.Firms, func(firm record.Firm) *roster.Firm { return roster.Named(firm.Name) })
		slices.SortStableFunc(firms, roster.ByKey)
		l.enrol(0, slices.CompactFunc(firms, func(a, b *roster.Firm) bool { return a.Key == b.Key })...)
	}
	labels := l.labels()
	for _, firm := range l.roster {
		rounds := lists.Map(labels, record.Empty)
		l.entries = append(l.entries, &entry{enrolled: firm, record: record.Firm{Name: firm.Name, Rounds: rounds}, filed: make([]bool, len(rounds))})
	}
	var strangers []string
	for _, firm := range file.Firms {
		if place, found := l.byName.Find(firm.Name); found {
			l.take(l.entries[place], firm)
		} else {
			strangers = append(strangers, firm.Name)
		}
	}
	for _, e := range l.entries {
		e.record = e.record.ObservedUnder(p.terms)
	}
	l.notes = slices.Concat(file.Notes, l.rosterNotes, note.NoRoster.If(l.Roster == ""), note.Strangers.On(strangers),
		note.Strays.On(l.strayFirms).In(l.strayPeriods...))
	return l, nil
}

// take adds a record to an entry, which may have another under another spelling.
func (l *ledger) take(e *entry, firm record.Firm) {
	e.present = true
	if fault := firm.Fault(); fault != nil {
		if firm.Blank == nil {
			e.doubt = fault
		}
		return
	}
	e.record.Notes, e.record.Unplaced = append(e.record.Notes, firm.Notes...), e.record.Unplaced+firm.Unplaced
	if firm.Unplaced > 0 {
		e.doubt = errors.New("an audited row has no period that can be read")
	}
	for _, r := range firm.Rounds {
		owner := e
		if spelling := firm.SpeltIn[r.Period]; spelling != "" { // The roster may know two firms by these spellings.
			if place, found := l.byName.Find(spelling); found {
				owner = l.entries[place]
			}
		}
		l.place(owner, r)
	}
}

// place puts a row on the calendar.
func (l *ledger) place(e *entry, r record.Round) {
	e.present, e.readable = true, true
	t := l.roundOf(r.Period)
	if t == beforeStart {
		return
	}
	if t >= 0 && l.logged() && !e.takesPart(t) {
		if r.Audited {
			l.strayFirms, l.strayPeriods = append(l.strayFirms, e.Name), append(l.strayPeriods, r.Period)
		}
		return
	}
	if t == offCalendar || e.filed[t] {
		l.strayFirms, l.strayPeriods = append(l.strayFirms, e.Name), append(l.strayPeriods, r.Period)
		if t == offCalendar || e.record.Rounds[t].Audited { // Of two rows, an audited one is kept.
			e.doubtAudited(r, "has no place in the calendar")
			return
		}
	}
	if r.Fault != "" {
		e.doubtAudited(r, "cannot be read")
	}
	r.Period = l.periods[t].Label
	e.record.Rounds[t], e.filed[t] = r, true
}

func (e *entry) doubtAudited(r record.Round, why string) {
	if r.Audited {
		e.doubt = option.Errorf("its audited row of %s %s", r.Period, why)
	}
}

// over reports whether the file shows round t as done: it has an audit or, where a round may
// go without one, the rows of half of the firms.
func (l *ledger) over(t int) bool {
	filed, withRows := 0, 0
	for _, e := range l.entries {
		if e.record.Rounds[t].Audited {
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

// reportsIn reports whether half of the firms have a report for round t.
func (l *ledger) reportsIn(t int) bool {
	members, reports := 0, 0
	for _, e := range l.entries {
		if e.takesPart(t) {
			members++
			if !e.record.Rounds[t].Unreported() {
				reports++
			}
		}
	}
	return reports > 0 && 2*reports >= members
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

// doubted returns a note on the firms some of whose rows cannot be relied on.
func (l *ledger) doubted(kind *note.Kind) note.List {
	doubted := lists.Filter(l.entries, func(e *entry) bool { return e.doubt != nil })
	return kind.On(lists.Map(doubted, func(e *entry) string { return e.Name })).
		Because(lists.Map(doubted, func(e *entry) option.Phrase { return option.Cause(e.doubt) })...)
}
