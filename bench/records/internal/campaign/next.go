package campaign

import (
	"context"
	"slices"

	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// Selection is whom to audit in the coming period.
type Selection struct {
	Firms  []Choice // in order of name
	Budget int      // 0 if a policy decides on each firm alone
	Seal   string
	Notes  note.List
}

// Choice is records.Choice.
type Choice struct {
	Firm, Period string
	Round        int
	Audit        bool
	Fault        string
	Chance       float64
	ForCause     bool
}

// Next says whom to audit in the coming period.
func (p *Plan) Next(ctx context.Context, file record.File) (*Selection, error) {
	if p.campaign != nil && p.campaign.logged() {
		return p.nextLogged(ctx, file)
	}
	if p.campaign != nil {
		return p.nextInCampaign(ctx, file)
	}
	plays, err := p.playAll(ctx, file)
	if err != nil {
		return nil, err
	}
	if err := p.checkHorizon(plays); err != nil {
		return nil, err
	}
	notes := slices.Concat(file.Notes, unreadRows(file), p.caveats(plays), outOfStep(plays), strayed(plays), p.withoutCampaign(plays))
	return &Selection{Firms: choices(plays, file.Reader), Notes: notes}, nil
}

func (p *Plan) nextInCampaign(ctx context.Context, file record.File) (*Selection, error) {
	l, err := p.ledger(file)
	if err != nil {
		return nil, err
	}
	coming, err := p.roundAsked(l, l.coming())
	if err != nil {
		return nil, err
	}
	if coming == len(l.periods) {
		return nil, option.Errorf("the campaign ended with %s; begin another, with a new key and a later campaign.start",
			l.periods[coming-1].Label)
	}
	plays, err := p.playCampaign(ctx, l, coming)
	if err != nil {
		return nil, err
	}
	notes := slices.Concat(l.notes, unreadRows(file), p.caveats(plays), strayed(plays), l.doubted(note.DrawnShort), note.Version1.Note())
	if done := l.done(); p.options.Period == "" && done > coming {
		notes = append(notes, note.Skipped.Note().In(l.periods[coming].Label).Because(option.Textf("%s", l.periods[done-1].Label)).
			Remedy("Correct those rows, or name the coming period with %s.", option.Period)...)
	}
	plays = lists.Filter(plays, func(p *play) bool { return p.entry.takesPart(coming) })
	return &Selection{Firms: choices(plays, file.Reader), Budget: l.Audits, Notes: notes}, nil
}

func choices(plays []*play, reader option.Reader) []Choice {
	return lists.Map(plays, func(p *play) Choice {
		if p.fault != nil {
			return Choice{Firm: p.firm, Fault: option.Words(p.fault, reader)}
		}
		return Choice{Firm: p.firm, Period: p.coming, Round: len(p.past), Audit: p.asked[len(p.past)], Chance: p.chance}
	})
}

func strayed(plays []*play) note.List {
	count := len(firmsThat(plays, func(p *play) bool { return len(p.departures()) > 0 }))
	return note.Strayed.If(count > 0).With(note.Numbers{"strayed": float64(count), "records": float64(len(plays))}).
		Remedy("%s lists the departures. If the plan is new, give its first period with %s.", option.Verify, option.Start)
}
