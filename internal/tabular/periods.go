package tabular

import (
	"cmp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/period"
)

// mostMisfits is how many periods may fit no reading. Each costs a pass over the rest.
const mostMisfits = 50

// parseStamps reads all the periods under one reading. A stamp that fits none
// keeps its fault, for the groups that use it.
func (t *Table) parseStamps(stamps []*stamp) error {
	var plausible []*stamp
	for _, s := range stamps {
		if s.plausible {
			plausible = append(plausible, s)
		} else {
			_, fault := period.Parse([]string{s.text}, t.query.DateOrder)
			s.fault = cmp.Or(fault, &period.Error{Text: option.Textf("this is not a period")})
		}
	}
	if plausible == nil {
		return nil
	}
	common, rare := t.rareStamps(plausible)
	common, periods, err := t.parseTogether(common)
	if err != nil || len(common) == 0 {
		return err
	}
	fitting := lists.Filter(rare, func(s *stamp) bool { return t.parseBeside(s, common, periods) })
	return cmp.Or(t.checkRestart(common, periods), t.chooseStamps(slices.Concat(common, fitting)))
}

func textsOf(stamps []*stamp) []string {
	return lists.Map(stamps, func(s *stamp) string { return s.text })
}

// parseTogether returns the stamps that fit one reading, with their periods.
func (t *Table) parseTogether(stamps []*stamp) ([]*stamp, []period.Period, error) {
	for misfits := 0; len(stamps) > 0; misfits++ {
		periods, fault := period.Parse(textsOf(stamps), t.query.DateOrder)
		switch {
		case fault == nil:
			for i, s := range stamps {
				s.period = periods[i]
			}
			return stamps, periods, nil
		case fault.Shared || t.query.By == "" || misfits == mostMisfits:
			return nil, nil, t.Errorf(stamps[fault.Index].place, "%w", fault)
		}
		stamps[fault.Index].fault = fault
		stamps = slices.Delete(stamps, fault.Index, fault.Index+1)
	}
	return nil, nil, nil
}

// parseBeside reports whether a rare stamp fits the reading of the common ones.
func (t *Table) parseBeside(s *stamp, common []*stamp, settled []period.Period) bool {
	periods, fault := period.Parse(append(textsOf(common), s.text), t.query.DateOrder)
	switch {
	case fault != nil && fault.Index == len(common):
		s.fault = fault
	case fault != nil || !slices.Equal(periods[:len(common)], settled):
		s.fault = option.Errorf("%q does not fit the other periods; write it as they are written", s.text)
	default:
		s.period = periods[len(common)]
	}
	return s.fault == nil
}

// checkRestart refuses bare months or short years, which would be sorted as the numbers of rounds.
func (t *Table) checkRestart(stamps []*stamp, periods []period.Period) error {
	at := period.Restart(stamps[0].place.Column, periods)
	if at < 0 {
		return nil
	}
	return t.Errorf(stamps[at].place, "%s follows %s, so the numbers start again and cannot be put in order; "+
		"write each period with its full year, such as 2021 or 2021-03, or add a column of years",
		stamps[at].text, stamps[at-1].text)
}

// chooseStamps marks the periods that From, To, Skip and Frequency leave.
func (t *Table) chooseStamps(stamps []*stamp) error {
	q := t.query
	for _, s := range stamps {
		s.wanted = q.Frequency == "" || q.Frequency == nonOverlapping || s.period.Frequency() == q.Frequency
	}
	drop := func(by option.Option, text string, outside func(p, given period.Period) bool) error {
		if text == "" {
			return nil
		}
		given, ok := t.givenPeriod(text, stamps)
		if !ok {
			return t.Errorf(Cell{}, "the %q of %s is not a period like those of the file, such as %s",
				text, by, stamps[0].period.Label)
		}
		dropped := false
		for _, s := range stamps {
			if outside(s.period, given) {
				s.wanted, dropped = false, true
			}
		}
		if by == option.Skip && !dropped {
			t.notef(nil, "%s left out nothing: no selected period lies within it.", option.Skip.Is(text))
		}
		return nil
	}
	err := cmp.Or(drop(option.From, q.From, period.Period.StartsBefore), drop(option.To, q.To, period.Period.EndsAfter))
	for _, text := range q.Skip {
		err = cmp.Or(err, drop(option.Skip, text, func(p, given period.Period) bool {
			return !p.StartsBefore(given) && !p.EndsAfter(given)
		}))
	}
	if q.Frequency == nonOverlapping {
		thinOut(stamps)
	}
	if err != nil || slices.ContainsFunc(stamps, func(s *stamp) bool { return s.wanted }) {
		return err
	}
	byTime := func(a, b *stamp) int { return period.Compare(a.period, b.period) }
	return t.Errorf(Cell{}, "no period is left by %s, %s, %s and %s; the periods run from %s to %s",
		option.From, option.To, option.Skip, option.Frequency,
		slices.MinFunc(stamps, byTime).period.Label, slices.MaxFunc(stamps, byTime).period.Label)
}

