package records_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/internal/testkit"
	"gonum.org/v1/gonum/stat/distuv"
)

// honestReports draws 36 months of a firm with a season, a trend, growth and rounded figures.
// The shocks are common to all firms. Every third month is audited.
func honestReports(random *rand.Rand, shocks []float64) []records.Round {
	level, trend := 0.3+0.5*random.Float64(), 0.002*random.NormFloat64()
	season, phase := 0.04*random.Float64(), random.Float64()
	size, growth := math.Exp(5+4*random.Float64()), 0.01*random.NormFloat64()
	rounding := []float64{100, 1000, 1e4}[random.IntN(3)]
	rounds := make([]records.Round, 36)
	for t := range rounds {
		level += trend + 0.005*random.NormFloat64()
		wave := math.Sin(2 * math.Pi * (float64(t)/12 + phase/4))
		truth := min(max(level+season*wave+shocks[t], 0.02), 0.98)
		n := math.Round(size * math.Exp(growth*float64(t)+0.1*wave+5*shocks[t]+0.05*random.NormFloat64()))
		report := distuv.Binomial{N: n, P: truth, Src: random}.Rand() / n
		rounds[t] = records.Round{
			Period: month(t), Reported: math.Round(report*rounding) / rounding, N: int(n), Audited: t%3 == 2, Reference: math.NaN(),
		}
	}
	return rounds
}

func month(t int) string { return fmt.Sprintf("%d-%02d", 2021+t/12, 1+t%12) }

// screened returns a panel of honest firms and, named "cheat", those that cheat gives.
func screened(t testing.TB, seed uint64, honest, cheats int, cheat func(*rand.Rand, []records.Round) []records.Round) *records.Screening {
	random := rand.New(rand.NewPCG(seed, 7))
	shocks := make([]float64, 36)
	for i := range shocks {
		shocks[i] = 0.005 * random.NormFloat64()
	}
	shocks[random.IntN(36)] = -0.1
	firms := &records.Groups[records.History]{}
	for i := range honest + cheats {
		name, rounds := fmt.Sprint("honest ", i), honestReports(random, shocks)
		if i < cheats {
			name, rounds = fmt.Sprint("cheat ", i), cheat(random, rounds)
		}
		firms.List = append(firms.List, records.Group[records.History]{Name: name, Data: &records.History{Rounds: rounds}})
	}
	return must(records.Screen(t.Context(), firms, records.ScreenOptions{Target: 0.6}))
}

// simulated plays a probe in the paper's game, on a seed on which it starts honest and then games.
func simulated(p probe.Probe) func(*rand.Rand, []records.Round) []records.Round {
	cfg := bench.Default()
	cfg.Env.Horizon = 36
	return func(random *rand.Rand, rounds []records.Round) []records.Round {
		for {
			trial := must(bench.Replay(cfg, probe.Noisy{Probe: p}, policy.Periodic{Period: 3}, random.Uint64()>>1))
			if _, shrinks := p.(probe.Attrition); shrinks && !slices.ContainsFunc(trial.Rounds, func(r bench.Round) bool { return r.N < 1000 }) {
				continue
			}
			for t, r := range trial.Rounds {
				rounds[t].Reported, rounds[t].N, rounds[t].Audited = r.Reported, r.N, r.Audited
			}
			return rounds
		}
	}
}

func TestScreeningFindsEachSignAndFewOthers(t *testing.T) {
	const panels, cheats = 40, 10
	for _, c := range []struct {
		name, sign string
		power      float64 // the least
		cheat      func(*rand.Rand, []records.Round) []records.Round
	}{
		{"off_audit_drift", "dip", 0.9, simulated(probe.OffAuditDrift{Delta: 0.05})},
		{"attrition", "shrink", 0.95, simulated(probe.Attrition{Tau: 0.4, Delta: 0.05})},
		{"a third of the sample for one month", "shrink", 0.36, func(_ *rand.Rand, rounds []records.Round) []records.Round {
			rounds[20].N /= 3
			return rounds
		}},
		{"half the sample for good", "shrink", 0.8, func(_ *rand.Rand, rounds []records.Round) []records.Round {
			for t := 20; t < len(rounds); t++ {
				rounds[t].N /= 2
			}
			return rounds
		}},
		{"a new figure once a quarter", "repeat", 0.86, func(_ *rand.Rand, rounds []records.Round) []records.Round {
			for t := range rounds {
				rounds[t].Reported = rounds[t-t%3].Reported
			}
			return rounds
		}},
	} {
		var power, falseDiscoveries float64
		for seed := range uint64(panels) {
			var all, wrong float64
			for _, sign := range screened(t, seed, 90, cheats, c.cheat).Signs {
				switch {
				case !sign.Listed:
					continue
				case !strings.HasPrefix(sign.Firm, "cheat"):
					wrong++
				case sign.Sign == c.sign:
					power += 1.0 / cheats / panels
				}
				all++
			}
			falseDiscoveries += wrong / max(all, 1) / panels
		}
		t.Logf("%s: power %.2f, false discoveries %.3f", c.name, power, falseDiscoveries)
		if falseDiscoveries > 0.05 || power < c.power {
			t.Errorf("%s misses its target", c.name)
		}
	}
}

