package records_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/parallel"
	"github.com/auditgame/auditgame/internal/testkit"
)

// withLevels writes the firms' truths into the roster.
func (o *office) withLevels() *office {
	rows := lists.Map(o.firms, func(f *sectorFirm) string { return fmt.Sprintf("%s,%.4f,0.001,1000\n", f.name, f.truth) })
	if err := os.WriteFile(o.cfg.Campaign.Roster, []byte("firm,level,level_se,n\n"+strings.Join(rows, "")), 0o600); err != nil {
		o.tb.Fatal(err)
	}
	return o
}

// meanOf plays so many runs side by side, and returns their mean with its standard error.
func meanOf(runs int, play func(seed uint64) float64) (mean, se float64) {
	values := make([]float64, runs)
	_ = parallel.Each(runs, 0, func(run int) error {
		values[run] = play(uint64(run))
		return nil
	})
	mean, deviation := stat.MeanStdDev(values, nil)
	return mean, deviation / math.Sqrt(float64(runs))
}

// shareListed plays campaigns through next, in which the first few firms have a steady gap.
func shareListed(runs, cheats int, gap float64, open func(seed uint64) *office) (mean, se float64) {
	return meanOf(runs, func(seed uint64) float64 {
		o := open(seed)
		o.cfg.Campaign.PublicSource, o.cfg.Campaign.PublicValue = "the seed", fmt.Sprint(seed)
		for _, f := range o.firms[:cheats] {
			f.bias += gap
		}
		o.obey(o.cfg.Env.Horizon)
		listed := listedIn(must(records.AuditWithoutPower(o.tb.Context(), o.records, o.cfg)))
		return float64(len(lists.Filter(o.firms[:cheats], func(f *sectorFirm) bool { return slices.Contains(listed, f.name) }))) / float64(cheats)
	})
}

func TestARehearsalListsAsManyAsCampaignsThroughNext(t *testing.T) {
	open := func(seed uint64) *office { return newOffice(t, 80, 10, seed).withLevels() }
	cfg := open(0).cfg.WithSeeds(300)
	table := must(bench.RunPopulation(t.Context(), cfg)).Table()
	gaps, budgets, listed := must(table.Floats("gap")), must(table.Floats("audits_per_period")), must(table.Floats("listed"))
	if !slices.Equal(slices.Compact(slices.Clone(budgets)), []float64{5, 10, 20}) {
		t.Fatalf("got\n%s", table)
	}
	row := slices.Index(budgets, 10) + 1
	played, se := shareListed(testkit.Runs(24, 200), 4, gaps[row], open)
	t.Logf("at a gap of %v the rehearsal lists %.3f, and next %.3f ± %.3f", gaps[row], listed[row], played, se)
	if math.Abs(played-listed[row]) > 3*math.Hypot(se, 0.02) {
		t.Fail()
	}
	power := must(bench.CampaignPower(t.Context(), cfg))
	played, se = shareListed(testkit.Runs(24, 200), 1, power.Gap, open)
	t.Logf("%v Through next it is listed in %.3f ± %.3f", power, played, se)
	if math.Abs(played-0.8) > 3*math.Hypot(se, 0.035) {
		t.Fail()
	}
}

func TestTheNamesOfALongRosterChangeNoPower(t *testing.T) {
	powerWith := func(levels ...float64) float64 {
		o := newOffice(t, 400, 60, 1)
		for i, f := range o.firms {
			f.truth = levels[i%2]
		}
		o.cfg.Env.Horizon, o.cfg.Env.ExtraSD = 6, 0
		return must(bench.CampaignPower(t.Context(), o.withLevels().cfg)).Gap
	}
	if one, other := powerWith(0.5, 0.04), powerWith(0.04, 0.5); one != other || one == 0 {
		t.Errorf("got %v and %v", one, other)
	}
}

func TestSweepAndAttackPlayTheCampaign(t *testing.T) {
	cfg := newOffice(t, 40, 4, 1).withLevels().cfg.WithSeeds(40)
	cfg = cfg.WithProbes(probe.Noisy{Probe: probe.Drift{Delta: 0.08}})
	if listed := must(must(bench.Sweep(t.Context(), cfg, bench.Vary("audits_per_period", 2, 20))).Floats("listed")); listed[1] < listed[0]+0.3 {
		t.Errorf("got %v", listed)
	}
	cfg.Env.Horizon = testkit.Runs(6, 12)
	if table := must(bench.AttackPopulation(t.Context(), cfg)).Table(); !strings.Contains(table.Title(), "2 cheats in 40 firms, 4 audits") {
		t.Errorf("got\n%s", table)
	}
}

