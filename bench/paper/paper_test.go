package paper

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/frames"
)

// What a reader sees in each table, and not only what Check computes, has the paper's digits.
func TestTablesShowThePrintedDigits(t *testing.T) {
	for id, build := range map[string]func(context.Context) (*frames.Frame, error){
		"headline": HeadlineTable, "r2": R2Table, "fpr": FalseAlarmTable,
		"full-default": FullDefaultTable, "full-attrition": FullAttritionTable,
	} {
		table, err := build(t.Context())
		values, valuesErr := printedIn(id)
		if err := errors.Join(err, valuesErr); err != nil {
			t.Fatal(err)
		}
		for _, v := range values {
			row, err := table.Chain().Filter(func(r frames.Row) bool {
				return r.String("policy") == v.policy && (id == "fpr" || r.String("strategy") == v.strategy)
			}).Frame()
			if err != nil || row.Len() != 1 {
				t.Fatalf("%v: %v, %v", v, row, err)
			}
			column, err := row.Chain().Select(v.metric).Frame()
			if err != nil {
				t.Fatal(err)
			}
			if v.match == "digits" && !slices.Contains(strings.Fields(column.String()), string(v.value)) {
				t.Errorf("%v is shown as\n%v", v, column)
			}
		}
	}
}

func TestSinglePartsAreThoseOfTheDefaultConfig(t *testing.T) {
	cfg := bench.Default()
	for _, part := range []interface{ Name() string }{drift, cherryPick, attrition, offAuditDrift, periodic,
		scheduledRandom, sampleFloor, escalation} {
		var want any
		if i := indexByName(cfg.Probes, part.Name()); i >= 0 {
			want = cfg.Probes[i]
		} else {
			want = cfg.Policies[indexByName(cfg.Policies, part.Name())]
		}
		if diff := cmp.Diff(want, any(part)); diff != "" {
			t.Error(diff)
		}
	}
}

func TestR2JSONKeepsEachSchedule(t *testing.T) {
	var out bytes.Buffer
	if err := WriteR2JSON(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	var file struct{ Conditions []r2Condition }
	if err := json.Unmarshal(out.Bytes(), &file); err != nil || len(file.Conditions) != 3 {
		t.Fatal(err, len(file.Conditions))
	}
	for _, c := range file.Conditions {
		// CPython's sorted(random.Random(s).sample(range(12), 4)), for s = 1051 and 1151.
		want := r2Trial{Seed: 1, PolicySeed: 1051, Schedule: []int{0, 1, 4, 10}, Metrics: c.Trials[1].Metrics}
		if c.Name == "schedule_guess" {
			want.Guess = []int{2, 3, 4, 9}
		}
		if diff := cmp.Diff(want, c.Trials[1]); diff != "" || len(c.Trials) != 30 || want.Metrics["audits"] != 4 {
			t.Errorf("%s: %d trials, metrics %v\n%s", c.Name, len(c.Trials), want.Metrics, diff)
		}
	}
}

func TestClaims(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		test    func(context.Context) (Claim, error)
		holds   bool
		finding string
	}{
		{DriftEnvelopeClaim, true, "round 1.3"},
		{ToleranceClaim, true, "attrition in 100%"},
		{AttritionThresholdClaim, true, "54% of rounds"},
		{SampleSizeClaim, true, "flags it in 20%"},
		{FirstAuditClaim, true, "formula"},
		{AuditCountsClaim, true, "7 of the 7"},
		{BonferroniDelayClaim, false, "the delay is 0."},
		{AttritionEveryRoundClaim, false, "356 of 360"}, // 534 / 540 of them
		{GracefulEscalationClaim, false, "none at 0.029"},
	} {
		claim, err := c.test(t.Context())
		if err != nil || claim.Holds != c.holds || !strings.Contains(claim.Finding, c.finding) ||
			claim.Evidence.Len() < 2 {
			t.Errorf("want %v and %q, got %v\n%v", c.holds, c.finding, err, claim.Table())
		}
		if _, err := c.test(cancelled); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: when cancelled, got %v", claim.Statement, err)
		}
	}
}

func TestPrintedOffersTheNearestName(t *testing.T) {
	for _, c := range [][3]string{{"headlin", "gaming_gap", "headline"}, {"fpr", "flagrate", "flag_rate"}} {
		if _, err := Printed(c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%v: got %v", c, err)
		}
	}
}

// The tables add up with more care than bench.Run, and may differ from it only in the last bits.
func TestSummariesAgreeWithRun(t *testing.T) {
	values, err := printedValues()
	if err != nil {
		t.Fatal(err)
	}
	ours, err := ourEstimates(t.Context(), values)
	if err != nil {
		t.Fatal(err)
	}
	for c, metrics := range ours {
		cfg, err := c.alone()
		if err != nil {
			t.Fatal(err)
		}
		res, err := bench.Run(t.Context(), cfg)
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range measures {
			got := metrics[m.String()]
			if want, err := res.Estimate(c.strategy, c.policy, m); err != nil || !nearly(got.Mean, want.Mean) ||
				!nearly(got.SE, want.SE) {
				t.Errorf("%v, %v: got %v, want %v (%v)", c, m, got, want, err)
			}
		}
	}
}
