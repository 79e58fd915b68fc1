package tabular

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/testkit"
)

func write(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "in.csv")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// read returns the periods, the shares of "rate" and the counts of "n" as text.
func read(q Query) (string, []string, error) {
	if q.Fields == nil {
		q.Fields = []Field{{Option: option.Value, Names: []string{"rate"}, Holds: Share},
			{Names: []string{"n"}, Optional: true}}
	}
	t, err := Read(q)
	if err != nil {
		return "", nil, err
	}
	var labels []string
	for _, p := range t.Periods {
		labels = append(labels, p.Label)
	}
	shares, err := t.Shares(t.Columns[0])
	var counts []float64
	if err == nil && len(t.Columns) > 1 && t.Columns[1] != nil {
		counts, err = t.Counts(t.Columns[1])
	}
	usual := func(note string) bool { return strings.HasPrefix(note, "Read the shares as fractions") }
	notes := lists.Map(t.Notes, func(note option.Text) string { return printed(note) })
	return fmt.Sprint(labels, shares, counts), slices.DeleteFunc(notes, usual), cmp.Or(err, t.Groups[0].Err)
}

// printed words an error or a note as the command does. Package notebooks tests the Go names.
func printed(v any) string { return option.Words(v, option.Terminal) }

func where(conditions ...string) Query { return Query{Where: conditions} }

func TestEveryFormGivesTheCleanResult(t *testing.T) {
	const want = "[2020Q4 2021Q1] [0.236 0.5] [1250 900]"
	for name, c := range map[string]struct {
		content string
		query   Query
		note    string
	}{
		"clean":            {content: "period,rate,n\n2020Q4,0.236,1250\n2021Q1,0.5,900\n"},
		"mark and CRLF":    {content: "\ufeffperiod,rate,n\r\n2020Q4,0.236,1250\r\n2021Q1,0.5,900"},
		"bare CR":          {content: "period,rate,n\r2020Q4,0.236,1250\r2021Q1,0.5,900\r"},
		"newest first":     {content: "n,rate,period\n900,0.5,Jan-Mar 2021\n1250,0.236,Oct-Dec 2020\n"},
		"semicolons":       {content: "sep=;\nperiod;rate;n\n2020Q4;0,236;1.250\n2021Q1;0,5;900\n"},
		"tabs":             {content: "period\tnote\trate\tn\n2020Q4\t\t0.236\t1,250\n2021Q1\ta, b\t0.5\t900\n"},
		"percent signs":    {content: "period,rate,n\n2020Q4,23.60%,\"1,250\"\n2021Q1, \"50 %\" ,900\n"},
		"percent heading":  {content: "period,Rate (%),n\n2020Q4,23.6,1250\n2021Q1,50,900\n", note: "scale percent"},
		"percent option":   {content: "period,rate,n\n2020Q4,23.6,1250\n2021Q1,50,900\n", query: Query{Scale: "percent"}},
		"decimal option":   {content: "period,rate,n\n2020Q4,0.236,1.250\n2021Q1,0.5,900\n", query: Query{Decimal: "comma"}},
		"titles and gaps":  {content: "\"Acme\" report, 2021\nSource;us\n\n PERIOD , Rate,N,\n2020Q4,0.236,1250,\n  \n,,,\n2021Q1,0.5,900,,\n"},
		"inch mark":        {content: "period,rate,n,note\n2020Q4,0.236,1250,5\" disk\n2021Q1,0.5,900,\"two\nlines\"\n"},
		"repeated header":  {content: "period,rate,n\n2020Q4,0.236,1250\nperiod,rate,n\n2021Q1,0.5,900\n"},
		"two time columns": {content: "Year,Quarter,rate,n\n2021,1,0.5,900\n2020,4,0.236,1250\n"},
		"units and totals": {content: "period,rate,n\n,share,items\n2020Q4,0.236,1250\n2021Q1,0.5,900\nTotal,0.7,2150\nSource: us, 2021, p. 3, 4\n", note: "line 2"},
		"long":             {content: "app,period,rate,n\nA b ,2020Q4,0.236,1250\nC,2020Q4,oops,1\na  B,2021Q1,0.5,900\n", query: where("APP=a b")},
		"either value":     {content: "k,period,rate,n\n1.0,2020Q4,0.236,1250\n3,2020Q4,0,1\n2,2021Q1,0.5,900\n", query: where("k=1", "k=2")},
		"excluded row":     {content: "period,rate,n\n2020Q3,7,1\n2020Q4,0.236,1250\n2021Q1,0.5,900\n", query: where("period!=2020Q3"), note: "line 2 has 7"},
		"case tells apart": {content: "k,period,rate,n\na,2020Q4,0.236,1250\nA,2020Q4,0,1\na,2021Q1,0.5,900\n", query: where("k=a"), note: "letter case"},
		"windows-1252":     {content: "k,period,rate,n\nCaf\xe9,2020Q4,0.236,1\xa0250\nCaf\xe9,2021Q1,0.5,900\n", query: where("k=Cafe\u0301"), note: "--encoding"},
		"windows-1251":     {content: "k,period,rate,n\n\xc4\xe0,2020Q4,0.236,1250\n\xc4\xe0,2021Q1,0.5,900\n", query: Query{Where: []string{"k=да"}, Encoding: "cp1251"}},
		"merged cells":     {content: "k,period,rate,n\na,2020Q4,0.236,1250\n,2021Q1,0.5,900\nb,2020Q4,0,1\n", query: Query{Where: []string{"k=a"}, FillDown: []string{"k"}}},
		"periods across":   {content: "Report 2021\napp,metric,Q1 2021,Q4 2020,Total\nA,Rate,50%,23.6%,\nA,n,900,\"1,250\",2150\nB,Rate,1%,2%,\n", query: where("app=A")},
		"renamed series":   {content: "k,period,rate,n\nSpam (old),2020Q3,0,1\nSpam,2020Q4,0.236,1250\nSpam,2021Q1,0.5,900\n", query: where("k=Spam"), note: `--where "k=Spam (old)"`},
		"other series":     {content: "k,period,rate,n\nSpam bots,2020Q4,0,1\nSpam,2020Q4,0.236,1250\nSpam,2021Q1,0.5,900\n", query: where("k=Spam")},
		"turned":           {content: "period;2020Q4;2021Q1\nrate;0,236;0,5\nn;1250;900\n"},
	} {
		c.query.Path = write(t, c.content)
		got, notes, err := read(c.query)
		if note := strings.Join(notes, " "); got != want || err != nil || !strings.Contains(note, c.note) || c.note == "" && note != "" {
			t.Errorf("%s: got %s, notes %q, error %v", name, got, notes, err)
		}
	}
}

