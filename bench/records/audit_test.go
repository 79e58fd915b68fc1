package records_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/testkit"
)

func history(rounds ...records.Round) *records.History { return &records.History{Rounds: rounds} }

func audited(reported, reference float64, n int) records.Round {
	return records.Round{Period: "p", Reported: reported, N: n, Audited: true, Reference: reference}
}

func TestWaldBandsMatchTheirClosedForms(t *testing.T) {
	noisy := audited(0.54, 0.5, 1000)
	noisy.ReferenceN = 400
	f := must(records.Audit(t.Context(), history(records.Round{Reported: 0.3}, audited(0.5, 0.5, 100),
		audited(0.45, 0.5, 500), noisy), records.AuditOptions{}))
	r := f.Rounds
	// The paper's band at 0.5 and n = 100 is 0.098; the largest passing gap is 0.5 z / sqrt(n + z²).
	if !near(r[1].Band, 0.098, 1e-9) || !near(r[1].Unseen, 0.096170, 1e-6) || !near(r[2].Unseen, 0.043660, 1e-6) {
		t.Errorf("got %+v", r)
	}
	if f.FirstDetection != 2 || r[3].Flagged || !near(r[3].Band, 1.96*math.Sqrt(0.54*0.46/1000+0.25/400), 1e-12) ||
		r[0].Unseen != 0.7 || !math.IsNaN(r[0].Gap) {
		t.Errorf("got %+v", f)
	}
}

func TestMeasuredBandMatchesTheBonferroniQuantile(t *testing.T) {
	h := history(audited(0.5, 0.49, 100), audited(0.5, 0.51, 100))
	for _, r := range must(records.Audit(t.Context(), h, records.AuditOptions{Rule: rule.Bonferroni{}})).Rounds {
		if !near(r.Band, 2.2414027276*0.05, 1e-9) { // scipy: norm.ppf(1 - 0.05/4)
			t.Errorf("got %+v", r)
		}
	}
}

// runningSum flags once the gaps add up to more than 0.1 either way.
type runningSum struct{ gaps []float64 }

func (*runningSum) Name() string { return "running sum" }

func (s *runningSum) Flag(a rule.Audit) bool {
	s.gaps = append(s.gaps, a.Gap())
	sum := 0.0
	for _, gap := range s.gaps {
		sum += gap
	}
	return math.Abs(sum) > 0.1
}

func TestBandsOfARuleWithMemory(t *testing.T) {
	h := history(audited(0.56, 0.5, 10), audited(0.57, 0.5, 10), audited(0.5, 0.5, 10))
	for i, r := range must(records.Audit(t.Context(), h, records.AuditOptions{Rule: &runningSum{}})).Rounds {
		high := []float64{0.6, 0.54, 0.47}[i]
		if r.Flagged != (i > 0) || !near(r.PassHigh, high, 1e-9) || !near(r.PassLow, high-0.2, 1e-9) ||
			!near(r.Band, max(high-0.5, 0), 1e-9) {
			t.Errorf("round %d: got %+v", i, r)
		}
	}
}

func TestEveryRulesBandAgreesWithItsVerdict(t *testing.T) {
	for _, name := range param.CatalogOf[rule.Rule]().Names() {
		t.Run(name, func(t *testing.T) {
			testkit.Property(t, func(t *rapid.T) {
				h := history()
				n, referenceN := rapid.SampledFrom([]int{20, 1000}).Draw(t, "n"),
					rapid.SampledFrom([]int{0, 200}).Draw(t, "reference n")
				for range 3 {
					r := audited(float64(rapid.IntRange(0, 20).Draw(t, "reported"))/20, 0, n)
					r.Reference = min(max(r.Reported+float64(rapid.IntRange(-12, 12).Draw(t, "gap"))/200, 0), 1)
					r.ReferenceN = referenceN
					h.Rounds = append(h.Rounds, r)
				}
				const slack = 1e-9
				for _, r := range must(records.Audit(t.Context(), h,
					records.AuditOptions{Rule: must(rule.Named(name, nil))})).Rounds {
					inside := r.Reported > r.PassLow+slack && r.Reported < r.PassHigh-slack
					if r.Flagged && inside ||
						!r.Flagged && !(math.Abs(r.Gap) <= r.Band+slack && math.Abs(r.Gap) <= r.Unseen+slack) {
						t.Fatalf("got %+v", r)
					}
				}
			})
		})
	}
}

func TestVanishingBandsAreExplainedAndCured(t *testing.T) {
	huge, sampled := audited(0.947, 0.948, 22_100_000), audited(0.947, 0.948, 22_100_000)
	sampled.ReferenceN = 1000
	for _, c := range []struct {
		round   records.Round
		epsilon float64
		want    string
	}{
		{huge, 0, "Epsilon = 0.001"}, {huge, 0.001, ""}, {sampled, 0, ""},
		{audited(1, 0.999, 50), 0, "report of 0 or 1"}, {audited(1, 0.999, 50), 0.001, ""},
	} {
		f := must(records.Audit(t.Context(), history(c.round), records.AuditOptions{Epsilon: c.epsilon}))
		got := warningOn(f.Warnings, "vanishes")
		if f.Rounds[0].Flagged != (c.want != "") || !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%+v: got %+v", c, f)
		}
	}
}