func TestAnEmptyListSaysWhatItCouldHaveFound(t *testing.T) {
	for lasting, want := range map[float64]string{0: "if it had a steady gap of about", 0.3: "Nor would auditing all"} {
		o := newOffice(t, 30, 15, 1)
		o.cfg.Env.LastingSD = lasting
		o.obey(6)
		panel := must(records.AuditPanelUnder(t.Context(), o.records, o.cfg))
		report := wordsOn(must(must(records.NewDocuments(o.records, panel, records.DocumentOptions{Config: &o.cfg})).Report()))
		if summary := panel.Summary(); !strings.Contains(summary.Title(), want) || !strings.Contains(report, want) || len(summary.Notes()) > 5 {
			t.Errorf("want %q, got\n%s\n%s", want, summary, report)
		}
	}
}

// Nearly every firm is suspect, so few audits can confirm the stated error, which is as small as can be.
func TestAShortCampaignDoesNotBlameHonestError(t *testing.T) {
	past := recordOf(firmNames(12), 2001, 2002, 2003)
	panel := must(records.AuditPanel(t.Context(), past, records.PanelOptions{ExtraSD: new(0.0), LastingSD: new(0.0)}))
	cfg, roster, err := panel.StartCampaign(past, filepath.Join(t.TempDir(), "roster.csv"))
	if err != nil || roster.Save(cfg.Campaign.Roster) != nil {
		t.Fatal(err)
	}
	cfg.Env.Horizon = 2
	short := must(bench.CampaignPower(t.Context(), cfg))
	cfg.Env.Horizon = 12
	long := must(bench.CampaignPower(t.Context(), cfg))
	if short.Gap > 0 || long.Gap == 0 || !strings.Contains(short.String(), "more periods") {
		t.Errorf("got %q, and %q", short, long)
	}
}

// chances are those of the coming draw, which a firm can work out.
func (o *office) chances() []records.Choice {
	trial := *o.cfg.Campaign
	trial.Log += ".trial"
	if log, err := os.ReadFile(o.cfg.Campaign.Log); err == nil {
		if err := os.WriteFile(trial.Log, log, 0o600); err != nil {
			o.tb.Fatal(err)
		}
	}
	cfg := o.cfg
	cfg.Campaign = &trial
	return must(records.Next(o.tb.Context(), o.records, cfg, o.key, records.NextOptions{})).Firms
}

func TestTheSectorsIntervalCoversItsMeanGap(t *testing.T) {
	for name, cheat := range map[string]func(t int, chance float64, f *sectorFirm) float64{
		"steady": func(int, float64, *sectorFirm) float64 { return 0.08 },
		"watchful": func(_ int, chance float64, _ *sectorFirm) float64 {
			return map[bool]float64{true: 0.08}[chance < 0.1]
		},
		"planning": func(t int, chance float64, f *sectorFirm) float64 {
			switch {
			case t == 11:
				return 1
			case chance >= 0.5:
				return -0.15
			case slices.ContainsFunc(f.Rounds, func(r records.Round) bool { return r.Audited }):
				return 0.05
			}
			return 0.19
		},
	} {
		runs := testkit.Runs(6, 100)
		covered, _ := meanOf(runs, func(seed uint64) float64 {
			o, total := newOffice(t, 100, 15, seed).withLevels(), 0.0
			o.cfg.Campaign.PublicSource, o.cfg.Campaign.PublicValue = "the seed", fmt.Sprint(seed)
			for year := range 12 {
				o.report()
				for i, choice := range o.chances()[:10] {
					f := o.firms[i]
					f.latest().Reported = min(f.latest().Reported+cheat(year, choice.Chance, f), 1)
				}
				for i, choice := range must(o.next(records.NextOptions{})).Firms {
					if total += o.firms[i].latest().Reported - o.firms[i].truth; choice.Audit {
						o.firms[i].audit()
					}
				}
			}
			sector := must(records.AuditWithoutPower(t.Context(), o.records, o.cfg)).Sector
			all, truth := sector[12], total/1200
			return map[bool]float64{true: 1}[all.Period == "all" && all.GapLow <= truth && truth <= all.GapHigh && all.GapHigh-all.GapLow < 0.08]
		})
		t.Logf("%s: %.3f of %d", name, covered, runs)
		if covered < 0.9-2*math.Sqrt(0.9*0.1/float64(runs)) {
			t.Fail()
		}
	}
}