// givenPeriod reads an option's period as the file or our own output spells it.
func (t *Table) givenPeriod(text string, stamps []*stamp) (period.Period, bool) {
	i := slices.IndexFunc(stamps, func(s *stamp) bool { return s.period.Label == text || s.text == text })
	if i >= 0 {
		return stamps[i].period, true
	}
	return stamps[0].period.Like(text, t.query.DateOrder)
}

// periodError is the fault of an entry whose period could not be read.
func (t *Table) periodError(e entry) error {
	f, h := e.row.file, e.row.file.header
	if h.across != nil {
		return t.Errorf(e.periodCell(), "%w", e.stamp.fault)
	}
	if blank := slices.Index(e.stamp.parts, ""); blank >= 0 {
		return t.Errorf(f.at(e.row.Row, h.time[blank]),
			`the row has a value but no period; fill it in or, if empty means "as above", give %s`,
			option.FillDown.Is(h.handle(h.time[blank])))
	}
	var remedy option.Text
	if columns := f.fullerTime(e.row.Row); columns != "" && !e.stamp.plausible {
		remedy = option.Textf(", or name all of its columns: %s", option.Time.Is(columns))
	}
	return t.Errorf(e.periodCell(), "%w%s", e.stamp.fault, remedy)
}

// nonOverlapping is the Query.Frequency that thins out rolling periods.
const nonOverlapping = "non-overlapping"

// thinOut keeps the latest period, the latest that ends before that one starts, and so on.
func thinOut(stamps []*stamp) {
	var kept *stamp
	for _, s := range slices.SortedFunc(slices.Values(stamps), func(a, b *stamp) int { return period.Compare(b.period, a.period) }) {
		if s.wanted && kept != nil && s.period != kept.period && s.period.Overlaps(kept.period) {
			s.wanted = false
		}
		if s.wanted {
			kept = s
		}
	}
}

// checkUndated refuses a file without periods in which most groups have several rows.
func (t *Table) checkUndated() error {
	f := t.files[0]
	if f.header.undated == nil {
		return nil
	}
	if 2*len(lists.Filter(t.Groups, func(g *Group) bool { return g.Err != nil })) >= len(t.Groups) {
		return t.Errorf(f.line(f.header.Line), "%w", f.header.undated)
	}
	t.notef(f, "There is no column of periods, so each row is taken as period 1.")
	return nil
}

// fullerTime looks for a column that completes the period of each of rows, and
// tells them apart. It returns the value for Time that adds it, or "".
func (f *file) fullerTime(rows ...Row) string {
	const mostTried = 100
	h := f.header
	columns := h.labelColumns()
	for _, c := range columns[:min(len(columns), mostTried)] {
		names := append(h.timeNames(), h.name(c))
		var parts [][]string
		for _, row := range rows {
			parts = append(parts, append(f.timeParts(row, nil), row.cell(c)))
		}
		periods, fault := period.Parse(period.Join(names, parts), "")
		bare := isNumber(rows[0].cell(c)) && !period.Dated(rows[0].cell(c)) && !period.NamesPart(h.name(c))
		if fault != nil || bare || len(periods) == 2 && periods[0].Overlaps(periods[1]) {
			continue
		}
		var handles []string
		for _, column := range append(slices.Clone(h.time), c) {
			handles = append(handles, h.handle(column))
		}
		return strings.Join(handles, ",")
	}
	return ""
}
