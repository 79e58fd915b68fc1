package records

import (
	"cmp"
	"reflect"

	"github.com/auditgame/auditgame/bench"
)

// Under returns the arguments with which [ReadHistoryBy] or [ReadReports] reads f as cfg's campaign says.
// What f sets itself comes first.
func (f File) Under(cfg bench.Config) (file File, columns HistoryColumns, by string) {
	if cfg.Campaign == nil {
		return f, columns, ""
	}
	r := cmp.Or(cfg.Campaign.Reading, &bench.Reading{})
	for own, kept := range map[*string]string{
		&f.Scale: r.Scale, &f.ValuesIn: r.ValuesIn, &f.AddUp: r.AddUp, &f.Frequency: r.Frequency, &f.FiscalStart: r.FiscalStart,
		&f.Sheet: r.Sheet, &f.Encoding: r.Encoding, &f.DateOrder: r.DateOrder, &f.Decimal: r.Decimal,
	} {
		*own = cmp.Or(*own, kept)
	}
	for own, kept := range map[*[]string][]string{&f.Where: r.Where, &f.Missing: r.Missing, &f.FillDown: r.FillDown} {
		if *own == nil {
			*own = kept
		}
	}
	if by = r.By; cfg.Campaign.Roster != "" {
		by = cmp.Or(by, usualFirmColumn)
	}
	return f, HistoryColumns{Time: r.Time, Reported: r.Reported, Reference: r.Reference, N: r.N, ReferenceN: r.ReferenceN}, by
}

const usualFirmColumn = "firm"

// reading keeps all but the choice of periods, which is for the past alone.
func (f File) reading(columns HistoryColumns, by string) *bench.Reading {
	if by == usualFirmColumn {
		by = ""
	}
	r := bench.Reading{
		By: by, Time: columns.Time, Reported: columns.Reported, Reference: columns.Reference, N: columns.N, ReferenceN: columns.ReferenceN,
		Where: f.Where, Scale: f.Scale, Missing: f.Missing, FillDown: f.FillDown, ValuesIn: f.ValuesIn, AddUp: f.AddUp,
		Frequency: f.Frequency, FiscalStart: f.FiscalStart, Sheet: f.Sheet, Encoding: f.Encoding, DateOrder: f.DateOrder, Decimal: f.Decimal,
	}
	if reflect.ValueOf(r).IsZero() {
		return nil
	}
	return &r
}
