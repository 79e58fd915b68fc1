package records_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/records"
)

// published names a real transparency report, which the repository does not hold.
func published(t *testing.T, name string, where ...string) records.File {
	t.Helper()
	path := filepath.Join("..", "..", "..", "shared", "data", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("the published reports are not part of the repository: %v", err)
	}
	return records.File{Path: path, Where: where}
}

func TestFitOfPublishedSeries(t *testing.T) {
	requests := records.SeriesColumns{Value: "count_disclosed", Total: "count_requests_received"}
	for _, c := range []struct {
		file      records.File
		columns   records.SeriesColumns
		rounds    int
		m0, sigma float64
	}{
		{published(t, "meta-2023-q3.csv", "app=Facebook", "policy_area=Hate Speech", "metric=Proactive rate"), records.SeriesColumns{}, 24, 0.236, 0.057206546},
		{published(t, "tiktok-2023-q2.csv", "Metric=Proactive removal rate", "Issue Policy=all", "Market=all"), records.SeriesColumns{Value: "Result"}, 12, 0.934, 0.011565623},
		{published(t, "github-requests.csv", "type=civil subpoena"), requests, 5, 0.666667, 0.114068498},
	} {
		e := must(records.Fit(must(records.ReadSeries(c.file, c.columns))))
		if e.Rounds != c.rounds || !near(e.M0, c.m0, 5e-7) || !near(e.Sigma, c.sigma, 5e-10) {
			t.Errorf("%s: got %+v", c.file.Path, e)
		}
	}
	_, err := records.ReadSeries(published(t, "github-requests.csv", "type=criminal court order"), requests)
	if err == nil || !strings.Contains(err.Error(), "in 2021, 170 of 94") {
		t.Errorf("a part above its total: got %v", err)
	}
}

func TestAuditOfPublishedRestatements(t *testing.T) {
	h := must(records.ReadHistory(published(t, "meta-restatements.csv", "app=Facebook", "policy_area=Hate Speech"),
		records.HistoryColumns{Reported: "first_published", Reference: "latest", N: "content_actioned"}))
	strict := must(records.Audit(t.Context(), h, records.AuditOptions{}))
	if strict.Rounds[strict.FirstDetection].Period != "2020Q3" || warningOn(strict.Warnings, "vanishes") == "" {
		t.Errorf("got\n%s", strict.Table())
	}
	if tolerant := must(records.Audit(t.Context(), h, records.AuditOptions{Epsilon: 0.001})); tolerant.FirstDetection >= 0 {
		t.Errorf("got\n%s", tolerant.Table())
	}
}

func TestEveryPublishedRateOfTikTokIsReadAsItStands(t *testing.T) {
	file := published(t, "tiktok-2023-q2.csv", "Metric=Removal rate within 24 hours", "Issue Policy=all", "Policy Type=all")
	for _, g := range must(records.ReadSeriesBy(file, records.SeriesColumns{Value: "Result"}, "Market")).List {
		if g.Err != nil || g.Data.Values[0] < 0.3 {
			t.Errorf("%s: got %+v, %v", g.Name, g.Data, g.Err)
		}
	}
}

func TestPublishedPercentagesBelowOneAreNotTakenForFractions(t *testing.T) {
	file := published(t, "snap-error-rates.csv", "state=ALASKA")
	columns := records.SeriesColumns{Value: "under_payment"}
	if s, err := records.ReadSeries(file, columns); err == nil || !strings.Contains(err.Error(), `File.Scale = "percent"`) {
		t.Fatalf("got %+v, %v", s, err)
	}
	file.Scale = "percent"
	if s := must(records.ReadSeries(file, columns)); s.Values[0] != 0.0029 {
		t.Errorf("got %+v", s)
	}
}

func TestPublishedPartAndTotalInSeparateRows(t *testing.T) {
	s := must(records.ReadSeries(published(t, "github-dmca.csv"), records.SeriesColumns{
		Value: "Counter notices, retractions, or reversals", Total: "Takedown notices or counter notice reversal",
	}))
	if len(s.Values) != 5 || s.Values[0] != 46.0/1828 || s.Values[4] != 74.0/2464 {
		t.Errorf("got %+v", s)
	}
}

func TestFitOfEachPublishedHospital(t *testing.T) {
	columns := records.SeriesColumns{Value: "breaches", Total: "attendances"}
	fits := must(records.FitEach(must(records.ReadSeriesBy(published(t, "nhs-emergency.csv"), columns, "org_code"))))
	e := fits.List[slices.IndexFunc(fits.List, func(g records.Group[records.Fitted]) bool { return g.Name == "R1H" })].Data
	if len(fits.List) != 140 || e.Rounds != 36 || !near(e.M0, 0.186122, 5e-7) || !near(e.Sigma, 0.026142783, 5e-10) {
		t.Errorf("got %d fits, with %+v", len(fits.List), e)
	}
}

func TestPublishedVaccineCoverageIsReadWhole(t *testing.T) {
	columns := records.HistoryColumns{Reported: "admin_pct", Reference: "survey_pct", N: "target", ReferenceN: "survey_n"}
	countries := must(records.ReadHistoryBy(published(t, "vaccine-coverage.csv"), columns, "iso3")).List
	tally, gaps := map[string]int{}, 0.0
	for _, country := range countries {
		if country.Err != nil {
			continue
		}
		for _, r := range country.Data.Rounds {
			switch {
			case !r.Audited:
			case math.IsNaN(r.Reported):
				tally["no report"]++
			default:
				tally["pairs"]++
				gaps += r.Reported - r.Reference
				tally[fmt.Sprint("above 100% ", r.Reported > 1)]++
				tally[fmt.Sprint("no size ", r.N == 0)]++
			}
		}
	}
	got := []int{len(countries), tally["pairs"], tally["above 100% true"], tally["no report"], tally["no size true"]}
	if !slices.Equal(got, []int{195, 618, 35, 51, 20}) || !near(gaps/618, 0.0893, 5e-5) {
		t.Errorf("got %v, with a mean gap of %v", got, gaps/618)
	}
}
