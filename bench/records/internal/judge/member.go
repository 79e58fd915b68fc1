package judge

import (
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/tabular"
)

// member is a firm while the panel is judged.
type member struct {
	Standing
	record record.Firm
	audits []honest.Audit
	// claims are all its audits, for the list. A slip counts as 200%, since to set it aside could clear the firm.
	claims []honest.Audit
	gap    pooling.Gap
	notes  note.List
	fault  error // why its rows could not be used
	// wild says that its gaps were kept out of the estimate of the extra deviation.
	wild bool
	// unreadable counts its audited rows that cannot be read.
	unreadable int
}

func (m *member) note(notes ...note.List) { m.notes = append(m.notes, slices.Concat(notes...)...) }

func (m *member) has(kind *note.Kind) bool { return m.notes.Only(kind) != nil }

func (o PanelOptions) newMember(firm record.Firm) *member {
	nan := math.NaN()
	m := &member{record: firm, Standing: Standing{
		Firm: firm.Name, Lapses: lapsesOf(firm), Gap: nan, GapLow: nan, GapHigh: nan, SE: nan, ShrunkenGap: nan, RecentGap: nan, P: nan, Q: nan,
	}}
	if m.fault = m.takeAudits(o); m.fault != nil {
		m.notes = note.OwnUnjudged.Note().Because(option.Cause(m.fault))
	}
	return m
}

// largestReport keeps the squares of the gaps finite.
const largestReport = 1e15

func (m *member) takeAudits(o PanelOptions) error {
	firm := m.record
	above := firm.Periods(record.Round.Impossible)
	m.unreadable = len(firm.Periods(record.Round.Spoilt)) + firm.Unplaced
	m.Above100, m.Flags = len(above), m.unreadable
	if firm.Err != nil {
		return firm.Err
	}
	audited, audits := firm.Periods(record.Round.Compared), record.PlausibleAudits(firm.Seen)
	if o.IndependentErrors {
		audits = record.Audits(firm.Seen)
	}
	if slices.ContainsFunc(audits, func(a honest.Audit) bool { return math.Abs(a.Reported) > largestReport }) {
		return option.Errorf("the report of %s is no share in any unit; correct it", tabular.List(above))
	}
	m.audits, m.Audits = audits, len(audits)
	m.claims = lists.Map(record.Audits(firm.Seen), func(a honest.Audit) honest.Audit {
		a.Reported = min(max(a.Reported, 1-record.LargestPlausible), record.LargestPlausible)
		return a
	})
	if m.Audits > 0 {
		m.LastAudit = audited[len(audited)-1]
	}
	slips := len(audited) - len(audits)
	absent := firm.Periods(func(r record.Round) bool { return r.Absent() && !slices.Contains(firm.Excused, r.Period) })
	m.note(
		note.OwnUnjudged.If(m.Audits == 0).Because(option.Textf("no report was audited")),
		note.SetAside.If(slips > 0).Because(option.Textf("%s above 200%%, which must be a slip, and counts as 200%% for the list alone", prose.Count(slips, "report"))),
		note.OwnSpoilt.If(m.unreadable > 0).With(note.Numbers{"count": float64(m.unreadable)}),
		note.OwnAbove100.In(above), note.OwnAbsent.In(absent), firm.Notes)
	return nil
}

// namesOf returns the names of the members that pass the test, or nil.
func namesOf(members []*member, test func(*member) bool) (names []string) {
	for _, m := range members {
		if test(m) {
			names = append(names, m.Firm)
		}
	}
	return names
}

// otherWay names the firms that would be listed if the other direction were better.
func (p *Panel) otherWay(judged []*member) note.List {
	below := p.discoveries(judged, func(m *member) float64 { return m.gap.PUnder })
	return askDirection(note.OtherWayFirms.On(lists.Map(below, func(m *member) string { return m.Firm })), p.Better)
}

// despiteInterval names the listed firms whose interval reaches the gaps that are allowed.
func (p *Panel) despiteInterval(judged []*member) note.List {
	kind := note.DespiteScatter
	if p.EveryLook {
		kind = note.DespiteLater
	}
	return kind.On(namesOf(judged, func(m *member) bool { return m.Listed && m.gap.Low <= p.Epsilon }))
}

func repeatedFlags(judged []*member, judge rule.Rule) note.List {
	most := slices.MaxFunc(judged, func(a, b *member) int { return a.Audits - b.Audits }).Audits
	byRule := slices.ContainsFunc(judged, func(m *member) bool { return m.Flags > m.unreadable })
	return repeatedRisk(note.FlagsPileUp.If(byRule), judge, most)
}

// leftOut names the firms that were not judged, or not on all their rows.
func leftOut(members []*member) note.List {
	on := func(kind *note.Kind, test func(*member) bool) note.List { return kind.On(namesOf(members, test)) }
	faulty := lists.Filter(members, func(m *member) bool { return m.fault != nil })
	return slices.Concat(
		withCauses(note.Unjudged, faulty, note.OwnUnjudged),
		on(note.Unaudited, func(m *member) bool { return m.fault == nil && m.Audits == 0 }),
		on(note.Uncounted, func(m *member) bool { return m.Flags < 0 }),
		on(note.Above100, func(m *member) bool { return m.Above100 > 0 }),
		on(note.SpoiltRows, func(m *member) bool { return m.unreadable > 0 }),
		withCauses(note.RowsAside, members, note.SetAside),
		on(note.Gaps, func(m *member) bool { return m.has(note.OwnAbsent) && m.Audits > 0 }),
		on(note.SizesTaken, func(m *member) bool { return m.has(note.SizeGuessed) }))
}

// withCauses names the members that have a note of their own kind, the first few with its cause.
func withCauses(kind *note.Kind, members []*member, own *note.Kind) note.List {
	const mostCauses = 3
	var names []string
	var causes []option.Phrase
	for _, m := range members {
		if notes := m.notes.Only(own); notes != nil {
			names, causes = append(names, m.Firm), append(causes, notes[0].Causes[0])
		}
	}
	return kind.On(names).Because(causes[:min(len(causes), mostCauses)]...)
}
