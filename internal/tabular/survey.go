package tabular

import (
	"math"
	"slices"
	"strings"
)

// survey tallies a field's numbers in the rows that were not selected too, since
// 0.2 beside another region's 3.9 is probably in percent. A long file may hold
// counts and shares in one column, so the rows are seen in several views: all of
// them, those that were selected, and those that miss just one condition.
type survey []view

const (
	allRows = iota
	selectedRows
	missingFirstCondition
)

// view is a tally of some rows' numbers.
type view struct {
	numbers int
	// above counts the numbers that are too large for a fraction but not for a
	// percentage, and alike those of them that belong to the same metric.
	above, alike int
	// large counts those too large for a percentage, and signed those of the same
	// metric with a percent sign.
	large, signed int
	// nearOne counts another metric's numbers from 0.9 to 1.
	nearOne int
	// example is the first that above or signed counts.
	example Cell
}

// mixed reports whether the view holds counts, and so tells nothing about a share.
func (v view) mixed() bool { return 10*v.large > v.above+v.large }

// settled reports whether no further row is worth parsing for the view.
func (v view) settled() bool { return v.large > 100 && v.mixed() && !v.capped() }

// capped reports whether shares crowd below 1 and none passes it, as only fractions do.
func (v view) capped() bool { return v.nearOne > 0 && v.above == 0 && v.signed == 0 }

// largestFraction is the most that a field holds if it is written as a fraction.
func (c Content) largestFraction() float64 {
	if c == Report {
		return 2
	}
	return 1
}

// surveyor fills the surveys of a file's fields.
type surveyor struct {
	file   *file
	fields []Field
	// hasLabel tests, for each field that a row names, a cell for its label.
	hasLabel     []func(string) bool
	labelColumns []int
	// otherMetric tells which conditions choose a metric, and not a firm or period.
	otherMetric []bool
	views       []*view
}

func newSurveyor(f *file, fields []Field, matchers []*matcher) *surveyor {
	h := f.header
	s := &surveyor{file: f, fields: fields, labelColumns: h.labelColumns()}
	for _, m := range matchers {
		s.otherMetric = append(s.otherMetric, metricColumn.MatchString(h.whole.keys[m.index]))
	}
	for i := range h.sources {
		source := &h.sources[i]
		source.survey = make(survey, missingFirstCondition+len(matchers))
		s.hasLabel = append(s.hasLabel, labelTest(newNames(source.labels).keys))
	}
	return s
}

// add tallies a row that misses the conditions with these indices.
func (s *surveyor) add(row Row, missed []int) {
	for i := range s.file.header.sources {
		source := &s.file.header.sources[i]
		if s.fields[i].Holds == Count {
			continue
		}
		own := source.labels == nil || s.labelled(row, i)
		if !own && s.labelledOtherwise(row) {
			continue
		}
		unnamed := source.labels != nil && source.labels[0] == "value"
		own = own || unnamed
		s.views = append(s.views[:0], &source.survey[allRows])
		if own && missed == nil {
			s.views = append(s.views, &source.survey[selectedRows])
		} else if own && len(missed) == 1 {
			s.views = append(s.views, &source.survey[missingFirstCondition+missed[0]])
		}
		alike := own && !slices.ContainsFunc(missed, func(c int) bool { return s.otherMetric[c] })
		s.views = slices.DeleteFunc(s.views, func(v *view) bool { return v.settled() })
		if len(s.views) > 0 {
			for _, slot := range source.slots {
				s.tally(row, slot.column, s.fields[i].Holds, alike)
			}
		}
	}
}

func (s *surveyor) labelled(row Row, field int) bool {
	return slices.ContainsFunc(s.labelColumns, func(c int) bool { return s.hasLabel[field](row.cell(c)) })
}

func (s *surveyor) labelledOtherwise(row Row) bool {
	for field, source := range s.file.header.sources {
		if source.labels != nil && s.labelled(row, field) {
			return true
		}
	}
	return false
}

func (s *surveyor) tally(row Row, column int, holds Content, alike bool) {
	const largestPercentage = 200
	text := row.cell(column)
	signed, value := strings.HasSuffix(text, "%"), 0.0
	if !signed {
		n, _, err := s.file.grid.parse(text)
		if err != nil || n.Missing {
			return
		}
		signed, value = n.Percent, n.Value(n.Doubt)
	}
	// Whole numbers of another metric are counts.
	telling := value > holds.largestFraction() && (alike || value != math.Trunc(value))
	if telling && value <= largestPercentage && s.isSummary(row) {
		return
	}
	for _, v := range s.views {
		v.numbers++
		switch {
		case value > largestPercentage:
			v.large++
			continue
		case signed && alike:
			v.signed++
		case telling && alike:
			v.above, v.alike = v.above+1, v.alike+1
		case telling:
			v.above++
		case !signed && !alike && value >= 0.9 && value < 1:
			v.nearOne++
			continue
		default:
			continue
		}
		if v.example.file == nil {
			v.example = s.file.at(row, column)
		}
	}
}

// isSummary reports whether a row is a total over time, which says nothing of the unit.
func (s *surveyor) isSummary(row Row) bool {
	return slices.ContainsFunc(s.file.header.time, func(c int) bool {
		text := row.cell(c)
		return c >= 0 && (text == "" || text[0] > '9' && summaryWord.MatchString(text))
	})
}

// peers is what the rest of a field's column says about its unit.
type peers struct {
	// doubt is a number that speaks against fractions, and stray one that is too rare to.
	doubt, stray Cell
	// percent tells that numbers of the same metric are too large to be fractions.
	percent bool
	// fractions tells that the column holds other metrics, and plainly as fractions.
	fractions bool
}

// peersOf weighs the surveys of a field in every file that gives it the same heading.
func (t *Table) peersOf(own part) peers {
	var p peers
	f, field := own.file, own.field
	total := make(survey, len(f.header.sources[field].survey))
	for _, other := range t.files {
		source := other.header.sources[field]
		if source.slots == nil || nameKey(source.name) != nameKey(f.header.sources[field].name) {
			continue
		}
		for i, v := range source.survey {
			sum := &total[i]
			sum.numbers, sum.above, sum.alike = sum.numbers+v.numbers, sum.above+v.above, sum.alike+v.alike
			sum.large, sum.nearOne = sum.large+v.large, sum.nearOne+v.nearOne
			if other == f {
				sum.signed = v.signed
			}
			if sum.example.file == nil && (other == f || v.above > 0) {
				sum.example = v.example
			}
		}
	}
	const crowd = 20
	p.fractions = total[allRows].capped() && total[allRows].nearOne >= crowd
	for _, v := range total {
		strays := t.straysAmong(v.numbers) + own.strays
		switch {
		case v.mixed():
		case v.above > strays || v.signed > strays:
			p.doubt, p.percent = v.example, p.percent || v.alike > strays
		case v.above > 0:
			p.stray = v.example
		}
	}
	return p
}

// straysAmong is how many of so many numbers may be slips, and not a sign of the
// unit: one in a hundred, and one more if rows were left out or may fail alone.
func (t *Table) straysAmong(numbers int) int {
	q := t.query
	leftOut := len(q.Skip) > 0 || slices.ContainsFunc(q.Where, func(w string) bool { return strings.Contains(w, "!=") })
	if leftOut || q.By != "" {
		return numbers/100 + max(len(q.Skip), 1)
	}
	return numbers / 100
}
