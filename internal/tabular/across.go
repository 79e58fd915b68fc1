package tabular

import (
	"cmp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/period"
)

// periodsAcross returns the columns headed by a period, if the row is mostly
// such headings and holds no other number.
func periodsAcross(row Row) []int {
	if row.filled() < 2 {
		return nil
	}
	var columns []int
	serials := slices.DeleteFunc(slices.Clone(row.Cells), func(text string) bool { return !period.Serial(text) })
	daysInOrder := len(serials) > 2 && slices.IsSorted(serials)
	for i, text := range row.Cells {
		switch {
		case period.Dated(text) || daysInOrder && period.Serial(text):
			columns = append(columns, i)
		case columns != nil && strings.ContainsAny(text, "0123456789") && (isWords(text) || isFlaggedPeriod(text)):
			columns = append(columns, i) // A misspelt period is to be refused, not passed over.
		case isNumber(text):
			return nil
		}
	}
	if len(columns) < 2 {
		return nil
	}
	return columns
}

// matchAcross takes row i as the header of a table with a column for each
// period, together with the rows that divide a period into sub-columns. It
// returns nil if the row holds no periods.
func (r request) matchAcross(top []Row, i int) *header {
	columns := periodsAcross(top[i])
	if columns == nil {
		return nil
	}
	first, last := i, i
	for last+1 < len(top) && last+1-first < deepestHeader && divides(top[i:last+2], columns[0]) {
		last++
	}
	if last == i && i > 0 && repeats(top[i], columns) && isHeading(top[i-1]) && !isTitle(top[i-1]) {
		first--
	}
	h := newHeader(top[first : last+1])
	h.titles, h.found = top[:first], 1
	if last+1 < len(top) && isHeading(top[last+1]) {
		h.titles = append(slices.Clone(h.titles), top[last+1])
	}
	h.across = slotsAcross(spread(h.rows), i-first, columns)
	h.findKeys(r)
	h.findSeries(r)
	return h
}

func repeats(row Row, columns []int) bool {
	seen := map[string]bool{}
	for _, c := range columns {
		seen[row.Cells[c]] = true
	}
	return len(seen) < len(columns)
}

// divides reports whether the last of rows names sub-columns of those above it,
// from column start on.
func divides(rows []Row, start int) bool {
	layers := spread(rows)
	above, own := stacked(layers[:len(layers)-1]), layers[len(layers)-1]
	seen, divided := map[string]bool{}, false
	for c := start; c < len(own); c++ {
		if isNumber(own[c]) && !period.Dated(own[c]) {
			return false
		}
		if above[c] != "" && isWords(own[c]) {
			divided = divided || seen[above[c]]
			seen[above[c]] = true
		}
	}
	return divided
}

// slotsAcross gives each column under a period its period and its sub-column's
// name. A sub-heading such as Q1 or Jan is part of the period.
func slotsAcross(layers [][]string, periodLayer int, columns []int) []slot {
	years := layers[periodLayer]
	isPeriod := map[string]bool{}
	for _, c := range columns {
		isPeriod[years[c]] = true
	}
	var slots []slot
	for c, year := range years {
		if !isPeriod[year] {
			continue
		}
		s := slot{column: c, period: []string{year, ""}}
		for k, layer := range layers {
			text := layer[c]
			switch {
			case k == periodLayer || text == "" || text == year:
			case k > periodLayer && s.period[1] == "" && isPartOfYear(text):
				s.period[1] = text
			default:
				s.series = strings.TrimSpace(s.series + " " + text)
			}
		}
		slots = append(slots, s)
	}
	if !slices.ContainsFunc(slots, func(s slot) bool { return s.period[1] != "" }) {
		return slots
	}
	// A year's total beside its quarters is no series of its own.
	return slices.DeleteFunc(slots, func(s slot) bool { return s.period[1] == "" && summaryWord.MatchString(s.series) })
}

func isPartOfYear(text string) bool {
	parts, _, _ := period.ToCalendar([]string{"year", "period"}, [][]string{{"2000", text}}, 1)
	joined := period.Join([]string{"year", "period"}, parts)[0]
	periods, fault := period.Parse([]string{joined}, "dmy")
	return fault == nil && periods[0].Frequency() != "year"
}

// findSeries gives each field the sub-column that has its name or, failing that,
// leaves it to a row's label.
func (h *header) findSeries(r request) {
	series := newNames(h.seriesNames())
	if stray := h.strayHeading(series.texts); stray != "" {
		h.fault = cmp.Or(h.fault, option.Errorf("the sub-column %q stands before the first period; "+
			"put each period above the first of its sub-columns", stray))
	}
	inSeries := func(name string) []slot {
		found := lookUp(name, series)
		if found == nil {
			return nil
		}
		wanted := series.texts[found[0]]
		return slices.DeleteFunc(slices.Clone(h.across), func(s slot) bool { return s.series != wanted })
	}
	others := h.across
	if r.ValuesIn != "" {
		if others = inSeries(r.ValuesIn); others == nil {
			wanted := Field{Option: option.ValuesIn, Names: []string{r.ValuesIn}}
			h.fault = cmp.Or(h.fault, error(missingName{wanted, "sub-column", series.texts}))
		}
	}
	h.sources = make([]source, len(r.Fields))
	for i, f := range r.Fields {
		if len(f.Names) > 0 {
			h.sources[i] = source{slots: others, labels: f.Names}
		}
		for _, name := range f.Names {
			if slots := inSeries(name); slots != nil {
				h.sources[i] = source{name: slots[0].series, slots: slots}
				break
			}
		}
	}
}

func (h *header) seriesNames() []string { return seriesOf(h.across) }

func seriesOf(slots []slot) []string {
	var series []string
	seen := map[string]bool{}
	for _, s := range slots {
		if !seen[s.series] {
			series, seen[s.series] = append(series, s.series), true
		}
	}
	return series
}

// strayHeading finds a sub-column left of every period, as when a period is
// centred over its sub-columns and so each would go to the wrong one.
func (h *header) strayHeading(series []string) string {
	before := h.rows[len(h.rows)-1].cell(h.across[0].column - 1)
	if len(h.rows) > 1 && before != "" && slices.Contains(series, before) {
		return before
	}
	return ""
}

// noteUnread tells of numbers among the periods that stand under none.
func (t *Table) noteUnread(f *file) {
	h := f.header
	var unread []string
	for _, c := range h.labelColumns() {
		if c < h.across[0].column || summaryWord.MatchString(h.cell(c)) {
			continue
		}
		if slices.ContainsFunc(f.rows, func(row *selected) bool { return isNumber(row.cell(c)) }) {
			unread = append(unread, h.name(c))
		}
	}
	if unread != nil {
		t.notef(f, "Left out column %s, which holds numbers but has no period as its heading.", List(quoted(unread)))
	}
}
