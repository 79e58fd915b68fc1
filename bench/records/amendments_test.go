package records_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/internal/lists"
	"gonum.org/v1/gonum/floats"
)

func hasNote(panel *records.Panel, kind string) bool {
	return slices.ContainsFunc(panel.Notes, func(n records.Note) bool { return n.Kind == kind })
}

func TestAVoidFindingListsNobody(t *testing.T) {
	o := newOffice(t, 12, 12, 1)
	o.obey(5)
	o.firms[0].latest().Reference = 0.01
	o.obey(1)
	if !o.standing("F000").Listed {
		t.Fatal("the slip lists nobody")
	}
	o.amend(2005, bench.Amendment{Void: []string{"F000"}})
	if s := o.standing("F000"); s.Listed || s.Audits != 5 {
		t.Errorf("got %+v", s)
	}
}

// A slip that lists a firm would otherwise spare it from audits to the end.
func TestLaterDrawsTakeAVoidFindingAsMissed(t *testing.T) {
	chancesAfter := func(mishap func(*records.Round), amendment bench.Amendment) []float64 {
		o := newOffice(t, 20, 20, 1)
		o.cfg.Campaign.Allocator = allocator.FollowUp{}
		o.obey(3)
		mishap(o.firms[0].latest())
		o.obey(1)
		o.amend(2003, amendment)
		o.amend(2005, bench.Amendment{Audits: new(6)})
		o.obey(1)
		drawn := must(o.next(records.NextOptions{Period: "2005"}))
		o.obey(1)
		if v := o.verify(o.digest()); !v.Passed() {
			t.Errorf("got\n%s", v)
		}
		return lists.Map(drawn.Firms, func(c records.Choice) float64 { return c.Chance })
	}
	void := chancesAfter(func(r *records.Round) { r.Reference = 0.01 }, bench.Amendment{Void: []string{"F000"}})
	missed := chancesAfter(func(r *records.Round) { r.Audited = false }, bench.Amendment{Missed: []string{"F000"}})
	if !slices.Equal(void, missed) || void[0] <= 6.0/20 {
		t.Errorf("got %v, want %v", void, missed)
	}
}

func TestAFirmOwesNoReportWhileOffTheRoster(t *testing.T) {
	o := newOffice(t, 6, 6, 1)
	o.obey(2)
	o.amend(2003, bench.Amendment{Join: []string{"F100"}, Leave: []string{"F000"}})
	o.enrol("F100")
	o.obey(2)
	for _, name := range []string{"F000", "F100"} {
		if s := o.standing(name); s.Audits != 2 || strings.Contains(s.Note, "Not reported") {
			t.Errorf("got %+v", s)
		}
	}
}

func TestAVoidFindingHasNoPartInTheSector(t *testing.T) {
	sectorAfter := func(slip float64) []records.PeriodGap {
		o := newOffice(t, 12, 12, 1)
		o.obey(1)
		o.firms[0].latest().Reference -= slip
		o.amend(2001, bench.Amendment{Void: []string{"F000"}})
		o.amend(2002, bench.Amendment{Missed: []string{"F000"}})
		o.draw()
		auditAll(o.firms[1:])
		o.amend(2003, bench.Amendment{Audits: new(4)})
		o.obey(1)
		o.firms[0].latest().Audited = false
		return must(records.AuditWithoutPower(t.Context(), o.records, o.cfg)).Sector
	}
	if before, after := sectorAfter(0)[2].Gap, sectorAfter(0.3)[2].Gap; math.Abs(before-after) > 0.015 {
		t.Errorf("the slip moves it from %v to %v", before, after)
	}
}

func TestVoidingListsNobody(t *testing.T) {
	o := newOffice(t, 12, 12, 1)
	for year := range 12 {
		o.report()
		o.firms[0].latest().Reported = o.firms[0].truth + []float64{-0.07, 0.07}[year%2]
		must(o.next(records.NextOptions{}))
		auditAll(o.firms)
	}
	for year := 2001; year < 2012; year += 2 {
		o.amend(year, bench.Amendment{Void: []string{"F000"}})
	}
	panel := must(records.AuditWithoutPower(t.Context(), o.records, o.cfg))
	if listedIn(panel) != nil || !hasNote(panel, "by_voiding") {
		t.Errorf("got\n%s", panel.Summary())
	}
}

