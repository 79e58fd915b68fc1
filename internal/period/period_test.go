package period

import (
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/testkit"
)

func labels(texts []string, order string) (string, *Error) {
	periods, err := Parse(texts, order)
	var out []string
	for _, p := range periods {
		out = append(out, p.Label)
	}
	return strings.Join(out, "|"), err
}

func TestSpellings(t *testing.T) {
	for want, spellings := range map[string]string{
		"2020":      "2020|2020.0|2.02E+03|FY2020|FY20|Jan-Dec 2020|2020-01-01 to 2020-12-31|2020年",
		"2020/2021": "2020-2021|2020/2021",
		"2020H2":    "2020H2|H2 2020|2H20|2020-S2|second half of 2020|Jul-Dec 2020|July 1 – December 31, 2020",
		"2020Q3": "2020Q3|2020-q3|Q3 2020|Q3/2020|3Q20|20Q3|Q3 '20|Q3-20|3rd quarter 2020|2020 Quarter 3|3. Quartal 2020|T3 2020|FY20 Q3|Q3 FY2020|" +
			"Jul-Sep 2020|July to September 2020|2020 Jul–Sep|Jul-Sep 20|Jul 2020 - Sep 2020|1 Jul - 30 Sep 2020|2020-07-01/2020-09-30|2020 III quarter|2020/21 Q3",
		"2020-03":             "2020-03|2020/3|03/2020|202003|2020M03|Mar 2020|Mar-20|2020 March|März 2020|marzo de 2020|2020年3月",
		"2020-11 to 2021-01":  "Nov-Jan 2021|Nov 2020 - Jan 2021",
		"2020-W53":            "2020-W53|week 53 2020",
		"2021-01-31 14:05:00": "2021-01-31T14:05:00Z|1/31/2021 2:05 PM",
		"2021-01-31": "2021-01-31|2021/1/31|20210131|31/01/2021|1/31/2021|31.01.2021|31 Jan 2021|31-Jan-21|January 31st, 2021|" +
			"Sunday, 31 January 2021|2021-01-31 00:00:00|2021-01-31T00:00:00+01:00|44227|２０２１-０１-３１",
	} {
		for text := range strings.SplitSeq(spellings, "|") {
			if got, err := labels([]string{text}, ""); got != want {
				t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
			}
		}
	}
}

