package records_test

import (
	"os"
	"path/filepath"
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
	if strict.Rounds[strict.FirstDetection].Period != "2020Q3" || !strings.Contains(strict.Warnings[0], "vanishes") {
		t.Errorf("got\n%s", strict.Table())
	}
	if tolerant := must(records.Audit(t.Context(), h, records.AuditOptions{Epsilon: 0.001})); tolerant.FirstDetection >= 0 {
		t.Errorf("got\n%s", tolerant.Table())
	}
}
