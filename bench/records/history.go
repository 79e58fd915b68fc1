package records

import (
	"cmp"
	"slices"

	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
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

	origin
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
	firms, err := readHistories(file, columns, "", record.ReportsAndAudits)
	if err != nil {
		return nil, err
	}
	h := firms.List[0].Data
	h.Notes, h.notes, h.source = firms.Notes, slices.Concat(firms.notes, h.notes), firms.source
	return h, nil
}

// ReadReports reads a file for [Screen], as [ReadHistoryBy] does, but needs no reference and no size.
// A period is audited if it has a reference, or a mark in the column audited. With an empty by
// the file is one firm's.
func ReadReports(file File, columns HistoryColumns, by string) (*Groups[History], error) {
	return readHistories(file, columns, by, record.ReportsAlone)
}

func readHistories(f File, columns HistoryColumns, by string, needs record.Needs) (*Groups[History], error) {
	query, err := f.query(by)
	if err != nil {
		return nil, err
	}
	file, err := record.Read(query, record.Columns(columns), needs, option.ReaderOf(&f))
	if err == nil && by == "" {
		err = file.Firms[0].Err
	}
	if err != nil {
		return nil, err
	}
	firms := &Groups[History]{Column: by, origin: f.origin(file.Notes), read: map[string]record.Firm{}}
	firms.Notes, firms.source, firms.reading = firms.notes.Texts(), file.Source, f.reading(columns, by)
	for _, firm := range file.Firms {
		group := Group[History]{Name: firm.Name, Err: firm.Err}
		if firm.Err == nil {
			rounds := lists.Map(firm.Rounds, func(r record.Round) Round { return Round(r) })
			group.Data = &History{Rounds: rounds, Unplaced: firm.Unplaced, origin: f.origin(firm.Notes)}
			group.Data.Warnings = group.Data.notes.Texts()
		}
		firms.List = append(firms.List, group)
		firms.read[firm.Name] = record.Firm{Blank: firm.Blank, Spellings: firm.Spellings, SpeltIn: firm.SpeltIn}
	}
	return firms, nil
}

// AsFirm returns h as the history of one named firm, for [Next] and [Verify].
func (h *History) AsFirm(name string) *Groups[History] {
	firms := &Groups[History]{List: []Group[History]{{Name: name, Data: h}}}
	if h != nil {
		firms.origin = h.origin
	}
	return firms
}

// fileOf returns the records as they now stand, since a user may have changed or made them.
func fileOf(firms *Groups[History]) record.File {
	firms = cmp.Or(firms, &Groups[History]{})
	file := record.File{
		Column: firms.Column, Notes: firms.notes.Behind(firms.Notes, note.PlainRemark),
		Source: firms.source, Reader: option.ReaderOf(firms),
	}
	for _, group := range firms.List {
		firm := firms.read[group.Name]
		firm.Name, firm.Err = group.Name, group.Err
		if h := group.Data; h != nil {
			firm.Rounds = lists.Map(h.Rounds, func(r Round) record.Round { return record.Round(r) })
			firm.Notes, firm.Unplaced = h.notes.Behind(slices.Concat(h.Notes, h.Warnings), note.PlainRemark), h.Unplaced
		}
		file.Firms = append(file.Firms, firm)
	}
	return file
}
