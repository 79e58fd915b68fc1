package records_test

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/testkit"
)

// office is an auditor who runs a campaign of version 2 in a sector.
type office struct {
	*sector
	tb  testing.TB
	cfg bench.Config
	key records.Key
}

func newOffice(tb testing.TB, firms, audits int, seed uint64) *office {
	o := &office{sector: newSector(errorLaws[0], firms, seed), tb: tb, key: zeroKey(tb)}
	o.cfg = inCampaign(tb, bench.Default(), audits, lists.Map(o.firms, func(f *sectorFirm) string { return f.name })...)
	o.cfg.Env.ExtraSD, o.cfg.Campaign.Version = 0.03, 2
	o.cfg.Campaign.Log = filepath.Join(tb.TempDir(), "campaign.log")
	return o
}

func (o *office) next(options records.NextOptions) (*records.Selection, error) {
	return records.Next(o.tb.Context(), o.records, o.cfg, o.key, options)
}

// draw has the firms report, and returns those that are chosen and the others.
func (o *office) draw() (chosen, others []*sectorFirm) {
	o.report()
	for _, choice := range must(o.next(records.NextOptions{})).Firms {
		if choice.Audit {
			chosen = append(chosen, o.firm(choice.Firm))
		} else {
			others = append(others, o.firm(choice.Firm))
		}
	}
	return chosen, others
}

func (o *office) firm(name string) *sectorFirm {
	return o.firms[slices.IndexFunc(o.firms, func(f *sectorFirm) bool { return f.name == name })]
}

func (o *office) obey(years int) {
	for range years {
		chosen, _ := o.draw()
		auditAll(chosen)
	}
}

func auditAll(firms []*sectorFirm) {
	for _, f := range firms {
		f.audit()
	}
}

func (o *office) amend(year int, a bench.Amendment) {
	a.Period, a.Reason = fmt.Sprint(year), "a reason"
	o.cfg.Campaign.Amendments = append(o.cfg.Campaign.Amendments, a)
}

func (o *office) enrol(name string) {
	firm := &sectorFirm{History: &records.History{}, name: name, truth: 0.5, scale: 0.03}
	o.firms = append(o.firms, firm)
	o.records.List = append(o.records.List, records.Group[records.History]{Name: name, Data: firm.History})
}

func (o *office) digest() string { return must(records.Digest(o.cfg, o.key, records.NextOptions{})) }

func (o *office) verify(digest string) *records.Verification {
	return must(records.Verify(o.tb.Context(), o.records, o.cfg, o.key, digest, records.NextOptions{}))
}

func (o *office) standing(name string) records.Standing {
	firms := must(records.AuditWithoutPower(o.tb.Context(), o.records, o.cfg)).Firms
	return firms[slices.IndexFunc(firms, func(s records.Standing) bool { return s.Firm == name })]
}

func (o *office) boardsPage() string {
	panel := must(records.AuditWithoutPower(o.tb.Context(), o.records, o.cfg))
	return must(must(records.NewDocuments(o.records, panel, records.DocumentOptions{Config: &o.cfg})).Report()).HTML()
}

// mishaps each play one year, and return what a verifier should show of it.
var mishaps = map[string]func(o *office) (kind string){
	"none": func(o *office) string { o.obey(1); return "" },
	"a late result": func(o *office) string {
		chosen, _ := o.draw()
		auditAll(chosen[1:])
		late, truth := len(chosen[0].Rounds)-1, chosen[0].truth
		o.obey(1)
		chosen[0].Rounds[late].Audited, chosen[0].Rounds[late].Reference = true, truth
		return ""
	},
	"a missed audit": func(o *office) string {
		chosen, _ := o.draw()
		auditAll(chosen[1:])
		o.amend(o.year, bench.Amendment{Missed: []string{chosen[0].name}})
		return "missed"
	},
	"a tip-off": func(o *office) string {
		chosen, others := o.draw()
		auditAll(append(chosen, others[0]))
		o.amend(o.year, bench.Amendment{Extra: []string{others[0].name}})
		return "extra"
	},
	"a restatement": func(o *office) string {
		chosen, _ := o.draw()
		auditAll(chosen)
		chosen[0].latest().Reported /= 2
		return "changed"
	},
	"a mistyped finding": func(o *office) string {
		chosen, _ := o.draw()
		auditAll(chosen)
		chosen[0].latest().Reference /= 10
		o.amend(o.year, bench.Amendment{Void: []string{chosen[0].name}})
		return "void"
	},
	"a new budget": func(o *office) string {
		o.amend(o.year+1, bench.Amendment{Audits: new(2 + o.year%3)})
		o.obey(1)
		return ""
	},
	"a merger": func(o *office) string {
		chosen, others := o.draw()
		auditAll(chosen)
		successor := fmt.Sprint("Merged ", o.year)
		o.amend(o.year+1, bench.Amendment{Successor: successor, Succeeds: []string{chosen[0].name, others[0].name}})
		o.enrol(successor)
		o.obey(1)
		return ""
	},
}

