package bench

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/progress"
	"github.com/auditgame/auditgame/internal/rounding"
)

// Power is what a campaign of so many periods, with so many audits in each, can find.
type Power struct {
	Periods, Audits int
	// Gap is about the smallest steady gap that lists a lone firm four times in five. It is 0 if none of up to 0.5 does.
	Gap float64
	// Help is then a larger campaign that has such a gap, or nil.
	Help *Power

	// guessed says that honest error is still to be measured.
	guessed bool
}

// String says it in a sentence or two.
func (p Power) String() string {
	help := cmp.Or(p.Help, &Power{})
	caveat := ""
	if p.guessed {
		caveat = " That rests on the config's guess at honest error, and not on what the first periods measure."
	}
	return prose.Power(prose.Reach{Periods: p.Periods, Audits: p.Audits, Gap: p.Gap},
		prose.Reach{Periods: help.Periods, Audits: help.Audits, Gap: help.Gap}, "firm", rounding.Exact) + caveat
}

// CampaignPower simulates cfg's campaign with the firms of its roster, of which one cheats.
func CampaignPower(ctx context.Context, cfg Config) (Power, error) {
	if cfg.Campaign == nil || cfg.Campaign.Audits == 0 {
		return Power{}, errors.New("the config has no campaign with audits_per_period")
	}
	cfg = cfg.WithSeeds(1).WithProbes(probe.HonestNoisy{}).WithPolicies(standIn())
	cfg.Population = nil
	cfg, err := cfg.withRoster()
	if err != nil {
		return Power{}, err
	}
	ctx, task := progress.Start(ctx, "power", 1)
	defer task.Finish()
	audits, periods := cfg.Population.Audits, cfg.Env.Horizon
	power, err := cfg.powerWith(ctx, audits, periods)
	for _, more := range [][2]int{{2 * audits, periods}, {audits, 2 * periods}, {cfg.Population.Firms, 2 * periods}} {
		if err != nil || power.Gap > 0 || power.Help != nil {
			break
		}
		var help Power
		if help, err = cfg.powerWith(ctx, more[0], more[1]); help.Gap > 0 {
			power.Help = &help
		}
	}
	return power, err
}

// powerWith halves the range of gaps, on a scale of ratios, until its ends are within a few per cent.
func (c Config) powerWith(ctx context.Context, audits, periods int) (Power, error) {
	c = c.withBudget(audits)
	power := Power{Periods: periods, Audits: c.Population.Audits, guessed: c.Campaign.Learning > 0}
	c.Env.Horizon = periods
	c = c.withOneCheatAmongFew()
	high := max(largestGap-c.Epsilon, 0)
	if listed, err := c.listsFourInFive(ctx, c.Epsilon+high); !listed {
		return power, err
	}
	for low := min(c.typicalError(), high) / 4; high > 1.05*low; {
		middle := math.Sqrt(low * high)
		listed, err := c.listsFourInFive(ctx, c.Epsilon+middle)
		switch {
		case err != nil:
			return power, err
		case listed:
			high = middle
		default:
			low = middle
		}
	}
	power.Gap = rounding.Up(c.Epsilon+high, 2)
	return power, nil
}

// listsFourInFive plays a few seeds at a time, and stops as soon as the answer is clear.
func (c Config) listsFourInFive(ctx context.Context, gap float64) (bool, error) {
	const wanted, atATime, most = 0.8, 16, 128
	c, listed := c.withSteadyGap(gap), 0.0
	for seeds := atATime; ; seeds += atATime {
		c.Seeds = Seeds{First: uint64(seeds - atATime), Count: atATime}
		played, err := c.playPopulation(ctx)
		if err != nil {
			return false, err
		}
		listed += atATime * played.cells[0].measures[engine.CheatsListed].Mean
		excess := listed - wanted*float64(seeds)
		if seeds == most || math.Abs(excess) > 2.2*math.Sqrt(wanted*(1-wanted)*float64(seeds)) {
			return excess >= 0, nil
		}
	}
}

// withOneCheatAmongFew plays a sample of a long roster, at the same rate of audits and with the same bar for a lone firm.
func (c Config) withOneCheatAmongFew() Config {
	const enoughFirms, enoughAudits = 200, 8
	p := *c.Population
	size := min(max(enoughFirms, enoughAudits*p.Firms/p.Audits), p.Firms)
	sample, share := make([]engine.RealFirm, size), float64(size)/float64(p.Firms)
	sorted := slices.SortedStableFunc(slices.Values(p.rehearsal.firms), byKindOfFirm)
	for i := range sample {
		sample[i] = sorted[i*p.Firms/size]
	}
	p.Firms, p.Cheats, p.rehearsal = size, 1, &rehearsal{firms: sample}
	p.Audits, p.FDR = int(math.Round(share*float64(p.Audits))), share*cmp.Or(p.FDR, oversight.DefaultFDR)
	c.Population = &p
	return c
}

// byKindOfFirm puts like firms side by side, so that even steps through them give a fair sample whatever their names.
func byKindOfFirm(a, b engine.RealFirm) int {
	return cmp.Or(cmp.Compare(a.Size, b.Size), cmp.Compare(a.Scale, b.Scale), cmp.Compare(a.Weight, b.Weight),
		cmp.Compare(a.Level, b.Level), cmp.Compare(a.LevelSD, b.LevelSD), cmp.Compare(a.EarlierGap, b.EarlierGap),
		cmp.Compare(a.EarlierSE, b.EarlierSE), cmp.Compare(len(a.Earlier), len(b.Earlier)))
}
