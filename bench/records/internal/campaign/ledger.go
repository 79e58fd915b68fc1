package campaign

import (
	"errors"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/roster"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/tabular"
)

// ledger is the records of a campaign's firms on its one calendar. Choosing, judging and
// verifying all read a file through it.
type ledger struct {
	*campaign
	entries []*entry // by place on the roster
	notes   note.List
}

// entry is one firm's record, with a round for every period of the campaign.
type entry struct {
	*enrolled
	record record.Firm
	filed  []bool // by round: whether the file has a row
	// source is the record as it was read, or nil.
	source *record.Firm
	// present says that the file has the firm, if only with empty rows.
	present bool
	// doubt is why some of its rows cannot be relied on, or nil.
	doubt error
}

func (p *Plan) ledger(file record.File) (*ledger, error) {
	l := &ledger{campaign: p.campaign}
	if l.Roster == "" {
		if err := file.CheckNames(); err != nil {
			return nil, err
		}
		l.enrol(0, lists.Map(file.Firms, func(firm record.Firm) *roster.Firm { return roster.Named(firm.Name) })...)
	}
	byKey, labels := map[string]*entry{}, l.labels()
	for _, firm := range l.roster {
		rounds := lists.Map(labels, record.Empty)
		byKey[firm.Key] = &entry{enrolled: firm, record: record.Firm{Name: firm.Name, Rounds: rounds}, filed: make([]bool, len(rounds))}
		l.entries = append(l.entries, byKey[firm.Key])
	}
	var strangers, strayFirms, strayPeriods []string
	known := map[string]int{}
	for _, firm := range file.Firms {
		e := byKey[tabular.NameKey(firm.Name)]
		if e == nil {
			strangers = append(strangers, firm.Name)
			continue
		}
		e.take(firm)
		for _, stray := range l.place(e, known) {
			strayFirms, strayPeriods = append(strayFirms, e.Name), append(strayPeriods, stray)
		}
	}
	for _, e := range l.entries {
		e.record = e.record.ObservedUnder(p.terms)
	}
	l.notes = slices.Concat(file.Notes, note.NoRoster.If(l.Roster == ""), note.Strangers.On(strangers),
		note.Strays.On(strayFirms).In(strayPeriods...))
	return l, nil
}

func (e *entry) take(firm record.Firm) {
	switch fault := firm.Fault(); {
	case e.present:
		e.doubt, e.source = errors.New("it has two records"), nil
	case fault == nil:
		e.source, e.record.Notes, e.record.Unplaced = &firm, firm.Notes, firm.Unplaced
		if firm.Unplaced > 0 {
			e.doubt = errors.New("an audited row has no period that can be read")
		}
	case firm.Blank == nil:
		e.doubt = fault
	}
	e.present = true
}

// place puts a firm's rows on the calendar, and returns the periods of those that have no place.
func (l *ledger) place(e *entry, known map[string]int) (strays []string) {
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
			strays = append(strays, r.Period)
			if t == offCalendar || e.record.Rounds[t].Audited { // Of two rows, an audited one is kept.
				e.doubtAudited(r, "has no place in the calendar")
				continue
			}
		}
		if r.Fault != "" {
			e.doubtAudited(r, "cannot be read")
		}
		r.Period = l.periods[t].Label
		e.record.Rounds[t], e.filed[t] = r, true
	}
	return strays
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