func TestOneUnnamedRowAcross(t *testing.T) {
	q := Query{Path: write(t, "app,2020,2021\nA,0.1,0.2\nB,0.3,N/A\n"), Fields: []Field{{Names: []string{"value"}}}}
	if _, _, err := read(q); err == nil || !strings.Contains(printed(err), `--where "app=A"`) {
		t.Errorf("two rows: got %v", err)
	}
	q.Where = []string{"app=B"}
	if got, _, err := read(q); got != "[2020 2021] [0.3 NaN] []" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestSerialDatesAcross(t *testing.T) {
	got, _, err := read(Query{Path: write(t, "k,44227,44255,44286\nrate,0.1,0.2,0.3\n")})
	if got != "[2021-01-31 2021-02-28 2021-03-31] [0.1 0.2 0.3] []" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestRowsUnderAMergedKeyAreNotDroppedSilently(t *testing.T) {
	_, notes, err := read(Query{Path: write(t, "k,period,rate\na,2020,0.1\n,2021,0.2\nb,2020,0.3\n,2021,0.4\n"), Where: []string{"k=a"}})
	if err != nil || len(notes) != 1 || !strings.Contains(notes[0], "line 3,") || !strings.Contains(notes[0], "--fill-down") {
		t.Errorf("got %q, %v", notes, err)
	}
}

func TestRefusalsNameThePlaceAndTheRemedy(t *testing.T) {
	for _, c := range []struct {
		content       string
		query         Query
		place, remedy string
	}{
		{"", Query{}, "in.csv: the file is empty", "header"},
		{"period,rate\n", Query{}, "line 1", "no rows"},
		{"Title\nperiod,rat\n2020,0.5\n", Query{}, "line 2", `did you mean "rat"? Name it with --value`},
		{"when,rate,n\n2020Q1,0.5,2000\n", Query{}, "line 1", "--time"},
		{"period,rate,rate\n2020,0.5,0.6\n", Query{}, "line 1: columns 2 and 3", `--value "#3"`},
		{"period,rate\n03/04/2021,0.5\n03/05/2021,0.5\n", Query{}, `line 2, column "period"`, "--date-order"},
		{"k,period,rate\na,2020Q1,0.5\nb,Q1 2020,0.5\n", Query{}, `line 3, column "period": period 2020Q1 is also on line 2`, `--where "k=a"`},
		{"period,rate\n2020,0.5\n2020Q2,0.5\n", Query{}, "line 3", "overlaps 2020"},
		{"period,rate\n2020,0.5\n2021,23.6\n", Query{}, `line 3, column "rate"`, "--scale percent"},
		{"period,rate\n2020,-0.5\n", Query{}, `line 2, column "rate"`, "not a share"},
		{"period,rate\n2020,101%\n", Query{}, `line 2, column "rate"`, "not a share"},
		{"period,rate\n2020,0.5%\n2021,0.6\n", Query{}, `line 3, column "rate"`, "--scale fraction"},
		{"period,rate %\n2020,0.5\n", Query{}, `line 2, column "rate %"`, "--scale fraction"},
		{"period,rate\n2020,#DIV/0!\n", Query{}, `line 2, column "rate"`, "not a number"},
		{"period,rate,n\n2020,0.5,1.250\n", Query{}, `line 2, column "n"`, "--decimal"},
		{"period;rate;n\n2020;0,5;1,250\n", Query{}, `line 2, column "n"`, "--decimal"},
		{"period,rate,n\n2020,0.5,1,250\n", Query{}, "line 2", "quotation marks"},
		{"period,rate,n,note\n2020,0.5,900,\n2021,0.5,1,250,\n", Query{}, "line 3", "quotation marks"},
		{"period,rate,note\n2020,0.5,\"oops\n2021,0.5,\n2022,0.5,\"x\"\n", Query{}, "line 2", "never closed"},
		{"year,quarter,rate\n2020,1,0.5\n,2,0.5\n", Query{}, `line 3, column "year"`, `--fill-down "year"`},
		{"period,rate\n2020,0.5\nlater,0.5\n", Query{}, `line 3, column "period"`, "not a period"},
		{"period,rate,n\n2020,0.5,1\nperiod,n,rate\n2021,1,0.5\n", Query{}, "line 3", "another table"},
		{"k,2020,2021\nn,1,1\nk,2022,2023\nrate,0.5,0.5\n", Query{}, "line 3", "another table"},
		{"k,2020Q3,2020Q4,2020Q5\nrate,0.1,0.2,0.3\n", Query{}, `line 1, column "2020Q5"`, "not a period"},
		{"k,period,rate\nAcme Inc,2020,0.5\n", where("k=Acme Ink"), `line 1, column "k"`, `did you mean "Acme Inc"?`},
		{"k,period,rate\na,2020,0.5\nb,2021,0.5\n", where("k=a", "period=2021"), "no row meets", "--where"},
		{"period,rate\n", where("k"), "--where", "COLUMN=VALUE"},
		{"period,rate\n", Query{Scale: "permille"}, "--scale", "fraction, percent"},
		{"PK\x03\x04", Query{}, "in.csv", "records/xlsx"},
		{"\xD0\xCF\x11\xE0", Query{}, "in.csv", ".xlsx"},
		{"period,rate\n" + strings.Repeat(",", MaxColumns), Query{}, "line 2", "limit of 16384 columns"},
		{strings.Repeat("a", MaxCellBytes+1), Query{}, "line 1", "128 KiB"},
		{"period,rate\n" + strings.Repeat("\n", MaxRows), Query{}, "line 2000001", "limit"},
		{"period,rate\n" + strings.Repeat("1,1\n", MaxPeriods+1), Query{}, "line 100002", "--where"},
	} {
		c.query.Path = write(t, c.content)
		got, _, err := read(c.query)
		if err == nil || !strings.Contains(printed(err), c.place) || !strings.Contains(printed(err), c.remedy) {
			t.Errorf("%.80q: got %s, %v; want %q and %q", c.content, got, err, c.place, c.remedy)
		}
	}
}

func TestOversizedFileIsRefused(t *testing.T) {
	path := write(t, "")
	if err := os.Truncate(path, MaxFileBytes+1); err != nil {
		t.Fatal(err)
	}
	if _, _, err := read(Query{Path: path}); err == nil || !strings.Contains(printed(err), "100 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestSplitReadsWhatEncodingCSVWrites(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		cell := rapid.StringOf(rapid.RuneFrom([]rune("a é,\"\n")))
		want := rapid.SliceOf(rapid.SliceOfN(cell, 2, 5)).Draw(t, "rows")
		var text strings.Builder
		if err := csv.NewWriter(&text).WriteAll(want); err != nil {
			t.Fatal(err)
		}
		var got [][]string
		for row, err := range splitRows(text.String(), ',') {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, slices.Clone(row.Cells))
		}
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("got %q", got)
		}
	})
}

