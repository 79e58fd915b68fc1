package campaign

import (
	"slices"

	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/option"
)

// Without a campaign, each firm keeps a calendar of its own. These are the checks on those.

func (p *Plan) checkHorizon(plays []*play) error {
	for _, played := range plays {
		if stray := played.strayRow(p.terms.Horizon); stray != nil {
			played.fault, played.past = stray, nil
		}
	}
	if err := anyPlayed(plays); err != nil {
		return err
	}
	longest := slices.MaxFunc(plays, func(a, b *play) int { return len(a.past) - len(b.past) })
	if len(longest.past) < p.terms.Horizon {
		return nil
	}
	var remedy option.Phrase = option.Start.Is(longest.coming)
	if longest.uneven && p.options.Period == "" {
		remedy = option.Textf("%s and the coming period", option.Start)
	}
	return option.Errorf("%s has %d periods from %s, and so has reached the policy's horizon of %d. Begin a new plan, "+
		"with a new key and %s; or, if no digest is published yet, raise env.horizon in the config",
		longest.subject(), len(longest.past), longest.past[0].Period, p.terms.Horizon, remedy)
}

// strayRow finds a first or last row that lies a whole horizon away from the others.
func (p *play) strayRow(horizon int) error {
	var filed []int
	for t, r := range p.past {
		if r.Audited || !r.Unreported() {
			filed = append(filed, t)
		}
	}
	if len(p.past) < horizon || len(filed) < 3 {
		return nil
	}
	for _, ends := range [][2]int{{filed[0], filed[1]}, {filed[len(filed)-1], filed[len(filed)-2]}} {
		if max(ends[0]-ends[1], ends[1]-ends[0]) >= horizon {
			return option.Errorf("its row of %s lies far from the next, of %s; correct that period", p.past[ends[0]].Period,
				p.past[ends[1]].Period)
		}
	}
	return nil
}

// skipsEvenly reports whether the record has a report only in every second period, or third, and so on.
func (p *play) skipsEvenly() bool {
	reports, previous := 0, -2
	for t, r := range p.past {
		if r.Unreported() {
			continue
		}
		if t == previous+1 {
			return false
		}
		reports, previous = reports+1, t
	}
	return reports >= 3
}

// commonest returns the label that most plays have, other than "".
func commonest(plays []*play, labelOf func(*play) string) (usual string) {
	counts := map[string]int{}
	for _, p := range plays {
		label := labelOf(p)
		if p.fault != nil || label == "" {
			continue
		}
		counts[label]++
		if counts[label] > counts[usual] {
			usual = label
		}
	}
	return usual
}

// withoutCampaign says what only a campaign can put right, since released keys keep their draws.
func (p *Plan) withoutCampaign(plays []*play) note.List {
	unsized := func(played *play) bool {
		return p.terms.ReferenceN > 0 &&
			slices.ContainsFunc(played.past, func(r record.Round) bool { return r.Audited && r.ReferenceN == 0 })
	}
	return slices.Concat(note.LongerStep.On(firmsThat(plays, (*play).skipsEvenly)),
		note.SeenAsExact.On(firmsThat(plays, unsized)), note.NoCampaign.Note())
}

// outOfStep warns if the firms' coming periods differ, or the periods before them.
func outOfStep(plays []*play) note.List {
	usual := commonest(plays, func(p *play) string { return p.coming })
	latest := func(p *play) string {
		if p.coming != usual || len(p.past) == 0 {
			return ""
		}
		return p.past[len(p.past)-1].Period
	}
	usualLatest := commonest(plays, latest)
	return slices.Concat(
		note.OtherEnd.On(firmsThat(plays, func(p *play) bool { return p.coming != usual })).In(usual).
			Remedy("Give %s to name the coming period for every firm.", option.Period),
		note.OtherStep.On(firmsThat(plays, func(p *play) bool { return latest(p) != "" && latest(p) != usualLatest })).
			In(usualLatest))
}
