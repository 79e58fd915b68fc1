package frames_test

import (
	"strings"
	"testing"

	"github.com/auditgame/auditgame/frames"
)

func csvOf(t *testing.T, chain frames.Chain) string {
	t.Helper()
	table, err := chain.Frame()
	if err != nil {
		return err.Error()
	}
	var text strings.Builder
	if err := table.WriteCSV(&text); err != nil {
		t.Fatal(err)
	}
	return text.String() + strings.Join(table.Notes(), "\n")
}

func TestExploringVerbs(t *testing.T) {
	read := func(text string) frames.Chain {
		table, err := frames.ReadCSV(strings.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		return frames.From(table)
	}
	visits := read("site,n\na,1\nb,10\na,2\nb,20\na,7\n")
	many := frames.Ints("a", make([]int, 100_000))
	constant, _ := frames.New(many)
	unique := constant.Chain().Derive("a", counter()).Derive("b", counter()).Derive("c", counter())
	for want, chain := range map[string]frames.Chain{
		"site,n,n_lag\na,1,\nb,10,\na,2,1\nb,20,10\na,7,2\n": visits.GroupBy("site").Lag("n", 1),
		"a,1,10\nb,10,2\n":                                         visits.Lag("n", -1),
		"site,n\na,1\nb,10\n":                                      visits.Distinct("site"),
		"n_q90\na,6.0\nb,19.0\n":                                   visits.GroupBy("site").Summarise(frames.Quantile("n", 0.9)), // as NumPy gives
		"1.0,2.0,7.0,10.0,20.0":                                    visits.Describe(),
		"There are: a, b.":                                         visits.Where("site", "c"),
		"turned 2 rows into 5":                                     read("site\na\nb\n").LeftJoin(visits, "site"),
		"a,1,\nb,10,\na,2,\nb,20,\na,7,\n":                         visits.LeftJoin(read("site,x\n,1\n"), "site"),
		"10000000000 rows of 1 columns":                            constant.Chain().Join(constant, "a"),
		"100000 rows of 100000 columns":                            unique.Pivot("a", "b", "c"),
		"turned 3 rows into 5":                                     read("site\na\nb\nc\n").Join(visits, "site"),
		"turned 3 rows into 6":                                     read("site\na\nb\nc\n").LeftJoin(visits, "site").Describe(),
		"n_lag,n_lag2,n_lead1\na,1,,,10\nb,10,1,,2\na,2,10,1,20\n": visits.Lag("n", 1).Lag("n", 2).Lag("n", -1).Lag("n", 1),
		"The lag of 2 is in n_lag2":                                visits.Lag("n", 1).Lag("n", 2),
		"are both taken":                                           visits.Lag("n", 1).Lag("n", 2).GroupBy("site").Lag("n", 2),
		"from 0 to 1, not 90":                                      visits.GroupBy().Summarise(frames.Quantile("n", 90)),
		"would double its rows":                                    visits.Unpivot("name", "value", "n", "n"),
		"renamed twice":                                            visits.Rename("n", "x", "n", "y"),
		"not the order in time":                                    read("month\nJan 2024\nFeb 2024\n").Sort("month"),
		"type int is no frame":                                     frames.From(3),
	} {
		if got := csvOf(t, chain); !strings.Contains(got, want) {
			t.Errorf("got %.300q, want %q in it", got, want)
		}
	}
}

func counter() func(frames.Row) any {
	count := 0
	return func(frames.Row) any {
		count++
		return count
	}
}
