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
	roster   []*enrolled
	starting int                    // how many of those the roster's file has
	byName   tabular.Directory[int] // places on the roster
	// changes are the amendments, one firm at a time, and budgets the audits of each round.
	changes []change
	budgets []int
	rounds  map[string]int // by a period's label, as far as they have been asked for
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
	c = &campaign{Campaign: given, rounds: map[string]int{}}
	c.FDR = cmp.Or(c.FDR, oversight.DefaultFDR)
	if c.Audits > 0 {
		chosen := cmp.Or(c.Allocator, oversight.DefaultAllocator(c.Version))
		if c.Allocator, err = param.Prepare(param.Complete(chosen), terms); err != nil {
			return nil, param.At(err, "campaign", "allocator")
		}
	}
	start, _ := period.Parse([]string{c.Start}, "") // The config has been checked.
	if c.periods, err = period.Every(start[0], c.Every, terms.Horizon); err != nil || c.Roster == "" {
		return c, err
	}
	read, err := roster.Read(c.Roster, c.Version)
	if err != nil {
		return nil, err
	}
	c.enrol(0, read.Firms...)
	c.starting = len(c.roster)
	c.rosterNotes = note.Each(note.Reading, lists.Map(read.Notes, func(text string) option.Text { return option.Textf("The roster: %s", text) }))
	return c, cmp.Or(c.checkSize(len(c.roster)), c.amend())
}

// logged reports whether it is of version 2.
func (c *campaign) logged() bool { return c.Version == 2 }

// checkSize keeps the memory of a ledger bounded.
func (c *campaign) checkSize(firms int) error {
	const most = 5_000_000
	if firms*len(c.periods) > most {
		return option.Errorf("%d firms x %d periods is over the limit of %d; lower env.horizon", firms, len(c.periods), most)
	}
	return nil
}

// enrol adds firms that take part from round t on.
func (c *campaign) enrol(t int, firms ...*roster.Firm) {
	for _, firm := range slices.SortedFunc(slices.Values(firms), roster.ByKey) {
		c.byName.Add(firm.Name, len(c.roster))
		c.roster = append(c.roster, &enrolled{Firm: firm, from: t, until: len(c.periods)})
	}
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
	if _, known := c.rounds[label]; !known {
		c.rounds[label] = c.findRound(label)
	}
	return c.rounds[label]
}

func (c *campaign) findRound(label string) int {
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
