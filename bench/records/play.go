package records

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/draws"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/progress"
	"github.com/auditgame/auditgame/internal/tabular"
)

// play is a policy's pass over one firm's record.
type play struct {
	firm string
	timeline
	// asked is the policy's wish in each past round and the coming one, up to the horizon.
	asked []bool
	drew  bool
	fault error // why the record could not be played

	// In a campaign: the firm's record, and its chance of an audit in the coming round.
	entry  *entry
	chance float64
}

// playAll returns the plays in order of name. It fails if the policy does, or if no record can be played.
func (p *auditPlan) playAll(ctx context.Context, firms *Groups[History]) ([]*play, error) {
	if err := checkNames(firms); err != nil {
		return nil, err
	}
	ctx, task := progress.Start(ctx, "Playing the policy", int64(len(firms.List)))
	defer task.Finish()
	var plays []*play
	for _, firm := range firms.List {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		played, err := p.play(firm, firms.blank[firm.Name], firms.spellings[firm.Name])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", played.subject(), err)
		}
		plays = append(plays, played)
		task.Add(1)
	}
	slices.SortFunc(plays, byName)
	return plays, anyPlayed(plays)
}

func byName(a, b *play) int { return strings.Compare(a.firm, b.firm) }

func anyPlayed(plays []*play) error {
	if slices.ContainsFunc(plays, func(p *play) bool { return p.fault == nil }) {
		return nil
	}
	return fmt.Errorf("%s: %w", plays[0].subject(), plays[0].fault)
}

func (p *auditPlan) play(firm Group[History], blank, spellings []string) (*play, error) {
	played := &play{firm: firm.Name, fault: faultOf(firm)}
	switch {
	case played.fault == nil:
		played.timeline, played.fault = p.timeline(firm.Data.Rounds, blank)
	case firm.Data == nil && blank != nil: // A firm must not escape its audits by never reporting.
		played.timeline, played.fault = p.timeline(nil, blank)
	}
	var err error
	if played.fault == nil {
		err = p.adviseByName(played, spellings)
	}
	return played, err
}

// adviseByName draws by the firm's name, and refuses if another spelling of it would draw otherwise.
func (p *auditPlan) adviseByName(played *play, spellings []string) error {
	if err := p.advise(played, played.past, p.signer.Lottery(played.firm)); err != nil {
		return err
	}
	for _, spelling := range spellings {
		other := *played
		if err := p.advise(&other, played.past, p.signer.Lottery(spelling)); err != nil {
			return err
		}
		if !slices.Equal(other.asked, played.asked) {
			return fmt.Errorf("its spellings %s draw different audits; use in every row the one that "+
				"earlier draws went by, or name a roster under campaign", tabular.BothNames(played.firm, " and ", spelling))
		}
	}
	return nil
}

// advise asks the policy about each of the rounds, and the one after them.
func (p *auditPlan) advise(played *play, rounds []Round, lottery *draws.Lottery) (err error) {
	record := observe(rounds[:min(len(rounds), p.terms.Horizon-1)], p.world)
	played.asked, _, err = engine.Advise(p.ready, p.terms, record, lottery)
	played.drew = lottery.Used
	return err
}

// unreadRows names the rows that had no part in the draws.
func unreadRows(firms *Groups[History]) (notes []string) {
	const mostNamed = 5
	for _, firm := range cmp.Or(firms, &Groups[History]{}).List {
		if firm.Data != nil {
			notes = append(notes, firm.Data.setAside()...)
		}
	}
	if len(notes) > mostNamed {
		return append(notes[:mostNamed], fmt.Sprintf("%s%d more.", setAsideLead, len(notes)-mostNamed))
	}
	return notes
}

func (p *play) subject() string {
	if p.firm == "" {
		return "the record"
	}
	return "the record of " + p.firm
}

// checked returns the past rounds that lie within the horizon.
func (p *play) checked() []Round { return p.past[:min(len(p.past), len(p.asked))] }

// firmsThat names the firms that were played and pass the test, or returns nil.
func firmsThat(plays []*play, test func(*play) bool) (names []string) {
	for _, p := range plays {
		if p.fault == nil && test(p) {
			names = append(names, cmp.Or(p.firm, "this record"))
		}
	}
	return names
}

// caveats are the warnings that a selection and a verification share.
func (p *auditPlan) caveats(plays []*play) (warnings []string) {
	for _, played := range plays {
		if played.fault != nil {
			warnings = append(warnings, fmt.Sprintf("Left out: %s, as %v.", played.firm, played.fault))
		}
	}
	switch {
	case firmsThat(plays, func(p *play) bool { return p.drew }) == nil:
		warnings = append(warnings, "The policy has drawn no randomness, so a firm that knows it can foresee "+
			"these audits without the key.")
	case plays[0].firm == "":
		warnings = append(warnings, fmt.Sprintf("This record has no firm's name, so any other without one gets "+
			"the same draws from this key. For several firms use %s, or a key for each.", option.By))
	}
	if p.coded {
		warnings = append(warnings, "The digest covers the name and parameters of a part written in Go, but not its "+
			"code; publish that too.")
	}
	lacksReport := func(p *play) bool { return p.entry == nil && slices.ContainsFunc(p.checked(), Round.unreported) }
	above := func(p *play) bool {
		return slices.ContainsFunc(p.checked(), func(r Round) bool { return r.Reported > 1 })
	}
	return slices.Concat(warnings,
		listed("A period without a report counts as a round in which the policy sees nothing amiss",
			firmsThat(plays, lacksReport)),
		listed("The policy takes a report above 100% as 100%", firmsThat(plays, above)),
		listed("The periods keep to no calendar, so each row counts as one round",
			firmsThat(plays, func(p *play) bool { return p.uneven })))
}
