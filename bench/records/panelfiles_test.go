package records_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/records"
)

func panelOf(t testing.TB, in records.File, columns records.HistoryColumns, by string) *records.Panel {
	return must(records.AuditPanel(t.Context(), must(records.ReadHistoryBy(in, columns, by)), records.PanelOptions{}))
}

// The values are those of a separate analysis of the file.
func TestPanelOfVaccineCoverage(t *testing.T) {
	columns := records.HistoryColumns{Reported: "admin_pct", Reference: "survey_pct", N: "target",
		ReferenceN: "survey_n"}
	firms := must(records.ReadHistoryBy(published(t, "vaccine-coverage.csv"), columns, "iso3"))
	cautious := must(records.AuditPanel(t.Context(), firms, records.PanelOptions{}))
	if len(cautious.Doubts) == 0 || !strings.Contains(warningOn(cautious.Warnings, "Not cleared"), "AFG") {
		t.Errorf("got\n%s", cautious.Summary())
	}
	panel := must(records.AuditPanel(t.Context(), firms, records.PanelOptions{IndependentErrors: true}))
	judged := slices.DeleteFunc(slices.Clone(panel.Firms), func(s records.Standing) bool { return s.Rank == 0 })
	pairs, harmonic := 0, 0.0
	var top []string
	for i, s := range judged {
		pairs, harmonic, top = pairs+s.Audits, harmonic+1/float64(i+1), append(top, s.Firm)
	}
	// Benjamini and Yekutieli divide the rate by the harmonic number.
	underDependence := slices.DeleteFunc(slices.Clone(judged),
		func(s records.Standing) bool { return s.Q*harmonic > 0.05 })
	got := fmt.Sprintf("%d of %d firms, %d pairs; %.3f, %.3f, %.3f; %d and %d listed; %v", len(judged),
		len(panel.Firms),
		pairs, panel.ExtraSD, panel.MeanGap, panel.GapSD, len(listedIn(panel)), len(underDependence), top[:6])
	if got != "120 of 195 firms, 618 pairs; 0.119, 0.077, 0.110; 37 and 27 listed; [AFG AGO GIN TCD COD NGA]" {
		t.Errorf("got %s", got)
	}
	if warningOn(panel.Warnings, "Over a quarter") == "" {
		t.Errorf("got %q", panel.Warnings)
	}
}

// BenchmarkPanel reads, judges and tabulates 10,000 firms of 40 periods, all audited.
func BenchmarkPanel(b *testing.B) {
	var text strings.Builder
	text.WriteString("firm,period,reported,reference,n,reference_n\n")
	large := usualWorld.with(func(w *world) { w.firms, w.overstating, w.audits, w.referenceN = 10_000, 1000, 40, 400 })
	for _, f := range large.draw(1) {
		for t, r := range f.Data.Rounds {
			fmt.Fprintf(&text, "firm %s,%dQ%d,%.4f,%.4f,%d,%d\n", f.Name, 2011+t/4, 1+t%4, r.Reported, r.Reference,
				r.N, r.ReferenceN)
		}
	}
	in := file(b, text.String())
	b.ReportAllocs()
	for b.Loop() {
		panelOf(b, in, records.HistoryColumns{}, "firm").Table()
	}
}
