package records_test

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/plotting"
)

var smallWorld = usualWorld.with(func(w *world) { w.firms, w.overstating, w.gap = 40, 4, 0.1 })

type firmRecord = records.Group[records.History]

func all(firms []firmRecord) *records.Groups[records.History] {
	return &records.Groups[records.History]{List: firms}
}

func firm(name string, rounds ...records.Round) firmRecord {
	return firmRecord{Name: name, Data: history(rounds...)}
}

func standingOf(p *records.Panel, name string) records.Standing {
	return p.Firms[slices.IndexFunc(p.Firms, func(s records.Standing) bool { return s.Firm == name })]
}

func listedIn(p *records.Panel) (names []string) {
	for _, s := range p.Firms {
		if s.Listed {
			names = append(names, s.Firm)
		}
	}
	return names
}

func TestAPanelListsOverstatingAndNotUnderstating(t *testing.T) {
	firms := []firmRecord{
		firm("under", audited(0.4, 0.5, 1000)), firm("over", audited(0.6, 0.5, 1000), audited(0.52, 0.5, 1000)),
		firm("level", audited(0.5, 0.5, 1000)), firm("near", audited(0.53, 0.5, 1000)),
	}
	exact := new(0.0)
	// near has p = 0.0289, and is the second of four: q = 0.0578.
	for want, options := range map[string]records.PanelOptions{
		"over": {ExtraSD: exact}, "over near": {ExtraSD: exact, FDR: 0.06},
		"": {ExtraSD: exact, Epsilon: 0.04}, " ": {ExtraSD: new(0.05)}, "  ": {ExtraSD: exact, DesignEffect: 8},
	} {
		options.IndependentErrors = true
		panel := must(records.AuditPanel(t.Context(), all(firms), options))
		if got := strings.Join(listedIn(panel), " "); got != strings.TrimSpace(want) {
			t.Errorf("%+v: got\n%s", options, panel.Table())
		}
	}
	panel := must(records.AuditPanel(t.Context(), all(firms), records.PanelOptions{ExtraSD: exact, IndependentErrors: true}))
	over, under := standingOf(panel, "over"), standingOf(panel, "under")
	if over.Rank != 1 || over.Audits != 2 || over.Flags != 1 ||
		!near(over.GapLow, 0.06-1.959964*math.Sqrt(0.25/2000), 1e-6) ||
		under.Rank != 4 || under.Flags != 1 || warningOn(panel.Warnings, "Leave out ExtraSD") == "" {
		t.Errorf("got\n%s", panel.Table())
	}
}

func TestFlagsAllowForTheEstimatedError(t *testing.T) {
	firms := smallWorld.draw(1)
	panel := must(records.AuditPanel(t.Context(), all(firms), records.PanelOptions{Rule: rule.Wilson{}}))
	for _, f := range firms[:10] {
		alone := must(records.Audit(t.Context(), f.Data,
			records.AuditOptions{Rule: rule.Wilson{}, ExtraSD: panel.ExtraSD}))
		flags := slices.DeleteFunc(alone.Rounds, func(r records.Finding) bool { return !r.Flagged })
		if got := standingOf(panel, f.Name).Flags; got != len(flags) {
			t.Errorf("%s has %d flags, and %d alone", f.Name, got, len(flags))
		}
	}
}

func TestASureGapRanksAboveALargerUnsureOne(t *testing.T) {
	firms := append(smallWorld.draw(1), firm("sure", audited(0.7, 0.5, 1e6)), firm("unsure", audited(0.8, 0.5, 5)))
	panel := must(records.AuditPanel(t.Context(), all(firms), records.PanelOptions{}))
	if standingOf(panel, "sure").Rank != 1 || standingOf(panel, "unsure").Rank <= 5 {
		t.Errorf("got\n%s", panel.Summary())
	}
}

