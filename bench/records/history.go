package records

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
	"github.com/auditgame/auditgame/internal/tabular"
)

// HistoryColumns names the columns of an audit history. Each defaults to its
// own name: period, reported, reference, n and reference_n. Where a row or a
// sub-column holds each series, all but Time name those instead.
type HistoryColumns struct {
	// Time is as in [SeriesColumns].
	Time                []string
	Reported, Reference string
	// N and ReferenceN are the sizes of the firm's and the auditor's samples.
	// Each is a column, or a number such as "1000" that holds for every round.
	// Without ReferenceN the reference is taken as exact.
	N, ReferenceN string
	// Audited names a column of yes or no, which only [ReadReports] reads.
	Audited string
}

// History is a firm's reports and what audits found.
type History struct {
	// Rounds are in time order.
	Rounds []Round
	// Notes and Warnings are as in [Series].
	Notes, Warnings []string
	// Unplaced counts the audited rows that were set aside whole, such as for a period
	// that cannot be read. Each is a finding.
	Unplaced int
}

// Round is one period of a [History].
type Round struct {
	Period string
	// Reported is the share that the firm published, from a sample of N items.
	// N may be 0 in a round that was not audited.
	Reported float64
	N        int
	// If Audited, Reference is the share that the auditor found, from a sample
	// of ReferenceN items. ReferenceN is 0 if the reference is exact.
	Audited    bool
	Reference  float64
	ReferenceN int
	// Fault, unless it is empty, says why a cell of the round was read as empty. An audited
	// round may then have a Reference of NaN.
	Fault string
}

// ReadHistory reads a history of reports and puts it in time order. A round
// whose reference is empty was not audited. A report above 1 is kept as it is, and
// so is an audit of a period without a report, whose Reported is NaN.
func ReadHistory(file File, columns HistoryColumns) (*History, error) {
	h, notes, err := only(readHistory(file, columns, ""))
	if err != nil {
		return nil, err
	}
	h.Notes = notes
	return h, nil
}

// historyTable holds the columns of all the histories in a table.
type historyTable struct {
	marked []bool // as audited; nil without such a column
	*tabular.Table
	reported, reference []float64
	n, referenceN       []float64
}

// The fields of a history, in the order of the table's columns.
const (
	reportedField = iota
	referenceField
	sizeField
	referenceSizeField
	markField
)

// ReadReports reads a file for [Screen], as [ReadHistoryBy] does, but needs no reference and no size.
// A period is audited if it has a reference, or a mark in the column audited. With an empty by
// the file is one firm's.
func ReadReports(file File, columns HistoryColumns, by string) (*Groups[History], error) {
	firms, err := readRecords(file, columns, by, true)
	if err == nil && by == "" {
		err = firms.List[0].Err
	}
	return firms, err
}

func readHistory(file File, columns HistoryColumns, by string) (*Groups[History], error) {
	return readRecords(file, columns, by, false)
}

func readRecords(file File, columns HistoryColumns, by string, reportsSuffice bool) (*Groups[History], error) {
	fields := []tabular.Field{
		field(option.Reported, columns.Reported, tabular.Report, "reported", "reported value", "report"),
		field(option.Reference, columns.Reference, tabular.Reference, "reference", "reference value"),
		unlessNumber(columns.N, field(option.N, columns.N, tabular.Count, "n", "sample size")),
		unlessNumber(columns.ReferenceN, optionalField(option.ReferenceN, columns.ReferenceN, "reference n", "audit n")),
	}
	if reportsSuffice {
		fields[referenceField].Optional = columns.Reference == ""
		fields[sizeField].Optional = fields[sizeField].Optional || columns.N == ""
		fields = append(fields, optionalField(option.Audited, columns.Audited, "audited"))
	}
	t, err := file.read(by, columns.Time, fields...)
	if err != nil {
		return nil, err
	}
	h := historyTable{Table: t}
	if reportsSuffice {
		if h.marked, err = t.Marks(t.Columns[markField]); err != nil {
			return nil, err
		}
		t.Columns = t.Columns[:markField]
	}
	var nErr, referenceNErr error
	h.n, nErr = sampleSizes(t, t.Columns[sizeField], option.N, columns.N)
	h.referenceN, referenceNErr = sampleSizes(t, t.Columns[referenceSizeField], option.ReferenceN, columns.ReferenceN)
	if err := cmp.Or(h.readShares(), nErr, referenceNErr, t.CheckFaults()); err != nil {
		return nil, err
	}
	firms := groupsOf(t, by, h.historyOf)
	firms.blank, firms.spellings = map[string][]string{}, map[string][]string{}
	for _, g := range t.Groups {
		firms.spellings[g.Name] = g.Spellings
		if g.Err == nil {
			firms.blank[g.Name] = h.blankPeriods(g)
		}
	}
	return firms, nil
}

func (h *historyTable) blankPeriods(g *tabular.Group) (periods []string) {
	for i := g.From; i < g.To; i++ {
		if math.IsNaN(h.reference[i]) && math.IsNaN(h.reported[i]) && h.fault(i) == nil {
			periods = append(periods, h.Periods[i].Label)
		}
	}
	return periods
}

