package campaign

import (
	"cmp"
	"context"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/internal/option"
)

// Power says what the audits so far could have listed or, if nothing, what would. It goes with an empty list.
func (d *Docket) Power(ctx context.Context) note.List {
	if d.ledger == nil || d.ledger.Audits == 0 {
		return nil
	}
	over := func(periods int) (bench.Power, error) {
		cfg, audits := d.cfg, 0
		for _, budget := range d.ledger.budgets[:periods] {
			audits += budget
		}
		cfg.Env.Horizon, cfg.Campaign = periods, new(*cfg.Campaign)
		cfg.Campaign.Audits = max(audits/periods, 1)
		return bench.CampaignPower(ctx, cfg)
	}
	power, err := over(d.done)
	if err == nil && power.Gap == 0 && d.done < len(d.ledger.periods) {
		var whole bench.Power
		if whole, err = over(len(d.ledger.periods)); whole.Gap > 0 {
			power.Help = &whole
		} else {
			power.Help = whole.Help
		}
	}
	if err != nil {
		return note.PowerUnknown.Note().Remedy("The cause: %s.", option.Cause(err))
	}
	help := cmp.Or(power.Help, &bench.Power{})
	return note.Power.Note().With(note.Numbers{
		"periods": float64(power.Periods), "audits": float64(power.Audits), "gap": power.Gap,
		"help_periods": float64(help.Periods), "help_audits": float64(help.Audits), "help_gap": help.Gap,
	})
}
