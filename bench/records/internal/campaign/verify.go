package campaign

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/option"
)

// ErrWrongDigest is records.ErrWrongDigest.
var ErrWrongDigest = errors.New("the digest does not match")

// Verification is a record checked against the plan, as records.Verification explains it.
type Verification struct {
	Firms, Rounds         int
	Departures, Explained []Departure
	Through               string
	Unchecked             []string
	Notes                 note.List
}

// Departure is records.Departure.
type Departure struct {
	Firm, Period string
	Audited      bool
	Kind, Detail string
}

// Verify checks the digest that was published, and lists where the records depart from the plan.
func (p *Plan) Verify(ctx context.Context, file record.File, digest string) (*Verification, error) {
	digest = strings.ToLower(strings.TrimSpace(digest))
	if _, err := hex.DecodeString(digest); err != nil || len(digest) != len(p.Digest) {
		return nil, option.Verify.Errorf("takes the published digest: %d hexadecimal digits", len(p.Digest))
	}
	if digest != p.Digest {
		return nil, p.mismatch(digest)
	}
	if p.campaign != nil && p.campaign.logged() {
		return p.verifyLogged(ctx, file)
	}
	if p.campaign != nil {
		return p.verifyCampaign(ctx, file)
	}
	plays, err := p.playAll(ctx, file)
	if err != nil {
		return nil, err
	}
	v := verification(plays)
	beyond := firmsThat(plays, func(played *play) bool { return len(played.past) > p.terms.Horizon })
	v.Notes = slices.Concat(file.Notes, unreadRows(file), p.caveats(plays), outOfStep(plays),
		note.PastHorizon.On(beyond).With(note.Numbers{"horizon": float64(p.terms.Horizon)}), p.withoutCampaign(plays))
	return v, nil
}

func (p *Plan) verifyCampaign(ctx context.Context, file record.File) (*Verification, error) {
	l, err := p.ledger(file)
	if err != nil {
		return nil, err
	}
	done, err := p.roundAsked(l, l.done())
	if err != nil {
		return nil, err
	}
	if done == 0 {
		return nil, option.Errorf("the file has no audit from %s on, so there is nothing to verify", l.periods[0].Label)
	}
	plays, err := p.playCampaign(ctx, l, done)
	if err != nil {
		return nil, err
	}
	v := verification(plays)
	v.Through, v.Notes = l.periods[done-1].Label, slices.Concat(l.notes, unreadRows(file), p.caveats(plays))
	for _, e := range l.entries {
		switch {
		case e.doubt != nil:
			v.Unchecked = append(v.Unchecked, fmt.Sprintf("%s (%s)", e.Name, option.Words(e.doubt, file.Reader)))
		case !e.present && e.from < min(e.until, done):
			v.Unchecked = append(v.Unchecked, e.Name+" (not in the file)")
		}
	}
	if l.Audits > 0 && p.options.Period == "" {
		v.Departures = append(v.Departures, l.passedOver(done)...)
	}
	for i := max(len(l.Amendments)-mostDigests, 0); i < len(l.Amendments); i++ {
		amendment := l.Amendments[i]
		before, _ := p.digestWith(i) // The whole statement has been encoded.
		v.Notes = append(v.Notes, note.Amended.Note().In(amendment.Period).Because(option.Textf("%s", before))...)
	}
	v.Notes = append(v.Notes, note.PublicValue.If(l.PublicValue != "").
		Because(option.Textf("%q is the public value of %q", l.PublicValue, l.PublicSource))...)
	v.Notes = append(v.Notes, note.Version1.Note()...)
	return v, nil
}

// mostDigests is how many of the earlier ones are worked out, as each takes a pass over all amendments.
const mostDigests = 50

// passedOver returns the rounds from one on that have reports and no audit, but for the latest, which may be under way.
func (l *ledger) passedOver(from int) (departures []Departure) {
	for t := from; t < len(l.periods); t++ {
		if l.reportsIn(t) {
			departures = append(departures, Departure{Period: l.periods[t].Label, Kind: PeriodPassed})
		}
	}
	return departures[:max(len(departures)-1, 0)]
}

func verification(plays []*play) *Verification {
	v := &Verification{}
	for _, played := range plays {
		if played.fault == nil {
			v.Firms++
			v.Rounds += len(played.checked())
			v.Departures = append(v.Departures, played.departures()...)
		}
	}
	return v
}

func (p *Plan) mismatch(digest string) error {
	if p.campaign == nil {
		return option.Errorf("%w: the key, the policy, its terms or %s are not those that it was made from", ErrWrongDigest,
			option.Start)
	}
	amendments := p.campaign.Amendments
	for i := max(len(amendments)-mostDigests, 0); i < len(amendments) && !p.campaign.logged(); i++ {
		amendment := amendments[i]
		if before, _ := p.digestWith(i); before == digest {
			return option.Errorf(
				"%w: it is from before the amendment of %s; give the digest that was published with the latest one",
				ErrWrongDigest, amendment.Period)
		}
	}
	return option.Errorf("%w: the key, the config or the roster are not those that it was made from", ErrWrongDigest)
}

func (p *play) departures() (found []Departure) {
	for t, r := range p.checked() {
		if r.Audited != p.asked[t] {
			found = append(found, Departure{Firm: p.firm, Period: r.Period, Audited: r.Audited}.withKind())
		}
	}
	return found
}