// unlessNumber asks for no column if name is the size itself.
func unlessNumber(name string, f tabular.Field) tabular.Field {
	if _, err := strconv.Atoi(name); err == nil {
		return tabular.Field{Optional: true}
	}
	return f
}

func (h *historyTable) readShares() (err error) {
	if h.Columns[referenceField] == nil {
		h.reference = slices.Repeat([]float64{math.NaN()}, len(h.Periods))
		h.reported, err = h.Reports(tabular.Sized{Column: h.Columns[reportedField], Sizes: h.n})
		return err
	}
	referenceSizes := slices.Clone(h.referenceN)
	for i, n := range h.n {
		referenceSizes[i] = cmp.Or(referenceSizes[i], n)
	}
	h.reported, h.reference, err = h.Pair(
		tabular.Sized{Column: h.Columns[reportedField], Sizes: h.n},
		tabular.Sized{Column: h.Columns[referenceField], Sizes: referenceSizes})
	return err
}

func (h *historyTable) fault(row int) (first error) {
	for _, c := range h.Columns {
		first = cmp.Or(first, c.Fault(row))
	}
	return first
}

func (h *historyTable) round(row int) Round {
	r := Round{Period: h.Periods[row].Label, Reported: h.reported[row], N: wholeSize(h.n[row])}
	if !math.IsNaN(h.reference[row]) || h.Columns[referenceField].Fault(row) != nil {
		r.Audited, r.Reference, r.ReferenceN = true, h.reference[row], wholeSize(h.referenceN[row])
	}
	if r.Audited && h.Columns[referenceSizeField].Fault(row) != nil {
		r.Reference = math.NaN() // To take it as exact could wrong the firm.
	}
	if !r.Audited && h.marked != nil && h.marked[row] {
		r.Audited, r.Reference = true, math.NaN()
	}
	if fault := h.fault(row); fault != nil {
		r.Fault = fault.Error()
	}
	return r
}

func wholeSize(n float64) int { return int(math.Round(n)) }

func (h *historyTable) historyOf(g *tabular.Group) (*History, error) {
	history := &History{Rounds: make([]Round, 0, g.To-g.From)}
	var exact []string
	for i := g.From; i < g.To; i++ {
		r := h.round(i)
		switch {
		case !r.Audited && r.unreported() && r.Fault == "":
			continue
		case r.compared() && r.ReferenceN == 0 && h.Columns[referenceSizeField] != nil:
			exact = append(exact, r.Period)
		}
		history.Rounds = append(history.Rounds, r)
	}
	if len(history.Rounds) == 0 {
		return nil, h.Errorf(h.Columns[reportedField].Cells[g.From],
			"no period has a report or a reference%s", checkAdvice(g, option.Reported))
	}
	history.Unplaced = len(lists.Filter(g.SetAside, func(f tabular.Fault) bool { return f.Audited }))
	history.Warnings = slices.Concat(setAside(h.Table, g),
		listed("Left out for want of a reported value", h.blankPeriods(g)),
		listed("The reference has no sample size, and is taken as exact, in", exact))
	return history, nil
}

// sampleSizes gives 0 for an absent column or an empty cell.
func sampleSizes(t *tabular.Table, c *tabular.Column, namedBy option.Option, name string) ([]float64, error) {
	none := make([]float64, len(t.Periods))
	if c == nil {
		fixed, _ := strconv.Atoi(name)
		if fixed < 0 {
			return none, fmt.Errorf("a sample size cannot be %d", fixed)
		}
		return slices.Repeat([]float64{float64(fixed)}, len(t.Periods)), nil
	}
	if t.IsMoney(c) {
		return none, t.Errorf(tabular.Cell{Column: c.Name},
			"an amount of money is no sample size; give the number of items that were examined, as in %s",
			namedBy.Is("1000"))
	}
	sizes, err := t.Counts(c)
	if err != nil {
		return none, err
	}
	// Small sizes with decimals are more likely thousands than effective sizes.
	const smallestEffective = 30
	effective := lists.Median(lists.Filter(sizes, func(n float64) bool { return n > 0 })) >= smallestEffective
	rounded := false
	for i, n := range sizes {
		switch {
		case math.IsNaN(n):
			sizes[i] = 0
		case n == math.Trunc(n):
		case effective && n >= 1:
			rounded = true
		default:
			sizes[i] = 0
			t.Reject(c, i, "a sample size of %s is not a whole number; "+
				"give the number of items itself, not thousands or millions", rounding.Exact(n))
		}
	}
	if rounded {
		t.Notes = append(t.Notes, fmt.Sprintf("%q has decimals, so it was taken for effective sample sizes, and rounded. "+
			"If it is in thousands, add \"(thousands)\" to its heading.", c.Name))
	}
	return sizes, nil
}

// setAside returns the notes on rows and cells that could not be read.
func (h *History) setAside() []string {
	return lists.Filter(h.Warnings, func(w string) bool { return strings.HasPrefix(w, setAsideLead) })
}
