package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/tabular"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// workbook has two dated shares, in the given formats, and whatever edit adds.
func workbook(t testing.TB, dateFormat, shareFormat string, date1904 bool, edit func(*excelize.File)) []byte {
	book := excelize.NewFile()
	check(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}))
	for cell, row := range map[string][]any{
		"B2": {"period", "rate"},
		"B3": {time.Date(2021, 4, 3, 0, 0, 0, 0, time.UTC), 0.23612345},
		"B5": {time.Date(2021, 5, 3, 0, 0, 0, 0, time.UTC), 1},
	} {
		check(t, book.SetSheetRow("Sheet1", cell, &row))
	}
	for column, format := range map[string]string{"B": dateFormat, "C": shareFormat} {
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
		check(t, err)
		check(t, book.SetCellStyle("Sheet1", column+"2", column+"5", style))
	}
	if edit != nil {
		edit(book)
	}
	data, err := book.WriteToBuffer()
	check(t, err)
	return data.Bytes()
}

func plain(t testing.TB, edit func(*excelize.File)) []byte {
	return workbook(t, "d/m/yy", "0.0", false, edit)
}

// withSheetXML rewrites the first worksheet.
func withSheetXML(t testing.TB, data []byte, rewrite func(w io.Writer, old string)) []byte {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	check(t, err)
	var out bytes.Buffer
	writer := zip.NewWriter(&out)
	for _, part := range archive.File {
		if part.Name != "xl/worksheets/sheet1.xml" {
			check(t, writer.Copy(part))
			continue
		}
		r, err := part.Open()
		check(t, err)
		old, err := io.ReadAll(r)
		check(t, err)
		w, err := writer.Create(part.Name)
		check(t, err)
		rewrite(w, string(old))
	}
	check(t, writer.Close())
	return out.Bytes()
}

func read(t testing.TB, data []byte, q tabular.Query) (string, error) {
	q.Path, q.Fields = filepath.Join(t.TempDir(), "in.xlsx"), []tabular.Field{{Names: []string{"rate"}, Holds: tabular.Share}}
	check(t, os.WriteFile(q.Path, data, 0o666))
	table, err := tabular.Read(q)
	if err != nil {
		return "", err
	}
	shares, err := table.Shares(table.Columns[0])
	notes := slices.DeleteFunc(table.Notes, func(note option.Text) bool { return strings.Contains(note.String(), "as fractions") })
	return fmt.Sprint(table.Periods[0].Label, " ", shares, notes), cmp.Or(err, table.Groups[0].Err)
}

const want = "2021-04-03 [0.23612345 1] []"

func TestFormatsChangeNothing(t *testing.T) {
	for _, c := range []struct {
		date, share string
		date1904    bool
	}{
		{"dd/mm/yyyy", "0.0", false}, {"m/d/yy", "0%", false}, {"[$-409]mmm-yy;@", `0.0 "of day"`, true}, {"General", "[Red]General", false},
	} {
		if got, err := read(t, workbook(t, c.date, c.share, c.date1904, nil), tabular.Query{}); got != want {
			t.Errorf("%+v: got %s, %v", c, got, err)
		}
	}
}

func TestChoiceOfSheet(t *testing.T) {
	second := func(rows [][]any, visible bool) []byte {
		return plain(t, func(book *excelize.File) {
			_, err := book.NewSheet("Other")
			check(t, err)
			for i, row := range rows {
				check(t, book.SetSheetRow("Other", fmt.Sprint("A", i+1), &row))
			}
			check(t, book.SetSheetVisible("Other", visible))
			check(t, book.MoveSheet("Other", "Sheet1"))
		})
	}
	table := [][]any{{"period", "rate"}, {2020, 0.5}}
	for _, c := range []struct {
		data        []byte
		sheet, want string
	}{
		{second([][]any{{"Notes"}}, true), "", want},
		{second(table, false), "", `2021-04-03 [0.23612345 1] [Did not read the hidden sheet "Other".]`},
		{second(table, true), "", `as in Sheet = "Other"`},
		{second(table, true), "other", "2020 [0.5]"},
		{second(table, true), "Othre", `did you mean "Other"?`},
	} {
		if got, err := read(t, c.data, tabular.Query{Sheet: c.sheet}); !strings.Contains(fmt.Sprint(got, err), c.want) {
			t.Errorf("got %s, %v; want %s", got, err, c.want)
		}
	}
}

