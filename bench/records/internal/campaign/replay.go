package campaign

import (
	"cmp"
	"context"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/draws"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// replay takes the steps of the first rounds of version 1, with the findings of the record. If drawn is
// nil, nothing is drawn, and the books are a judge's.
func (p *Plan) replay(ctx context.Context, l *ledger, rounds int, drawn func(oversight.Period, oversight.Draw),
) (*oversight.Books, error) {
	method, signer := oversight.Corrected, p.signer.Mixed(l.PublicValue)
	if drawn != nil {
		method = oversight.Released
	}
	books := oversight.New(p.rules(method))
	for t := range rounds {
		step := oversight.Period{T: t, Budget: l.Audits, Joining: p.joining(t), Members: l.takingPart(t)}
		if drawn != nil {
			step.Random = signer.Period(l.periods[t].Label)
		}
		step.Audit = func(draw oversight.Draw) (found []oversight.Finding) {
			if drawn != nil {
				drawn(step, draw)
			}
			for place, e := range l.entries[:len(books.Firms)] {
				seen := e.record.Seen[t]
				if drawn != nil { // Released draws weigh too small a sample as the smallest that is allowed.
					seen = seen.Allowed(p.terms)
				}
				if seen.Compared() {
					found = append(found, oversight.Finding{Place: place, T: t, Audit: seen.Mirrored.Clipped()})
				}
			}
			return found
		}
		if err := cmp.Or(ctx.Err(), l.step(books, step)); err != nil {
			return nil, err
		}
	}
	return books, nil
}

// step turns the panic of a user's allocator into an error.
func (l *ledger) step(books *oversight.Books, step oversight.Period) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = option.Errorf("%v", cause)
		}
		if err != nil {
			err = option.Errorf("allocator %q failed in %s: %w", l.Allocator.Name(), l.periods[step.T].Label, err)
		}
	}()
	return books.Step(l.Allocator, step)
}

func (p *Plan) joining(t int) (entrants []oversight.Entrant) {
	for _, firm := range p.campaign.roster {
		if firm.from == t {
			entrants = append(entrants, firm.Entrant(p.terms, p.world.M0))
		}
	}
	return entrants
}

// playCampaign returns the plays of the past rounds and, within the horizon, of the coming one, in order of name.
func (p *Plan) playCampaign(ctx context.Context, l *ledger, past int) (plays []*play, err error) {
	if l.PublicSource != "" && l.PublicValue == "" {
		return nil, option.Errorf("the draws wait for the public value of %q; give it as campaign.public_value", l.PublicSource)
	}
	rounds := min(past+1, len(l.periods))
	plays = lists.Map(l.entries, func(e *entry) *play {
		played := &play{firm: e.Name, timeline: timeline{past: e.record.Rounds[:past]}, asked: make([]bool, rounds), entry: e}
		if past < len(l.periods) {
			played.coming = l.periods[past].Label
		}
		return played
	})
	if l.Audits == 0 {
		err = p.adviseEach(ctx, plays, p.signer.Mixed(l.PublicValue))
	} else {
		_, err = p.replay(ctx, l, rounds, func(step oversight.Period, draw oversight.Draw) {
			for i, chance := range draw.Chances {
				played := plays[step.Members[i]]
				played.chance, played.drew = chance, played.drew || chance > 0 && chance < 1
			}
			for _, place := range draw.Chosen {
				plays[place].asked[step.T] = true
			}
		})
	}
	slices.SortFunc(plays, byName)
	return plays, err
}

// adviseEach runs the config's one policy for each firm of a campaign.
func (p *Plan) adviseEach(ctx context.Context, plays []*play, signer draws.Signer) error {
	for _, played := range plays {
		err := p.advise(played, p.allowed(played.entry.record.Seen[:len(played.past)]), signer.Lottery(played.entry.Key))
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return option.Errorf("%s: %w", played.subject(), err)
		}
		for t := range played.asked {
			played.asked[t] = played.asked[t] && played.entry.takesPart(t)
		}
	}
	return nil
}

func (p *Plan) allowed(seen []record.Observation) []record.Observation {
	return lists.Map(seen, func(o record.Observation) record.Observation { return o.Allowed(p.terms) })
}

// roundAsked returns the round of the period that the options name, or else the one given.
func (p *Plan) roundAsked(l *ledger, otherwise int) (int, error) {
	if p.options.Period == "" {
		return otherwise, nil
	}
	t := l.roundOf(p.options.Period)
	if t < 0 {
		return 0, option.Period.Errorf("must be a period of the campaign, %s to %s, not %s",
			l.periods[0].Label, l.periods[len(l.periods)-1].Label, p.options.Period)
	}
	return t, nil
}