func TestFlagsInAPanelFollowTheHorizon(t *testing.T) {
	for horizon, want := range map[int]int{0: 1, 8: 0} {
		options := records.PanelOptions{Rule: horizonRule{}, Horizon: horizon}
		panel := must(records.AuditPanel(t.Context(), history(audited(0.565, 0.5, 1000)).AsFirm("a"), options))
		if got := panel.Firms[0].Flags; got != want {
			t.Errorf("horizon %d: got %d flags", horizon, got)
		}
	}
}

func TestFirmsThatCannotBeJudgedChangeNothingForTheRest(t *testing.T) {
	firms := smallWorld.draw(1)
	want := must(records.AuditPanel(t.Context(), all(firms), records.PanelOptions{}))
	odd := map[string]firmRecord{
		"no report was audited": firm("a", records.Round{Reported: 0.5}, audited(math.NaN(), 0.5, 10)),
		"line 7 is bad":         {Name: "b", Err: errors.New("line 7 is bad")},
		"no periods":            {Name: "c"},
		"no period has an n":    firm("d", audited(0.5, 0.5, 0)),
		"must be from 0 to 1":   firm("e", audited(0.5, 7, 10)),
	}
	for _, f := range odd {
		firms = append(firms, f)
	}
	slices.Reverse(firms)
	got := must(records.AuditPanel(t.Context(), all(firms), records.PanelOptions{}))
	if diff := cmp.Diff(want.Firms, got.Firms[:len(want.Firms)], cmpopts.EquateNaNs()); diff != "" {
		t.Error(diff)
	}
	for reason, f := range odd {
		s := standingOf(got, f.Name)
		if s.Rank != 0 || s.Listed || !math.IsNaN(s.Gap) || !strings.Contains(s.Note, reason) {
			t.Errorf("got %+v, want %q", s, reason)
		}
	}
	if warningOn(got.Warnings, "Not judged: b (line 7") == "" || warningOn(got.Warnings, "was audited: a.") == "" {
		t.Errorf("got %q", got.Warnings)
	}
}

func TestAMistypedReportDoesNotHideTheOthers(t *testing.T) {
	firms := smallWorld.draw(1)
	want := must(records.AuditPanel(t.Context(), all(firms), records.PanelOptions{}))
	firms[30].Data.Rounds[2].Reported = 52
	firms[31].Data.Rounds[0].Reported = 5.2
	got := must(records.AuditPanel(t.Context(), all(firms), records.PanelOptions{}))
	// A report of 199% would list these two, so a higher one must.
	if len(listedIn(want)) < 4 || !slices.Equal(listedIn(got), append(listedIn(want), "30", "31")) ||
		!near(got.ExtraSD, want.ExtraSD, 0.002) ||
		warningOn(got.Warnings, "some were set aside: 30 (") == "" {
		t.Errorf("got\n%s", got.Summary())
	}
	got = must(records.AuditPanel(t.Context(), all(firms), records.PanelOptions{IndependentErrors: true}))
	if !slices.Equal(listedIn(got), listedIn(want)) || warningOn(got.Warnings, "typical firm's: 30, 31.") == "" {
		t.Errorf("got\n%s", got.Summary())
	}
	if axis := must(got.Funnel()).Panels[0].X; axis.Max > 0.05 ||
		!strings.Contains(axis.Label.Text, "2 off the scale") {
		t.Errorf("the funnel's axis %q runs to %v", axis.Label.Text, axis.Max)
	}
}

