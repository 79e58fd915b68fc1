package records

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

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
}

// History is a firm's reports and what audits found.
type History struct {
	// Rounds are in time order.
	Rounds []Round
	// Notes and Warnings are as in [Series].
	Notes, Warnings []string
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
	*tabular.Table
	reported, reference []float64
	n, referenceN       []int
}

// The fields of a history, in the order of the table's columns.
const (
	reportedField = iota
	referenceField
	sizeField
	referenceSizeField
)

func readHistory(file File, columns HistoryColumns, by string) (*Groups[History], error) {
	if file.Scale == "amount" {
		return nil, fmt.Errorf("%s gives no sample size to judge by; "+
			"put the shares in the file, and give the number of items with %s", option.Scale.Is("amount"), option.N)
	}
	t, err := file.read(by, columns.Time,
		field(option.Reported, columns.Reported, tabular.Report, "reported", "reported value", "report"),
		field(option.Reference, columns.Reference, tabular.Reference, "reference", "reference value"),
		unlessNumber(columns.N, field(option.N, columns.N, tabular.Count, "n", "sample size")),
		unlessNumber(columns.ReferenceN, optionalField(option.ReferenceN, columns.ReferenceN, "reference n", "audit n")))
	if err != nil {
		return nil, err
	}
	h := historyTable{Table: t}
	var nErr, referenceNErr error
	h.n, nErr = sampleSizes(t, t.Columns[sizeField], option.N, columns.N)
	h.referenceN, referenceNErr = sampleSizes(t, t.Columns[referenceSizeField], option.ReferenceN, columns.ReferenceN)
	if err := cmp.Or(h.readShares(file.Scale), nErr, referenceNErr); err != nil {
		return nil, err
	}
	firms := groupsOf(t, by, h.historyOf)
	firms.blank = map[string][]string{}
	for _, g := range t.Groups {
		if g.Err == nil {
			firms.blank[g.Name] = h.blankPeriods(g)
		}
	}
	return firms, nil
}

func (h *historyTable) blankPeriods(g *tabular.Group) (periods []string) {
	for i := g.From; i < g.To; i++ {
		if math.IsNaN(h.reference[i]) && math.IsNaN(h.reported[i]) {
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

func (h *historyTable) readShares(scale string) (err error) {
	reported, reference := h.Columns[reportedField], h.Columns[referenceField]
	if !h.AreCounts(reported, reference) {
		h.reported, h.reference, err = h.SharePair(reported, reference)
		return err
	}
	if scale == "" {
		h.Notes = append(h.Notes, fmt.Sprintf("Read %q and %q as counts out of their sample sizes, "+
			"since they are whole numbers too large for percentages.", reported.Name, reference.Name))
	}
	h.reported, err = h.sharesOfCounts(reported, func(i int) int { return h.n[i] })
	if err != nil {
		return err
	}
	h.reference, err = h.sharesOfCounts(reference, func(i int) int { return cmp.Or(h.referenceN[i], h.n[i]) })
	return err
}

// sharesOfCounts divides c by its sample sizes, unless it plainly holds shares.
func (h *historyTable) sharesOfCounts(c *tabular.Column, size func(row int) int) ([]float64, error) {
	if h.CannotCount(c) {
		return h.Shares(c)
	}
	shares, err := h.Counts(c)
	for i, count := range shares {
		n := float64(size(i))
		switch {
		case math.IsNaN(count):
		case n == 0:
			h.Reject(i, c.Cells[i], "a count needs the size of its sample; fill that in, or %s", h.SkipRemedy(i))
		case count != math.Trunc(count):
			h.Reject(i, c.Cells[i], "%s is not a whole number of items; correct it, or %s",
				rounding.Exact(count), h.SkipRemedy(i))
		case count > n && c == h.Columns[referenceField]:
			h.Reject(i, c.Cells[i], "the audit found %s of %s, a share above 1; correct it, or %s",
				rounding.Exact(count), rounding.Exact(n), h.SkipRemedy(i))
		}
		shares[i] = count / n
	}
	return shares, err
}

func (h *historyTable) historyOf(g *tabular.Group) (*History, error) {
	history := &History{Rounds: make([]Round, 0, g.To-g.From)}
	var exact []string
	for i := g.From; i < g.To; i++ {
		r := Round{Period: h.Periods[i].Label, Reported: h.reported[i], N: h.n[i]}
		if !math.IsNaN(h.reference[i]) {
			r.Audited, r.Reference, r.ReferenceN = true, h.reference[i], h.referenceN[i]
		}
		switch {
		case !r.Audited && math.IsNaN(r.Reported):
			continue
		case r.Audited && r.ReferenceN == 0 && h.Columns[referenceSizeField] != nil:
			exact = append(exact, r.Period)
		}
		history.Rounds = append(history.Rounds, r)
	}
	if len(history.Rounds) == 0 {
		return nil, h.Errorf(h.Columns[reportedField].Cells[g.From],
			"no period has a report or a reference%s", checkAdvice(g, option.Reported))
	}
	history.Warnings = slices.Concat(listed("Left out for want of a reported value", h.blankPeriods(g)),
		listed("The reference has no sample size, and is taken as exact, in", exact))
	return history, nil
}

// sampleSizes gives 0 for an absent column or an empty cell.
func sampleSizes(t *tabular.Table, c *tabular.Column, namedBy option.Option, name string) ([]int, error) {
	sizes := make([]int, len(t.Periods))
	if c == nil {
		fixed, _ := strconv.Atoi(name)
		if fixed < 0 {
			return sizes, fmt.Errorf("a sample size cannot be %d", fixed)
		}
		return slices.Repeat([]int{fixed}, len(t.Periods)), nil
	}
	if t.IsMoney(c) {
		return sizes, t.Errorf(tabular.Cell{Column: c.Name},
			"an amount of money is no sample size; give the number of items that were examined, as in %s",
			namedBy.Is("1000"))
	}
	counts, err := t.Counts(c)
	for i, n := range counts {
		if math.IsNaN(n) {
			continue
		}
		sizes[i] = int(n)
		if float64(sizes[i]) != n {
			t.Reject(i, c.Cells[i], "a sample size of %s is not a whole number; "+
				"give the number of items itself, not thousands or millions", rounding.Exact(n))
		}
	}
	return sizes, err
}
