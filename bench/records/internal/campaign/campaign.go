package campaign

import (
	"cmp"
	"slices"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/roster"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/period"
	"github.com/auditgame/auditgame/internal/tabular"
)

// campaign is a config's campaign, with its calendar laid out and its roster read.
type campaign struct {
	bench.Campaign
	periods []period.Period
	// roster is in the order of the draws: by name, and then those that joined later.
	roster []*enrolled
	byName tabular.Directory[int] // places on the roster
	// rosterNotes tell how it was read.
	rosterNotes note.List
}

// enrolled is a firm that takes part from round from, up to but not including round until.
type enrolled struct {
	*roster.Firm
	from, until int
}

func (e *enrolled) takesPart(t int) bool { return t >= e.from && t < e.until }

func newCampaign(given bench.Campaign, terms env.Terms) (c *campaign, err error) {
	c = &campaign{Campaign: given}
	c.FDR = cmp.Or(c.FDR, oversight.DefaultFDR)
	if c.Audits > 0 {
		chosen := cmp.Or[allocator.Allocator](c.Allocator, allocator.FollowUp{})
		if c.Allocator, err = param.Prepare(param.Complete(chosen), terms); err != nil {
			return nil, param.At(err, "campaign", "allocator")
		}
	}
	start, _ := period.Parse([]string{c.Start}, "") // The config has been checked.
	if c.periods, err = period.Every(start[0], c.Every, terms.Horizon); err != nil || c.Roster == "" {
		return c, err
	}
	read, err := roster.Read(c.Roster)
	if err != nil {
		return nil, err
	}
	c.enrol(0, read.Firms...)
	c.rosterNotes = note.Each(note.Reading, lists.Map(read.Notes, func(text string) option.Text { return option.Textf("The roster: %s", text) }))
	if err := c.amend(); err != nil {
		return nil, err
	}
	for t := range c.periods {
		if err := oversight.CheckBudget(c.Audits, len(c.takingPart(t))); err != nil {
			return nil, option.Errorf("in %s, %w", c.periods[t].Label, param.At(err, "campaign"))
		}
	}
	return c, nil
}

// enrol adds firms that take part from round t on.
func (c *campaign) enrol(t int, firms ...*roster.Firm) {
	for _, firm := range slices.SortedFunc(slices.Values(firms), roster.ByKey) {
		c.byName.Add(firm.Name, len(c.roster))
		c.roster = append(c.roster, &enrolled{Firm: firm, from: t, until: len(c.periods)})
	}
}

func (c *campaign) amend() error {
	earliest := 0
	for i, amendment := range c.Amendments {
		t, err := c.apply(amendment, earliest)
		if err != nil {
			return param.At(err, "campaign", "amendments", i)
		}
		earliest = t
	}
	return nil
}

func (c *campaign) apply(amendment bench.Amendment, earliest int) (t int, err error) {
	if t = c.roundOf(amendment.Period); t < earliest {
		return t, option.Errorf("%q is not among the periods %s to %s; list amendments in time order",
			amendment.Period, c.periods[earliest].Label, c.periods[len(c.periods)-1].Label)
	}
	for _, name := range amendment.Leave {
		place, found := c.byName.Find(name)
		if !found || !c.roster[place].takesPart(t) {
			return t, option.Errorf("%q cannot leave, as it is not on the roster", name)
		}
		c.roster[place].until = t
	}
	joining := lists.Map(amendment.Join, roster.Named)
	slices.SortFunc(joining, roster.ByKey)
	for _, firm := range joining {
		if firm.Key == "" || c.byName.Alike(firm.Name) != nil {
			return t, option.Errorf("%q cannot join, as it has no name or has been on the roster", firm.Name)
		}
		c.enrol(t, firm)
	}
	return t, nil
}

func (c *campaign) labels() []string {
	return lists.Map(c.periods, func(p period.Period) string { return p.Label })
}

// takingPart returns the places on the roster of the firms in round t.
func (c *campaign) takingPart(t int) (places []int) {
	for place, firm := range c.roster {
		if firm.takesPart(t) {
			places = append(places, place)
		}
	}
	return places
}

// What roundOf returns for a period that is not the campaign's.
const (
	beforeStart = -1
	offCalendar = -2
)

// roundOf returns the round that holds a period, such as the quarter of a date.
func (c *campaign) roundOf(label string) int {
	parsed, fault := period.Parse([]string{label}, "")
	if fault != nil {
		return offCalendar
	}
	p := parsed[0]
	t := slices.IndexFunc(c.periods, p.Overlaps)
	switch {
	case t < 0 && p.StartsBefore(c.periods[0]) && period.SameKind(p, c.periods[0]):
		return beforeStart
	case t < 0 || p.StartsBefore(c.periods[t]) || p.EndsAfter(c.periods[t]):
		return offCalendar
	}
	return t
}

// statement is what the digest covers of a campaign with only its first few amendments. It must
// stay the same in every later release.
func (c *campaign) statement(amendments int) map[string]any {
	keysOf := func(names []string) []string { return slices.Sorted(slices.Values(lists.Map(names, tabular.NameKey))) }
	changes, joined := []any{}, map[string]bool{}
	for i, a := range c.Amendments {
		if i < amendments {
			changes = append(changes, []any{c.roundOf(a.Period), keysOf(a.Join), keysOf(a.Leave)})
		}
		for _, key := range keysOf(a.Join) {
			joined[key] = true
		}
	}
	firms := []any{}
	for _, firm := range c.roster {
		if !joined[firm.Key] {
			firms = append(firms, []any{firm.Key, firm.Weight, firm.EarlierGap, firm.EarlierAudits})
		}
	}
	statement := map[string]any{
		"periods": c.labels(),
		"roster":  firms, "amendments": changes, "fdr": c.FDR, "public_source": c.PublicSource,
		"audits_per_period": c.Audits,
	}
	if c.Audits > 0 {
		statement["allocator"] = param.CatalogOf[allocator.Allocator]().Encode(c.Allocator)
	}
	return statement
}