func TestHistoriesAtTheEdgesHaveTablesAndFigures(t *testing.T) {
	always := rule.Func("always", func(rule.Audit) bool { return true })
	for want, h := range map[string]*records.History{
		"nothing was tested":          history(records.Round{Period: "p", Reported: 1}),
		"No report would have passed": history(audited(0.5, 0.5, 10)),
	} {
		f := must(records.Audit(t.Context(), h, records.AuditOptions{Rule: always}))
		must(f.MarshalJSON())
		if err := must(f.Figure()).WriteSVG(io.Discard); err != nil || !strings.Contains(f.Table().String(), want) {
			t.Errorf("got %v and\n%s", err, f.Table())
		}
	}
}

func TestAuditsBeyondThePlannedLooksAreNotCalledClean(t *testing.T) {
	h := history(audited(0.5, 0.5, 1000), audited(0.9, 0.5, 1000))
	f := must(records.Audit(t.Context(), h, records.AuditOptions{Rule: rule.Pocock{Looks: 1}}))
	if !f.Rounds[1].Flagged && !strings.Contains(strings.Join(f.Warnings, ""), "could flag no report") {
		t.Errorf("got %+v", f)
	}
}

func TestALongHistoryIsThinnedButKeepsItsFlag(t *testing.T) {
	h := history(slices.Repeat([]records.Round{audited(0.5, 0.5, 1000)}, 1000)...)
	h.Rounds[503].Reported = 0.9
	top := must(must(records.Audit(t.Context(), h, records.AuditOptions{})).Figure()).Panels[0]
	if top.X.Label.Text != "Period (200 of 1000 drawn)" || top.Y.Max < 0.9 {
		t.Errorf("got %q up to %v", top.X.Label.Text, top.Y.Max)
	}
}

func TestAuditRefusals(t *testing.T) {
	good := history(audited(0.5, 0.5, 10), audited(0.5, 0.5, 10))
	fragile := rule.Func("fragile", func(a rule.Audit) bool {
		if a.Reported == 0 {
			panic("zero")
		}
		return false
	})
	for _, c := range []struct {
		history *records.History
		options records.AuditOptions
		want    string
	}{
		{nil, records.AuditOptions{}, "no periods"},
		{history(audited(0.5, 0.5, 0)), records.AuditOptions{}, "round 0 (p)"},
		{good, records.AuditOptions{Epsilon: math.NaN()}, "Epsilon must"},
		{good, records.AuditOptions{Horizon: 1}, "Horizon must"},
		{good, records.AuditOptions{Rule: fragile}, `rule "fragile" failed`},
	} {
		if _, err := records.Audit(t.Context(), c.history, c.options); err == nil ||
			!strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := records.Audit(ctx, good, records.AuditOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

func TestReadHistory(t *testing.T) {
	for _, c := range []struct {
		rows    string
		columns records.HistoryColumns
		want    string
	}{
		{"2,0.5,0.4,10\n1,0.6,,\n3,,,", records.HistoryColumns{ReferenceN: "7"},
			"[{1 0.6 0 false 0 0 } {2 0.5 10 true 0.4 7 }] [Read the shares as fractions, so 0.5 is 50%. " +
				"If they have another unit, name it with File.Scale.] [Left out for want of a reported value: 3.]"},
		{"1,0.5,0.4,", records.HistoryColumns{N: "50"}, "[{1 0.5 50 true 0.4 0 }]"},
		{"1,0.5,0.4,", records.HistoryColumns{}, "[{1 0.5 0 true 0.4 0 }]"},
		{"1,0.5,0.4,1.5", records.HistoryColumns{}, `line 2, column "n": a sample size of 1.5`},
		{"1,,0.4,10", records.HistoryColumns{}, "[{1 NaN 10 true 0.4 0 }]"},
		{"1,0.5,0.4,10", records.HistoryColumns{ReferenceN: "-1"}, "cannot be -1"},
	} {
		history, err := records.ReadHistory(file(t, "period,reported,reference,n\n"+c.rows), c.columns)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(history.Rounds, history.Notes, history.Warnings)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q: got %s, want %s", c.rows, got, c.want)
		}
	}
}

func BenchmarkAudit(b *testing.B) {
	for _, rounds := range []int{24, 240, 2400} {
		var text strings.Builder
		text.WriteString("period,reported,reference,n\n")
		for i := range rounds {
			fmt.Fprintf(&text, "%d,0.52,0.5,1000\n", i)
		}
		in := file(b, text.String())
		b.Run(fmt.Sprint(rounds), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				must(records.Audit(b.Context(), must(records.ReadHistory(in, records.HistoryColumns{})),
					records.AuditOptions{}))
			}
		})
	}
}