func TestWithoutKnownChancesTheMeanIsOfTheAuditedAlone(t *testing.T) {
	o := newOffice(t, 20, 5, 1)
	o.cfg.Campaign.Allocator = allocator.MostSuspect{}
	o.firms[0].bias = 0.3
	o.obey(4)
	var gaps []float64
	for _, f := range o.firms {
		for _, r := range lists.Filter(f.Rounds, func(r records.Round) bool { return r.Audited }) {
			gaps = append(gaps, r.Reported-r.Reference)
		}
	}
	panel := must(records.AuditPanelUnder(t.Context(), o.records, o.cfg))
	said := hasNote(panel, "audited_only")
	if !said || math.Abs(panel.Sector[4].Gap-stat.Mean(gaps, nil)) > 1e-12 {
		t.Errorf("got\n%s", panel.SectorTable())
	}
}

func TestTheSectorNamesAPeriodThatItLeavesOut(t *testing.T) {
	o := newOffice(t, 20, 8, 1)
	o.obey(2)
	o.amend(o.year+1, bench.Amendment{Audits: new(0)})
	o.amend(o.year+2, bench.Amendment{Audits: new(8)})
	o.obey(2)
	panel := must(records.AuditWithoutPower(t.Context(), o.records, o.cfg))
	unseen := panel.Sector[2]
	if said := strings.Join(panel.SectorTable().Notes(), " "); !math.IsNaN(unseen.Gap) || !strings.Contains(said, "leaves out "+unseen.Period) {
		t.Errorf("got\n%s", panel.SectorTable())
	}
}

func TestAFilesColumnsHideNoParameter(t *testing.T) {
	cfg := newOffice(t, 20, 5, 1).cfg.WithProbes(probe.HonestNoisy{})
	cfg.Campaign.Reading = &bench.Reading{N: "cases", ReferenceN: "checked"}
	cfg = must(must(cfg.Set("n", 300)).Set("reference_n", 50))
	if cfg.Probes[0] != (probe.HonestNoisy{N: 300}) || cfg.Env.ReferenceN != 50 || cfg.Campaign.Reading.N != "cases" {
		t.Errorf("got\n%s", cfg)
	}
}

// afterScreening is an office whose config comes from eight years of reports alone.
func afterScreening(t *testing.T, law errorLaw, seed uint64) *office {
	o := &office{sector: newSector(law, 100, seed), tb: t, key: zeroKey(t)}
	for range 8 {
		o.report()
	}
	screening := must(records.Screen(t.Context(), o.records, records.ScreenOptions{}))
	cfg, roster, err := screening.StartCampaign(o.records, filepath.Join(t.TempDir(), "roster.csv"))
	if err != nil || roster.SaveExcelCSV(cfg.Campaign.Roster) != nil {
		t.Fatal(err)
	}
	o.cfg = cfg
	o.cfg.Campaign.Log = filepath.Join(t.TempDir(), "campaign.log")
	return o
}

func TestTheFirstPeriodsMeasureHonestErrorAndListNobody(t *testing.T) {
	o := afterScreening(t, errorLaws[0], 1)
	o.cfg.Env.ExtraSD, o.firms[0].bias = 0.001, 0.4
	o.obey(o.cfg.Campaign.Learning)
	if panel := must(records.AuditPanelUnder(t.Context(), o.records, o.cfg)); listedIn(panel) != nil || panel.Notes[0].Kind != "learning" {
		t.Errorf("got\n%s", panel.Summary())
	}
	o.obey(9)
	panel := must(records.AuditPanelUnder(t.Context(), o.records, o.cfg))
	if !slices.Equal(listedIn(panel), []string{"F000"}) || panel.ExtraSD < 0.02 || panel.ExtraSD > 0.05 {
		t.Errorf("got %v and\n%s", panel.ExtraSD, panel.Summary())
	}
	must(o.next(records.NextOptions{SealOnly: true}))
	if _, passed := inPython(t, o.cfg.Campaign.Log, o.digest()); !passed || !o.verify(o.digest()).Passed() {
		t.Error("it is not verified")
	}
}