func TestJumbledTablesNeverPanic(t *testing.T) {
	texts := []string{"", "", "k", "period", "year", "month", "rate", "n", "a", "%", "2020", "2021", "Q1", "Oct", "FY21",
		"2021/22", "Total", "unit", "0.5", "7", "1.250", "N/A", "5 b", "#2", "Source: x"}
	rows := rapid.SliceOfN(rapid.SliceOfN(rapid.SampledFrom(texts), 1, 5), 0, 6)
	path := write(t, "")
	testkit.Property(t, func(t *rapid.T) {
		content := rapid.SampledFrom([]string{"", "k,period,rate,n\n", "k,2020,,2021,\n", "k,year,month,a,n\n"}).Draw(t, "header")
		for _, row := range rows.Draw(t, "rows") {
			content += strings.Join(row, ",") + "\n"
		}
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		byPosition := []Field{{Names: []string{"#3"}, Holds: Share}}
		for _, q := range []Query{{}, {By: "k"}, {More: []string{path}}, {FiscalStart: "4"}, {Time: []string{"#2"}, Fields: byPosition}} {
			q.Path = path
			if _, _, err := read(q); err != nil && !strings.HasPrefix(printed(err), path) {
				t.Fatalf("the error does not name the file: %v", err)
			}
		}
		for _, text := range []string{content, strings.ReplaceAll(content, ",", ";")} {
			if whole, err := ParseWhole([]byte(text), WholeOptions{}); err == nil && len(whole.Names) != len(whole.Columns) {
				t.Fatalf("got %+v", whole)
			}
		}
	})
}

func FuzzRead(f *testing.F) {
	f.Add("k,period,rate,n\na,2020Q4,23.6%,\"1,250\"\n,2021Q1,0.5,900\nTotal,,1,2", true)
	f.Add("Title\r\nk;2020;2021\r\nrate;0,5;N/A\r\nn;1.250;3", false)
	f.Add("year\tmonth\trate\n2020\t1\t.5\n", false)
	path := write(f, "")
	f.Fuzz(func(t *testing.T, content string, filter bool) {
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		q := Query{Path: path}
		if filter {
			q.Where, q.FillDown = []string{"k=a"}, []string{"k"}
		}
		if _, _, err := read(q); err != nil && !strings.HasPrefix(printed(err), path) {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}

// A published report has about 3,000 rows.
func BenchmarkRead(b *testing.B) {
	for _, rows := range []int{3_000, 30_000, 300_000} {
		var text strings.Builder
		text.WriteString("area,period,rate,n\n")
		for i := range rows {
			fmt.Fprintf(&text, "Policy area %d,%d,23.60%%,\"20,800,000\"\n", i%100, i/100)
		}
		q := Query{Path: write(b, text.String()), Where: []string{"area=Policy area 7"}}
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, _, err := read(q); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
