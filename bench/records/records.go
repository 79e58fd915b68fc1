// Package records brings real data to the benchmark.
//
// [ReadSeries] and [Fit] turn a published series into an environment like it.
// [ReadHistory] and [Audit] judge a firm's reports against reference values.
//
// Files may be CSV or TSV as people save them, or xlsx once package
// bench/records/xlsx is imported. What is ambiguous is refused with its place
// and the remedy; what is assumed or left out is listed among the warnings.
package records

import (
	"bytes"
	"cmp"
	"errors"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/tabular"
)

// File says where the data are and which rows to take. Only Path is required.
type File struct {
	Path string
	// Table is read in place of a file: a frame, a chain or a gota data frame.
	Table any
	// Where keeps the rows that meet conditions such as "app=Facebook" or
	// "year!=2021". Several values for one column are alternatives.
	Where []string
	// FillDown names columns in which an empty cell means "as above".
	FillDown []string
	// Missing lists the publisher's own words for a missing number, such as "suppressed".
	Missing []string
	// Sheet names the worksheet, if several hold the wanted columns.
	Sheet string
	// Encoding names a code page such as "windows-1251". Unicode is recognised.
	Encoding string
	// DateOrder is "dmy", "mdy" or "ymd", for dates such as 03/04/2021.
	DateOrder string
	// Decimal is "point" or "comma", for counts such as 1.250.
	Decimal string
	// Scale is the unit of values without a percent sign. A share is a "fraction",
	// "percent", "per-1000", "per-10000", "per-100000" or "per-million". A "count"
	// of items or an "amount", such as money, is divided by its total. Columns may each
	// have their own, as in "claimed=percent,confirmed=count".
	Scale string
	// More lists further files, such as one for each year, or the references
	// beside the reports. Their rows are matched by period. A column's name of the
	// form "audits.csv:rate" holds for that file alone.
	More []string
	// From and To are the first and the last period to read, and Skip lists periods
	// to leave out.
	From, To string
	Skip     []string
	// Frequency keeps one kind of period: "year", "half", "quarter", "month", "week"
	// or "day". Of rolling periods, "non-overlapping" keeps the latest and those that fit before it.
	Frequency string
	// FiscalStart is the first month of the file's fiscal year, such as "oct".
	FiscalStart string
	// ValuesIn names the column or sub-column with the numbers, where a row's label
	// names the series.
	ValuesIn string
	// AddUp names a column, such as a firm's sites, over which the rows of a period are added up.
	AddUp string

	audience
}

// An OptionError is a fault in the value of one option. Its Field is that option's name,
// such as "PanelOptions.FDR".
type OptionError = option.Error

func (f File) query(by string) (tabular.Query, error) {
	var data bytes.Buffer
	if f.Table != nil {
		if f.Path != "" {
			return tabular.Query{}, errors.New("give either File.Path or File.Table")
		}
		table, err := frames.From(f.Table).Frame()
		if err == nil {
			err = table.WriteCSV(&data)
		}
		if err != nil {
			return tabular.Query{}, option.Errorf("File.Table: %w", err)
		}
		f.Path, f.Decimal = "the table", cmp.Or(f.Decimal, "point")
	}
	return tabular.Query{
		Data: data.Bytes(),
		Path: f.Path, More: f.More, Sheet: f.Sheet, Encoding: f.Encoding,
		Where: f.Where, FillDown: f.FillDown, Missing: f.Missing, ValuesIn: f.ValuesIn, AddUp: f.AddUp,
		From: f.From, To: f.To, Skip: f.Skip, Frequency: f.Frequency, FiscalStart: f.FiscalStart,
		DateOrder: f.DateOrder, Decimal: f.Decimal, Scale: f.Scale,
		By: by,
	}, nil
}

// audience lets the command line have its flags named in what comes of a file, in place of Go's fields.
type audience = option.Audience

// origin is what a value keeps of its reading.
type origin struct {
	audience
	notes  note.List // the values behind its notes and warnings
	source record.Source
	// reading is nil if the file needed no options.
	reading *bench.Reading
}

func (f File) origin(notes note.List) origin {
	return origin{audience: f.audience, notes: notes.Worded(note.Voice{Reader: option.ReaderOf(&f)})}
}
