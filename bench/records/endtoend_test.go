package records_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/parallel"
	"github.com/auditgame/auditgame/internal/testkit"
)

// sector is firms with truths of their own, which report year after year with errors of one law.
type sector struct {
	errorLaw
	random  *rand.Rand
	records *records.Groups[records.History]
	firms   []*sectorFirm
	year    int
}

type sectorFirm struct {
	*records.History
	name                      string
	truth, bias, scale, extra float64
}

func newSector(law errorLaw, firms int, seed uint64) *sector {
	s := &sector{errorLaw: law, random: rand.New(rand.NewPCG(seed, 7)), records: &records.Groups[records.History]{}, year: 2000}
	for i := range firms {
		firm := &sectorFirm{
			History: &records.History{}, name: fmt.Sprintf("F%03d", i), truth: 0.5 + 0.1*s.random.NormFloat64(), extra: s.drawShock(s.random),
			bias: law.drawOffset(s.random), scale: 0.03 * math.Exp(law.scatter*s.random.NormFloat64()-law.scatter*law.scatter),
		}
		s.firms = append(s.firms, firm)
		s.records.List = append(s.records.List, records.Group[records.History]{Name: firm.name, Data: firm.History})
	}
	return s
}

// report has every firm file one more year.
func (s *sector) report() {
	s.year++
	for _, f := range s.firms {
		f.truth = min(max(f.truth+0.02*s.random.NormFloat64(), 0.05), 0.95)
		f.extra = s.memory*f.extra + math.Sqrt(1-s.memory*s.memory)*s.drawShock(s.random)
		report := f.truth + f.bias + f.scale*f.extra + math.Sqrt(f.truth*(1-f.truth)/1000)*s.random.NormFloat64()
		f.Rounds = append(f.Rounds, records.Round{Period: fmt.Sprint(s.year), Reported: min(max(report, 0), 1), N: 1000, Reference: math.NaN()})
	}
}

func (f *sectorFirm) latest() *records.Round { return &f.Rounds[len(f.Rounds)-1] }
func (f *sectorFirm) audit()                 { f.latest().Audited, f.latest().Reference = true, f.truth }

// start judges twelve years with a third of the reports audited, and starts a campaign from that.
func (s *sector) start(t testing.TB) bench.Config {
	for range 12 {
		s.report()
		for _, f := range s.firms {
			if s.random.IntN(3) == 0 {
				f.audit()
			}
		}
	}
	panel := must(records.AuditPanel(t.Context(), s.records, records.PanelOptions{}))
	cfg, roster, err := panel.StartCampaign(s.records, filepath.Join(t.TempDir(), "roster.csv"))
	if err != nil || roster.SaveExcelCSV(cfg.Campaign.Roster) != nil {
		t.Fatal(err)
	}
	for _, f := range s.firms {
		f.Rounds = nil
	}
	cfg.Campaign.Audits = len(s.firms) / 4
	return cfg
}

// obey plays some years as next says, and returns the list.
func (s *sector) obey(t testing.TB, cfg bench.Config, key records.Key, years int) *records.Panel {
	for range years {
		s.report()
		for i, choice := range must(records.Next(t.Context(), s.records, cfg, key, records.NextOptions{})).Firms {
			if choice.Audit {
				s.firms[i].audit()
			}
		}
	}
	return must(records.AuditWithoutPower(t.Context(), s.records, cfg))
}

// shareListing is that of the panels or campaigns of honest firms that list someone.
func shareListing(t *testing.T, runs int, play func(seed uint64) *records.Panel) float64 {
	listing := make([]bool, runs)
	_ = parallel.Each(runs, 0, func(run int) error {
		listing[run] = listedIn(play(uint64(run))) != nil
		return nil
	})
	share := float64(len(lists.Filter(listing, func(is bool) bool { return is }))) / float64(runs)
	t.Logf("someone is listed in %.3f of %d runs", share, runs)
	return share
}

// beyond is 8%, with two standard errors of so many runs.
func beyond(runs int) float64 { return 0.08 + 2*math.Sqrt(0.08*0.92/float64(runs)) }

// The manual names these errors as not covered, with the shares that this test logs.
func TestWhereAListIsNotCovered(t *testing.T) {
	testkit.Long(t)
	key := zeroKey(t)
	for _, law := range []errorLaw{
		{name: "skewed offsets", offset: 0.02, shapeOfOffset: func(r *rand.Rand) float64 { return r.ExpFloat64() - 1 }},
		{name: "heavy-tailed offsets", offset: 0.02, shapeOfOffset: errorLaw{degrees: 3}.drawShock},
		{name: "slips", slips: 0.01},
	} {
		t.Run(law.name, func(t *testing.T) {
			const runs = 200
			inPanels := shareListing(t, runs, func(seed uint64) *records.Panel {
				return must(records.AuditPanel(t.Context(), law.panel(seed, 0), records.PanelOptions{}))
			})
			inCampaigns := shareListing(t, runs, func(seed uint64) *records.Panel {
				s := newSector(law, 80, seed)
				return s.obey(t, s.start(t), key, 12)
			})
			if max(inPanels, inCampaigns) <= 0.05 {
				t.Error("the lists hold, so the manual is out of date")
			}
		})
	}
}

func TestACampaignOfHonestFirmsSeldomListsAnyone(t *testing.T) {
	key := zeroKey(t)
	laws := append(slices.Clone(errorLaws), errorLaw{name: "t5", degrees: 5})
	for _, firms := range []int{80, 200} {
		for _, law := range laws {
			t.Run(fmt.Sprint(firms, " ", law.name), func(t *testing.T) {
				runs := testkit.Runs(2, 200) * 80 / firms
				play := func(seed uint64) *records.Panel {
					s := newSector(law, firms, seed)
					return s.obey(t, s.start(t), key, 12)
				}
				if runs > 0 && shareListing(t, runs, play) > beyond(runs) {
					t.Fail()
				}
			})
		}
	}
}

func TestAuditsThatContradictTheStatedErrorAreAllowedFor(t *testing.T) {
	key, runs := zeroKey(t), testkit.Runs(8, 300)
	for _, stated := range []float64{0, 0.01} {
		var told atomic.Int64
		play := func(seed uint64) *records.Panel {
			s := newSector(errorLaws[0], 110, seed)
			cfg := s.start(t)
			cfg.Env.ExtraSD, cfg.Env.LastingSD, cfg.Campaign.Tails = stated, 0, 0
			panel := s.obey(t, cfg, key, 8)
			if slices.ContainsFunc(panel.Notes, func(n records.Note) bool { return n.Kind == "larger_error" && n.Doubt }) {
				told.Add(1)
			}
			return panel
		}
		if shareListing(t, runs, play) > beyond(runs) || 2*int(told.Load()) < runs {
			t.Errorf("the report tells of it in %d of %d", told.Load(), runs)
		}
		t.Log("told in", told.Load())
	}
}

func TestNoFirmBuysRoomByCheatingOrByOneLowReport(t *testing.T) {
	for _, name := range []string{"two-peaks", "one-low-report"} {
		firms := must(records.ReadHistoryBy(records.File{Path: "testdata/verdicts/" + name + ".csv"}, records.HistoryColumns{}, "firm"))
		panel := must(records.AuditPanel(t.Context(), firms, records.PanelOptions{}))
		if _, roster, err := panel.StartCampaign(firms, "roster.csv"); err != nil || slices.Contains(roster.Names(), "error_scale") {
			t.Errorf("%s: %v\n%s", name, err, roster)
		}
	}
}