func spare(o *office) {
	chosen, _ := o.draw()
	auditAll(chosen[1:])
}

func kindsOf(departures []records.Departure) []string {
	return slices.Sorted(slices.Values(lists.Map(departures, func(d records.Departure) string { return d.Kind })))
}

// inPython returns the departures that the outsiders' verifier finds, and whether it passes the log.
func inPython(tb testing.TB, log, digest string) (departures []string, passed bool) {
	python, err := exec.LookPath("python3")
	testkit.Need(tb, err)
	out, err := exec.CommandContext(tb.Context(), python, "-IS", "../../tools/verify_log.py", log, version4+"example.key", digest).CombinedOutput()
	if exit, is := errors.AsType[*exec.ExitError](err); err != nil && (!is || exit.ExitCode() != 1) {
		tb.Fatalf("%v: %s", err, out)
	}
	for line := range strings.Lines(string(out)) {
		if fields := strings.Split(line, "\t"); len(fields) == 4 {
			departures = append(departures, strings.Join(fields[:3], " "))
		}
	}
	return slices.Sorted(slices.Values(departures)), err == nil
}

// inLog are the departures that show without the file of reports.
func inLog(v *records.Verification) []string {
	logged := lists.Filter(slices.Concat(v.Departures, v.Explained), func(d records.Departure) bool { return d.Kind != "changed" })
	return slices.Sorted(slices.Values(lists.Map(logged, func(d records.Departure) string { return d.Kind + " " + d.Period + " " + d.Firm })))
}

func TestAnyHonestYearVerifiesAndNoSparingDoes(t *testing.T) {
	tb, names := t, slices.Sorted(maps.Keys(mishaps))
	testkit.Property(t, func(t *rapid.T) {
		o := newOffice(tb, 14, 4, rapid.Uint64().Draw(t, "seed"))
		o.cfg.Campaign.Allocator = rapid.SampledFrom([]allocator.Allocator{nil, nil, allocator.MostSuspect{}, allocator.Lottery{}}).Draw(t, "allocator")
		digest, years := o.digest(), rapid.SliceOfN(rapid.SampledFrom(names), 1, 4).Draw(t, "years")
		sparedIn := rapid.IntRange(0, 2*len(years)).Draw(t, "spared in")
		var shown []string
		for i, name := range years {
			if i == sparedIn {
				spare(o)
			}
			if kind := mishaps[name](o); kind != "" {
				shown = append(shown, kind)
			}
		}
		must(o.next(records.NextOptions{SealOnly: true}))
		v := o.verify(digest)
		if slices.Sort(shown); v.Passed() != (sparedIn >= len(years)) || len(v.Departures) > 1 || !slices.Equal(kindsOf(v.Explained), shown) {
			t.Fatalf("want %q shown, got\n%s", shown, v.Table())
		}
		if departures, passed := inPython(tb, o.cfg.Campaign.Log, digest); passed != v.Passed() || !slices.Equal(departures, inLog(v)) {
			t.Fatalf("Python finds %q, and we\n%s", departures, v.Table())
		}
	})
}

func TestADrawWithNoResultIsNotVerified(t *testing.T) {
	o := newOffice(t, 12, 3, 1)
	o.obey(1)
	o.draw()
	drawn := must(o.next(records.NextOptions{}))
	v := o.verify(o.digest())
	if departures, passed := inPython(t, o.cfg.Campaign.Log, o.digest()); passed || len(v.Departures) != 3 || !slices.Equal(departures, inLog(v)) {
		t.Errorf("Python finds %q, and we\n%s", departures, v)
	}
	if v := must(records.Verify(t.Context(), o.records, o.cfg, o.key, o.digest(), records.NextOptions{Period: "2002"})); !v.Passed() || !strings.Contains(v.String(), "not complete") {
		t.Errorf("got\n%s", v)
	}
	if page := o.boardsPage(); !strings.Contains(page, "audits of 2002 have no result") || !strings.Contains(page, drawn.Seal) {
		t.Errorf("want the open period, and the published seal %s", drawn.Seal)
	}
	o.report()
	if again := must(o.next(records.NextOptions{})); !strings.Contains(again.String(), "the draw of 2002 again") {
		t.Errorf("got\n%s", again)
	}
}