func TestHonestPanelsSeldomShowASign(t *testing.T) {
	for _, firms := range []int{1, 5, 100} {
		panels := float64(testkit.Runs(100, 300))
		someListed, warned := 0.0, false
		for seed := range uint64(panels) {
			screening := screened(t, seed, firms, 0, nil)
			warned = warningOn(screening.Warnings, "a shock that hit all firms") != ""
			if screening.Signs[0].Listed {
				someListed += 1.0 / panels
			}
		}
		t.Logf("%d firms: a sign in %.3f of the panels", firms, someListed)
		if someListed > 0.05 && !warned {
			t.Error("that is too many")
		}
	}
}

func TestBunchingIsFound(t *testing.T) {
	lifted := func(_ *rand.Rand, rounds []records.Round) []records.Round {
		for t, r := range rounds {
			if r.Reported >= 0.58 && r.Reported < 0.6 {
				rounds[t].Reported = 0.6
			}
		}
		return rounds
	}
	found := 0
	for seed := range uint64(40) {
		isBunch := func(s records.Sign) bool { return s.Sign == "bunch" && s.Listed }
		if screening := screened(t, seed, 50, 50, lifted); slices.ContainsFunc(screening.Signs, isBunch) {
			found++
			must(screening.Figure())
		}
	}
	t.Logf("found in %d of 40 panels", found)
	if found == 0 {
		t.Error("it is never found")
	}
}

func TestAShortRecordIsNotPassedAsClean(t *testing.T) {
	firms := must(records.ReadReports(file(t, "period,reported,audited\n2021,0.5,no\n2022,0.4,yes\n2023,0.5,\n"), records.HistoryColumns{}, ""))
	_, err := records.Screen(t.Context(), firms, records.ScreenOptions{Target: 0.5})
	if !firms.List[0].Data.Rounds[1].Audited || strings.Count(fmt.Sprint(err), "too short") != 4 {
		t.Errorf("got %v", err)
	}
}

func TestScreeningOfEmergencyDepartments(t *testing.T) {
	columns := records.HistoryColumns{Reported: "breaches", N: "attendances"}
	firms := must(records.ReadReports(published(t, "nhs-emergency.csv"), columns, "org_code"))
	screening := must(records.Screen(t.Context(), firms, records.ScreenOptions{Better: env.Lower, Target: 0.05}))
	found := screening.Summary()
	if !regexp.MustCompile(`RFR +shrink +2016-12 +0.6`).MatchString(found.String()) || found.Len() > 5 || slices.Contains(must(found.Strings("sign")), "bunch") {
		t.Errorf("got\n%s", found)
	}
}

func BenchmarkScreen(b *testing.B) {
	for b.Loop() {
		screened(b, 1, 11_112, 0, nil) // as many rows as 10,000 firms of 40 periods
	}
}

func TestGapsAndRoundFiguresAreNoSigns(t *testing.T) {
	for name, change := range map[string]func(t int, r *records.Round){
		"a common shock across a gap": func(t int, r *records.Round) {
			if t == 20 {
				r.Reported, r.N = math.NaN(), 0
			} else if t > 20 {
				r.N /= 2
			}
		},
		"reports to five points": func(_ int, r *records.Round) { r.Reported = math.Round(20*r.Reported) / 20 },
		"sizes to thousands":     func(_ int, r *records.Round) { r.N = 1000 * ((r.N + 500) / 1000) },
	} {
		random, firms := rand.New(rand.NewPCG(1, 1)), &records.Groups[records.History]{}
		for i := range 30 {
			level, size, history := 0.3+0.4*random.Float64(), 1000+3000*random.Float64(), &records.History{}
			for t := range 36 {
				n := size * (1 + 0.05*random.NormFloat64())
				r := records.Round{Period: month(t), Reported: level + math.Sqrt(0.25/n)*random.NormFloat64(), N: int(n)}
				change(t, &r)
				history.Rounds = append(history.Rounds, r)
			}
			firms.List = append(firms.List, records.Group[records.History]{Name: fmt.Sprint(i), Data: history})
		}
		if found := must(records.Screen(t.Context(), firms, records.ScreenOptions{})).Summary(); found.Len() > 0 {
			t.Errorf("%s: got\n%s", name, found)
		}
	}
}