func TestTheColumnSettlesTheReading(t *testing.T) {
	for _, c := range []struct{ texts, order, want string }{
		{"03/04/2021|13/04/2021", "", "2021-04-03|2021-04-13"},
		{"03/04/2021|03/14/2021", "", "2021-03-04|2021-03-14"},
		{"03/04/2021|03/05/2021", "mdy", "2021-03-04|2021-03-05"},
		{"03/04/2021|03/05/2021", "dmy", "2021-04-03|2021-05-03"},
		{"01/01/2020|01/01/2021", "", "2020-01-01|2021-01-01"},
		{"01.02.2021|01.03.2021", "", "2021-02-01|2021-03-01"},
		{"31/01/21|28/02/21", "", "2021-01-31|2021-02-28"},
		{"21/01/31|21/02/28", "ymd", "2021-01-31|2021-02-28"},
		{"2011-12|2012-13", "", "2011/2012|2012/2013"},
		{"2011-12|2012-01", "", "2011-12|2012-01"},
		{"Nov-20|Dec-20|Feb-21", "", "2020-11|2020-12|2021-02"},
		{"0|1|Round 2", "", "0|1|2"},
	} {
		if got, err := labels(strings.Split(c.texts, "|"), c.order); got != c.want {
			t.Errorf("%s: got %q, %v; want %q", c.texts, got, err, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		texts string
		index int
		want  string
	}{
		{"01/01/2021|03/04/2021", 1, "--date-order"},
		{"21/01/31|21/02/28", 0, "--date-order"},
		{"13/01/2021|01/14/2021", 1, "does not fit"},
		{"2020|2021|22", 2, "does not fit"},
		{"2020Q4|2020Q5", 1, "not a period"},
		{"2021-02-30", 0, "not a period"},
		{"Q1", 0, "not a period"},
		{"FY2021 Oct", 0, "not a period"},
		{"Jan 31|Feb 28|Mar 31|Apr 30", 0, "four digits"},
	} {
		if got, err := labels(strings.Split(c.texts, "|"), ""); err == nil || err.Index != c.index || !strings.Contains(option.Words(err, option.Terminal), c.want) {
			t.Errorf("%s: got %q, %+v; want %q at %d", c.texts, got, err, c.want, c.index)
		}
	}
}

func TestJoin(t *testing.T) {
	for _, c := range []struct{ names, parts, want string }{
		{"year,quarter", "2020,3", "2020Q3"},
		{"Quarter,Year", "Q3,2020", "2020Q3"},
		{"year,quarter", "2020,2020Q3", "2020Q3"},
		{"year,half", "20,2", "2020H2"},
		{"year,month", "2020.0,2", "2020-02"},
		{"year,period", "2020,Jul-Sep", "2020Q3"},
		{"year,period", "2020,Jan 31", "2020-01-31"},
		{"Jahr,Monat", "2020,Mai", "2020-05"},
		{"day,month,year", "3,4,2021", "2021-04-03"},
		{"year,month,day", "2021,Apr,3", "2021-04-03"},
		{"year,quarter,month", "2021,2,5", "2021-05"},
		{"start,end", "2020-07-01,2020-09-30", "2020Q3"},
	} {
		texts := Join(strings.Split(c.names, ","), [][]string{strings.Split(c.parts, ",")})
		if got, err := labels(texts, ""); got != c.want {
			t.Errorf("%s = %s: joined as %q, got %q, %v; want %q", c.names, c.parts, texts, got, err, c.want)
		}
	}
}

func TestUneven(t *testing.T) {
	for texts, want := range map[string][]int{
		"2020Q3|2020Q4|2021Q1":             nil,
		"2021-01-31|2021-02-28|2021-03-31": nil,
		"2021-03|2021-06|2021-09":          nil,
		"2020Q1|2020Q3|2021Q1":             {1, 2},
		"2021-01|2021-02|2021-04|2021-05":  {2},
		"1|2|3|5":                          {3},
	} {
		periods, _ := Parse(strings.Split(texts, "|"), "")
		if got := Uneven(periods); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", texts, got, want)
		}
	}
}

// A column of dates is read rightly or refused, never misread.
func TestDatesAreNeverMisread(t *testing.T) {
	layouts := []string{"2006-01-02", "02/01/2006", "1/2/2006", "2.1.2006", "2 Jan 2006", "January 2, 2006", "20060102"}
	testkit.Property(t, func(t *rapid.T) {
		layout := rapid.SampledFrom(layouts).Draw(t, "layout")
		var texts, want []string
		for _, day := range rapid.SliceOfN(rapid.IntRange(0, 20_000), 1, 4).Draw(t, "days") {
			texts, want = append(texts, date(1990, 1, day).Format(layout)), append(want, date(1990, 1, day).Format(time.DateOnly))
		}
		got, err := labels(texts, "")
		if err != nil && !strings.Contains(layout, "/") || err == nil && got != strings.Join(want, "|") {
			t.Fatalf("%q: got %q, %v", texts, got, err)
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"Jul-Sep 2020", "3Q20", "03/04/2021 2:05 pm", "2020-W53", "2019/20", "7"} {
		f.Add(seed, "2020")
	}
	f.Fuzz(func(t *testing.T, text, year string) {
		for _, texts := range [][]string{{text}, Join([]string{"period", "year"}, [][]string{{text, year}})} {
			first, err := Parse(texts, "")
			if err != nil {
				continue
			}
			if first[0].start >= first[0].end {
				t.Errorf("%q is empty: %+v", texts, first)
			}
			again, err := Parse([]string{first[0].Label}, "")
			if err == nil && again[0].start != first[0].start {
				t.Errorf("%q is %+v, but its label is %+v", texts, first, again)
			}
		}
	})
}