func TestAPanelSaysWhenItCannotSeparateErrorFromBias(t *testing.T) {
	for _, c := range []struct {
		firms, audits int
		from          string
		warns         bool
	}{{40, 1, "across firms", true}, {1, 1, "across firms", true}, {3, 3, "within firms", true}, {10, 2,
		"within firms", false}} {
		w := smallWorld.with(func(w *world) { w.firms, w.audits, w.overstating = c.firms, c.audits, 0 })
		panel := must(records.AuditPanel(t.Context(), all(w.draw(1)), records.PanelOptions{}))
		if warned := warningOn(panel.Doubts, "cannot separate") != ""; warned != c.warns ||
			panel.ExtraSDFrom != c.from {
			t.Errorf("%+v: got\n%s", c, panel.Summary())
		}
	}
	firms := smallWorld.draw(1)
	for _, f := range firms[10:14] {
		for i := range f.Data.Rounds {
			f.Data.Rounds[i].Reported -= 0.1
		}
	}
	if got := must(records.AuditPanel(t.Context(), all(firms), records.PanelOptions{})).Warnings; warningOn(got,
		"in 10, 11, 12, 13. If a lower value flatters a firm, give Better = env.Lower") == "" {
		t.Errorf("got %q", got)
	}
}

func TestEveryOutputOfAPanelDisclaimsIntent(t *testing.T) {
	const disclaimer = "evidence of a discrepancy, never of intent"
	for _, w := range []world{smallWorld, smallWorld.with(func(w *world) { w.firms, w.overstating = 1, 0 })} {
		panel := must(records.AuditPanel(t.Context(), all(w.draw(1)), records.PanelOptions{}))
		var csv strings.Builder
		if err := panel.Table().WriteCSV(&csv); err != nil {
			t.Fatal(err)
		}
		funnel, ranking := must(panel.Funnel()), must(panel.Ranking())
		for i, text := range []string{
			panel.Table().String(), panel.Summary().String(), csv.String(), string(must(panel.MarshalJSON())),
			string(must(panel.MarshalBinary())), funnel.Caption, ranking.Caption,
		} {
			if !strings.Contains(text, disclaimer) {
				t.Errorf("output %d lacks it: %s", i, text)
			}
		}
		for _, figure := range []*plotting.Figure{funnel, ranking} {
			if err := figure.WriteSVG(io.Discard); err != nil {
				t.Error(err)
			}
		}
		named := ranking.Panels[len(ranking.Panels)-1].Y
		for i, name := range listedIn(panel) {
			if got := named.Tick.Marker.Ticks(named.Min, named.Max)[i].Label; !strings.HasPrefix(got, name+" (") {
				t.Errorf("row %d is named %q, not %q", i, got, name)
			}
		}
	}
}

func TestPanelRefusals(t *testing.T) {
	good := smallWorld.draw(1)
	broken := rule.Func("broken", func(rule.Audit) bool { panic("no") })
	for want, c := range map[string]struct {
		firms   []firmRecord
		options records.PanelOptions
	}{
		"no firms":             {},
		`named "0"`:            {firms: []firmRecord{good[0], good[0]}},
		"no firm has an audit": {firms: []firmRecord{firm("a", records.Round{})}},
		"FDR must":             {good, records.PanelOptions{FDR: 5}},
		"ExtraSD must":         {good, records.PanelOptions{ExtraSD: new(math.NaN())}},
		"Horizon must":         {good, records.PanelOptions{Horizon: 5}},
		`"broken" failed`:      {good, records.PanelOptions{Rule: broken}},
	} {
		if _, err := records.AuditPanel(t.Context(), all(c.firms), c.options); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := records.AuditPanel(ctx, all(good), records.PanelOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

func TestAFirmWithOneAuditHasNoScatter(t *testing.T) {
	firms := smallWorld.draw(1)
	for i := range 100 {
		firms = append(firms, firm("once "+strconv.Itoa(i), audited(0.49+float64(i)/5000, 0.5, 900+i)))
	}
	panel := must(records.AuditPanel(t.Context(), all(firms), records.PanelOptions{}))
	unsound := func(s records.Standing) bool { return math.IsNaN(s.Q) || strings.Contains(s.Note, "wildly") }
	if len(listedIn(panel)) < smallWorld.overstating || slices.ContainsFunc(panel.Firms, unsound) {
		t.Errorf("got\n%s", panel.Summary())
	}
}
