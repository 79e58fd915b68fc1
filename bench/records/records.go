// Package records brings real data to the benchmark.
//
// [ReadSeries] and [Fit] turn a published series into an environment like it.
// [ReadHistory] and [Audit] judge a firm's reports against reference values.
//
// Files may be CSV or TSV as people save them, or xlsx once package
// bench/records/xlsx is imported. What is ambiguous is refused with its place
// and the remedy; what is assumed or left out is listed among the warnings.
// Messages name the command's flags: --date-order is [File.DateOrder], --total
// is [SeriesColumns.Total], and so on.
package records

import (
	"strconv"

	"github.com/auditgame/auditgame/internal/sheet"
)

// File says where the data are and which rows to take. Only Path is required.
type File struct {
	Path string
	// Where keeps the rows that meet conditions such as "app=Facebook" or
	// "year!=2021". Several values for one column are alternatives.
	Where []string
	// FillDown names columns in which an empty cell means "as above".
	FillDown []string
	// Sheet names the worksheet, if several hold the wanted columns.
	Sheet string
	// Encoding names a code page such as "windows-1251". Unicode is recognised.
	Encoding string
	// DateOrder is "dmy", "mdy" or "ymd", for dates such as 03/04/2021.
	DateOrder string
	// Decimal is "point" or "comma", for counts such as 1.250.
	Decimal string
	// Scale is "fraction" or "percent", for shares without a percent sign.
	Scale string
}

func (f File) read(time []string, fields ...sheet.Field) (*sheet.Table, error) {
	return sheet.Read(sheet.Query{
		Path: f.Path, Where: f.Where, FillDown: f.FillDown, Sheet: f.Sheet, Encoding: f.Encoding,
		DateOrder: f.DateOrder, Decimal: f.Decimal, Scale: f.Scale, Time: time, Fields: fields,
	})
}

// field asks for the column that the user named, or else for one of the usual
// names, which only then may be absent.
func field(flag, name string, optional bool, usual ...string) sheet.Field {
	if name != "" {
		return sheet.Field{Flag: flag, Names: []string{name}}
	}
	return sheet.Field{Flag: flag, Names: usual, Optional: optional}
}

// listed returns a warning about the periods, if there are any.
func listed(lead string, periods []string) []string {
	if periods == nil {
		return nil
	}
	return []string{lead + ": " + sheet.List(periods) + "."}
}

func plain(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
