package records_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/internal/testkit"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"
)

// errorLaw is how honest firms err, beside sampling and within an extra deviation of 0.03.
type errorLaw struct {
	name                    string
	memory, offset, scatter float64 // AR(1), the deviation of a lasting offset, that of the log scale
	degrees                 float64 // of Student's t, or 0
	// shapeOfOffset has a deviation of 1, and is nil for a normal one. A share of the reports are slips, which err eight times as much.
	shapeOfOffset func(*rand.Rand) float64
	slips         float64
	// The targets: the most false discoveries, and the power of the sketch in the reference values.
	falseDiscoveries, power float64
}

var errorLaws = []errorLaw{
	{name: "independent", falseDiscoveries: 0.06, power: 0.96},
	{name: "AR 0.5", memory: 0.5, falseDiscoveries: 0.06, power: 0.95},
	{name: "AR 0.8", memory: 0.8, falseDiscoveries: 0.06, power: 0.90},
	{name: "offset", offset: 0.02, falseDiscoveries: 0.06, power: 0.82},
	{name: "t3", degrees: 3, falseDiscoveries: 0.06, power: 0.94},
	{name: "own scale", scatter: 0.5, falseDiscoveries: 0.06, power: 0.92},
	{name: "all at once", degrees: 5, memory: 0.5, scatter: 0.3, falseDiscoveries: 0.08, power: 0.95},
}

func (law errorLaw) drawOffset(random *rand.Rand) float64 {
	if law.shapeOfOffset != nil {
		return law.offset * law.shapeOfOffset(random)
	}
	return law.offset * random.NormFloat64()
}

// drawShock has a deviation of 1.
func (law errorLaw) drawShock(random *rand.Rand) float64 {
	const slip = 8
	switch {
	case law.degrees > 0:
		return distuv.StudentsT{Sigma: math.Sqrt(1 - 2/law.degrees), Nu: law.degrees, Src: random}.Rand()
	case law.slips == 0:
		return random.NormFloat64()
	}
	usual := random.NormFloat64() / math.Sqrt(1+law.slips*(slip*slip-1))
	if random.Float64() < law.slips {
		return slip * usual
	}
	return usual
}

// panel has 200 firms over 12 periods, of which the first few, named "cheat", add 0.10.
func (law errorLaw) panel(seed uint64, cheats int) *records.Groups[records.History] {
	random := rand.New(rand.NewPCG(seed, 0))
	firms := &records.Groups[records.History]{}
	for i := range 200 {
		name, bias := fmt.Sprint("honest", i), law.drawOffset(random)
		if i < cheats {
			name, bias = fmt.Sprint("cheat", i), bias+0.1
		}
		scale := 0.03 * math.Exp(law.scatter*random.NormFloat64()-law.scatter*law.scatter)
		history, extra := &records.History{}, law.drawShock(random)
		for t := range 12 {
			extra = law.memory*extra + math.Sqrt(1-law.memory*law.memory)*law.drawShock(random)
			report := 0.5 + bias + scale*extra + math.Sqrt(0.25/1000)*random.NormFloat64()
			round := records.Round{Period: fmt.Sprint(2001 + t), Reported: min(max(report, 0), 1), N: 1000, Reference: math.NaN()}
			if random.IntN(3) == 0 {
				round.Audited, round.Reference = true, 0.5
			}
			history.Rounds = append(history.Rounds, round)
		}
		firms.List = append(firms.List, records.Group[records.History]{Name: name, Data: history})
	}
	return firms
}

func listedOf(t *testing.T, firms *records.Groups[records.History]) (honest, cheats, auditedCheats float64) {
	panel, err := records.AuditPanel(t.Context(), firms, records.PanelOptions{})
	if err != nil {
		t.Fatal(err)
	}
	for _, firm := range panel.Firms {
		cheat := strings.HasPrefix(firm.Firm, "cheat")
		if cheat && firm.Audits > 0 {
			auditedCheats++
		}
		if firm.Listed && cheat {
			cheats++
		} else if firm.Listed {
			honest++
		}
	}
	return honest, cheats, auditedCheats
}

func TestTheListHoldsUnderRealErrors(t *testing.T) {
	const full = 200
	panels := float64(testkit.Runs(25, full))
	doubt := 2 * math.Sqrt(1/panels-1.0/full) // times a measure's deviation between panels; 0 in full
	for _, law := range errorLaws {
		t.Run(law.name, func(t *testing.T) {
			t.Parallel()
			var falseDiscoveries, power, someoneListed float64
			for seed := range uint64(panels) {
				honest, cheats, audited := listedOf(t, law.panel(seed, 20))
				falseDiscoveries += honest / max(honest+cheats, 1) / panels
				power += cheats / audited / panels
				honest, _, _ = listedOf(t, law.panel(full+seed, 0))
				someoneListed += min(honest, 1) / panels
			}
			t.Logf("false discoveries %.3f, power %.3f, all honest and someone listed %.3f",
				falseDiscoveries, power, someoneListed)
			if falseDiscoveries > law.falseDiscoveries+0.06*doubt || power < law.power-0.05-0.1*doubt || someoneListed > 0.1+0.3*doubt {
				t.Error("that misses a target")
			}
		})
	}
}

func TestLowerIsBetterGivesTheMirroredList(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		law, seed := rapid.SampledFrom(errorLaws).Draw(t, "law"), rapid.Uint64().Draw(t, "seed")
		plain, mirrored := law.panel(seed, 4), law.panel(seed, 4)
		plain.List, mirrored.List = plain.List[:30], mirrored.List[:30]
		for _, firm := range mirrored.List {
			for i, round := range firm.Data.Rounds {
				firm.Data.Rounds[i].Reported, firm.Data.Rounds[i].Reference = 1-round.Reported, 1-round.Reference
			}
		}
		got, err := records.AuditPanel(t.Context(), mirrored, records.PanelOptions{Better: env.Lower})
		want, otherErr := records.AuditPanel(t.Context(), plain, records.PanelOptions{})
		if err != nil || otherErr != nil {
			t.Fatal(err, otherErr)
		}
		for i, firm := range got.Firms {
			other := want.Firms[i]
			if firm.Firm != other.Firm || firm.Listed != other.Listed || math.Abs(firm.Gap+other.Gap) > 1e-6 {
				t.Fatalf("got %+v, the mirror of %+v", firm, other)
			}
		}
	})
}

func TestOverstatingMoreClearsNobody(t *testing.T) {
	for _, report := range []float64{0.99, 1.5} {
		firms := errorLaws[0].panel(3, 20)
		before := listedIn(must(records.AuditPanel(t.Context(), firms, records.PanelOptions{})))
		i := slices.IndexFunc(firms.List, func(g records.Group[records.History]) bool { return g.Name == before[0] })
		rounds := firms.List[i].Data.Rounds
		rounds[slices.IndexFunc(rounds, func(r records.Round) bool { return r.Audited })].Reported = report
		after := listedIn(must(records.AuditPanel(t.Context(), firms, records.PanelOptions{})))
		if !slices.Contains(after, before[0]) || len(after) < len(before) {
			t.Errorf("a report of %v turns the list %v into %v", report, before, after)
		}
	}
}
