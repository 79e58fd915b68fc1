package frames_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/testkit"
)

const townsCSV = "town,year,rain,coast\nAyr,2020,1.5,true\nBath,2020,,false\nAyr,2021,2.5,true\nBath,2021,0.5,\n"

func TestConstructors(t *testing.T) {
	values := []float32{0.5, float32(math.NaN())}
	f := must(frames.New(
		frames.Floats("f", values),
		frames.Ints("i", []int64{math.MinInt64, math.MaxInt64}),
		frames.Ints("seed", []uint64{1, math.MaxUint64}),
		frames.Bools("b", []bool{true, true}).WithMissing(func(row int) bool { return row == 0 }),
	))
	values[0] = 9
	wantCSV(t, f, "f,i,seed,b\n0.5,-9223372036854775808,\"1\",\n,9223372036854775807,18446744073709551615,true\n")
	wantCSV(t, must(frames.FromRows([]string{"a", "b"}, [][]any{{1, nil}, {0.5, uint8(2)}})), "a,b\n1.0,\n0.5,2\n")
}

func TestGetters(t *testing.T) {
	f := fromCSV(townsCSV)
	got := fmt.Sprint(must(f.Floats("rain")), must(f.Floats("year")), must(f.Ints("year")),
		must(f.Strings("coast")), must(f.Head(2).Bools("coast")), must(f.Column("year")).Kind())
	wantText(t, got, "[1.5 NaN 2.5 0.5] [2020 2020 2021 2021] [2020 2020 2021 2021] [true false true ] [true false]int")
}

func TestVerbs(t *testing.T) {
	f := fromCSV(townsCSV)
	short := must(f.Drop("coast", "year"))
	wantCSV(t, must(f.Head(1).Select("rain", "town")), "rain,town\n1.5,Ayr\n")
	wantCSV(t, must(short.Sort("-rain")), "town,rain\nAyr,2.5\nAyr,1.5\nBath,0.5\nBath,\n")
	wantCSV(t, must(short.Sort("-town", "rain")), "town,rain\nBath,0.5\nBath,\nAyr,1.5\nAyr,2.5\n")
	wantCSV(t, must(short.Where("rain", nil, 0.5)), "town,rain\nBath,\nBath,0.5\n")
	wantCSV(t, must(short.Head(2).Derive("rain", func(r frames.Row) any { return 2 * r.Float("rain") })),
		"town,rain\nAyr,3.0\nBath,\n")
	wantCSV(t, must(fromCSV("a,a_se,b\n").Rename("a", "b", "b", "a")), "b,b_se,a\n")
	// In gota, a second filter widens the first.
	wantCSV(t, must(must(f.Where("town", "Ayr")).Filter(func(r frames.Row) bool { return r.Int("year") > 2020 })),
		"town,year,rain,coast\nAyr,2021,2.5,true\n")
	wantCSV(t, f, townsCSV)
}

func TestSummaries(t *testing.T) {
	// Anscombe's first y: R gives mean 7.500909, sd 2.031568 and median 7.58.
	f := must(frames.New(frames.Floats("y",
		[]float64{8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68, math.NaN()})))
	got := must(f.GroupBy().Summarise(frames.Count(), frames.Sum("y"), frames.Mean("y"), frames.StdDev("y"),
		frames.StdErr("y"), frames.Min("y"), frames.Median("y"), frames.Max("y").As("top")))
	for name, want := range map[string]float64{
		"count": 12, "y_sum": 82.51, "y_mean": 7.500909, "y_sd": 2.031568, "y_mean_se": 2.031568 / math.Sqrt(11),
		"y_min": 4.26, "y_median": 7.58, "top": 10.84,
	} {
		if v := must(got.Floats(name))[0]; !(math.Abs(v-want) < 1e-6) {
			t.Errorf("%s = %v, want %v", name, v, want)
		}
	}
	wantCSV(t, must(fromCSV(townsCSV).GroupBy("town").Summarise(frames.Mean("coast"), frames.StdDev("rain"))),
		"town,coast_mean,rain_sd\nAyr,1.0,0.7071067811865476\nBath,0.0,\n")
}

func TestGroupsKeepOrderAndNeverCollide(t *testing.T) {
	f := fromCSV("a,b\nz,z\nx_y,z\nx,y_z\nx,\nx,\"\"\nz,z\n1:x,-\n")
	wantCSV(t, must(f.GroupBy("a", "b").Summarise(frames.Count())),
		"a,b,count\nz,z,2\nx_y,z,1\nx,y_z,1\nx,,1\nx,\"\",1\n1:x,'-,1\n")
}

func TestPivotCarriesStandardErrors(t *testing.T) {
	f := fromCSV("r,c,v,v_se\nb,y,1,2\na,x,3,4\nb,x,5,6\n")
	wantCSV(t, must(f.Pivot("r", "c", "v")), "r,y,y_se,x,x_se\nb,1,2,5,6\na,,,3,4\n")
}

