package records_test

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/testkit"
)

func zeroKey(t testing.TB) records.Key {
	path := filepath.Join(t.TempDir(), "key")
	if err := os.WriteFile(path, []byte(strings.Repeat("0", 64)), 0o600); err != nil {
		t.Fatal(err)
	}
	return must(records.ReadKey(path))
}

func inCampaign(t testing.TB, cfg bench.Config, audits int, firms ...string) bench.Config {
	path := filepath.Join(t.TempDir(), "roster.csv")
	if err := os.WriteFile(path, []byte("firm\n"+strings.Join(firms, "\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	cfg.Campaign = &bench.Campaign{Start: "2001", Every: "year", Roster: path, Audits: audits}
	return cfg
}

func asRecord(trial *bench.Trial) *records.History {
	history := &records.History{}
	for _, r := range trial.Rounds { // The file has no reference_n, which the config supplies.
		history.Rounds = append(history.Rounds, records.Round{
			Period: fmt.Sprint(2001 + r.T), Reported: r.Reported, N: r.N, Audited: r.Audited, Reference: r.Reference,
		})
	}
	return history
}

func TestRecordsGetTheAuditsAndVerdictsOfTheSimulation(t *testing.T) {
	key := zeroKey(t)
	for i, p := range []policy.Policy{
		policy.WithRule(policy.Periodic{Period: 2}, rule.PositiveSum{Limit: 2, Allowance: 0.5}),
		policy.WithRule(policy.SuspicionEscalation{BasePeriod: 3, Threshold: 0.0412}, rule.EProcess{}),
		policy.MinSampleFloor{NFloor: 500, Period: 3},
	} {
		for turn := range testkit.Runs(1, 2) {
			better := []env.Better{env.Lower, env.Higher}[(i+turn)%2]
			cfg := bench.Default().WithBetter(better).WithSeeds(100).WithPolicies(p)
			cfg.Epsilon, cfg.Env.M0 = 0.01, better.Mirror(0.35)
			best := must(bench.Attack(t.Context(), cfg, bench.AttackOptions{Risk: 0.05})).Cases[0].Plan
			if better == env.Lower {
				cfg.Env.ReferenceN, cfg.Env.ExtraSD, cfg.Env.LastingSD = 701, 0.01, 0.01
			}
			enrolled, alone := inCampaign(t, cfg, 0, "A"), cfg
			alone.Campaign = &bench.Campaign{Start: "2001", Every: "year"}
			digest := must(records.Digest(enrolled, key, records.NextOptions{}))
			for i, firm := range append(slices.Clone(cfg.Probes), best, best, best, probe.HonestNoisy{N: 100}) {
				trial := must(bench.Replay(cfg, firm, p, uint64(i)))
				record := asRecord(trial)
				if v := must(records.Verify(t.Context(), record.AsFirm("A"), enrolled, key, digest, records.NextOptions{})); !v.Passed() {
					t.Errorf("%s against %s:\n%s", firm.Name(), p.Name(), v.Table())
				}
				for round, found := range must(records.AuditUnder(t.Context(), record, alone)).Rounds {
					if found.Flagged != trial.Rounds[round].Flagged {
						t.Errorf("%s against %s, %s, round %d: got %+v", firm.Name(), p.Name(), better, round, found)
					}
				}
			}
		}
	}
}

func TestNoAbsurdSizeBeatsTheBound(t *testing.T) {
	p := policy.WithRule(policy.Periodic{Period: 1}, rule.PositiveSum{Limit: 2, Allowance: 0.5, Credit: 50})
	cfg := bench.Default().WithSeeds(100).WithPolicies(p)
	cfg.Env.Sigma = 0
	bound := must(bench.Attack(t.Context(), cfg, bench.AttackOptions{Risk: 0})).Cases[0].UpperBound
	for _, sizes := range [][2]int{{1, 1}, {10, 10}, {0, 0}, {1e9, 100}, {100, 100}} { // in the first round, and later
		for gap := 0.01; gap < 0.5; gap += 0.01 {
			record, total := &records.History{}, 0.0
			for round := range 12 {
				r := records.Round{Period: fmt.Sprint(2001 + round), Reported: 0.5 + gap, N: sizes[1], Audited: true, Reference: 0.5}
				if round == 0 {
					r.Reported, r.N = 0.49, sizes[0] // On a huge sample this would buy much credit.
				}
				record.Rounds, total = append(record.Rounds, r), total+r.Reported-0.5
			}
			if found := must(records.AuditUnder(t.Context(), record, cfg)); found.FirstDetection < 0 && total > bound {
				t.Errorf("sizes %v get %v unflagged, over the bound of %v", sizes, total, bound)
			}
		}
	}
}

// runCampaign plays some periods as next says. Firm 0 adds 0.1.
func runCampaign(t testing.TB, cfg bench.Config, key records.Key, periods int) *records.Groups[records.History] {
	firms, histories := &records.Groups[records.History]{}, map[string]*records.History{}
	random := rand.New(rand.NewPCG(1, 1))
	for range periods {
		audits := 0
		for _, choice := range must(records.Next(t.Context(), firms, cfg, key, records.NextOptions{})).Firms {
			if histories[choice.Firm] == nil {
				histories[choice.Firm] = &records.History{}
				firms.List = append(firms.List, records.Group[records.History]{Name: choice.Firm, Data: histories[choice.Firm]})
			}
			r := records.Round{Period: choice.Period, Reported: 0.5 + 0.015*random.NormFloat64(), N: 1000, Audited: choice.Audit, Reference: 0.5}
			if choice.Firm == "firm 0" {
				r.Reported += 0.1
			}
			if choice.Audit {
				audits++
			}
			histories[choice.Firm].Rounds = append(histories[choice.Firm].Rounds, r)
		}
		if audits != cfg.Campaign.Audits {
			t.Fatalf("%d audits, want %d", audits, cfg.Campaign.Audits)
		}
	}
	return firms
}

func firmNames(count int) (names []string) {
	for i := range count {
		names = append(names, fmt.Sprint("firm ", i))
	}
	return names
}

func TestACampaignIsRunJudgedAndVerified(t *testing.T) {
	cfg, key := inCampaign(t, bench.Default(), 5, firmNames(12)...), zeroKey(t)
	digest := must(records.Digest(cfg, key, records.NextOptions{}))
	verify := func(firms *records.Groups[records.History]) *records.Verification {
		return must(records.Verify(t.Context(), firms, cfg, key, digest, records.NextOptions{}))
	}
	firms := runCampaign(t, cfg, key, 8)
	if panel := must(records.AuditPanelUnder(t.Context(), firms, cfg)); !slices.Equal(listedIn(panel), []string{"firm 0"}) {
		t.Errorf("got\n%s", panel.Summary())
	}
	slices.Reverse(firms.List)
	firms.List[0].Name = "FIRM\u200b 9"
	if v := verify(firms); !v.Passed() || v.Rounds != 96 {
		t.Errorf("got\n%s", v.Table())
	}
	for name, tamper := range map[string]func(*records.Groups[records.History], *records.Round){
		"spared": func(_ *records.Groups[records.History], r *records.Round) { r.Audited = false },
		"spoilt": func(_ *records.Groups[records.History], r *records.Round) {
			r.Fault, r.Reference = "see annex", math.NaN()
		},
		"deleted": func(g *records.Groups[records.History], _ *records.Round) { g.List = g.List[1:] },
	} {
		firms := runCampaign(t, cfg, key, 8)
		rounds := firms.List[0].Data.Rounds
		tamper(firms, &rounds[slices.IndexFunc(rounds, func(r records.Round) bool { return r.Audited })])
		if verify(firms).Passed() {
			t.Errorf("a %s firm passes", name)
		}
	}
}

func TestAnAmendmentChangesTheDigestAndNoEarlierDraw(t *testing.T) {
	cfg, key := inCampaign(t, bench.Default(), 5, firmNames(12)...), zeroKey(t)
	first, firms := must(records.Digest(cfg, key, records.NextOptions{})), runCampaign(t, cfg, key, 4)
	cfg.Campaign.Amendments = []bench.Amendment{{Period: "2005", Join: []string{"A newcomer"}, Leave: []string{"firm 3"}}}
	if _, err := records.Verify(t.Context(), firms, cfg, key, first, records.NextOptions{}); !errors.Is(err, records.ErrWrongDigest) {
		t.Errorf("got %v", err)
	}
	chosen := must(records.Next(t.Context(), firms, cfg, key, records.NextOptions{}))
	v := must(records.Verify(t.Context(), firms, cfg, key, chosen.Digest, records.NextOptions{}))
	if !v.Passed() || warningOn(v.Warnings, first) == "" || len(chosen.Firms) != 12 || chosen.Firms[0].Firm != "A newcomer" {
		t.Errorf("got\n%s\n%s", v.Table(), chosen.Table())
	}
}

func chosenOf(s *records.Selection) string {
	return strings.Join(must(s.Summary().Strings("firm")), ",")
}

func TestAPublicValueChangesTheDrawsAndNotTheDigest(t *testing.T) {
	cfg, key := inCampaign(t, bench.Default(), 10, firmNames(40)...), zeroKey(t)
	cfg.Campaign.PublicSource = "a lottery"
	if _, err := records.Next(t.Context(), nil, cfg, key, records.NextOptions{}); err == nil {
		t.Error("it drew before the value was known")
	}
	cfg.Campaign.PublicValue = "1"
	one := must(records.Next(t.Context(), nil, cfg, key, records.NextOptions{}))
	cfg.Campaign.PublicValue = "2"
	other := must(records.Next(t.Context(), nil, cfg, key, records.NextOptions{}))
	if one.Digest != other.Digest || chosenOf(one) == chosenOf(other) {
		t.Errorf("got\n%s\n%s", one.Summary(), other.Summary())
	}
}

// What was published under one release must verify under the next.
func TestACampaignKeepsItsDigestAndDraws(t *testing.T) {
	cfg, key := inCampaign(t, bench.Default(), 5, firmNames(12)...), zeroKey(t)
	chosen := must(records.Next(t.Context(), runCampaign(t, cfg, key, 3), cfg, key, records.NextOptions{}))
	if got := chosen.Digest + " " + chosenOf(chosen); got != "9c18ec70eb088ab1e1edcba72289162f93dc76cf9b5de554af706d049a1b8a37 "+
		"firm 2,firm 3,firm 5,firm 6,firm 7" {
		t.Errorf("got %s", got)
	}
}

func BenchmarkCampaign(b *testing.B) {
	cfg, key := inCampaign(b, bench.Default(), 1000, firmNames(10_000)...), zeroKey(b)
	firms := runCampaign(b, cfg, key, 11)
	for b.Loop() {
		must(records.Next(b.Context(), firms, cfg, key, records.NextOptions{}))
		must(records.AuditPanelUnder(b.Context(), firms, cfg))
	}
}

func TestAFirmGainsNothingBySpoilingItsRows(t *testing.T) {
	const others = "firm,period,reported,reference,n\nB,2001,0.5,0.5,900\nC,2001,0.5,0.5,900\n"
	cfg := inCampaign(t, bench.Default().WithPolicies(policy.Periodic{Period: 1}), 0, "A", "B", "C")
	for name, rows := range map[string]string{
		"no reports":         "A,2001,,0.5,900\nA,2002,,0.5,900",
		"reports sent twice": "A,2001,0.7,0.5,900\nA,2002,0.7,0.5,900\nA,2001,0.6,,900\nA,2002,0.6,,900",
	} {
		firms := must(records.ReadHistoryBy(file(t, others+rows), records.HistoryColumns{}, "firm"))
		panel := must(records.AuditPanelUnder(t.Context(), firms, cfg))
		if !slices.ContainsFunc(panel.Firms, func(s records.Standing) bool { return s.Firm == "A" && s.Flags == 2 }) {
			t.Errorf("%s: got\n%s", name, panel.Table())
		}
	}
}

func TestATableIsReadWithNoFileBetween(t *testing.T) {
	table := must(frames.New(frames.Ints("period", []int{2021, 2022}), frames.Floats("reported", []float64{1.0 / 3, 0.125}),
		frames.Floats("reference", []float64{0.25, math.NaN()}), frames.Ints("n", []int{1000, 1250})))
	rounds := must(records.ReadHistory(records.File{Table: table}, records.HistoryColumns{})).Rounds
	if rounds[0].Reported != 1.0/3 || !rounds[0].Audited || rounds[1].Audited || rounds[1].N != 1250 {
		t.Errorf("got %+v", rounds)
	}
}

func TestAllFirmsKeepOneCalendar(t *testing.T) {
	cfg := inCampaign(t, bench.Default().WithPolicies(policy.Private(policy.ScheduledRandom{})), 0, firmNames(30)...)
	cfg.Campaign.Start, cfg.Campaign.Every = "2025-01", "month"
	chosenAfter := func(months ...string) string {
		text := "firm,period,reported,reference,n\n"
		for _, firm := range firmNames(30) {
			for _, month := range months {
				text += firm + "," + month + ",0.5,,900\n"
			}
		}
		firms := must(records.ReadHistoryBy(file(t, text), records.HistoryColumns{}, "firm"))
		return chosenOf(must(records.Next(t.Context(), firms, cfg, zeroKey(t), records.NextOptions{Period: "2025-04"})))
	}
	if got, want := chosenAfter("2025-01"), chosenAfter("2025-01", "2025-02", "2025-03"); got != want || want == "" {
		t.Errorf("firms that filed only January draw %s, and others %s", got, want)
	}
}

func TestVerifyingMissesNoFirmOfTheRoster(t *testing.T) {
	cfg, key := inCampaign(t, bench.Default(), 2, firmNames(6)...), zeroKey(t)
	firms := runCampaign(t, cfg, key, 1)
	firms.List = slices.DeleteFunc(firms.List, func(g records.Group[records.History]) bool { return !g.Data.Rounds[0].Audited })
	digest := must(records.Digest(cfg, key, records.NextOptions{}))
	if v := must(records.Verify(t.Context(), firms, cfg, key, digest, records.NextOptions{})); v.Passed() || len(v.Unchecked) != 4 {
		t.Errorf("got\n%s", v.Table())
	}
}

func TestAGapWithinTheToleranceIsNoEvidenceInACampaign(t *testing.T) {
	cfg := inCampaign(t, bench.Default(), 5, firmNames(12)...)
	firms := runCampaign(t, cfg, zeroKey(t), 8)
	cfg.Epsilon = 0.12
	if s := standingOf(must(records.AuditPanelUnder(t.Context(), firms, cfg)), "firm 0"); s.Listed || s.EValue > 1 {
		t.Errorf("a gap of 0.1 gives %+v", s)
	}
}

func TestADesignSharesACampaignsBudgetAmongItsRoster(t *testing.T) {
	cfg := inCampaign(t, bench.Default(), 3, firmNames(24)...)
	designed := must(bench.Design(t.Context(), cfg, bench.DesignOptions{Seeds: 200}))
	if perFirm := 3.0 * 12 / 24; !near(designed.Audits.Mean, perFirm, 0.25) || !strings.Contains(designed.String(), "all 24 firms") {
		t.Errorf("want about %v audits, got\n%s", perFirm, designed)
	}
}

func TestAKeptDigestIsOnlyForItsOwnConfigAndRoster(t *testing.T) {
	cfg, path := inCampaign(t, bench.Default(), 1, "A", "B"), filepath.Join(t.TempDir(), "digest.txt")
	var kept bytes.Buffer
	if err := cmp.Or(records.WriteDigest(&kept, cfg, "abc"), os.WriteFile(path, kept.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	same, other := records.ReadDigest(path, cfg), records.ReadDigest(path, inCampaign(t, bench.Default(), 1, "A", "C"))
	if same != "abc" || other != "" {
		t.Errorf("got %q, and %q for another roster", same, other)
	}
}
