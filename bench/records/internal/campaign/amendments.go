package campaign

import (
	"cmp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/roster"
	"github.com/auditgame/auditgame/bench/records/internal/logbook"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/tabular"
)

// change is what an amendment does to one firm, or to the budget, in round t.
type change struct {
	logbook.Amendment
	t            int
	place, heir  int
	inAmendments int
}

func (ch change) inWords() string {
	words := map[string]string{
		logbook.Join: ch.Firm + " joined", logbook.Leave: ch.Firm + " left", logbook.Succeeded: ch.Successor + " succeeded " + ch.Firm,
		logbook.Budget: "the budget became " + prose.Count(ch.Audits, "audit"),
	}[ch.Kind]
	if ch.Reason == "" {
		return words
	}
	return words + " (" + ch.Reason + ")"
}

// amend lays out the roster and the budget of every round.
func (c *campaign) amend() error {
	for i, a := range c.Amendments {
		t, earliest := c.roundOf(a.Period), 0
		if i > 0 && !c.logged() {
			earliest = c.roundOf(c.Amendments[i-1].Period)
		}
		if t < earliest {
			return param.At(option.Errorf("%q is not among the periods %s to %s; list amendments in time order",
				a.Period, c.periods[earliest].Label, c.periods[len(c.periods)-1].Label), "campaign", "amendments", i)
		}
		for _, part := range partsOf(a) {
			part.Period = c.periods[t].Label
			c.changes = append(c.changes, change{Amendment: part, t: t, inAmendments: i})
		}
	}
	if c.logged() { // Their order in the config must not decide the places of those that join.
		slices.SortStableFunc(c.changes, func(a, b change) int {
			return cmp.Or(a.t-b.t, slices.Index(kindsInOrder, a.Kind)-slices.Index(kindsInOrder, b.Kind),
				strings.Compare(tabular.NameKey(a.Successor+a.Firm), tabular.NameKey(b.Successor+b.Firm)))
		})
	}
	budgets := map[int]int{0: c.Audits}
	for i := range c.changes {
		if err := c.apply(&c.changes[i], budgets); err != nil {
			return param.At(err, "campaign", "amendments", c.changes[i].inAmendments)
		}
	}
	return c.setBudgets(budgets)
}

var kindsInOrder = []string{logbook.Join, logbook.Succeeded, logbook.Leave, logbook.Budget, logbook.Missed, logbook.Extra, logbook.Void}

func partsOf(a bench.Amendment) (parts []logbook.Amendment) {
	add := func(kind string, firms []string, successor string) {
		for _, firm := range slices.SortedFunc(slices.Values(lists.Map(firms, roster.Named)), roster.ByKey) {
			parts = append(parts, logbook.Amendment{Kind: kind, Firm: firm.Name, Successor: successor, Reason: a.Reason})
		}
	}
	add(logbook.Leave, a.Leave, "")
	add(logbook.Join, a.Join, "")
	isAnother := func(firm string) bool { return tabular.NameKey(firm) != tabular.NameKey(a.Successor) }
	add(logbook.Succeeded, lists.Filter(a.Succeeds, isAnother), strings.TrimSpace(a.Successor))
	add(logbook.Missed, a.Missed, "")
	add(logbook.Extra, a.Extra, "")
	add(logbook.Void, a.Void, "")
	if a.Audits != nil {
		parts = append(parts, logbook.Amendment{Kind: logbook.Budget, Audits: *a.Audits, Reason: a.Reason})
	}
	return parts
}

func (c *campaign) apply(ch *change, budgets map[int]int) (err error) {
	switch ch.Kind {
	case logbook.Budget:
		budgets[ch.t] = ch.Audits
		return nil
	case logbook.Join:
		ch.place = len(c.roster)
		return c.join(ch.Firm, ch.t)
	}
	if ch.place, err = c.member(ch.Firm, ch.t); err != nil {
		return err
	}
	ch.Firm = c.roster[ch.place].Name
	if ch.Kind == logbook.Leave || ch.Kind == logbook.Succeeded {
		c.roster[ch.place].until = ch.t
	}
	if ch.Kind != logbook.Succeeded {
		return nil
	}
	if c.byName.Alike(ch.Successor) == nil {
		if err := c.join(ch.Successor, ch.t); err != nil {
			return err
		}
		c.roster[len(c.roster)-1].Weight = c.roster[ch.place].Weight
	}
	if ch.heir, err = c.member(ch.Successor, ch.t); err != nil {
		return err
	}
	ch.Successor = c.roster[ch.heir].Name
	return nil
}

func (c *campaign) join(name string, t int) error {
	firm := roster.Named(name)
	if firm.Key == "" || c.byName.Alike(name) != nil {
		return option.Errorf("%q cannot join, as it has no name or has been on the roster; a firm that returns needs a new name", name)
	}
	if c.logged() { // A weight of 1 among large ones would all but spare it.
		firm.Weight = lists.Median(lists.Map(c.roster[:c.starting], func(e *enrolled) float64 { return e.Weight }))
	}
	c.enrol(t, firm)
	return nil
}

func (c *campaign) member(name string, t int) (place int, err error) {
	place, found := c.byName.Find(name)
	if !found || !c.roster[place].takesPart(t) {
		return 0, option.Errorf("%q is not on the roster in %s", name, c.periods[t].Label)
	}
	return place, nil
}

func (c *campaign) setBudgets(from map[int]int) error {
	joining := make([]int, len(c.periods)+1)
	for _, firm := range c.roster {
		joining[firm.from]++
		joining[firm.until]--
	}
	budget, members := 0, 0
	for t, period := range c.periods {
		if changed, is := from[t]; is {
			budget = changed
		}
		members += joining[t]
		if err := oversight.CheckBudget(budget, members); err != nil {
			return option.Errorf("in %s, %w", period.Label, param.At(err, "campaign"))
		}
		c.budgets = append(c.budgets, budget)
	}
	return nil
}
