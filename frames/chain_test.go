package frames_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/auditgame/auditgame/frames"
)

// rates has the aliases place and share, and a standard error for rate.
func rates() *frames.Frame {
	return must(frames.New(
		frames.Strings("town", []string{"Ayr", "Bath"}).WithMeta(frames.Meta{Aliases: []string{"place"}}),
		frames.Floats("rate", []float64{0.25, 0.5}).WithMeta(frames.Meta{Label: "Rate", Aliases: []string{"share"},
			Max: 1}),
		frames.Floats("rate_se", []float64{0.125, 0.0625}),
		frames.Ints("n", []int{10, 20})))
}

func wantChain(t *testing.T, c frames.Chain, want string) {
	t.Helper()
	wantCSV(t, must(c.Frame()), want)
}

func percent(name string) func(frames.Row) any {
	return func(r frames.Row) any { return 100 * r.Float(name) }
}

func TestAChainReadsFromLeftToRight(t *testing.T) {
	towns := fromCSV(townsCSV).Chain()
	wet := towns.Filter(func(r frames.Row) bool { return r.Float("rain") > 0 }).
		GroupBy("town").Summarise(frames.Sum("rain")).
		Rename("rain_sum", "rain").Sort("rain").
		Join(rates().Chain().Select("town", "n"), "town").
		WithDecimals(2).WithTitle("Rain").WithNotes("In metres.")
	wantText(t, wet.Head(1).String(), "Rain\n\ntown  rain   n\n----  ----  --\nBath  0.50  20\n\nIn metres.\n")
	wantText(t, fmt.Sprint(wet.Floats("rain")), "[0.5 4] <nil>")
	wantChain(t, towns, townsCSV)
	wantChain(t, towns.Where("year", 2021).Pivot("year", "town", "rain"), "year,Ayr,Bath\n2021,2.5,0.5\n")
	wantChain(t, towns.Select("town").Head(1).Concat(fromCSV("town\nCork\n")).LeftJoin(rates(), "town").Drop("rate"),
		"town,n\nAyr,10\nCork,\n")
}

func TestAChainsErrorNamesItsStep(t *testing.T) {
	broken := rates().Chain().Head(1).Sort("rtae").Select("nothing")
	const want = `step 2, Sort: unknown column "rtae"; did you mean "rate"?`
	wantText(t, errorOf(broken.Frame()).Error(), want)
	wantText(t, fmt.Sprint(broken), "error: "+want)
	wantError(t, errorOf(broken.Floats("rate")), want)
	wantError(t, broken.Save(filepath.Join(t.TempDir(), "a.csv")), want)
	for want, c := range map[string]frames.Chain{
		"step 1, Join: in the other table: step 2, Sort": rates().Chain().Join(broken, "town"),
		"step 1, GroupBy: unknown":                       rates().Chain().GroupBy("village").Summarise(),
		"step 2, Summarise: computing town_mean":         rates().Chain().GroupBy().Summarise(frames.Mean("town")),
		"step 1, Concat: the frame is nil":               rates().Chain().Concat(nil),
		"step 1, Unpivot: name the columns":              rates().Chain().Unpivot("a", "b"),
		`step 1, Unpivot: two columns are named "n"`:     rates().Chain().Unpivot("n", "b", "rate"),
		"the frame is nil":                               (*frames.Frame)(nil).Chain().Head(1),
	} {
		wantError(t, errorOf(c.Frame()), want)
	}
}

func TestInAChainAStandardErrorFollowsItsColumn(t *testing.T) {
	first := rates().Chain().Head(1)
	wantChain(t, first.Select("rate", "n"), "rate,rate_se,n\n0.25,0.125,10\n")
	wantChain(t, first.Select("rate_se", "n", "share"), "n,share,share_se\n10,0.25,0.125\n")
	wantChain(t, first.Drop("share"), "town,n\nAyr,10\n")
	wantChain(t, first.Drop("rate_se"), "town,rate,n\nAyr,0.25,10\n")
	wantChain(t, first.Rename("share", "p").Drop("town"), "p,p_se,n\n0.25,0.125,10\n")
	wantChain(t, first.Unpivot("what", "value", "share", "n"),
		"town,what,value,value_se\nAyr,share,0.25,0.125\nAyr,n,10.0,\n")
	wantChain(t, rates().Chain().GroupBy().Summarise(frames.Mean("n").As("m"), frames.Count(), frames.StdErr("n")),
		"m,m_se,count\n15.0,5.0,2\n")
	wantCSV(t, must(rates().Head(1).Select("rate")), "rate\n0.25\n")
}

