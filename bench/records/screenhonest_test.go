package records_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/records"
	"gonum.org/v1/gonum/stat/distuv"
)

func signOf(s *records.Screening, firm, name string) records.Sign {
	return s.Signs[slices.IndexFunc(s.Signs, func(s records.Sign) bool { return s.Firm == firm && s.Sign == name })]
}

// firmsOf returns firms named by their number. Rounds without a period get one month after another.
func firmsOf(count int, rounds func(firm int) []records.Round) *records.Groups[records.History] {
	firms := &records.Groups[records.History]{}
	for i := range count {
		history := &records.History{Rounds: rounds(i)}
		for t, r := range history.Rounds {
			if r.Period == "" {
				history.Rounds[t].Period = month(t)
			}
		}
		firms.List = append(firms.List, records.Group[records.History]{Name: fmt.Sprint(i), Data: history})
	}
	return firms
}

func sampled(random *rand.Rand, n int, truth float64) float64 {
	return distuv.Binomial{N: float64(n), P: truth, Src: random}.Rand() / float64(n)
}

// rolling returns 36 months of a share of the last twelve.
func rolling(random *rand.Rand, perMonth int) []records.Round {
	rounds := make([]records.Round, 36)
	for first := -11; first < len(rounds); first++ {
		share := sampled(random, perMonth, 0.3)
		for t := max(first, 0); t < min(first+12, len(rounds)); t++ {
			rounds[t].Reported += share / 12
			rounds[t].N += perMonth
		}
	}
	return rounds
}

func TestScreeningOfKnownCases(t *testing.T) {
	screen := func(name, scale string, target float64) (*records.Screening, error) {
		source := records.File{Path: filepath.Join("testdata", "signs", name+".csv"), Scale: scale}
		firms := must(records.ReadReports(source, records.HistoryColumns{}, "firm"))
		return records.Screen(t.Context(), firms, records.ScreenOptions{Target: target})
	}
	if got := signOf(must(screen("bunch-small-samples", "count", 0.9)), "", "bunch"); got.Listed || !(math.Abs(got.Size-1) < 0.05) {
		t.Errorf("exact binomial frequencies give %+v", got)
	}
	if _, err := screen("bunch-no-sizes", "percent", 0.9); !strings.Contains(fmt.Sprint(err), "lack a size") {
		t.Errorf("small samples without their sizes give %v", err)
	}
	got := signOf(must(screen("bunch-rounds-to-target", "count", 0.75)), "", "bunch")
	if !got.Listed || math.Abs(got.Size-12) > 1.5 || !strings.Contains(got.Detail, "within 0.05 points") {
		t.Errorf("a heap that rounds to the target gives %+v", got)
	}
	if got := signOf(must(screen("repeat-round-size", "count", 0)), "Larch", "repeat"); !(got.Q < 0.001) {
		t.Errorf("steady counts out of a round size give %+v", got)
	}
	found := must(screen("rolling-twelve-months", "fraction", 0))
	if found.Summary().Len() > 0 || warningOn(found.Warnings, "as rolling figures do") == "" {
		t.Errorf("rolling figures give\n%s", found.Summary())
	}
}

func TestScreeningOfMinnesotasSchools(t *testing.T) {
	for _, size := range []string{"", "enroll"} {
		source := published(t, "minnesota-mmr.csv")
		source.Scale = "percent"
		firms := must(records.ReadReports(source, records.HistoryColumns{Reported: "mmr", N: size}, "id"))
		found, err := records.Screen(t.Context(), firms, records.ScreenOptions{Target: 0.9})
		if (err != nil) != (size == "") || err == nil && found.Summary().Len() > 0 {
			t.Errorf("with sizes in %q, got %v", size, err)
		}
	}
}