func TestJoin(t *testing.T) {
	left, right := fromCSV("k,v\n1,10\n2,20\n,30\n"), fromCSV("k,v,v_se\n2.0,1,2\n,3,4\n2.0,5,6\n").WithNotes("note")
	joined := must(left.Join(right, "k"))
	wantCSV(t, joined, "k,v,v_right,v_right_se\n2,20,1,2\n2,20,5,6\n")
	wantText(t, fmt.Sprint(joined.Notes()),
		"[The join turned 3 rows into 2, as 1 of them match several rows of the other table. It left out 2 that match none. note]")
	wantCSV(t, must(left.LeftJoin(right, "k")), "k,v,v_right,v_right_se\n1,10,,\n2,20,1,2\n2,20,5,6\n,30,,\n")
}

func TestJoinAgreesWithNestedLoops(t *testing.T) {
	keys := rapid.SliceOfN(rapid.IntRange(0, 4), 0, 8)
	testkit.Property(t, func(t *rapid.T) {
		left, right, want := keys.Draw(t, "left"), keys.Draw(t, "right"), []int{}
		for _, l := range left {
			for _, r := range right {
				if l == r {
					want = append(want, l)
				}
			}
		}
		joined := must(must(frames.New(frames.Ints("k", left))).Join(must(frames.New(frames.Ints("k", right))), "k"))
		if diff := cmp.Diff(want, must(joined.Ints("k"))); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestConcat(t *testing.T) {
	f := must(frames.Concat(fromCSV("a,b\n1,\n").WithTitle("first").WithNotes("x"),
		fromCSV("b,a\nz,0.5\n").WithNotes("x", "y")))
	wantCSV(t, f, "a,b\n1.0,\n0.5,z\n")
	wantText(t, fmt.Sprint(f.Title(), f.Notes()), "first[x y]")
}

func TestEmptyFramesWork(t *testing.T) {
	empty := fromCSV(townsCSV).Head(0)
	wantCSV(t, must(must(empty.Sort("town")).GroupBy("town").Summarise(frames.Median("rain"))), "town,rain_median\n")
	wantCSV(t, must(empty.Pivot("town", "year", "rain")), "town\n")
	for _, f := range []*frames.Frame{empty, {}, must(frames.Concat())} {
		wantText(t, written(f.WriteJSON), "[\n]\n")
		for _, extension := range []string{"csv", "txt", "html", "md", "tex"} {
			if err := f.Save(t.TempDir() + "/empty." + extension); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestMistypedColumnsOfferTheNearestName(t *testing.T) {
	f := fromCSV(townsCSV)
	for _, err := range []error{
		errorOf(f.Column("rian")), errorOf(f.Floats("rian")), errorOf(f.Select("rian")), errorOf(f.Drop("rian")),
		errorOf(f.Rename("rian", "x")), errorOf(f.Sort("-rian")), errorOf(f.Where("rian", 1)),
		errorOf(f.WithDecimals(1, "rian")), errorOf(f.Pivot("town", "year", "rian")), errorOf(f.Join(f, "rian")),
		errorOf(f.GroupBy("rian").Summarise()), errorOf(f.GroupBy().Summarise(frames.Mean("rian"))),
		errorOf(f.Filter(func(r frames.Row) bool { return r.Float("rian") > 0 })),
		errorOf(f.Derive("x", func(r frames.Row) any { return r.Missing("rian") })),
	} {
		wantError(t, err, `unknown column "rian"; did you mean "rain"?`)
	}
}

func TestBadInputIsAnError(t *testing.T) {
	f, one := fromCSV(townsCSV), frames.Ints("a", []int{1})
	for want, err := range map[string]error{
		`two columns are named "a"`:            errorOf(frames.New(one, one)),
		`"b" has 0 values, but "a" has 1`:      errorOf(frames.New(one, frames.Bools("b", nil))),
		"must come from Strings":               errorOf(frames.New(frames.Column{})),
		"row 0 has 1 values for 2":             errorOf(frames.FromRows([]string{"a", "b"}, [][]any{{1}})),
		"row 1: a string value follows int":    errorOf(frames.FromRows([]string{"a"}, [][]any{{1}, {"x"}})),
		"not []int":                            errorOf(f.Derive("x", func(frames.Row) any { return []int{} })),
		`"town" holds string values, not int`:  errorOf(f.Ints("town")),
		`"year" holds int values, not string`:  errorOf(f.Where("year", "2020")),
		`"coast" has no value in row 3`:        errorOf(f.Bools("coast")),
		`no new name follows "town"`:           errorOf(f.Rename("town")),
		"computing town_mean":                  errorOf(f.GroupBy().Summarise(frames.Mean("town"))),
		"must come from Count":                 errorOf(f.GroupBy().Summarise(frames.Summary{})),
		`more than one row has town "Ayr"`:     errorOf(f.Pivot("town", "coast", "rain")),
		"at least one key":                     errorOf(f.Join(f)),
		"on the left and int on the right":     errorOf(f.Join(fromCSV("town\n1\n"), "town")),
		"frame 2 has a column that the first":  errorOf(frames.Concat(fromCSV("town\n"), f)),
		"holds int values in frame 2, but str": errorOf(frames.Concat(fromCSV("a\nx\n"), fromCSV("a\n1\n"))),
	} {
		wantError(t, err, want)
	}
}

func BenchmarkJoin(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		keys := make([]int, n)
		for i := range keys {
			keys[i] = i
		}
		f := must(frames.New(frames.Ints("k", keys), frames.Ints("v", keys)))
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				must(f.Join(f, "k"))
			}
		})
	}
}