func TestASavedConfigFindsTheLogOfTheOneInMemory(t *testing.T) {
	o := newOffice(t, 12, 3, 1)
	o.cfg.Campaign.Log = ""
	path := filepath.Join(t.TempDir(), "plan.yaml")
	if err := o.cfg.Save(path); err != nil {
		t.Fatal(err)
	}
	o.obey(2)
	if o.cfg = must(bench.ReadConfig(path)); !o.verify(o.digest()).Passed() {
		t.Error("it is not verified")
	}
}

func TestAListedFirmRanksFirstInACampaign(t *testing.T) {
	o := newOffice(t, 12, 12, 1)
	o.firms[0].bias = 0.3
	o.obey(2)
	o.firms[0].bias = -0.3
	o.obey(3)
	if s := o.standing("F000"); !s.Listed || s.Rank != 1 || s.Gap > 0 {
		t.Errorf("got %+v", s)
	}
	if !strings.Contains(o.boardsPage(), "Listed firms come first") {
		t.Error("the page does not say why the least flattering gap has rank 1")
	}
}

func TestAnAuditorWhoStopsIsNotVerified(t *testing.T) {
	o := newOffice(t, 12, 3, 1)
	o.obey(1)
	for range 7 {
		o.report()
	}
	o.amend(2002, bench.Amendment{Audits: new(0)}) // An afterthought excuses nothing.
	if v := o.verify(o.digest()); v.Passed() || !slices.Equal(kindsOf(v.Departures), slices.Repeat([]string{"no draw"}, 7)) {
		t.Errorf("got\n%s", v.Table())
	}
}

func TestAnAuditWithoutADrawShowsAtOnce(t *testing.T) {
	o := newOffice(t, 12, 3, 1)
	_, others := o.draw()
	others[0].audit()
	must(o.next(records.NextOptions{SealOnly: true}))
	v := o.verify(o.digest())
	if departures, passed := inPython(t, o.cfg.Campaign.Log, o.digest()); passed || v.Passed() || !slices.Equal(departures, inLog(v)) {
		t.Errorf("Python finds %q, and we\n%s", departures, v.Table())
	}
}

func TestAFirmIsJudgedOnWhatWasSealed(t *testing.T) {
	o := newOffice(t, 30, 12, 1)
	cheat := o.firms[0]
	cheat.bias = 0.25
	o.obey(8)
	must(o.next(records.NextOptions{SealOnly: true}))
	before := o.standing(cheat.name)
	for i, r := range cheat.Rounds {
		if r.Audited && i%2 == 0 {
			cheat.Rounds[i].Reported = r.Reference
		} else if r.Audited {
			cheat.Rounds[i].Reference = r.Reported
		}
	}
	if after := o.standing(cheat.name); !before.Listed || !after.Listed || after.Gap != before.Gap {
		t.Errorf("it was %+v, and is %+v", before, after)
	}
	v := o.verify(o.digest())
	if len(v.Explained) != before.Audits || !strings.Contains(v.Explained[0].Detail, "and is now") {
		t.Errorf("got\n%s", v.Table())
	}
}