func TestAFindingOnALaterJoinerBreaksNoEarlierPeriod(t *testing.T) {
	o := newOffice(t, 6, 3, 1)
	chosen, _ := o.draw()
	auditAll(chosen)
	o.amend(2001, bench.Amendment{Void: []string{chosen[0].name}})
	o.obey(1)
	o.amend(2003, bench.Amendment{Join: []string{"F100"}})
	o.amend(2003, bench.Amendment{Extra: []string{"F100"}})
	o.enrol("F100")
	chosen, _ = o.draw()
	o.firm("F100").audit()
	must(o.next(records.NextOptions{SealOnly: true}))
	if slices.Contains(chosen, o.firm("F100")) || o.standing("F100").Audits != 1 {
		t.Fatal("the tip-off is not judged while the drawn audits are awaited")
	}
	auditAll(chosen)
	if v := o.verify(o.digest()); !v.Passed() || o.standing("F100").Audits != 1 {
		t.Errorf("got\n%s", v)
	}
}

func TestANewNameKeepsAFirmsWeight(t *testing.T) {
	o := newOffice(t, 4, 1, 1)
	o.cfg.Campaign.Allocator = allocator.Lottery{}
	if err := os.WriteFile(o.cfg.Campaign.Roster, []byte("firm,weight\nF000,4000\nF001,2000\nF002,2000\nF003,1000\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	o.obey(1)
	o.amend(2002, bench.Amendment{Successor: "F100", Succeeds: []string{"F000"}, Join: []string{"F101"}})
	o.amend(2002, bench.Amendment{Successor: "F102", Succeeds: []string{"F003"}})
	for _, name := range []string{"F100", "F101", "F102"} {
		o.enrol(name)
	}
	o.report()
	chances := lists.Map(must(o.next(records.NextOptions{})).Firms, func(c records.Choice) float64 { return c.Chance })
	if !floats.EqualApprox(chances, []float64{2.0 / 11, 2.0 / 11, 4.0 / 11, 2.0 / 11, 1.0 / 11}, 1e-6) {
		t.Errorf("got %v", chances)
	}
}

func TestAnAuditThatWasMadeButRecordedAsMissedIsShown(t *testing.T) {
	o := newOffice(t, 8, 3, 1)
	chosen, _ := o.draw()
	auditAll(chosen)
	o.amend(2001, bench.Amendment{Missed: []string{chosen[0].name}})
	must(o.next(records.NextOptions{SealOnly: true}))
	v := o.verify(o.digest())
	departures, _ := inPython(t, o.cfg.Campaign.Log, o.digest())
	if !slices.Equal(kindsOf(v.Explained), []string{"missed"}) || !slices.Equal(departures, inLog(v)) || !strings.Contains(o.boardsPage(), "audited after all") {
		t.Errorf("Python finds %q, and we\n%s", departures, v)
	}
}

func TestAFindingFromBeforeTheDrawIsShown(t *testing.T) {
	o := newOffice(t, 4, 4, 1)
	o.cfg.Campaign.Allocator = allocator.Lottery{}
	o.report()
	o.firms[0].audit()
	must(o.next(records.NextOptions{}))
	auditAll(o.firms)
	const said = "counts for less: F000 2001"
	if v := o.verify(o.digest()); !strings.Contains(v.String(), said) || !strings.Contains(o.boardsPage(), said) {
		t.Errorf("got\n%s", v)
	}
}

func TestAMissedAuditIsOwedWheneverItIsRecordedAndUnderAnyName(t *testing.T) {
	for _, beforeTheDraw := range []bool{false, true} {
		o := newOffice(t, 8, 8, 1)
		o.cfg.Campaign.Allocator = allocator.Lottery{}
		o.obey(1)
		miss := func() { o.amend(2002, bench.Amendment{Missed: []string{"F000"}}) }
		if beforeTheDraw {
			miss()
		}
		o.draw()
		auditAll(o.firms[1:])
		if !beforeTheDraw {
			miss()
		}
		o.amend(2003, bench.Amendment{Successor: "f001", Succeeds: []string{"F000"}, Audits: new(1)})
		o.report()
		heir := must(o.next(records.NextOptions{})).Firms[0]
		if heir.Firm != "F001" || heir.Chance < 0.5 {
			t.Errorf("recorded before the draw %v: got %+v", beforeTheDraw, heir)
		}
		if departures, _ := inPython(t, o.cfg.Campaign.Log, o.digest()); !slices.Contains(departures, "missed 2002 F000") {
			t.Errorf("Python finds %q", departures)
		}
	}
}

func TestATipOffIsJudgedAndShownBeforeAndAfterItsPeriodsDraw(t *testing.T) {
	o := newOffice(t, 20, 2, 1)
	o.cfg.Campaign.Allocator = allocator.Rota{}
	o.obey(2)
	o.report()
	o.firms[0].audit()
	o.amend(2003, bench.Amendment{Extra: []string{"F000"}})
	for _, open := range []string{"2003 are due", "have no result yet"} {
		page := o.boardsPage()
		if o.standing("F000").LastAudit != "2003" || !strings.Contains(page, "F000 was audited without being drawn") || !strings.Contains(page, open) {
			t.Errorf("while %s, got %+v", open, o.standing("F000"))
		}
		must(o.next(records.NextOptions{}))
		must(o.next(records.NextOptions{SealOnly: true}))
	}
}

func TestALateFindingDoesNotUndoTheListThatADrawWentBy(t *testing.T) {
	o := newOffice(t, 4, 4, 1)
	o.cfg.Campaign.Allocator = allocator.Lottery{}
	o.draw()
	auditAll(o.firms[1:])
	o.firms[0].bias = 0.15
	for !o.standing("F000").Listed {
		o.obey(1)
	}
	o.draw()
	before := o.standing("F000")
	o.firms[0].Rounds[0].Audited, o.firms[0].Rounds[0].Reference = true, 0.99
	if after := o.standing("F000"); !before.Listed || !after.Listed || after.EValue != before.EValue {
		t.Errorf("got %+v, and then %+v", before, after)
	}
}

func TestAVoidThatIsNotSealedYetHasItsReasonOnThePage(t *testing.T) {
	o := newOffice(t, 8, 3, 1)
	chosen, _ := o.draw()
	auditAll(chosen)
	o.amend(2001, bench.Amendment{Void: []string{chosen[0].name}})
	if page := o.boardsPage(); !strings.Contains(page, "Departures from the draws: 1. Without a recorded reason: 0.") {
		t.Error("the void finding is not shown as explained")
	}
}

func TestAPeriodThatWaitsForItsPublicValueIsNotDrawn(t *testing.T) {
	o := newOffice(t, 4, 4, 1)
	o.cfg.Campaign.PublicSource, o.cfg.Campaign.PublicEachPeriod = "a lottery", true
	o.draw()
	must(o.next(records.NextOptions{PublicValue: "7"}))
	auditAll(o.firms)
	o.draw()
	o.firms[0].audit()
	v := must(records.Verify(t.Context(), o.records, o.cfg, o.key, o.digest(), records.NextOptions{Period: "2002"}))
	page := o.boardsPage()
	if !strings.Contains(v.String(), "no draw: 2002") || !strings.Contains(page, "2002 are due") || !strings.Contains(page, "and 2 for cause") {
		t.Errorf("got\n%s", v)
	}
}

func TestAFirmsVoidFindingsAreToldInTimeOrder(t *testing.T) {
	o := newOffice(t, 6, 6, 1)
	o.obey(7)
	var want []string
	for year := 2001; year < 2007; year++ {
		o.amend(year, bench.Amendment{Void: []string{"F000"}})
		want = append(want, fmt.Sprintf("Its finding was declared void: %d.", year))
	}
	for range 5 {
		if got := o.standing("F000").Note; !strings.Contains(got, strings.Join(want, " ")) {
			t.Fatalf("got %q", got)
		}
	}
}