func TestHonestSamplesSeldomBunch(t *testing.T) {
	for _, c := range []struct {
		name        string
		least, most int
		perUnit     []float64
		sized       bool
	}{
		{"samples of 20", 20, 20, []float64{1000}, true},
		{"samples of 40, in whole percent", 40, 40, []float64{100}, true},
		{"samples of 150, in whole percent", 150, 150, []float64{100}, true},
		{"some firms round to five points", 1000, 9000, []float64{20, 100, 100}, true},
		{"samples of 150 without sizes", 150, 150, []float64{1000}, false},
		{"samples of 20 to 200 without sizes", 20, 200, []float64{1000}, false},
	} {
		const panels = 50
		listed := 0
		for seed := range uint64(panels) {
			random := rand.New(rand.NewPCG(seed, 3))
			firms := firmsOf(1500, func(i int) []records.Round {
				n, perUnit := c.least+random.IntN(c.most-c.least+1), c.perUnit[i%len(c.perUnit)]
				share := sampled(random, n, distuv.Beta{Alpha: 18, Beta: 2, Src: random}.Rand())
				if !c.sized {
					n = 0
				}
				return []records.Round{{Reported: math.Round(share*perUnit) / perUnit, N: n}}
			})
			if found, err := records.Screen(t.Context(), firms, records.ScreenOptions{Target: 0.9}); err == nil && found.Signs[0].Listed {
				listed++
			}
		}
		// At a true rate of 5%, over 7 of 50 has a chance of 0.3%.
		if listed > 7 {
			t.Errorf("%s: listed in %d of %d panels", c.name, listed, panels)
		}
	}
}

func TestBunchingIsFoundInSmallSamplesAndTheRestIsNamed(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	firms := firmsOf(600, func(i int) []records.Round {
		if i < 100 {
			return []records.Round{{Reported: sampled(random, 8, 0.9), N: 8}}
		}
		n := 10 + random.IntN(50)
		share, enough := sampled(random, n, 0.88), math.Ceil(0.9*float64(n)-1e-9)/float64(n)
		if i%2 == 0 && share < enough && share > enough-1.5/float64(n) {
			share = enough
		}
		return []records.Round{{Reported: share, N: n}}
	})
	found := must(records.Screen(t.Context(), firms, records.ScreenOptions{Target: 0.9}))
	if !found.Signs[0].Listed || !strings.HasPrefix(found.Summary().String(), "No test for bunch in 100 reports") {
		t.Errorf("got\n%s", found.Summary())
	}
}

func TestSeveralReportsInAPeriodAreTestedOnlyForBunching(t *testing.T) {
	firms := firmsOf(30, func(i int) (rounds []records.Round) {
		shares := []float64{0.9, 0.9, 0.91}
		if i%5 == 0 {
			shares = []float64{0.89, 0.9, 0.88}
		}
		for _, share := range shares {
			rounds = append(rounds, records.Round{Period: "2024", Reported: share})
		}
		return rounds
	})
	found := must(records.Screen(t.Context(), firms, records.ScreenOptions{Target: 0.9}))
	if !signOf(found, "", "bunch").Listed || !strings.Contains(signOf(found, "0", "repeat").Detail, "several reports in a period") {
		t.Errorf("got\n%s", found.Table())
	}
	must(found.Figure())
	if !strings.HasPrefix(string(must(json.Marshal(found))), `{"notes":["No test for dip`) {
		t.Error("the JSON does not say first what was not tested")
	}
	if _, err := records.Screen(t.Context(), firms, records.ScreenOptions{}); !strings.Contains(fmt.Sprint(err), "several reports") {
		t.Errorf("no test at all gives %v", err)
	}
}

func TestRepeatAllowsForFiguresThatAreNotFreshSamples(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 5))
	screen := func(count int, rounds func(int) []records.Round) *records.Screening {
		return must(records.Screen(t.Context(), firmsOf(count, rounds), records.ScreenOptions{}))
	}
	alone := screen(1, func(int) []records.Round { return rolling(random, 200) })
	if got := signOf(alone, "0", "repeat"); !strings.Contains(got.Detail, "too few firms to compare") {
		t.Errorf("one firm's rolling figures give %+v", got)
	}
	frozen := screen(20, func(i int) []records.Round {
		rounds := rolling(random, 200)
		if i == 0 {
			return slices.Repeat(rounds[:1], len(rounds))
		}
		return rounds
	})
	if !signOf(frozen, "0", "repeat").Listed || frozen.Summary().Len() != 1 {
		t.Errorf("one frozen figure among rolling ones gives\n%s", frozen.Summary())
	}
	// All move by 0.2 points, which is less than sampling only for the small firms.
	census := screen(60, func(i int) (rounds []records.Round) {
		for range 36 {
			rounds = append(rounds, records.Round{Reported: 0.5 + 0.002*random.NormFloat64(), N: []int{2000, 1e6, 1e6}[i%3]})
		}
		return rounds
	})
	if census.Summary().Len() > 0 {
		t.Errorf("census figures give\n%s", census.Summary())
	}
}
