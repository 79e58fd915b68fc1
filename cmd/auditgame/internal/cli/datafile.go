package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"github.com/auditgame/auditgame/bench/records"
	_ "github.com/auditgame/auditgame/bench/records/xlsx" // The command always reads workbooks.
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/charset"
	"github.com/auditgame/auditgame/internal/option"
)

func init() {
	charset.MultiByte = map[string]encoding.Encoding{
		"shift-jis": japanese.ShiftJIS, "cp932": japanese.ShiftJIS,
		"gbk": simplifiedchinese.GB18030, "cp936": simplifiedchinese.GB18030,
		"euc-kr": korean.EUCKR, "cp949": korean.EUCKR,
		"big5": traditionalchinese.Big5, "cp950": traditionalchinese.Big5,
	}
}

// dataFlags are the flags of the commands that read a table.
type dataFlags struct {
	records.File
	time   []string
	by     string
	asJSON bool
	// assumed holds the notes on reading that tell has printed.
	assumed []string
}

func addDataFlags(cmd *cobra.Command) *dataFlags {
	d, flags := &dataFlags{assumed: []string{}}, cmd.Flags()
	option.Address(&d.File, option.Terminal)
	flags.SortFlags = false
	flags.StringVar(&d.by, "by", "", "take each value of `COL`, such as each firm, on its own")
	flags.StringSliceVar(&d.time, "time", nil,
		"the period's `COLS`, such as year,quarter (default: period, date and the like)")
	flags.StringArrayVar(&d.Where, "where", nil, "keep the rows with `COL=VALUE`, or COL!=VALUE; may be repeated")
	flags.StringVar(&d.From, "from", "", "the first `PERIOD` to read")
	flags.StringVar(&d.To, "to", "", "the last `PERIOD` to read")
	flags.StringArrayVar(&d.Skip, "skip", nil, "leave out a `PERIOD`; may be repeated")
	flags.StringVar(&d.Frequency, "frequency", "",
		"keep one `KIND` of period: year, half, quarter, month, week or day; or non-overlapping, of rolling periods")
	flags.Func("scale", "the `UNIT` of bare values, or COL=UNIT for each column: fraction, percent, per-1000, per-10000, "+
		"per-100000 or per-million for a share; count or amount for a part of a total", func(scale string) error {
		d.Scale = strings.Trim(d.Scale+","+scale, ",")
		return nil
	})
	flags.StringArrayVar(&d.Missing, "missing", nil, "a `WORD` that the file has for a missing number; may be repeated")
	flags.StringVar(&d.ValuesIn, "values-in", "", "the `COL` with the numbers, where a row's label names the series")
	flags.StringVar(&d.AddUp, "add-up", "", "add up the rows of a period that differ in `COL`, such as a firm's sites")
	flags.StringArrayVar(&d.FillDown, "fill-down", nil, "read an empty cell of `COL` as the one above; may be repeated")
	flags.StringVar(&d.FiscalStart, "fiscal-start", "", "the first `MONTH` of the file's fiscal year, such as oct")
	flags.StringVar(&d.Sheet, "sheet", "", "the worksheet's `NAME` (default: the one with the wanted columns)")
	flags.StringVar(&d.Encoding, "encoding", "", "the code `PAGE` of a file that is not Unicode, such as windows-1251")
	flags.StringVar(&d.DateOrder, "date-order", "", "the `ORDER` of dates such as 03/04/2021: dmy, mdy or ymd")
	flags.StringVar(&d.Decimal, "decimal", "", "the decimal `MARK`, for counts such as 1.250: point or comma")
	flags.BoolVar(&d.asJSON, "json", false, "print JSON instead of a table")
	cmd.Args = d.takeFiles
	return d
}

func (d *dataFlags) takeFiles(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return errors.New("name one CSV, TSV or xlsx file, or several")
	}
	d.Path, d.More = args[0], args[1:]
	for _, path := range d.More {
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("there is no file %q; if it is part of a flag's value, quote that value", path)
		}
	}
	return nil
}

// addHistoryFlags adds the flags that name the columns of a history.
func addHistoryFlags(cmd *cobra.Command) *records.HistoryColumns {
	columns, flags := &records.HistoryColumns{}, cmd.Flags()
	flags.StringVar(&columns.Reported, "reported", "", "the `COL` of the firm's share or count (default: reported)")
	flags.StringVar(&columns.Reference, "reference", "",
		"the `COL` of the auditor's share or count (default: reference)")
	flags.StringVar(&columns.N, "n", "", "the `SIZE` of the firm's sample: a column or a number (default: n)")
	flags.StringVar(&columns.ReferenceN, "reference-n", "",
		"the `SIZE` of the audit's own sample, likewise (default: reference_n, else exact)")
	return columns
}

// tell moves the notes on reading to standard error, so that the same data give
// the same table however they were saved. JSON has them under "assumed".
func (d *dataFlags) tell(cmd *cobra.Command, notes *[]string) {
	for _, note := range *notes {
		if len(d.More) == 0 {
			cmd.PrintErr(d.Path, ": ")
		}
		cmd.PrintErrln(note)
	}
	d.assumed, *notes = append(d.assumed, *notes...), nil
}

func (d *dataFlags) print(cmd *cobra.Command, result interface{ Table() *frames.Frame }) error {
	if !d.asJSON {
		return failed(result.Table().WriteText(cmd.OutOrStdout()))
	}
	object, err := json.Marshal(result)
	if err != nil {
		return failed(err)
	}
	assumed, err := json.Marshal(d.assumed)
	if err != nil {
		return failed(err)
	}
	// A map would lose the order of the result's keys.
	if fields, isObject := bytes.CutSuffix(object, []byte("}")); isObject {
		object = fmt.Appendf(nil, `%s,"assumed":%s}`, fields, assumed)
	}
	out := json.NewEncoder(cmd.OutOrStdout())
	out.SetIndent("", "  ")
	return failed(out.Encode(json.RawMessage(object)))
}
