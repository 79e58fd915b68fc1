package records_test

import (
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
	if slices.Contains(chosen, o.firm("F100")) || o.standing("F100").Audits != 0 {
		t.Fatal("the period is not awaited")
	}
	auditAll(chosen)
	if v := o.verify(o.digest()); !v.Passed() || o.standing("F100").Audits != 1 {
		t.Errorf("got\n%s", v)
	}
}

func TestANewNameKeepsAFirmsWeight(t *testing.T) {
	o := newOffice(t, 4, 1, 1)
	o.cfg.Campaign.Allocator = allocator.Lottery{}
	if err := os.WriteFile(o.cfg.Campaign.Roster, []byte("firm,weight\nF000,4000\nF001,1000\nF002,1000\nF003,1000\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	o.obey(1)
	o.amend(2002, bench.Amendment{Successor: "F100", Succeeds: []string{"F000"}, Join: []string{"F101"}})
	o.enrol("F100")
	o.enrol("F101")
	o.report()
	chances := lists.Map(must(o.next(records.NextOptions{})).Firms, func(c records.Choice) float64 { return c.Chance })
	if !floats.EqualApprox(chances, []float64{0.125, 0.125, 0.125, 0.5, 0.125}, 1e-6) {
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