func TestAForgedLineIsRefusedByBothVerifiers(t *testing.T) {
	const finding = `[{"period":"%d","firm":"F000","reported":0.1,"n":1000,"reference":0.1,"reference_n":0}]`
	for name, fields := range map[string]string{
		"a second finding": `"findings":` + fmt.Sprintf(finding, 2001),
		"another report":   `"findings":` + fmt.Sprintf(finding, 2002),
		"no reason":        `"amendments":[{"period":"2002","kind":"void","firm":"F000"}]`,
		"a field twice":    `"findings":[],"findings":[{"period":"2002","firm":"F000","reported":REPORT,"n":1000,"reference":0.1,"reference_n":0}]`,
		"a capital letter": `"Amendments":[{"period":"2002","kind":"missed","firm":"F000","reason":"x"}]`,
	} {
		o := newOffice(t, 4, 4, 1)
		o.obey(2)
		before := string(must(os.ReadFile(o.cfg.Campaign.Log)))
		must(o.next(records.NextOptions{SealOnly: true}))
		lines := strings.Split(string(must(os.ReadFile(o.cfg.Campaign.Log))), "\n")
		salt, _, _ := strings.Cut(lines[5][33:], ",")
		body := salt + "," + strings.Replace(fields, "REPORT", fmt.Sprint(o.firms[0].latest().Reported), 1) + "}"
		seal := sha256.Sum256([]byte(lines[4][:32] + body))
		if err := os.WriteFile(o.cfg.Campaign.Log, fmt.Appendf(nil, "%s%x %s\n", before, seal[:16], body), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := records.Verify(t.Context(), o.records, o.cfg, o.key, o.digest(), records.NextOptions{})
		if _, passed := inPython(t, o.cfg.Campaign.Log, o.digest()); passed || err == nil || strings.Contains(err.Error(), "seal") {
			t.Errorf("%s: Python passes it: %v; we say %v", name, passed, err)
		}
	}
}

func TestNoPeriodIsSkippedOrDrawnOnAFewReports(t *testing.T) {
	o := newOffice(t, 12, 3, 1)
	o.report()
	for _, f := range o.firms[1:] {
		f.Rounds = nil
	}
	for want, options := range map[string]records.NextOptions{"under half": {}, "would skip 2001": {Period: "2002"}} {
		if _, err := o.next(options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func chanceOf(s *records.Selection, firm string) float64 {
	return s.Firms[slices.IndexFunc(s.Firms, func(c records.Choice) bool { return c.Firm == firm })].Chance
}

func TestAMissedFirmAndASuspectsSuccessorAreLikelyToBeDrawn(t *testing.T) {
	o := newOffice(t, 40, 8, 1)
	o.firms[0].bias = 0.3
	o.obey(3)
	chosen, others := o.draw()
	missed := lists.Filter(chosen, func(f *sectorFirm) bool { return f != o.firms[0] })[0]
	auditAll(lists.Filter(chosen, func(f *sectorFirm) bool { return f != missed }))
	o.amend(o.year, bench.Amendment{Missed: []string{missed.name}})
	o.amend(o.year+1, bench.Amendment{Successor: "Merged", Succeeds: []string{o.firms[0].name, others[len(others)-1].name}, Join: []string{"New"}})
	o.enrol("Merged")
	o.enrol("New")
	o.report()
	next := must(o.next(records.NextOptions{}))
	if even := chanceOf(next, "New"); chanceOf(next, missed.name) < 0.5 || chanceOf(next, "Merged") < 3*even {
		t.Errorf("%s was missed, and we got\n%s", missed.name, next.Table())
	}
}

func TestATipOffBeforeTheDrawSkipsNoPeriod(t *testing.T) {
	o := newOffice(t, 20, 4, 1)
	o.obey(1)
	o.report()
	o.firms[7].audit()
	o.amend(o.year, bench.Amendment{Extra: []string{o.firms[7].name}})
	for _, choice := range must(o.next(records.NextOptions{})).Firms {
		if choice.Period != "2002" {
			t.Fatalf("got %+v", choice)
		} else if choice.Audit {
			o.firm(choice.Firm).audit()
		}
	}
	if v := o.verify(o.digest()); !v.Passed() {
		t.Errorf("got\n%s", v.Table())
	}
}

func TestNothingElseCanChangeACampaignThatHasBegun(t *testing.T) {
	rewrite := func(path string, change func(string) string) {
		if err := os.WriteFile(path, []byte(change(string(must(os.ReadFile(path))))), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for want, change := range map[string]func(*office){
		"not the key": func(o *office) { o.key = keyOf(t, testKey) },
		"began: roster": func(o *office) {
			rewrite(o.cfg.Campaign.Roster, func(s string) string { return s + "\nF999" })
		},
		"began: audits_per_period": func(o *office) { o.cfg.Campaign.Audits-- },
		"2002 is sealed":           func(o *office) { o.amend(2002, bench.Amendment{Leave: []string{"F001"}}) },
		"does not fit its seal": func(o *office) {
			rewrite(o.cfg.Campaign.Log, func(s string) string { return strings.Replace(s, `"reference":0.`, `"reference":0.1`, 1) })
		},
		"lost or cut short": func(o *office) {
			rewrite(o.cfg.Campaign.Log, func(s string) string { return strings.Join(strings.SplitAfter(s, "\n")[:3], "") })
		},
		"has no draw for it": func(o *office) { o.cfg.Campaign.Log += ".lost" },
	} {
		o := newOffice(t, 12, 4, 1)
		o.obey(2)
		change(o)
		o.report()
		before, _ := os.ReadFile(o.cfg.Campaign.Log)
		if _, err := o.next(records.NextOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
		if after, _ := os.ReadFile(o.cfg.Campaign.Log); string(after) != string(before) {
			t.Errorf("%s: the log has changed", want)
		}
	}
}

func TestManyAtOnceGetOneDraw(t *testing.T) {
	o := newOffice(t, 50, 10, 1)
	o.obey(1)
	o.report()
	drawn := make([]*records.Selection, 8)
	var all sync.WaitGroup
	for i := range drawn {
		all.Go(func() { drawn[i] = must(o.next(records.NextOptions{})) })
	}
	all.Wait()
	for _, s := range drawn {
		if diff := cmp.Diff(drawn[0], s); diff != "" {
			t.Error(diff)
		}
	}
	if lines := strings.Count(string(must(os.ReadFile(o.cfg.Campaign.Log))), "\n"); lines != 5 {
		t.Errorf("the log has %d lines", lines)
	}
}

func TestADrawWaitsForAValueThatComesAfterItsSeal(t *testing.T) {
	drawnWith := func(value string) string {
		o := newOffice(t, 50, 10, 1)
		o.cfg.Campaign.PublicSource, o.cfg.Campaign.PublicEachPeriod = "a lottery", true
		o.report()
		if _, err := o.next(records.NextOptions{PublicValue: value}); err == nil {
			t.Error("a value was taken before the seal")
		}
		sealed := must(o.next(records.NextOptions{}))
		for _, unread := range []string{"４ ８ １５", "٤ ٨ ١٥", "-"} {
			if _, err := o.next(records.NextOptions{PublicValue: unread}); err == nil {
				t.Errorf("%q was taken", unread)
			}
		}
		drawn := must(o.next(records.NextOptions{PublicValue: value}))
		if _, err := o.next(records.NextOptions{PublicValue: value + "1"}); err == nil || len(sealed.Firms) > 0 || sealed.Seal != drawn.Seal {
			t.Errorf("got %+v, then %+v", sealed, drawn)
		}
		return chosenOf(drawn)
	}
	if drawnWith("4 8 15") == drawnWith("4 8 16") {
		t.Error("the value has no part in the draw")
	}
}

func TestNotComplyingIsAVerdictOfItsOwn(t *testing.T) {
	o := newOffice(t, 20, 20, 1)
	o.cfg.Env.NMin, o.cfg.Env.NMax = 500, 9000
	roster := strings.Replace(string(must(os.ReadFile(o.cfg.Campaign.Roster))), "firm", "firm,n", 1)
	roster = strings.Replace(regexp.MustCompile(`F\d+`).ReplaceAllString(roster, "$0,1000"), "F003,1000", "F003,9000", 1)
	if err := os.WriteFile(o.cfg.Campaign.Roster, []byte(roster), 0o600); err != nil {
		t.Fatal(err)
	}
	for range 6 {
		o.report()
		o.firms[0].latest().Reported, o.firms[3].latest().N = math.NaN(), 0
		o.firms[1].latest().Reported, o.firms[1].latest().N = o.firms[1].truth+0.08, 50
		o.firms[2].latest().Reported = o.firms[2].truth + 0.12
		must(o.next(records.NextOptions{}))
		auditAll(o.firms)
	}
	silent, small, cheat := o.standing("F000"), o.standing("F001"), o.standing("F002")
	if unsized := o.standing("F003"); !strings.Contains(unsized.Lapses, "no sample size") {
		t.Errorf("got %+v", unsized)
	}
	if !strings.Contains(silent.Lapses, "no report") || !strings.Contains(small.Lapses, "too small") || cheat.Lapses != "" {
		t.Errorf("got %q, %q and %q", silent.Lapses, small.Lapses, cheat.Lapses)
	}
	// Six gaps on 50 cases each have a standard error of 0.03.
	if small.Listed || small.SE < 0.028 || !cheat.Listed {
		t.Errorf("got %+v and %+v", small, cheat)
	}
}

func TestOneVeryLowReportClearsNobodyInACampaign(t *testing.T) {
	o := newOffice(t, 10, 10, 1)
	for year := range 9 {
		o.report()
		if o.firms[0].latest().Reported = o.firms[0].truth + 0.1; year == 0 {
			o.firms[0].latest().Reported = 0
		}
		must(o.next(records.NextOptions{}))
		auditAll(o.firms)
	}
	if s := o.standing("F000"); !s.Listed {
		t.Errorf("got %+v", s)
	}
}

func BenchmarkLongCampaign(b *testing.B) {
	o := newOffice(b, 10_000, 1500, 1)
	o.sector.obey(b, o.cfg, o.key, 11)
	o.report()
	digest, log := o.digest(), must(os.ReadFile(o.cfg.Campaign.Log))
	for name, command := range map[string]func(){
		"next": func() {
			if err := os.WriteFile(o.cfg.Campaign.Log, log, 0o600); err != nil {
				b.Fatal(err)
			}
			must(o.next(records.NextOptions{}))
		},
		"audit":  func() { must(records.AuditPanelUnder(b.Context(), o.records, o.cfg)) },
		"verify": func() { o.verify(digest) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				command()
			}
		})
	}
}
