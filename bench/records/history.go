package records

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/auditgame/auditgame/internal/sheet"
)

// HistoryColumns names the columns of an audit history. Each defaults to its
// own name: period, reported, reference, n and reference_n. Where the periods
// run across the header, all but Time name rows instead.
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
// whose reference is empty was not audited.
func ReadHistory(file File, columns HistoryColumns) (*History, error) {
	t, err := file.read(columns.Time,
		field("--reported", columns.Reported, false, "reported", "reported value", "report"),
		field("--reference", columns.Reference, false, "reference", "reference value"),
		sizeField("--n COLUMN or --n NUMBER", columns.N, false, "n", "sample size"),
		sizeField("--reference-n", columns.ReferenceN, true, "reference n", "audit n"))
	if err != nil {
		return nil, err
	}
	reported, reportedErr := t.Shares(t.Columns[0])
	reference, referenceErr := t.Shares(t.Columns[1])
	n, nErr := sampleSizes(t, t.Columns[2], columns.N)
	referenceN, referenceNErr := sampleSizes(t, t.Columns[3], columns.ReferenceN)
	if err := cmp.Or(reportedErr, referenceErr, nErr, referenceNErr); err != nil {
		return nil, err
	}
	h := &History{Notes: t.Notes}
	var missing, exact []string
	for i, p := range t.Periods {
		r := Round{Period: p.Label, Reported: reported[i], N: n[i]}
		if !math.IsNaN(reference[i]) {
			r.Audited, r.Reference, r.ReferenceN = true, reference[i], referenceN[i]
		}
		switch {
		case r.Audited && math.IsNaN(r.Reported):
			return nil, t.Errorf(t.Columns[0].Cells[i], "%s has a reference but no reported value; fill it in, or leave the row out with --where COLUMN!=VALUE", p.Label)
		case r.Audited && r.N == 0:
			return nil, t.Errorf(cellOf(t.Columns[2], i), "%s was audited, so it needs an n of at least 1; fill it in, or give --n NUMBER", p.Label)
		case math.IsNaN(r.Reported):
			missing = append(missing, p.Label)
			continue
		case r.Audited && r.ReferenceN == 0 && t.Columns[3] != nil:
			exact = append(exact, p.Label)
		}
		h.Rounds = append(h.Rounds, r)
	}
	if h.Rounds == nil {
		return nil, t.Errorf(t.Columns[0].Cells[0], "no selected row has a reported value; check --reported and --where")
	}
	h.Warnings = slices.Concat(listed("Left out for want of a reported value", missing),
		listed("The reference has no sample size, and is taken as exact, in", exact))
	return h, nil
}

func cellOf(c *sheet.Column, i int) sheet.Cell {
	if c == nil {
		return sheet.Cell{}
	}
	return c.Cells[i]
}

// sizeField asks for no column if name is the size itself.
func sizeField(flag, name string, optional bool, usual ...string) sheet.Field {
	if _, err := strconv.Atoi(name); err == nil {
		return sheet.Field{Optional: true}
	}
	return field(flag, name, optional, usual...)
}

// sampleSizes gives 0 for an absent column or an empty cell.
func sampleSizes(t *sheet.Table, c *sheet.Column, name string) ([]int, error) {
	if c == nil {
		fixed, _ := strconv.Atoi(name)
		if fixed < 0 {
			return nil, fmt.Errorf("a sample size cannot be %d", fixed)
		}
		return slices.Repeat([]int{fixed}, len(t.Periods)), nil
	}
	counts, err := t.Counts(c)
	sizes := make([]int, len(counts))
	for i, n := range counts {
		if math.IsNaN(n) {
			continue
		}
		if sizes[i] = int(n); float64(sizes[i]) != n {
			return nil, t.Errorf(c.Cells[i], "a sample size of %s is not a whole number; give the number of items itself, not thousands or millions", plain(n))
		}
	}
	return sizes, err
}