func TestTheLearningPeriodsCannotBeTakenOutLater(t *testing.T) {
	o := afterScreening(t, errorLaws[0], 1)
	o.obey(2)
	o.cfg.Campaign.Learning = 0
	_, err := records.AuditWithoutPower(t.Context(), o.records, o.cfg)
	if !errors.Is(err, records.ErrWrongDigest) || !strings.Contains(err.Error(), "learning_periods") {
		t.Errorf("got %v", err)
	}
}

func TestOnlyAnEarlyVoidKeepsASlipOutOfTheMeasuredError(t *testing.T) {
	voidedAfter := func(periods int) *records.Panel {
		o := afterScreening(t, errorLaws[0], 1)
		o.obey(2)
		chosen, _ := o.draw()
		auditAll(chosen)
		for _, f := range chosen[:8] {
			f.latest().Reference += 0.15
		}
		o.obey(periods)
		o.amend(o.year-periods, bench.Amendment{Void: lists.Map(chosen[:8], func(f *sectorFirm) string { return f.name })})
		o.obey(1)
		return must(records.AuditWithoutPower(t.Context(), o.records, o.cfg))
	}
	early, late := voidedAfter(0), voidedAfter(1)
	if math.Hypot(early.ExtraSD, early.LastingSD) > 0.75*math.Hypot(late.ExtraSD, late.LastingSD) ||
		hasNote(early, "learnt_from_void") || !hasNote(early, "learnt_without_void") || !hasNote(late, "learnt_from_void") || !hasNote(late, "learnt_high") {
		t.Errorf("got\n%q, and\n%q", early.AllNotes(), late.AllNotes())
	}
}

func TestACampaignThatMeasuresItsOwnErrorKeepsItsPromises(t *testing.T) {
	runs := testkit.Runs(2, 40)
	for _, law := range errorLaws {
		t.Log(law.name)
		if shareListing(t, runs, func(seed uint64) *records.Panel {
			o := afterScreening(t, law, seed)
			return o.sector.obey(t, o.cfg, o.key, o.cfg.Env.Horizon)
		}) > beyond(runs) {
			t.Fail()
		}
	}
	open := func(seed uint64) *office { return afterScreening(t, errorLaws[0], seed) }
	power := must(bench.CampaignPower(t.Context(), open(0).cfg))
	played, se := shareListed(testkit.Runs(12, 100), 1, power.Gap, open)
	t.Logf("%v Through next it is listed in %.3f ± %.3f", power, played, se)
	if played < 0.8-3*math.Hypot(se, 0.035) {
		t.Fail()
	}
}

func TestAStartingConfigIsTheCampaignAndKeepsHowTheFileIsRead(t *testing.T) {
	text := strings.NewReplacer("firm,", "bank,", "reported", "claimed").Replace(string(must(os.ReadFile(shippedPanel))))
	past, path := file(t, text), filepath.Join(t.TempDir(), "campaign.yaml")
	past.Scale, past.To = "fraction", "2023Q4"
	firms := must(records.ReadHistoryBy(past, records.HistoryColumns{Reported: "claimed"}, "bank"))
	cfg, _, err := must(records.AuditPanel(t.Context(), firms, records.PanelOptions{Better: env.Lower})).StartCampaign(firms, "roster.csv")
	if err != nil || cfg.Save(path) != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(must(os.ReadFile(path)))) {
		if key, _, _ := strings.Cut(line, ":"); line[0] != ' ' && !slices.Contains([]string{"env", "detection_epsilon", "campaign"}, key) {
			t.Errorf("it has %s", line)
		}
	}
	opened := must(bench.ReadConfig(path))
	if !reflect.DeepEqual(opened.Campaign.Reading, &bench.Reading{By: "bank", Reported: "claimed", Scale: "fraction"}) {
		t.Errorf("it opens as\n%s", opened)
	}
	if all := must(records.ReadHistoryBy(records.File{Path: past.Path}.Under(opened))); len(all.List[0].Data.Rounds) != 12 {
		t.Errorf("got %+v", all.List[0].Data)
	}
}

func BenchmarkRehearsal(b *testing.B) {
	cfg := newSector(errorLaws[len(errorLaws)-1], 200, 1).start(b)
	b.Run("run", func(b *testing.B) {
		for b.Loop() {
			must(bench.RunPopulation(b.Context(), cfg))
		}
	})
	b.Run("attack", func(b *testing.B) {
		for b.Loop() {
			must(bench.AttackPopulation(b.Context(), cfg))
		}
	})
}