func TestAReplacedColumnLosesItsStandardError(t *testing.T) {
	f := must(rates().Head(1).Drop("town"))
	replaced := must(f.Derive("rate", percent("rate")))
	wantCSV(t, replaced, "rate,n\n25.0,10\n")
	wantError(t, errorOf(replaced.Floats("rate_se")), `"rate_se" was dropped when "rate" was replaced`)
	wantCSV(t, must(f.WithColumns(frames.Ints("rate", []int{1}))), "rate,n\n1,10\n")
	wantCSV(t, must(f.WithColumns(frames.Ints("rate", []int{1}), frames.Ints("rate_se", []int{2}))),
		"rate,rate_se,n\n1,2,10\n")
	wantCSV(t, must(f.WithColumns(must(f.Column("rate")).WithDecimals(1))), "rate,rate_se,n\n0.25,0.125,10\n")

	// A new column that takes an alias as its name does not take the error too.
	_, paired := must(f.Derive("share", percent("share"))).StdErrOf("share")
	_, adopted := must(must(f.Drop("rate")).Derive("rate", percent("n"))).StdErrOf("rate")
	if paired || adopted {
		t.Errorf("an old error is paired with new values: by alias %v, after Drop %v", paired, adopted)
	}
}

func TestBothColumnsOfAnEstimateCanBeRescaled(t *testing.T) {
	both := rates().Chain().Derive("rate", percent("rate")).Sort("-n").Derive("rate_se", percent("rate_se"))
	wantChain(t, both, "town,rate,rate_se,n\nBath,50.0,6.25,20\nAyr,25.0,12.5,10\n")
	wantCSV(t, must(must(rates().Head(1).Derive("rate", percent("rate"))).Derive("rate_se", percent("rate_se"))),
		"town,rate,rate_se,n\nAyr,25.0,12.5,10\n")
}

func TestAliasesWorkInEveryVerb(t *testing.T) {
	c := rates().Chain()
	wantChain(t, c.Where("place", "Ayr", "Bath").Sort("-share").Pivot("n", "place", "share").Head(1),
		"n,Bath,Bath_se,Ayr,Ayr_se\n20,0.5,0.0625,,\n")
	wantChain(t, c.GroupBy("place").Summarise(frames.Max("share")).Where("town", "Ayr"), "place,share_max\nAyr,0.25\n")
	wantChain(t, fromCSV("place\nAyr\n").Chain().Join(c.Drop("rate"), "place"), "place,n\nAyr,10\n")
	wantChain(t, c.Select("place").Head(1).Concat(c.Select("town")), "place\nAyr\nAyr\nBath\n")
	wantText(t, cells(must(c.WithDecimals(1, "share").Select("share").Head(1).Frame())), "0.2 ± 0.1")
	wantError(t, errorOf(rates().Select("plcae")), `did you mean "place"?`)

	twin := frames.Ints("other", []int{1, 2}).WithMeta(frames.Meta{Aliases: []string{"share"}})
	wantError(t, errorOf(must(rates().WithColumns(twin)).Floats("share")), `could mean column "rate" or "other"`)
	wantError(t, errorOf(frames.Concat(must(rates().Select("town")), must(rates().Select("town", "place")))), "frame 2")
}

func TestBoundsLastAsLongAsTheyHold(t *testing.T) {
	c := rates().Chain()
	for name, test := range map[string]struct {
		chain frames.Chain
		want  string
	}{
		"share":     {c.Rename("rate", "share"), "{Rate [rate] 0 1}"},
		"other":     {c.Rename("rate", "other"), "{ [] 0 1}"},
		"Ayr":       {c.Pivot("n", "town", "rate"), "{ [] 0 1}"},
		"rate_mean": {c.GroupBy().Summarise(frames.Mean("rate")), "{ [] 0 1}"},
		"rate_sum":  {c.GroupBy().Summarise(frames.Sum("rate")), "{ [] 0 0}"},
		"rate":      {c.Derive("rate", percent("rate")), "{ [] 0 0}"},
		"value":     {c.Unpivot("what", "value", "rate", "n"), "{ [] 0 0}"},
	} {
		wantText(t, fmt.Sprint(must(must(test.chain.Frame()).Column(name)).Meta()), test.want)
	}
}

func TestAStrayValueIsNamedWhenItsColumnIsUsedAsNumbers(t *testing.T) {
	f := must(frames.New(frames.Strings("x", []string{"1.5", "NA", "2,5", "12*", "3"})))
	for _, err := range []error{
		errorOf(f.Floats("x")), errorOf(f.Ints("x")), errorOf(f.Where("x", 3)), errorOf(f.Derive("y", percent("x"))),
		errorOf(f.GroupBy().Summarise(frames.Mean("x"))),
	} {
		wantError(t, err, `"12*" in row 3 is not a number`)
	}
	wantError(t, errorOf(f.Head(3).Floats("x")), `"2,5" in row 2`)
	wantText(t, errorOf(rates().Floats("town")).Error(), `column "town" holds string values, not float`)
}

func TestAJoinedColumnDoesNotTakeOverAnAlias(t *testing.T) {
	other := fromCSV("town,share,share_se\nAyr,0.75,0.5\n")
	wantChain(t, rates().Chain().Join(other, "town").Select("share", "share_right"),
		"share,share_se,share_right,share_right_se\n0.25,0.125,0.75,0.5\n")
}

func TestAnEstimateCanBeRescaledUnderItsAlias(t *testing.T) {
	scaled := rates().Chain().Derive("share", percent("share"))
	wantChain(t, scaled.Select("share"), "share\n25.0\n50.0\n")
	both := scaled.Derive("share_se", percent("share_se"))
	wantChain(t, both.Select("share"), "share,share_se\n25.0,12.5\n50.0,6.25\n")
}
