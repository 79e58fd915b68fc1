package records

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/internal/draws"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// replay goes through the first rounds of a campaign with the code of the benchmark. It calls
// before, if that is given, ahead of each round's findings.
func (p *auditPlan) replay(l *ledger, rounds int, before func(t int, books *oversight.Books) error,
) (*oversight.Books, error) {
	books, better := oversight.New(0, p.terms, l.FDR), p.terms.Better
	for t := range rounds {
		for _, e := range l.entries[len(books.Firms):] {
			if e.from > t {
				break
			}
			level := better.Mirror(p.world.M0)
			earlier := oversight.Finding{
				Reported:   level + better.Signed(e.earlierGap),
				Reference:  level,
				N:          p.terms.NMax,
				ReferenceN: p.terms.ReferenceN,
			}
			books.Open(books.Add(), e.weight, slices.Repeat([]oversight.Finding{earlier}, int(e.earlierAudits)))
		}
		if before != nil {
			if err := before(t, books); err != nil {
				return nil, err
			}
		}
		for place, e := range l.entries[:len(books.Firms)] {
			if r := e.rounds[t]; r.compared() {
				books.Record(place, t, oversight.Finding{
					Reported: better.Mirror(min(r.Reported, 1)), Reference: better.Mirror(r.Reference),
					N: allowedSize(r.N, p.terms), ReferenceN: r.ReferenceN,
				})
			}
		}
		books.List()
	}
	return books, nil
}

// playCampaign returns the plays of the past rounds and, within the horizon, of the coming one.
func (p *auditPlan) playCampaign(ctx context.Context, l *ledger, past int) ([]*play, error) {
	if l.PublicSource != "" && l.PublicValue == "" {
		return nil, fmt.Errorf("the draws wait for the public value of %q; give it as campaign.public_value", l.PublicSource)
	}
	signer, rounds := p.signer.Mixed(l.PublicValue), min(past+1, len(l.periods))
	plays := lists.Map(l.entries, func(e *entry) *play {
		played := &play{firm: e.name, timeline: timeline{past: e.rounds[:past]}, asked: make([]bool, rounds), entry: e}
		if past < len(l.periods) {
			played.coming = l.periods[past].Label
		}
		return played
	})
	if l.Audits > 0 {
		_, err := p.replay(l, rounds, func(t int, books *oversight.Books) error {
			return cmp.Or(ctx.Err(), l.allot(plays, t, books, signer))
		})
		return plays, err
	}
	for _, played := range plays {
		err := p.advise(played, lists.Map(played.past, p.allowed), signer.Lottery(played.entry.key))
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return nil, fmt.Errorf("%s: %w", played.subject(), err)
		}
		for t := range played.asked {
			played.asked[t] = played.asked[t] && played.entry.takesPart(t)
		}
	}
	return plays, nil
}

// allot draws the audits of round t.
func (l *ledger) allot(plays []*play, t int, books *oversight.Books, signer draws.Signer) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			err = fmt.Errorf("allocator %q failed in %s: %w", l.Allocator.Name(), l.periods[t].Label, err)
		}
	}()
	places := l.takingPart(t)
	firms := lists.Map(places, func(place int) allocator.Firm { return books.Firms[place] })
	chances, err := oversight.Chances(l.Allocator, allocator.Period{T: t, Budget: l.Audits, Firms: firms})
	if err != nil {
		return err
	}
	for i, chance := range chances {
		played := plays[places[i]]
		played.chance, played.drew = chance, played.drew || chance > 0 && chance < 1
	}
	for _, i := range books.Draw(nil, chances, l.Audits, signer.Period(l.periods[t].Label)) {
		plays[places[i]].asked[t] = true
	}
	return nil
}

// roundAsked returns the round of the period that the options name, or else the one given.
func (p *auditPlan) roundAsked(l *ledger, otherwise int) (int, error) {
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

func (p *auditPlan) nextInCampaign(ctx context.Context, firms *Groups[History]) (*Selection, error) {
	l, err := p.ledger(firms)
	if err != nil {
		return nil, err
	}
	coming, err := p.roundAsked(l, l.coming())
	if err != nil {
		return nil, err
	}
	if coming == len(l.periods) {
		return nil, fmt.Errorf("the campaign ended with %s; begin another, with a new key and a later campaign.start",
			l.periods[coming-1].Label)
	}
	plays, err := p.playCampaign(ctx, l, coming)
	if err != nil {
		return nil, err
	}
	warnings := slices.Concat(l.warnings, unreadRows(firms), p.caveats(plays), strayed(plays),
		listed("Drawn without some rows", l.doubts()))
	if done := l.done(); p.options.Period == "" && done > coming {
		warnings = append(
			warnings,
			fmt.Sprintf("The file has nothing of %s, but audits or reports of %s. Correct those rows, "+
				"or name the coming period with %s.", l.periods[coming].Label, l.periods[done-1].Label, option.Period),
		)
	}
	plays = lists.Filter(plays, func(p *play) bool { return p.entry.takesPart(coming) })
	slices.SortFunc(plays, byName)
	return &Selection{
		Policy:          p.Name,
		Digest:          p.digest,
		AuditsPerPeriod: l.Audits,
		Firms:           lists.Map(plays, (*play).choice),
		Warnings:        warnings,
	}, nil
}

func (l *ledger) doubts() (doubts []string) {
	for _, e := range l.entries {
		if e.doubt != "" {
			doubts = append(doubts, fmt.Sprintf("%s (%s)", e.name, e.doubt))
		}
	}
	return doubts
}

func (p *auditPlan) verifyCampaign(ctx context.Context, firms *Groups[History]) (*Verification, error) {
	l, err := p.ledger(firms)
	if err != nil {
		return nil, err
	}
	done, err := p.roundAsked(l, l.done())
	if err != nil {
		return nil, err
	}
	if done == 0 {
		return nil, fmt.Errorf("the file has no audit from %s on, so there is nothing to verify", l.periods[0].Label)
	}
	plays, err := p.playCampaign(ctx, l, done)
	if err != nil {
		return nil, err
	}
	slices.SortFunc(plays, byName)
	v := p.verification(plays)
	v.Through, v.Unchecked = l.periods[done-1].Label, l.doubts()
	for _, e := range l.entries {
		if !e.present && e.from < min(e.until, done) {
			v.Unchecked = append(v.Unchecked, e.name+" (not in the file)")
		}
	}
	v.Warnings = slices.Concat(l.warnings, unreadRows(firms), p.caveats(plays))
	for i, amendment := range l.Amendments {
		before, _ := p.digestWith(i) // The whole statement has been encoded.
		v.Warnings = append(
			v.Warnings,
			fmt.Sprintf("The roster was amended from %s on. Check that the digest before that, %s, "+
				"was published too, and the amendment before that period.", amendment.Period, before),
		)
	}
	if l.PublicValue != "" {
		v.Warnings = append(
			v.Warnings,
			fmt.Sprintf("Check that %q is the public value of %q, written as that source gives it.",
				l.PublicValue, l.PublicSource),
		)
	}
	return v, nil
}
