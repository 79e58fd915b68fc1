package cli

import (
	"encoding/json"
	"fmt"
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
	asJSON bool
}

func addDataFlags(cmd *cobra.Command) *dataFlags {
	d, flags := &dataFlags{}, cmd.Flags()
	flags.SortFlags = false
	flags.StringSliceVar(&d.time, "time", nil, "the period's `COLS`, such as year,quarter (default: period, date and the like)")
	flags.StringArrayVar(&d.Where, "where", nil, "keep the rows with `COL=VALUE`, or COL!=VALUE; may be repeated")
	flags.StringArrayVar(&d.FillDown, "fill-down", nil, "read an empty cell of `COL` as the one above; may be repeated")
	flags.StringVar(&d.Sheet, "sheet", "", "the worksheet's `NAME` (default: the one with the wanted columns)")
	flags.StringVar(&d.Encoding, "encoding", "", "the code `PAGE` of a file that is not Unicode, such as windows-1251")
	flags.StringVar(&d.DateOrder, "date-order", "", "the `ORDER` of dates such as 03/04/2021: dmy, mdy or ymd")
	flags.StringVar(&d.Decimal, "decimal", "", "the decimal `MARK`, for counts such as 1.250: point or comma")
	flags.StringVar(&d.Scale, "scale", "", "the `UNIT` of shares without a percent sign: fraction or percent")
	flags.BoolVar(&d.asJSON, "json", false, "print JSON instead of a table")
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("name one CSV, TSV or xlsx file, and quote any value with spaces; got %d: %s", len(args), strings.Join(args, " "))
		}
		d.Path = args[0]
		return nil
	}
	return d
}

// tell moves the notes on reading to standard error, so that the same data give
// the same output however they were saved.
func (d *dataFlags) tell(cmd *cobra.Command, notes *[]string) {
	for _, note := range *notes {
		cmd.PrintErrf("%s: %s\n", d.Path, note)
	}
	*notes = nil
}

func (d *dataFlags) print(cmd *cobra.Command, result interface{ Table() *frames.Frame }) error {
	if !d.asJSON {
		return failed(result.Table().WriteText(cmd.OutOrStdout()))
	}
	out := json.NewEncoder(cmd.OutOrStdout())
	out.SetIndent("", "  ")
	return failed(out.Encode(result))
}
