package campaign

import (
	"context"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/draws"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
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
func (p *Plan) playAll(ctx context.Context, firms record.File) ([]*play, error) {
	if err := firms.CheckNames(); err != nil {
		return nil, err
	}
	ctx, task := progress.Start(ctx, "Playing the policy", int64(len(firms.Firms)))
	defer task.Finish()
	var plays []*play
	for _, firm := range firms.Firms {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		played, err := p.play(firm)
		if err != nil {
			return nil, option.Errorf("%s: %w", played.subject(), err)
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
	return option.Errorf("%s: %w", plays[0].subject(), plays[0].fault)
}

func (p *Plan) play(firm record.Firm) (*play, error) {
	played := &play{firm: firm.Name, fault: firm.Fault()}
	switch {
	case played.fault == nil:
		played.timeline, played.fault = p.timeline(firm.Rounds, firm.Blank)
	case firm.Rounds == nil && firm.Blank != nil: // A firm must not escape its audits by never reporting.
		played.timeline, played.fault = p.timeline(nil, firm.Blank)
	}
	var err error
	if played.fault == nil {
		err = p.adviseByName(played, firm.Spellings)
	}
	return played, err
}

// adviseByName draws by the firm's name, and refuses if another spelling of it would draw otherwise.
func (p *Plan) adviseByName(played *play, spellings []string) error {
	// Released keys drew on the sizes as they were filed.
	seen := lists.Map(played.past, func(r record.Round) record.Observation { return record.Observe(r, p.terms.Better) })
	if err := p.advise(played, seen, p.signer.Lottery(played.firm)); err != nil {
		return err
	}
	for _, spelling := range spellings {
		other := *played
		if err := p.advise(&other, seen, p.signer.Lottery(spelling)); err != nil {
			return err
		}
		if !slices.Equal(other.asked, played.asked) {
			return option.Errorf("its spellings %s draw different audits; use in every row the one that "+
				"earlier draws went by, or name a roster under campaign", tabular.BothNames(played.firm, " and ", spelling))
		}
	}
	return nil
}

// advise asks the policy about each of the rounds, and the one after them.
func (p *Plan) advise(played *play, seen []record.Observation, lottery *draws.Lottery) (err error) {
	played.asked, _, err = engine.Advise(p.ready, p.terms, p.filledIn(seen[:min(len(seen), p.terms.Horizon-1)]), lottery)
	played.drew = lottery.Used
	return err
}

// unreadRows names the rows that had no part in the draws.
func unreadRows(file record.File) (notes note.List) {
	for _, firm := range file.Firms {
		notes = append(notes, firm.Notes.Only(note.SetAside)...)
	}
	return record.FirstSetAside(notes, 5)
}

func (p *play) subject() string {
	if p.firm == "" {
		return "the record"
	}
	return "the record of " + p.firm
}

// checked returns the past rounds that lie within the horizon.
func (p *play) checked() []record.Round { return p.past[:min(len(p.past), len(p.asked))] }

// firmsThat names the firms that were played and pass the test, or returns nil.
func firmsThat(plays []*play, test func(*play) bool) (names []string) {
	for _, p := range plays {
		if p.fault == nil && test(p) {
			names = append(names, p.firm)
		}
	}
	return names
}

// caveats are the notes that a selection and a verification share.
func (p *Plan) caveats(plays []*play) (notes note.List) {
	for _, played := range plays {
		if played.fault != nil {
			notes = append(notes, note.LeftOut.Note().Of(played.firm).Because(option.Cause(played.fault))...)
		}
	}
	drew := firmsThat(plays, func(p *play) bool { return p.drew }) != nil
	lacksReport := func(p *play) bool { return p.entry == nil && slices.ContainsFunc(p.checked(), record.Round.Unreported) }
	above := func(p *play) bool { return slices.ContainsFunc(p.checked(), record.Round.Impossible) }
	return slices.Concat(notes,
		note.Foreseeable.If(!drew),
		note.Nameless.If(drew && plays[0].firm == "").Remedy("For several firms use %s, or a key for each.", option.By),
		note.Coded.If(p.coded),
		note.SeenAsQuiet.On(firmsThat(plays, lacksReport)),
		note.SeenAs100.On(firmsThat(plays, above)),
		note.NoCalendar.On(firmsThat(plays, func(p *play) bool { return p.uneven })))
}