func TestFaultsAreReported(t *testing.T) {
	good := plain(t, nil)
	repeated := func(text string, times int) []byte {
		return withSheetXML(t, good, func(w io.Writer, _ string) {
			for range times {
				fmt.Fprint(w, text)
			}
		})
	}
	for want, data := range map[string][]byte{
		`sheet "Sheet1", line 5, column "rate"`: plain(t, func(b *excelize.File) { check(t, b.SetCellValue("Sheet1", "C5", "#REF!")) }),
		"1 formulas have no saved result": withSheetXML(t, good, func(w io.Writer, old string) {
			fmt.Fprint(w, strings.Replace(old, "<v>0.23612345</v>", "<f>1/2</f><v/>", 1))
		}),
		"not a valid zip file": good[:len(good)/2],
		"unexpected EOF":       withSheetXML(t, good, func(w io.Writer, old string) { fmt.Fprint(w, old[:strings.LastIndex(old, "<row")]) }),
		"limit of 128 MiB":     repeated(strings.Repeat(" ", 1<<20), 129),
		"nesting":              repeated("<a>", 101),
		"beyond the limits":    repeated(strings.Repeat(" ", 1<<20), 2),
	} {
		if got, err := read(t, data, tabular.Query{}); !strings.Contains(fmt.Sprint(got, err), want) {
			t.Errorf("got %s, %v; want %s", got, err, want)
		}
	}
}

func FuzzWorksheet(f *testing.F) {
	good := plain(f, nil)
	withSheetXML(f, good, func(_ io.Writer, old string) { f.Add(old[max(strings.Index(old, "<sheetData"), 0):]) })
	f.Fuzz(func(t *testing.T, content string) {
		data := withSheetXML(t, good, func(w io.Writer, _ string) { fmt.Fprint(w, "<worksheet>", content) })
		if _, err := read(t, data, tabular.Query{}); err != nil && !strings.Contains(err.Error(), "in.xlsx") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}

func BenchmarkRead(b *testing.B) {
	for _, rows := range []int{3_000, 30_000} {
		data := plain(b, func(book *excelize.File) {
			check(b, book.SetCellValue("Sheet1", "D2", "area"))
			for i := range rows {
				check(b, book.SetSheetRow("Sheet1", fmt.Sprint("B", i+6), &[]any{i / 100, 0.236, fmt.Sprint("Area ", i%100)}))
			}
		})
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, err := read(b, data, tabular.Query{Where: []string{"area=Area 7"}})
				check(b, err)
			}
		})
	}
}

// cells saves a workbook of rows in which column B has the given format.
func cells(t *testing.T, format string, rows ...[]any) records.File {
	book := excelize.NewFile()
	for i, row := range rows {
		check(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
	}
	style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
	check(t, err)
	check(t, book.SetCellStyle("Sheet1", "B2", "B9", style))
	path := filepath.Join(t.TempDir(), "in.xlsx")
	check(t, book.SaveAs(path))
	return records.File{Path: path}
}

func TestACellsFormatAndKindTellItsUnit(t *testing.T) {
	for _, c := range []struct {
		format string
		all    any
		total  bool
		want   string
	}{
		{`0.0"%"`, 0.4, false, "[0.004] []"},
		{`0.0\ \%`, 0.4, false, "[0.004] []"},
		{`0.0 "‰"`, 0.4, false, "[0.0004] []"},
		{`0.0" per 1,000"`, 0.4, false, "[0.0004] []"},
		{`0.0 "per cent"`, 0.4, false, "[0.004] []"},
		{`0.0_%`, 0.4, false, "[0.4] []"},
		{`0.00%`, 1.23456e-7, false, "[1.23456e-07] []"},
		{`"$"#,##0`, 4, true, "[0.25] []"},
		{`#,##0\ [$€-407]`, 4e12, true, "[2.5e-13] []"},
		{`[$-409]#,##0`, 4, true, "[0.25] [4]"},
		{"General", 3.125, true, "[0.32] []"},
		{"General", "3.125", true, "--decimal"},
	} {
		columns := records.SeriesColumns{Value: "all"}
		if c.total {
			columns = records.SeriesColumns{Value: "part", Total: "all"}
		}
		s, err := records.ReadSeries(cells(t, c.format, []any{"year", "all", "part"}, []any{2021, c.all, 1}), columns)
		got := option.Words(err, option.Terminal)
		if err == nil {
			got = fmt.Sprint(s.Values, s.Sizes)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestFramesReadAWorkbook(t *testing.T) {
	in := cells(t, "0%", []any{"Report"}, []any{"id", "rate", "x"}, []any{"007", 0.236, 1.125}, []any{"12", "N/A"}, []any{"Source: us"})
	f, err := frames.ReadFile(in.Path)
	check(t, err)
	var text strings.Builder
	check(t, f.WriteCSV(&text))
	if text.String() != "id,rate,x\n007,0.236,1.125\n\"12\",,\n" || len(f.Notes()) != 2 {
		t.Errorf("got %q, %q", text.String(), f.Notes())
	}
}
